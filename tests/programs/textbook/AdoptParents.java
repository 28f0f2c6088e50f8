class AdoptParents {
    static class Tree { Tree left, right, parent; }

    /*@ pred loose(Tree t, int n) = t == null && n == 0
         || t |-> Tree{left: ?l, right: ?r} ** loose(l, ?a) ** loose(r, ?b) && n == a + b + 1;
        pred linked(Tree t, Tree up, int n) = t == null && n == 0
         || t |-> Tree{left: ?l, right: ?r, parent: up} ** linked(l, t, ?a) ** linked(r, t, ?b) && n == a + b + 1; @*/

    //@ requires loose(t, ?n);
    //@ ensures linked(t, null, n) && \result == n;
    static int repair(Tree t) {
        adopt(t, null);
        return audit(t, null);
    }

    static void adopt(Tree t, Tree up) {
        if (t == null) return;
        t.parent = up;
        adopt(t.left, t);
        adopt(t.right, t);
    }

    static int audit(Tree t, Tree up) {
        if (t == null) return 0;
        int good = t.parent == up ? 1 : 0;
        return good + audit(t.left, t) + audit(t.right, t);
    }
}
