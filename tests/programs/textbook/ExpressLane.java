// Two-level skip list whose express links store their width: the slow count and the express count agree.
class ExpressLane {
    static class Stop {
        int width;
        Stop next, express;
    }

    /*@ pred stretch(Stop x, Stop end, int n) =
            x == end && n == 0
         || x |-> Stop{next: ?q, express: null} ** stretch(q, end, n - 1) && x != end;

        pred line(Stop x, int n) =
            x == null && n == 0
         || x |-> Stop{width: ?w, next: ?q, express: ?e} ** stretch(q, e, w - 1) ** line(e, n - w); @*/

    //@ requires line(first, ?n);
    //@ ensures line(first, n) && \result == n;
    static int checkedLength(Stop first) {
        int slow = walk(first);
        int fast = ride(first);
        if (slow != fast) throw new IllegalStateException("the widths are out of date");
        return fast;
    }

    static int walk(Stop x) {
        if (x == null) return 0;
        int stops = 1;
        for (Stop s = x.next; s != x.express; s = s.next) stops++;
        return stops + walk(x.express);
    }

    static int ride(Stop x) {
        int stops = 0;
        while (x != null) {
            stops += x.width;
            x = x.express;
        }
        return stops;
    }
}
