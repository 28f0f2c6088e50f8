// Skew heap: meld two heaps and add one more key, keeping heap order and the count.
class SkewHeapMeld {
    static class Node {
        int key;
        Node left, right;
        Node(int key) { this.key = key; }
    }

    /*@ pred heap(Node t, int n, int lo) =
            t == null && n == 0
         || t |-> Node{key: ?k, left: ?l, right: ?r} ** heap(l, ?a, k) ** heap(r, ?b, k)
            && lo <= k && n == a + b + 1; @*/

    //@ requires heap(x, ?n, ?lo) ** heap(y, ?m, lo);
    //@ ensures heap(\result, n + m + 1, min(lo, key));
    static Node meldAndAdd(Node x, Node y, int key) {
        Node both = meld(x, y);
        return meld(both, new Node(key));
    }

    static Node meld(Node x, Node y) {
        if (x == null) return y;
        if (y == null) return x;
        if (y.key < x.key) {
            Node swap = x;
            x = y;
            y = swap;
        }
        Node merged = meld(x.right, y);
        x.right = x.left;
        x.left = merged;
        return x;
    }
}
