class MaxHeapReplaceTop {
    static class Heap { int key; Heap left, right; }

    /*@ pred heap(Heap h, int top, int n) = h == null && n == 0
         || h |-> Heap{key: ?k, left: ?l, right: ?r} ** heap(l, k, ?a) ** heap(r, k, ?b) && k <= top && n == a + b + 1; @*/

    //@ requires heap(h, ?top, ?n) && n > 0;
    //@ ensures heap(h, max(\result, key), n) && \result <= top;
    static int replaceTop(Heap h, int key) {
        int old = h.key;
        sink(h, key);
        return old;
    }

    static Heap larger(Heap a, Heap b) {
        if (a == null) return b;
        if (b == null) return a;
        return a.key >= b.key ? a : b;
    }

    static void sink(Heap h, int key) {
        Heap child = larger(h.left, h.right);
        if (child == null || child.key <= key) { h.key = key; return; }
        h.key = child.key;
        sink(child, key);
    }
}
