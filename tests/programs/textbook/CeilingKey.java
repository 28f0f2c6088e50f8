class CeilingKey {
    static class Tree { int key; Tree left, right; }

    /*@ pred bst(Tree t, int lo, int hi) = t == null
         || t |-> Tree{key: ?k, left: ?l, right: ?r} ** bst(l, lo, k) ** bst(r, k, hi) && lo < k && k < hi; @*/

    //@ requires bst(root, ?lo, limit) && key <= limit;
    //@ ensures bst(root, lo, limit) && key <= \result && \result <= limit;
    static int ceiling(Tree root, int key, int limit) {
        int best = limit;
        Tree t = root;
        while (t != null) {
            if (t.key == key) return key;
            if (t.key < key) t = t.right;
            else { best = t.key; t = t.left; }
        }
        return best;
    }
}
