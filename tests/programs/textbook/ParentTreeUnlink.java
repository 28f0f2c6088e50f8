// Tree with parent pointers: find the leftmost node with a loop and unlink it through its parent pointer.
class ParentTreeUnlink {
    static class Node {
        int key;
        Node parent, left, right;
    }

    /*@ pred tree(Node up, Node t, int n) =
            t == null && n == 0
         || t |-> Node{parent: up, left: ?l, right: ?r} ** tree(t, l, ?a) ** tree(t, r, ?b) && n == a + b + 1; @*/

    //@ requires tree(null, root, ?n) && n > 0;
    //@ ensures tree(null, \result, n - 1);
    static Node removeFirst(Node root) {
        Node first = root;
        while (first.left != null) first = first.left;
        return unlink(root, first);
    }

    static Node unlink(Node root, Node node) {
        Node child = node.right;
        if (child != null) child.parent = node.parent;
        if (node.parent == null) return child;
        node.parent.left = child;
        return root;
    }
}
