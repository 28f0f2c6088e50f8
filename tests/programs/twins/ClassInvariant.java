/** A class invariant is established by constructors, and restored on every way out of a public method. */
class ClassInvariant {
    private int count;

    //@ invariant this |-> ClassInvariant{count: ?n} && n >= 0;

    //@ ensures n' == 0;
    public ClassInvariant() {}

    //@ ensures n' == n + 1;
    public void raise() { count++; }
    public void badLower() { count--; }
    public void reset(int n) { count = Math.max(n, 0); }

    //@ signals (IllegalStateException) n == 0;
    //@ ensures n' == n - 1;
    public void lower() { if (count == 0) throw new IllegalStateException(); count--; }
    //@ signals (IllegalStateException) n == 0;
    public void badThrowsLate() { if (--count < 0) throw new IllegalStateException(); }

    static class Bounded {
        static final int MOST = 10;
        int size;
        //@ invariant this |-> Bounded{} && 0 <= size && size <= MOST;
        public void clamp(int size) { this.size = Math.min(Math.max(size, 0), MOST); }
        public void badHiddenField(int size) { this.size = size; }
        public void badHiddenConstant(int MOST) { size = Math.max(MOST, 0); }
    }

    static class badUnestablished {
        int count;
        //@ invariant this |-> badUnestablished{count: ?n} && n > 0;
    }
}
