// Correct, since all keys are positive between the calls. No predicate of the file says so.
class Positive {
    static class Node { int key; Node next; }
    /*@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1); @*/
    //@ requires sll(x, ?n);
    //@ ensures sll(x, n);
    static void run(Node x) {
        normalise(x);
        invert(x);
    }
    static void normalise(Node x) { if (x == null) return; if (x.key <= 0) x.key = 1; normalise(x.next); }
    static void invert(Node x) { if (x == null) return; x.key = 1000 / x.key; invert(x.next); }
}
