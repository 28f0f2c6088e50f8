// Ranking functions, written and learned.
class Ranks {
    //@ requires n >= 0;
    //@ decreases n;
    static void down(int n) { if (n > 0) down(n - 1); }

    //@ requires n >= 0;
    //@ decreases n;
    static void badLevel(int n) { if (n > 0) badLevel(n); }

    // It never gets to 0 from an odd number, though it wraps round.
    //@ requires true;
    //@ decreases n;
    static void badUnbounded(int n) { if (n != 0) badUnbounded(n - 2); }

    //@ requires m >= 0 && n >= 0;
    //@ decreases m, n;
    static void pair(int m, int n) {
        if (n > 0) pair(m, n - 1);
        else if (m > 0) pair(m - 1, 100);
    }

    //@ requires m >= 0 && n >= 0 && m + n < 100;
    //@ decreases m, n;
    static void badPair(int m, int n) {
        if (n > 0) badPair(m + 1, n - 1);
        else if (m > 0) badPair(m - 1, 1);
    }

    //@ requires n >= 0;
    //@ decreases n;
    static void ping(int n) { pong(n); }

    //@ requires n >= 0;
    //@ decreases n, 0;
    static void pong(int n) { if (n > 0) ping(n - 1); }

    //@ requires n >= 0;
    //@ decreases n;
    static void badPing(int n) { badPong(n); }

    //@ requires n >= 0;
    //@ decreases n, 0;
    static void badPong(int n) { if (n > 0) badPing(n); }

    //@ requires n >= 0;
    static void tick(int n) { tock(n); }

    //@ requires n >= 0;
    static void tock(int n) { if (n > 0) tick(n - 1); }

    //@ ensures false;
    static void badTick() { badTock(); }

    //@ ensures false;
    static void badTock() { badTick(); }

    //@ ensures true;
    static void badCaller() { badTick(); }

    //@ ensures true;
    static void upTo(int n) { for (int i = 0; i < n; i++) {} }

    //@ ensures true;
    static void badUpTo(int n) { for (int i = 0; i <= n; i++) {} }

    //@ ensures true;
    static void written(int i, int n) {
        //@ decreases n - i;
        while (i < n) i++;
    }

    //@ ensures true;
    static void badWritten(int i, int n) {
        //@ decreases n - i;
        while (i < n) i += 2;
    }

    //@ requires a >= 0 && b >= 0;
    static int euclid(int a, int b) {
        while (b != 0) { int rest = a % b; a = b; b = rest; }
        return a;
    }

    //@ requires a >= 0 && b >= 0;
    static int badEuclid(int a, int b) {
        while (a != b) { if (a > b) a -= b; else b -= a; }
        return a;
    }

    // No term falls here, but there is only one run.
    //@ ensures \result == 111;
    static int collatz() { return steps(27); }

    //@ ensures true;
    static int badCollatz() { return steps(0); }

    static int steps(int n) {
        int count = 0;
        for (; n != 1; count++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        return count;
    }

    //@ requires s != null && n >= 0;
    static String padded(String s, int n) {
        for (int i = 0; i < n; i++) s = s + "a";
        return s;
    }

    // There are endlessly many strings between "a" and "b".
    //@ requires s != null && hi != null;
    static void badClimb(String s, String hi) {
        while (s.compareTo(hi) < 0) {
            String longer = s + "a";
            if (longer.compareTo(s) <= 0) break;
            s = longer;
        }
    }

    //@ requires s != null && hi != null && ?gap == \rank(hi) - \rank(s);
    //@ decreases gap;
    static void badGap(String s, String hi) {
        String longer = s + "a";
        if (s.compareTo(longer) < 0 && s.compareTo(hi) < 0) badGap(longer, hi);
    }

    //@ ensures true;
    static void shifted(int x) { while (x != 0) x >>>= 1; }

    //@ ensures true;
    static void badShifted(int x) { while (x != 0) x >>= 1; }

    // It ends, but not for this reason.
    //@ ensures true;
    static void badClause() {
        int i = 0;
        //@ decreases i;
        while (i < 3) i++;
    }

    // The limit may wrap, but the counter cannot.
    //@ ensures true;
    static void wrappedLimit(int a, int b) { for (int i = 0; i < a - b; i++) {} }

    //@ ensures true;
    static void badWrappedLimit(int a, int b) { for (int i = 0; i <= a - b; i++) {} }
}
