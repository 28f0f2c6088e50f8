// Leftist heap with a stored rank: delete the minimum, keeping order, ranks and the leftist shape.
class LeftistDeleteMin {
    static class Node {
        int key, rank;
        Node left, right;
    }

    /*@ pred leftist(Node t, int n, int rk, int lo) =
            t == null && n == 0 && rk == 0
         || t |-> Node{key: ?k, rank: rk, left: ?l, right: ?r} ** leftist(l, ?a, ?rl, k) ** leftist(r, ?b, ?rr, k)
            && lo <= k && rr <= rl && rk == rr + 1 && n == a + b + 1; @*/

    //@ requires leftist(t, ?n, ?rk, ?lo) && n > 0;
    //@ ensures leftist(\result, n - 1, ?newRank, lo);
    static Node deleteMin(Node t) {
        return merge(t.left, t.right);
    }

    static int rankOf(Node t) { return t == null ? 0 : t.rank; }

    static Node merge(Node a, Node b) {
        if (a == null) return b;
        if (b == null) return a;
        if (a.key <= b.key) {
            a.right = merge(a.right, b);
            return lean(a);
        }
        b.right = merge(a, b.right);
        return lean(b);
    }

    static Node lean(Node t) {
        if (rankOf(t.left) < rankOf(t.right)) {
            Node swap = t.left;
            t.left = t.right;
            t.right = swap;
        }
        t.rank = rankOf(t.right) + 1;
        return t;
    }
}
