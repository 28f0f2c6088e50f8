class Avl {
    static class Tree {
        int key, height = 1;
        Tree left, right;
        Tree(int key) { this.key = key; }
    }

    /*@ pred avl(Tree t, int n, int h) =
            t == null && n == 0 && h == 0
         || t |-> Tree{height: h, left: ?l, right: ?r} ** avl(l, ?a, ?hl) ** avl(r, ?b, ?hr)
            && n == a + b + 1 && h == max(hl, hr) + 1 && hl <= hr + 1 && hr <= hl + 1; @*/

    //@ requires avl(t, ?n, ?h);
    //@ ensures avl(\result, n + 1, ?g) && h <= g && g <= h + 1;
    static Tree insert(Tree t, int k) { size(t); /*@ assert avl(t, n, h); @*/ return with(t, k); }

    //@ requires avl(t, ?n, ?h);
    //@ ensures avl(\result, ?m, ?g) && n - 1 <= m && m <= n && h - 1 <= g && g <= h;
    static Tree delete(Tree t, int k) { size(t); /*@ assert avl(t, n, h); @*/ return without(t, k); }

    //@ within Avl.insert:
    //@   requires avl(t, ?n, ?h);
    //@   ensures avl(t, n, h);
    //@ within Avl.delete:
    //@   requires avl(t, ?n, ?h);
    //@   ensures avl(t, n, h);
    static int size(Tree t) { return t == null ? 0 : size(t.left) + 1 + size(t.right); }

    static int height(Tree t) { return t == null ? 0 : t.height; }

    //@ within Avl.delete:
    //@   requires avl(t, ?n, ?h) && n > 0;
    //@   ensures avl(t, n, h);
    static int minKey(Tree t) { return t.left == null ? t.key : minKey(t.left); }

    //@ within Avl.insert:
    //@   requires avl(t, ?n, ?h);
    //@   ensures avl(\result, n + 1, ?h1) && h <= h1 && h1 <= h + 1;
    static Tree with(Tree t, int k) {
        if (t == null) return new Tree(k);
        if (k < t.key) t.left = with(t.left, k);
        else t.right = with(t.right, k);
        return rebalance(t);
    }

    //@ within Avl.delete:
    //@   requires avl(t, ?n, ?h);
    //@   ensures avl(\result, ?n1, ?h1) && n - 1 <= n1 && n1 <= n && h - 1 <= h1 && h1 <= h;
    static Tree without(Tree t, int k) {
        if (t == null) return null;
        if (k < t.key) t.left = without(t.left, k);
        else if (k > t.key) t.right = without(t.right, k);
        else if (t.right == null) return t.left;
        else {
            t.key = minKey(t.right);
            t.right = withoutMin(t.right);
        }
        return rebalance(t);
    }

    //@ within Avl.delete:
    //@   requires avl(t, ?n, ?h) && n > 0;
    //@   ensures avl(\result, n - 1, ?h1) && h - 1 <= h1 && h1 <= h;
    static Tree withoutMin(Tree t) {
        if (t.left == null) return t.right;
        t.left = withoutMin(t.left);
        return rebalance(t);
    }

    static Tree rebalance(Tree t) {
        int lean = height(t.left) - height(t.right);
        if (lean > 1) {
            if (height(t.left.left) < height(t.left.right)) t.left = rotateLeft(t.left);
            return rotateRight(t);
        }
        if (lean < -1) {
            if (height(t.right.right) < height(t.right.left)) t.right = rotateRight(t.right);
            return rotateLeft(t);
        }
        return measured(t);
    }

    static Tree rotateLeft(Tree t) {
        Tree top = t.right;
        t.right = top.left;
        top.left = measured(t);
        return measured(top);
    }

    static Tree rotateRight(Tree t) {
        Tree top = t.left;
        t.left = top.right;
        top.right = measured(t);
        return measured(top);
    }

    static Tree measured(Tree t) {
        t.height = Math.max(height(t.left), height(t.right)) + 1;
        return t;
    }
}
