// Heaps, perfect trees, lists of lists, and search trees that are written with node-returning helpers.
class Trees {
    static class Tree {
        int key;
        Tree left, right;
        Tree(int key, Tree left, Tree right) { this.key = key; this.left = left; this.right = right; }
    }

    static class Item { Item next; }
    static class Row { Item items; Row below; }

    /*@ pred heap(int n, int lo, Tree t) =
            t |-> Tree{key: ?k, left: ?l, right: ?r} ** heap(?a, k, l) ** heap(n - a - 1, k, r) && lo <= k
         || t == null && n == 0;

        pred perfect(Tree t, int h) =
            t == null && h == 0
         || t |-> Tree{left: ?l, right: ?r} ** perfect(l, h - 1) ** perfect(r, h - 1);

        pred tree(Tree t, int n, int h) =
            t == null && n == 0 && h == 0
         || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a, ?hl) ** tree(r, ?b, ?hr) && n == a + b + 1 && h == 1 + max(hl, hr);

        pred bst(Tree t, int n, int lo, int hi) =
            t == null && n == 0
         || t |-> Tree{key: ?k, left: ?l, right: ?r} ** bst(l, ?a, lo, k) ** bst(r, ?b, k, hi)
            && lo <= k && k <= hi && n == a + b + 1;

        pred strict(Tree t, int lo, int hi) =
            t == null
         || t |-> Tree{key: ?k, left: ?l, right: ?r} ** strict(l, lo, k) ** strict(r, k, hi) && lo < k && k < hi;

        pred vine(Tree t, int n) = t == null && n == 0 || t |-> Tree{left: null, right: ?r} ** vine(r, n - 1);

        pred items(Item x, int n) = x == null && n == 0 || x |-> Item{next: ?q} ** items(q, n - 1);

        pred rows(Row r, int n) =
            r == null && n == 0
         || r |-> Row{items: ?i, below: ?b} ** items(i, ?a) ** rows(b, n - a); @*/

    //@ requires heap(?n, ?lo, t) && n > 0;
    //@ ensures heap(n - 1, lo, \result);
    static Tree pop(Tree t) { return meld(t.left, t.right); }

    //@ requires heap(?n, ?lo, t);
    //@ ensures heap(n + 1, min(lo, k), \result);
    static Tree push(Tree t, int k) { return meld(t, new Tree(k, null, null)); }

    //@ requires h >= 0;
    //@ ensures perfect(\result, h);
    static Tree grow(int h) { return mirror(build(h)); }

    //@ requires tree(t, ?n, ?h);
    //@ ensures tree(t, n, h) && \result == h;
    static int mirroredHeight(Tree t) { return height(mirror(t)); }

    //@ requires tree(t, ?n, _);
    //@ ensures vine(\result, n);
    static Tree flatten(Tree t) { return onto(t, null); }

    //@ requires strict(t, ?lo, ?hi) && lo < k && k < hi;
    //@ ensures strict(\result, lo, hi);
    static Tree insertInLoop(Tree t, int k) {
        Tree parent = null, at = t;
        while (at != null) {
            if (k == at.key) return t;
            parent = at;
            at = k < at.key ? at.left : at.right;
        }
        Tree leaf = new Tree(k, null, null);
        if (parent == null) return leaf;
        if (k < parent.key) parent.left = leaf;
        else parent.right = leaf;
        return t;
    }

    //@ requires bst(t, ?n, ?lo, ?hi) && n > 0;
    //@ ensures bst(t, n, lo, hi) && lo <= \result && \result <= hi;
    static int smallest(Tree t) { return least(t).key; }

    //@ requires rows(r, ?n);
    //@ ensures rows(r, n) && \result == n;
    static int count(Row r) {
        int count = 0;
        for (; r != null; r = r.below) for (Item i = r.items; i != null; i = i.next) count++;
        return count;
    }

    //@ requires rows(r, ?n);
    //@ ensures items(\result, n);
    static Item gather(Row r) {
        Item all = null;
        for (; r != null; r = r.below) {
            while (r.items != null) {
                Item i = r.items;
                r.items = i.next;
                i.next = all;
                all = i;
            }
        }
        return all;
    }

    static Tree meld(Tree a, Tree b) {
        if (a == null) return b;
        if (b == null) return a;
        if (b.key < a.key) return meld(b, a);
        Tree left = a.left;
        a.left = meld(a.right, b);
        a.right = left;
        return a;
    }

    static Tree build(int h) { return h == 0 ? null : new Tree(h, build(h - 1), build(h - 1)); }

    static Tree mirror(Tree t) {
        if (t == null) return null;
        Tree left = mirror(t.left);
        t.left = mirror(t.right);
        t.right = left;
        return t;
    }

    static int height(Tree t) { return t == null ? 0 : 1 + Math.max(height(t.left), height(t.right)); }

    static Tree onto(Tree t, Tree rest) {
        if (t == null) return rest;
        Tree left = t.left;
        t.left = null;
        t.right = onto(t.right, rest);
        return onto(left, t);
    }

    static Tree least(Tree t) {
        while (t.left != null) t = t.left;
        return t;
    }
}
