class SentinelRingClear {
    static class Link { int val; Link prev, next; }
    Link sentinel;
    int size;

    /*@ pred dseg(Link x, Link p, Link end, Link last, int n) = x == end && p == last && n == 0
         || x |-> Link{prev: p, next: ?q} ** dseg(q, x, end, last, n - 1);
        pred ring(SentinelRingClear r, int n) = r |-> SentinelRingClear{sentinel: ?s, size: n}
            ** s |-> Link{next: ?f, prev: ?l} ** dseg(f, s, s, l, n); @*/

    //@ requires ring(this, ?n);
    //@ ensures_exact ring(this, 0) && \result == n;
    int clear() {
        int removed = 0;
        while (sentinel.next != sentinel) {
            unlink(sentinel.next);
            removed++;
        }
        return removed;
    }

    private void unlink(Link e) {
        e.prev.next = e.next;
        e.next.prev = e.prev;
        size--;
        //@ free e;
    }
}
