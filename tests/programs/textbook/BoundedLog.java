class BoundedLog {
    static class Line { int code; Line next; }
    Line oldest, newest;
    int size;

    /*@ pred seg(Line x, Line end, int n) = x == end && n == 0 || x |-> Line{next: ?q} ** seg(q, end, n - 1);
        pred log(BoundedLog g, int n) = g |-> BoundedLog{oldest: null, newest: null, size: 0} && n == 0
         || g |-> BoundedLog{oldest: ?f, newest: ?l, size: n} ** seg(f, l, n - 1) ** l |-> Line{next: null}; @*/

    //@ requires log(this, ?n) && limit >= 0;
    //@ ensures_exact log(this, min(n + 1, limit));
    void record(int code, int limit) {
        append(code);
        while (size > limit) evict();
    }

    private void append(int code) {
        Line l = new Line();
        l.code = code;
        if (newest == null) oldest = l; else newest.next = l;
        newest = l;
        size++;
    }

    private void evict() {
        Line l = oldest;
        oldest = l.next;
        if (oldest == null) newest = null;
        size--;
        //@ free l;
    }
}
