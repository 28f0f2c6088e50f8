// The number of cells, and the bound on the heap.
class Sizes {
    static class Node { Node next; }

    /*@ pred chain(Node x) = x == null || x |-> Node{next: ?q} ** chain(q);

        pred weighed(Node x, int w) = x == null && w == 0 || x |-> Node{next: ?q} ** weighed(q, w - 3);

        pred counted(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** counted(q, n - 1); @*/

    //@ requires counted(x, ?n);
    //@ ensures counted(x, n) && \result == 2 * n;
    static int twice(Node x) { return x == null ? 0 : 2 + twice(x.next); }

    //@ requires counted(x, ?n);
    //@ ensures counted(x, n) && \result == 3 * n;
    static int badThrice(Node x) { return x == null ? 0 : 3 + badThrice(x.next); }

    //@ requires counted(x, ?n);
    //@ ensures n < 1073741824;
    static void bounded(Node x) {}

    //@ requires weighed(x, ?w);
    //@ ensures w < 1073741824;
    static void badBounded(Node x) {}

    //@ requires chain(x) ** chain(y);
    //@ ensures chain(\result);
    //@ decreases \cells(x);
    static Node move(Node x, Node y) {
        if (x == null) return y;
        Node rest = x.next;
        x.next = y;
        return move(rest, x);
    }

    //@ requires chain(x) ** chain(y);
    //@ ensures chain(\result);
    //@ decreases \cells(x);
    static Node badMove(Node x, Node y) {
        if (x == null) return y;
        Node rest = x.next;
        x.next = y;
        return badMove(x, rest);
    }

    //@ requires chain(x);
    //@ ensures chain(\result);
    static Node same(Node x) { return x; }

    //@ requires chain(x);
    //@ ensures chain(\result);
    static Node longer(Node x) {
        Node front = new Node();
        front.next = x;
        return front;
    }

    //@ requires chain(x);
    //@ decreases \cells;
    static void shrink(Node x) { if (x != null) shrink(same(x.next)); }

    //@ requires chain(x);
    //@ decreases \cells;
    static void badShrink(Node x) { if (x != null) badShrink(longer(x.next)); }

    // The heap is full at some point, but that is no end.
    //@ requires counted(x, ?n);
    //@ decreases 1073741824 - n;
    static void badGrowth(Node x) {
        Node front = new Node();
        front.next = x;
        badGrowth(front);
    }
}
