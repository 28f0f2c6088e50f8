/** Every way through loops, labels and switches is followed. */
class Jumps {
    // `continue` skips the rest of the body, but not the update of a `for`.
    //@ requires n >= 0; ensures \result == n;
    static int skip(int n) { int c = 0; for (int i = 0; i < n; i++) { c++; if (i > 1) continue; } return c; }
    //@ requires n >= 0; ensures \result == n;
    static int badSkip(int n) {
        int c = 0;
        for (int i = 0; i < n; i++) { if (i == 1000) continue; c++; }
        return c;
    }

    // `continue` in a `do` goes to the test.
    //@ ensures \result == 1;
    static int once() { int c = 0; do { if (++c < 2) continue; } while (false); return c; }
    //@ ensures \result == 2;
    static int badOnce() { int c = 0; do { if (++c < 2) continue; } while (false); return c; }

    // A labelled `break` leaves the outer loop too.
    //@ ensures \result == 1;
    static int inner() { int r = 0; out: do { while (true) { break; } r = 1; } while (false); return r; }
    //@ ensures \result == 1;
    static int badOuter() {
        int r = 0;
        out: do { while (true) { if (r == 0) break out; break; } r = 1; } while (false);
        return r;
    }

    // A `return` inside a loop has to meet the postcondition.
    //@ requires n >= 0; ensures \result <= n;
    static int early(int n) { for (int i = 0; i < n; i++) if (i == 1000) return i; return n; }
    //@ requires n >= 0; ensures \result == n;
    static int badEarly(int n) { for (int i = 0; i < n; i++) if (i == 1000) return i; return n; }

    // A case without `break` falls through.
    //@ requires a == 1; ensures \result == 1;
    static int stops(int a) { int r = 0; switch (a) { case 1: r++; break; case 2: r++; } return r; }
    //@ requires a == 1; ensures \result == 1;
    static int badFalls(int a) { int r = 0; switch (a) { case 1: r++; case 2: r++; } return r; }

    // `default` is tried last wherever it stands, and the selector is read once.
    //@ requires a == 1; ensures \result == 2;
    static int chosen(int a) { switch (a) { default -> a = 9; case 1 -> a = 2; case 2 -> a = 3; } return a; }
    //@ requires a == 1; ensures \result == 3 || \result == 9;
    static int badChosen(int a) {
        switch (a) { default -> a = 9; case 1 -> a = 2; case 2 -> a = 3; }
        return a;
    }
}
