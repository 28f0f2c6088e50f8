// Loops that allocate. A full heap is no end.
class Growth {
    static class Node { Node next; }

    Node top;
    int size;

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** list(q, n - 1); @*/

    //@ requires this |-> Growth{top: ?t, size: ?n} ** list(t, n);
    //@ ensures this |-> Growth{top: ?u, size: n + 1} ** list(u, n + 1);
    void push() {
        Node front = new Node();
        front.next = top;
        top = front;
        size++;
    }

    //@ requires this |-> Growth{top: ?t, size: ?n} ** list(t, n) && count >= 0;
    //@ ensures this |-> Growth{top: ?u, size: n + count} ** list(u, n + count);
    void pushSome(int count) { for (int i = 0; i < count; i++) push(); }

    //@ requires this |-> Growth{top: ?t, size: ?n} ** list(t, n) && count >= 0;
    void badPushSome(int count) { for (int i = 0; i <= count; i++) push(); }

    //@ requires this |-> Growth{top: ?t, size: ?n} ** list(t, n) ** list(x, ?m);
    //@ ensures this |-> Growth{top: ?u, size: n + m} ** list(u, n + m);
    void pushEach(Node x) { for (; x != null; x = x.next) push(); }

    //@ requires this |-> Growth{top: ?t, size: ?n} ** list(t, n);
    //@ ensures false;
    void badFill() { while (size <= Integer.MAX_VALUE) push(); }

    static int length(Node x) { return x == null ? 0 : 1 + length(x.next); }

    //@ requires list(x, _);
    static void badPad(Node x, int wanted) {
        while (length(x) <= wanted) {
            Node front = new Node();
            front.next = x;
            x = front;
        }
    }
}
