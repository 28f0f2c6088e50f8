// Masks, shifts, known operands, and bounds on what is not linear.
class Bits {
    //@ ensures \result == 5;
    static int flags() { int flags = 1; flags |= 4; return flags; }

    //@ ensures \result == 5;
    static int badFlags() { int flags = 1; flags &= 4; return flags; }

    //@ requires 0 <= x && x < 256;
    //@ ensures \result == x - x % 16;
    static int highNibble(int x) { return x & 0xf0; }

    //@ requires 0 <= x && x <= 256;
    //@ ensures \result == x - x % 16;
    static int badHighNibble(int x) { return x & 0xf0; }

    //@ ensures x <= \result && \result < x + 8 && \result % 8 == 0;
    static int aligned(int x) { return (x + 7) & -8; }

    //@ ensures x < \result;
    static int badAligned(int x) { return (x + 7) & -8; }

    //@ ensures \result == x + 1 || \result == x - 1;
    static int toggled(int x) { return x ^ 1; }

    //@ ensures \result == x + 1;
    static int badToggled(int x) { return x ^ 1; }

    //@ requires a == 12 && b == 10;
    //@ ensures \result == 6 + 120 + 12288;
    static int known(int a, int b) { return (a ^ b) + a * b + (a << b); }

    //@ requires 12 <= a && a <= 13 && 10 <= b && b <= 11;
    //@ ensures \result == 6;
    static int badKnown(int a, int b) { return a ^ b; }

    //@ requires x == -1;
    //@ ensures \result == 15;
    static int topBits(int x) { return x >>> 28; }

    //@ requires x == -1;
    //@ ensures \result == 15;
    static int badTopBits(int x) { return x >> 28; }

    //@ requires 0 < size && size < 1000 && -1000 < hash && hash < 1000;
    //@ ensures 0 <= \result && \result < size;
    static int slot(int hash, int size) { return hash & (size - 1); }

    //@ requires 0 <= size && size < 1000 && -1000 < hash && hash < 1000;
    //@ ensures 0 <= \result;
    static int badSlot(int hash, int size) { return hash & (size - 1); }

    //@ requires size > 0;
    //@ ensures 0 <= \result && \result < size;
    static int bucket(int hash, int size) { return Math.floorMod(hash, size); }

    //@ requires size > 0;
    //@ ensures 0 <= \result && \result < size;
    static int badBucket(int hash, int size) { return hash % size; }

    //@ requires total > 0 && parts > 1;
    //@ ensures 0 <= \result && \result < total;
    static int share(int total, int parts) { return total / parts; }

    //@ requires total > 0 && parts > 0;
    //@ ensures 0 <= \result && \result < total;
    static int badShare(int total, int parts) { return total / parts; }
}
