class TimerExpiry {
    static class Timer { int due; Timer later; }
    Timer soonest;
    int pending;

    /*@ pred timers(Timer x, int lo, int n) = x == null && n == 0
         || x |-> Timer{due: ?d, later: ?q} ** timers(q, d, n - 1) && lo <= d;
        pred agenda(TimerExpiry a, int lo, int n) = a |-> TimerExpiry{soonest: ?x, pending: n} ** timers(x, lo, n); @*/

    //@ requires agenda(this, _, ?n);
    //@ ensures_exact agenda(this, now + 1, n - \result) && \result >= 0;
    int advanceTo(int now) {
        int fired = 0;
        while (isDue(now)) { pop(); fired++; }
        return fired;
    }

    private boolean isDue(int now) { return soonest != null && soonest.due <= now; }

    private void pop() {
        Timer t = soonest;
        soonest = t.later;
        pending--;
        //@ free t;
    }
}
