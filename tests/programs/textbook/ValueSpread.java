class ValueSpread {
    static class Node { int val; Node next; }

    /*@ pred range(Node x, int lo, int hi) = x |-> Node{val: lo, next: null} && hi == lo
         || x |-> Node{val: ?v, next: ?q} ** range(q, ?a, ?b) && lo == min(v, a) && hi == max(v, b); @*/

    //@ requires range(x, ?lo, ?hi);
    //@ ensures range(x, 0, hi - lo) && \result == lo;
    static int rebase(Node x) {
        int base = minimum(x);
        for (Node p = x; p != null; p = p.next) p.val -= base;
        return base;
    }

    static int minimum(Node x) {
        int best = x.val;
        while (x.next != null) {
            x = x.next;
            if (x.val < best) best = x.val;
        }
        return best;
    }
}
