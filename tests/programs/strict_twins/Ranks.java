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
}
