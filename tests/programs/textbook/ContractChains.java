class ContractChains {
    static class Tree { Tree left, right; }

    /*@ pred tree(Tree t, int leaves) = t == null && leaves == 0
         || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && leaves == max(1, a + b);
        pred full(Tree t, int leaves) = t |-> Tree{left: null, right: null} && leaves == 1
         || t |-> Tree{left: ?l, right: ?r} ** full(l, ?a) ** full(r, ?b) && leaves == a + b; @*/

    //@ requires tree(t, ?k) && t != null;
    //@ ensures_exact full(\result, k);
    static Tree compress(Tree t) { return contract(t); }

    static Tree contract(Tree t) {
        if (t.left == null && t.right == null) return t;
        if (t.left == null || t.right == null) {
            Tree only = t.left == null ? t.right : t.left;
            //@ free t;
            return contract(only);
        }
        t.left = contract(t.left);
        t.right = contract(t.right);
        return t;
    }
}
