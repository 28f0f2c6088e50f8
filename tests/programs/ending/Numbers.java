// Arithmetic that is right with Java's own integers, and ends.
class Numbers {
    //@ ensures 1 <= \result && \result <= 10;
    static int digits(int x) {
        int count = 1;
        while ((x /= 10) != 0 && count < 10) count++;
        return count;
    }

    //@ requires x >= 0;
    //@ ensures \result >= 0;
    static int ones(int x) {
        int count = 0;
        for (; x != 0; x >>= 1) count += x & 1;
        return count;
    }

    //@ requires 0 <= lo && lo <= hi;
    //@ ensures lo <= \result && \result <= hi;
    static int lowerBound(int lo, int hi, int goal) {
        while (lo < hi) {
            int mid = (lo + hi) >>> 1;
            if (mid < goal) lo = mid + 1;
            else hi = mid;
        }
        return lo;
    }

    //@ requires m >= 0 && n >= 0;
    //@ ensures \result >= 0;
    static int capped(int m, int n) { return ackermann(m, n); }

    static int ackermann(int m, int n) {
        if (m == 0) return n == Integer.MAX_VALUE ? n : n + 1;
        return n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1));
    }

    //@ requires a > 0 && b > 0;
    //@ ensures \result > 0;
    static int gcd(int a, int b) {
        while (a != b) {
            if (a > b) a -= b;
            else b -= a;
        }
        return a;
    }

    //@ requires exponent >= 0;
    static long power(long base, int exponent) {
        long result = 1;
        for (; exponent > 0; exponent /= 2) {
            if (exponent % 2 == 1) result *= base;
            base *= base;
        }
        return result;
    }

    //@ requires rows >= 0 && columns >= 0;
    //@ ensures true;
    static int grid(int rows, int columns) {
        int checksum = 0, row = 0, column = 0;
        while (row < rows) {
            if (column < columns) checksum ^= column++;
            else { column = 0; row++; }
        }
        return checksum;
    }

    //@ requires n <= 1000;
    //@ ensures \result >= 91;
    static int ninetyOne(int n) { return mcCarthy(n); }

    static int mcCarthy(int n) { return n > 100 ? n - 10 : mcCarthy(mcCarthy(n + 11)); }
}
