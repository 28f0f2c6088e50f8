class BuildFromStream {
    static class Item { int val; Item next; }
    static class Stream { Item head; }
    static class Tree { int val; Tree left, right; }

    /*@ pred items(Item x, int n) = x == null && n == 0 || x |-> Item{next: ?q} ** items(q, n - 1);
        pred tree(Tree t, int n) = t == null && n == 0
         || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && n == a + b + 1; @*/

    //@ requires s |-> Stream{head: ?x} ** items(x, ?n);
    //@ ensures_exact s |-> Stream{head: null} ** tree(\result, n);
    static Tree toTree(Stream s) { return build(s, length(s.head)); }

    static int length(Item x) { return x == null ? 0 : 1 + length(x.next); }

    static int take(Stream s) {
        Item first = s.head;
        int v = first.val;
        s.head = first.next;
        //@ free first;
        return v;
    }

    static Tree build(Stream s, int n) {
        if (n == 0) return null;
        Tree t = new Tree();
        t.left = build(s, n / 2);
        t.val = take(s);
        t.right = build(s, n - n / 2 - 1);
        return t;
    }
}
