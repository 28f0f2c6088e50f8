// Each is verified: the cast is exact, or its value does not matter.
class LongToInt {
    static class Node { int key; Node next; }
    //@ requires 0 <= w && w <= 100;
    //@ ensures \result == w;
    static int small(long w) { return (int) w; }
    //@ requires list(x, ?n);
    //@ ensures list(x, n + 0);
    static int unrelated(Node x, long w) { int s = (int) w; for (Node p = x; p != null; p = p.next) p.key = s; return s; }
    //@ requires list(x, ?n) && n < 1000;
    //@ ensures list(x, n) && \result == n;
    static int count(Node x) { long c = 0; for (; x != null; x = x.next) c++; return (int) c; }
}
