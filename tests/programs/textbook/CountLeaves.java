// Counts the leaves of a full binary tree: there is one more of them than there are inner nodes.
class CountLeaves {
    static class Node {
        int data;
        Node left, right;
        boolean isLeaf() { return left == null && right == null; }
    }

    /*@ pred full(Node t, int inner) =
            t |-> Node{left: null, right: null} && inner == 0
         || t |-> Node{left: ?l, right: ?r} ** full(l, ?a) ** full(r, ?b) && inner == a + b + 1; @*/

    //@ requires full(root, ?inner);
    //@ ensures full(root, inner) && \result == inner + 1;
    public static int leafCount(Node root) {
        return countFrom(root, 0);
    }

    private static int countFrom(Node node, int seen) {
        if (node == null) return seen;
        if (node.isLeaf()) return seen + 1;
        seen = countFrom(node.left, seen);
        return countFrom(node.right, seen);
    }
}
