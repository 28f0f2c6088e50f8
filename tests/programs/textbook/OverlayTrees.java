class OverlayTrees {
    static class Tree { int val; Tree left, right; }

    /*@ pred tree(Tree t, int sum) = t == null && sum == 0
         || t |-> Tree{val: ?v, left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && sum == a + v + b; @*/

    //@ requires tree(a, ?s) ** tree(b, ?t);
    //@ ensures_exact tree(_, s + t) && \result == s + t;
    static int combinedTotal(Tree a, Tree b) { return total(overlay(a, b)); }

    static Tree overlay(Tree a, Tree b) {
        if (a == null) return b;
        if (b == null) return a;
        a.val += b.val;
        a.left = overlay(a.left, b.left);
        a.right = overlay(a.right, b.right);
        //@ free b;
        return a;
    }

    static int total(Tree t) { return t == null ? 0 : total(t.left) + t.val + total(t.right); }
}
