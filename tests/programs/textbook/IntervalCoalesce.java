class IntervalCoalesce {
    static class Span { int from, to; Span next; }

    /*@ pred byStart(Span x, int lo) = x == null
         || x |-> Span{from: ?a, to: ?b, next: ?q} ** byStart(q, a) && lo <= a && a <= b;
        pred apart(Span x, int lo) = x == null
         || x |-> Span{from: ?a, to: ?b, next: ?q} ** apart(q, b + 1) && lo <= a && a <= b; @*/

    //@ requires byStart(x, 0);
    //@ ensures_exact apart(x, 0);
    static void normalise(Span x) { if (x != null) absorb(x); }

    static void absorb(Span x) {
        Span y = x.next;
        if (y == null) return;
        if (y.from > x.to) { absorb(y); return; }
        x.to = Math.max(x.to, y.to);
        x.next = y.next;
        //@ free y;
        absorb(x);
    }
}
