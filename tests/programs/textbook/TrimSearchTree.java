class TrimSearchTree {
    static class Tree { int key; Tree left, right; }

    /*@ pred bst(Tree t, int lo, int hi) = t == null
         || t |-> Tree{key: ?k, left: ?l, right: ?r} ** bst(l, lo, k - 1) ** bst(r, k + 1, hi) && lo <= k && k <= hi; @*/

    //@ requires bst(t, ?lo, ?hi) && from <= to;
    //@ ensures bst(\result, from, to);
    static Tree restrict(Tree t, int from, int to) { return dropAbove(dropBelow(t, from), to); }

    static Tree dropBelow(Tree t, int from) {
        if (t == null) return null;
        if (t.key < from) return dropBelow(t.right, from);
        t.left = dropBelow(t.left, from);
        return t;
    }

    static Tree dropAbove(Tree t, int to) {
        if (t == null) return null;
        if (t.key > to) return dropAbove(t.left, to);
        t.right = dropAbove(t.right, to);
        return t;
    }
}
