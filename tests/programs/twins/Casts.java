/** A cast from `long` to `int` is exact in the range of `int`, and wraps outside it. */
class Casts {
    static class Node { int key; Node next; }

    //@ requires -2147483648 <= w && w <= 2147483647; ensures \result == w;
    static int inRange(long w) { return (int) w; }
    //@ requires -2147483648 <= w && w <= 2147483648; ensures \result == w;
    static int badInRange(long w) { return (int) w; }

    //@ requires 2147483648 <= w && w < 6442450944; ensures \result == w - 4294967296;
    static int wraps(long w) { return (int) w; }
    //@ requires 2147483648 <= w && w <= 6442450944; ensures \result == w - 4294967296;
    static int badWraps(long w) { return (int) w; }

    // The value of the cast does not matter.
    //@ requires list(x, ?n); ensures list(x, n);
    static int unrelated(Node x, long w) { int s = (int) w; for (Node p = x; p != null; p = p.next) p.key = s; return s; }

    //@ requires list(x, ?n) && n < 1000; ensures list(x, n) && \result == n;
    static int count(Node x) { long c = 0; for (; x != null; x = x.next) c++; return (int) c; }
    //@ requires list(x, ?n); ensures list(x, n) && \result == n;
    static int badCount(Node x) { long c = 0; for (; x != null; x = x.next) c++; return (int) c; }
}
