/** What Java works out before a program runs, and what it knows of a new object. */
class Constants {
    static final int ONE = 1, HASH = 31 * 1000000007;
    static final double HALF = 0.5;
    static final String NONE = ONE > 0 ? null : "a";

    //@ ensures \result != null;
    static String badNone() { return NONE; }

    // A constant field has its value before its initialiser has run.
    static class Early {
        boolean wasNull = isNull();
        int seen = shifted();
        final String text = "a";
        final int bits = -1 >>> 28, limit = 5;
        boolean isNull() { return text == null; }
        int shifted() { return bits; }
    }

    //@ ensures !\result;
    static boolean earlyText() { return new Early().wasNull; }
    //@ ensures \result;
    static boolean badEarlyText() { return new Early().wasNull; }
    //@ ensures \result == 0;
    static int badEarlyBits() { return new Early().seen; }
    //@ requires e |-> Early{limit: ?n}; ensures \result == n;
    static int named(Early e) { return e.limit; }
    //@ requires e |-> Early{limit: ?n}; ensures \result < n;
    static int badNamed(Early e) { return e.limit; }

    // Arithmetic on constants wraps, and a value that is not known does no harm.
    //@ ensures \result == 935229145;
    static int hash() { double unused = HALF; return HASH; }
    //@ ensures \result > 0;
    static int badPastMaximum() { return Integer.MAX_VALUE + 1; }

    // Only a constant expression takes the narrower type of the other branch.
    static int kind(char c) { return 1; }
    static int kind(int n) { return 2; }
    //@ ensures \result == 1;
    static int narrow(boolean c, char ch) { return kind(c ? ch : Constants.ONE); }
    //@ ensures \result == 1;
    static int badThroughObject(boolean c, char ch, Constants o) { return kind(c ? ch : o.ONE); }
    //@ ensures \result == 1;
    static int badUntaken(boolean c, char ch, int x) { return kind(c ? ch : (true ? 1 : x)); }

    // A cast to `float` rounds.
    //@ ensures \result == d;
    static double same(double d) { return (double) d; }
    //@ ensures \result == d;
    static double badRounded(double d) { return (float) d; }

    // An increment binds tighter than a sign or a cast.
    //@ ensures \result == 6;
    static int signs() { int j = 3; return -j++ + (int) j++ + - -j--; }
    //@ ensures \result == -4;
    static int badSign() { int j = 3; return -j++; }

    // `?:` is looser than `==>`.
    //@ ensures x > 0 ==> x > 5 ? \result == 1 : \result == 2;
    static int loosest(int x) { return x <= 0 || x > 5 ? 1 : 2; }
    //@ ensures x > 0 ==> x > 5 ? \result == 1 : \result == 2;
    static int badLoosest(int x) { return x > 5 ? 1 : x > 0 ? 2 : 99; }

    static class Link {
        Link next;

        // No argument is the new object.
        //@ ensures this |-> Link{next: ?n} && n != this;
        Link(Link next) { this.next = next; }
    }
}
