class CountingTreeInsert {
    static class Tree {
        int key, size = 1; Tree left, right;
        Tree(int key) { this.key = key; }
    }
    Tree root;

    /*@ pred sized(Tree t, int n) = t == null && n == 0
         || t |-> Tree{size: n, left: ?l, right: ?r} ** sized(l, ?a) ** sized(r, ?b) && n == a + b + 1; @*/

    //@ requires this |-> CountingTreeInsert{root: ?t} ** sized(t, ?n);
    //@ ensures this |-> CountingTreeInsert{root: ?u} ** sized(u, n + 1);
    void add(int key) {
        Tree parent = null;
        for (Tree at = root; at != null; at = key < at.key ? at.left : at.right) {
            at.size++;
            parent = at;
        }
        Tree leaf = new Tree(key);
        if (parent == null) root = leaf;
        else if (key < parent.key) parent.left = leaf;
        else parent.right = leaf;
    }
}
