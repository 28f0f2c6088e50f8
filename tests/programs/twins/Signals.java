/** `signals`: what a method may throw, and what its callers may conclude. */
class Signals {
    static class Cell { int n; Cell next; }
    static class Refused extends RuntimeException {}
    static class Flatly extends Refused {}

    //@ pred cells(Cell x, int n) = x == null && n == 0 || x |-> Cell{next: ?q} ** cells(q, n - 1);

    //@ requires c |-> Cell{n: ?n};
    //@ signals (Refused) c |-> Cell{n: n} && n <= 0;
    //@ ensures c |-> Cell{n: n - 1} && n > 0;
    static void take(Cell c) {
        if (c.n < 0) throw new Flatly();
        if (c.n == 0) throw new Refused();
        c.n--;
    }
    //@ requires c |-> Cell{n: ?n}; signals (Refused) c |-> Cell{n: n}; ensures true;
    static void badState(Cell c) { if (c.n-- == 0) throw new Refused(); }
    //@ requires true; signals (Flatly) true; ensures true;
    static void badSuperclass() { throw new Refused(); }
    //@ requires true; signals (Refused) true; ensures false;
    static void badReturns(boolean b) { if (b) throw new Refused(); }
    //@ requires true; signals (Refused) k == 0; signals (ArithmeticException) k == 1; ensures k != 0 && k != 1;
    static int two(int k) { if (k == 0) throw new Refused(); return 1 / (k - 1); }
    //@ requires true; signals (Refused) k == 1; signals (ArithmeticException) k == 0; ensures true;
    static int badTwo(int k) { if (k == 0) throw new Refused(); return 1 / (k - 1); }

    //@ requires c |-> Cell{n: ?n}; ensures c |-> Cell{n: max(n - 1, min(n, 0))} && \result == (n > 0);
    static boolean caller(Cell c) { try { take(c); return true; } catch (Refused e) { return false; } }
    //@ requires c |-> Cell{n: 1}; ensures c |-> Cell{n: 0};
    static void excluded(Cell c) { take(c); }
    //@ requires c |-> Cell{n: ?n} && n >= 0; ensures true;
    static void badUncaught(Cell c) { take(c); }
    //@ requires c |-> Cell{}; ensures true;
    static void badHalfCaught(Cell c) { try { take(c); } catch (Flatly e) {} }

    //@ requires true; signals (Refused) k < 0; ensures k >= 0;
    static native void check(int k);
    //@ requires true; ensures \result == (k >= 0);
    static boolean assumed(int k) { try { check(k); return true; } catch (Refused e) { return false; } }
    // The contract allows any class below Refused.
    //@ requires true; ensures \result != 1;
    static int badAssumed(int k) {
        try { check(k); return 0; } catch (Flatly e) { return 1; } catch (Refused e) { return 2; }
    }

    //@ requires cells(x, ?n); signals (NullPointerException) cells(x, n) && n < k; ensures cells(x, n) && k <= n;
    static void walk(Cell x, int k) { for (; k > 0; k--) x = x.next; }
    //@ requires x == null || x |-> Cell{}; signals (NullPointerException) x != null; ensures true;
    static int badFault(Cell x) { return x.n; }
}
