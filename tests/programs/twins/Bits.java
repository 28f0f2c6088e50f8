// Shifts drop bits, and casts and masks keep the low ones.
class Bits {
    //@ requires 0 <= b && b <= 127; ensures \result == b;
    static int signExtend(int b) { return (b << 24) >> 24; }
    //@ requires 0 <= b && b <= 128; ensures \result == b;
    static int badSignExtend(int b) { return (b << 24) >> 24; }

    //@ requires -1073741824 <= x && x <= 1073741823; ensures \result == 2 * x;
    static int twice(int x) { return x << 1; }
    //@ requires 0 <= x && x <= 1073741824; ensures \result == 2 * x;
    static int badTwice(int x) { return x << 1; }
    //@ requires -1073741825 <= x && x <= 0; ensures \result <= 0;
    static int badTwiceNegative(int x) { x <<= 1; return x; }

    //@ requires 0 <= x && x <= 4000000000; ensures \result == 8 * x;
    static long longShift(long x) { return x << 3; }
    //@ requires 0 <= x; ensures \result >= 0;
    static long badLongShift(long x) { return x << 3; }

    //@ requires 0 <= x && x <= 9; ensures \result == 2 * x;
    static int distanceWraps(int x) { return x << 33; }
    //@ requires 0 <= x && x <= 9; ensures \result == 2 * x;
    static long badDistanceWraps(long x) { return x << 33; }

    //@ requires x == -3; ensures \result == -2;
    static int roundsDown(int x) { return x >> 1; }
    //@ requires x == -3; ensures \result == -1;
    static int badRoundsDown(int x) { return x >> 1; }

    //@ requires 0 <= lo && lo <= hi; ensures lo <= \result && \result <= hi;
    static int middle(int lo, int hi) { return (lo + hi) >>> 1; }
    //@ requires lo <= hi; ensures lo <= \result && \result <= hi;
    static int badMiddle(int lo, int hi) { return (lo + hi) >>> 1; }

    //@ ensures \result >= 0;
    static int unsigned(int x) { return x >>> 5; }
    //@ ensures \result >= 0;
    static int badUnsigned(int x) { return x >>> 32; }

    //@ requires x == 2147483647; ensures \result == 0;
    static int lowByte(int x) { return (byte) (x + 1) + ((x + 1) & 255); }
    //@ requires x == 100; ensures \result == 200;
    static int badLowByte(int x) { return (byte) (x + x); }

    //@ ensures \result < 0;
    static int quotient() { return Integer.MIN_VALUE / -1; }
    //@ ensures \result > 0;
    static int badQuotient() { return Integer.MIN_VALUE / -1; }
    //@ ensures \result > 0;
    static int badAbsolute() { return Math.abs(Integer.MIN_VALUE); }
    //@ ensures \result > 0;
    static long badFloor() { return Math.floorDiv(Long.MIN_VALUE, -1); }
}
