// Binary tree to a right-leaning vine, by rotations in one loop behind a dummy node, keeping the node count.
class TreeToVine {
    static class Node {
        int key;
        Node left, right;
    }

    /*@ pred tree(Node t, int n) =
            t == null && n == 0
         || t |-> Node{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && n == a + b + 1;

        pred vine(Node t, int n) =
            t == null && n == 0
         || t |-> Node{left: null, right: ?r} ** vine(r, n - 1); @*/

    //@ requires tree(root, ?n);
    //@ ensures vine(\result, n);
    static Node straighten(Node root) {
        Node dummy = new Node();
        dummy.right = root;
        Node tail = dummy;
        while (tail.right != null) {
            if (tail.right.left == null) tail = tail.right;
            else tail.right = rotateRight(tail.right);
        }
        return dummy.right;
    }

    static Node rotateRight(Node t) {
        Node pivot = t.left;
        t.left = pivot.right;
        pivot.right = t;
        return pivot;
    }
}
