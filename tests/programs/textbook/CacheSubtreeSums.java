class CacheSubtreeSums {
    static class Tree { int val, total; Tree left, right; }

    /*@ pred stale(Tree t, int s) = t == null && s == 0
         || t |-> Tree{val: ?v, left: ?l, right: ?r} ** stale(l, ?a) ** stale(r, ?b) && s == a + b + v;
        pred cached(Tree t, int s) = t == null && s == 0
         || t |-> Tree{val: ?v, total: s, left: ?l, right: ?r} ** cached(l, ?a) ** cached(r, ?b) && s == a + b + v; @*/

    //@ requires stale(t, ?s) && t != null;
    //@ ensures cached(t, s + bonus) && \result == s + bonus;
    static int refreshAndReward(Tree t, int bonus) {
        refresh(t);
        rewardLeftmost(t, bonus);
        return totalOf(t);
    }

    static int totalOf(Tree t) { return t == null ? 0 : t.total; }

    static void refresh(Tree t) {
        if (t == null) return;
        refresh(t.left);
        refresh(t.right);
        t.total = totalOf(t.left) + t.val + totalOf(t.right);
    }

    static void rewardLeftmost(Tree t, int bonus) {
        t.total += bonus;
        if (t.left == null) t.val += bonus;
        else rewardLeftmost(t.left, bonus);
    }
}
