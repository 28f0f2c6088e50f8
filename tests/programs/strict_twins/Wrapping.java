// Ranges, and arithmetic that wraps.
class Wrapping {
    long wide;
    int narrow;

    //@ ensures \result <= 2147483647;
    static long argument(int x) { return x; }

    //@ ensures \result <= 2147483647;
    static long badArgument(long x) { return x; }

    //@ requires this |-> Wrapping{};
    //@ ensures \result >= -2147483648;
    long field() { return narrow; }

    //@ requires this |-> Wrapping{};
    //@ ensures \result >= -2147483648;
    long badField() { return wide; }

    //@ requires x != null;
    //@ ensures \result <= 2147483647;
    static long boxed(Integer x) { return x; }

    //@ requires x != null;
    //@ ensures \result < 2147483647;
    static long badBoxed(Integer x) { return x; }

    //@ ensures \result == a;
    static int thereAndBack(int a, int b) { return a + b - b; }

    //@ ensures \result == a + b;
    static int badSum(int a, int b) { return a + b; }

    //@ requires x < 9223372036854775807;
    //@ ensures \result > x;
    static long next(long x) { return x + 1; }

    //@ ensures \result > x;
    static long badNext(long x) { return x + 1; }

    //@ ensures \result == 1000 * x;
    static long product(int x) { return 1000L * x; }

    //@ ensures \result == 1000 * x;
    static long badProduct(int x) { return 1000 * x; }

    //@ requires a > 0 && b > 0;
    //@ ensures \result >= 0;
    static int quotient(int a, int b) { return a / b; }

    //@ requires a < 0;
    //@ ensures \result > 0;
    static int badQuotient(int a) { return a / -1; }

    //@ requires a > 0 && b > 0;
    //@ ensures \result > 0;
    static int badArea(int a, int b) { return a * b; }

    //@ ensures 0 <= \result && \result < 10;
    static int slot(int hash) { return (hash & 0x7fffffff) % 10; }

    //@ ensures 0 <= \result && \result < 10;
    static int badSlot(int hash) { return Math.abs(hash) % 10; }

    //@ requires 0 <= lo && lo <= hi;
    //@ ensures lo <= \result && \result <= hi;
    static int middle(int lo, int hi) { return (lo + hi) >>> 1; }

    //@ requires 0 <= lo && lo <= hi;
    //@ ensures lo <= \result && \result <= hi;
    static int badMiddle(int lo, int hi) { return (lo + hi) >> 1; }

    //@ requires -46340 <= n && n <= 46340;
    //@ ensures \result >= 0;
    static int square(int n) { return n * n; }

    //@ requires -46340 <= n && n <= 46341;
    //@ ensures \result >= 0;
    static int badSquare(int n) { return n * n; }
}
