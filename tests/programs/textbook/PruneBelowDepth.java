class PruneBelowDepth {
    static class Tree { Tree left, right; }

    /*@ pred tree(Tree t, int h) = t == null && h == 0
         || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && h == 1 + max(a, b); @*/

    //@ requires tree(t, ?h) && depth >= 0;
    //@ ensures_exact tree(\result, min(h, depth));
    static Tree limit(Tree t, int depth) { return prune(t, depth); }

    static Tree prune(Tree t, int depth) {
        if (t == null) return null;
        if (depth == 0) { dispose(t); return null; }
        t.left = prune(t.left, depth - 1);
        t.right = prune(t.right, depth - 1);
        return t;
    }

    static void dispose(Tree t) {
        if (t == null) return;
        dispose(t.left);
        dispose(t.right);
        //@ free t;
    }
}
