/** `try`: which handler runs, what has happened by then, and what `finally` and resources do on the way out. */
class Catching {
    static class Cell { int n; }
    static class Refused extends RuntimeException {}
    static class Flatly extends Refused {}

    static class Door implements AutoCloseable {
        final Cell log;
        final int digit;
        Door(Cell log, int digit) { this.log = log; this.digit = digit; }
        @Override public void close() {
            log.n = 10 * log.n + digit;
            if (digit == 9) throw new IllegalStateException();
        }
    }

    static int positive(int k) {
        if (k < 0) throw new Flatly();
        if (k == 0) throw new Refused();
        return k;
    }

    //@ requires true; ensures \result == (k < 0 ? -1 : k);
    static int handlers(int k) {
        try { return positive(k); } catch (Flatly e) { return -1; } catch (RuntimeException e) { return 0; }
    }
    //@ requires true; ensures true;
    static int badNarrow(int k) { try { return positive(k); } catch (Flatly e) { return -1; } }
    //@ requires true; ensures true;
    static void badError() { try { throw new Error(); } catch (Exception e) {} }
    //@ requires true; ensures true;
    static void badSibling() {
        try { throw new Flatly(); } catch (Flatly e) { throw new Refused(); } catch (Refused e) {}
    }

    //@ requires k <= 0; ensures \result == 5;
    static int unassigned(int k) { int n = 5; try { n = positive(k); } catch (Refused e) {} return n; }
    //@ requires k <= 0; ensures \result == 5;
    static int badUndone(int k) { int n = 5; try { n++; positive(k); } catch (Refused e) {} return n; }

    //@ requires c == null || c |-> Cell{}; ensures \result == (c == null ? 1 : k == 0 ? 2 : 0);
    static int raisedByTheJvm(Cell c, int k) {
        try { c.n /= k; return 0; }
        catch (NullPointerException e) { return 1; }
        catch (ArithmeticException e) { return 2; }
    }
    //@ requires true; ensures true;
    static int badOtherFault(int k) { try { return 1 / k; } catch (NullPointerException e) { return 0; } }
    //@ requires c |-> Cell{n: 0}; ensures c |-> Cell{n: 0};
    static void badValueFirst(Cell c) { Cell none = null; try { none.n = c.n++; } catch (RuntimeException e) {} }
    //@ requires \array(a, ?s); ensures \result == (0 <= i && i < \size(s));
    static boolean bounds(int[] a, int i) {
        try { a[i] = 0; return true; } catch (IndexOutOfBoundsException e) { return false; }
    }

    //@ requires true; ensures \result == (k < 0 ? 1 : k == 0 ? 2 : 0);
    static int again(int k) {
        try {
            try { positive(k); } catch (Refused e) { throw e; }
        } catch (Flatly e) { return 1; } catch (Refused e) { return 2; }
        return 0;
    }
    //@ requires true; ensures \result == 2;
    static int badStoredClass() {
        Refused made = new Flatly();
        try { throw made; } catch (Flatly e) { return 1; } catch (Refused e) { return 2; }
    }

    //@ requires c |-> Cell{n: 1}; ensures c |-> Cell{n: 2} && \result == 1;
    static int last(Cell c, int k) {
        try { positive(k); return c.n; } catch (Refused e) { return c.n; } finally { c.n++; }
    }
    //@ requires c |-> Cell{n: 1}; ensures c |-> Cell{n: 1};
    static void badLastAfterHandler(Cell c) { try { positive(0); } catch (Refused e) { return; } finally { c.n++; } }
    //@ requires true; ensures \result == 2;
    static int swallows(int k) { try { return positive(k); } finally { return 2; } }
    //@ requires true; ensures true;
    static void badSwallows(int k) { try { positive(k); } finally { k = 1; } }
    //@ requires true; ensures \result == 1;
    static int givenUp() { try { return 1; } finally { out: try { return 2; } finally { break out; } } }
    //@ requires true; ensures \result == 0;
    static int badJump() { int n = 0; out: try { break out; } finally { n++; } return n; }

    //@ requires c |-> Cell{n: 0}; ensures c |-> Cell{n: 21};
    static void closes(Cell c) { try (Door a = new Door(c, 1); Door none = null; Door b = new Door(c, 2)) {} }
    //@ requires c |-> Cell{n: 0}; ensures c |-> Cell{n: 12};
    static void badCloses(Cell c) { try (Door a = new Door(c, 1); Door b = new Door(c, 2)) {} }
    //@ requires c |-> Cell{n: 0} && k <= 0; ensures \result == 9;
    static int suppressed(Cell c, int k) {
        try (Door d = new Door(c, 9)) { return positive(k); } catch (Refused e) { return c.n; }
    }
    //@ requires c |-> Cell{n: 0}; ensures true;
    static int badSuppressed(Cell c, int k) {
        try (Door d = new Door(c, 9)) { return positive(k); } catch (Refused e) { return c.n; }
    }

    //@ requires c |-> Cell{}; ensures c |-> Cell{n: 1};
    static void locked(Cell c) { synchronized (c) { c.n = 1; } }
    //@ requires true; ensures true;
    static void badLock(Cell c) { synchronized (c) {} }
}
