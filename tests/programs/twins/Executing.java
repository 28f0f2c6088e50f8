// Entries with few runs, which a proof executes.
class Executing {
    static int doubling(int n) { return n == 0 ? 1 : doubling(n - 1) + doubling(n - 1); }

    //@ ensures \result == 64;
    static int closed() { return doubling(6); }

    //@ ensures \result == 63;
    static int badClosed() { return doubling(6); }

    static int squares(int n) {
        int sum = 0;
        for (int i = 1; i <= n; i++) sum += i * i;
        return sum;
    }

    //@ requires 0 <= n && n <= 10;
    //@ ensures \result != 300 && \result <= 385;
    static int few(int n) { return squares(n); }

    //@ requires 0 <= n && n <= 11;
    //@ ensures \result != 300 && \result <= 385;
    static int badFew(int n) { return squares(n); }

    // It fails only after more branches than a proof follows.
    //@ requires 0 <= n && n <= 200;
    //@ ensures \result != 2686700;
    static int badBeyondTheLimit(int n) { return squares(n); }
}
