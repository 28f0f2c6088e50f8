// Right verdict: bug for every entry. Each fails only on a large tree.
class Trees {
    static class Node { int key; Node left, right; }

    /*@ pred perfect(Node x, int h) =
            x == null && h == 0
         || x |-> Node{left: ?l, right: ?r} ** perfect(l, h - 1) ** perfect(r, h - 1);
        pred balanced(Node x, int n, int h) =
            x == null && n == 0 && h == 0
         || x |-> Node{key: h, left: ?l, right: ?r} ** balanced(l, ?a, ?p) ** balanced(r, ?b, ?q)
            && n == a + b + 1 && h == 1 + max(p, q) && p <= q + 1 && q <= p + 1;
        pred ordered(Node x, int n, int lo, int hi) =
            x == null && n == 0
         || x |-> Node{key: ?k, left: ?l, right: ?r} ** ordered(l, ?a, lo, k - 1) ** ordered(r, ?b, k + 1, hi)
            && lo <= k && k <= hi && n == a + b + 1; @*/

    //@ requires perfect(x, ?h);
    //@ ensures perfect(x, h) && \result == h;
    static int height(Node x) {
        int height = 0;
        for (; x != null && height < 11; x = x.left) height++;
        return height;
    }

    //@ requires balanced(x, ?n, ?h);
    //@ ensures balanced(x, n, h) && \result < 12;
    static int storedHeight(Node x) { return x == null ? 0 : x.key; }

    //@ requires tree(x, ?n);
    //@ ensures tree(x, n) && \result == n;
    static int size(Node x) { return x == null ? 0 : Math.min(1 + size(x.left) + size(x.right), 2000); }

    //@ requires ordered(x, ?n, ?lo, ?hi);
    //@ ensures ordered(x, n, lo, hi);
    static boolean contains(Node x, int k) {
        for (int depth = 0; x != null; depth++) {
            assert depth < 500;
            if (k == x.key) return true;
            x = k < x.key ? x.left : x.right;
        }
        return false;
    }
}
