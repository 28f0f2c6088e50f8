class RankQueries {
    static class Tree { int key; Tree left, right; }

    /*@ pred bst(Tree t, int lo, int hi, int n) = t == null && n == 0
         || t |-> Tree{key: ?k, left: ?l, right: ?r} ** bst(l, lo, k, ?a) ** bst(r, k, hi, ?b)
            && lo < k && k < hi && n == a + b + 1; @*/

    //@ requires bst(t, ?lo, ?hi, ?n);
    //@ ensures bst(t, lo, hi, n) && 0 <= \result && \result <= n && (key >= hi ==> \result == n) && (key <= lo ==> \result == 0);
    static int rank(Tree t, int key) { return below(t, key); }

    static int size(Tree t) { return t == null ? 0 : 1 + size(t.left) + size(t.right); }

    static int below(Tree t, int key) {
        if (t == null) return 0;
        if (key <= t.key) return below(t.left, key);
        return size(t.left) + 1 + below(t.right, key);
    }
}
