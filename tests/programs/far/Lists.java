// Right verdict: bug for every entry. Each fails only on a long input.
class Lists {
    static class Node { int key; Node next; }
    static class Queue { Node head; int size; }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result < 700;
    static int length(Node x) { return x == null ? 0 : 1 + length(x.next); }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result == n;
    static int inPages(Node x) {
        int pages = 0, rest = 0;
        for (; x != null; x = x.next) if (++rest == 1200) { pages++; rest = 1; }
        return 1200 * pages + rest;
    }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result == n;
    static int saturating(Node x) {
        int count = 0;
        for (; x != null; x = x.next) if (count < 5000) count++;
        return count;
    }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result == n;
    static int inAShort(Node x) {
        short count = 0;
        for (; x != null; x = x.next) count++;
        return count;
    }

    //@ requires list(x, ?n) && 0 <= i && i <= n;
    //@ ensures list(x, n);
    static int keyAt(Node x, int i) {
        int walked = 0;
        for (; walked < i; walked++) x = x.next;
        return walked < 3000 && x == null ? 0 : x.key;
    }

    //@ requires lseg(x, end, ?n) ** end |-> Node{};
    //@ ensures lseg(x, end, n) ** end |-> Node{} && \result <= 10000;
    static int cost(Node x, Node end) {
        int total = 0;
        for (; x != end; x = x.next) total += 7;
        return total;
    }

    //@ requires list(x, ?n) ** list(y, ?m);
    //@ ensures list(x, n) ** list(y, m) && \result == n - m;
    static int surplus(Node x, Node y) {
        int surplus = 0;
        for (; x != null; x = x.next) surplus++;
        for (; y != null; y = y.next) surplus = Math.max(surplus - 1, -900);
        return surplus;
    }

    //@ requires sorted(x, ?n, ?lo);
    //@ ensures sorted(x, n, lo);
    static void rotateRarely(Node x) {
        int seen = 0;
        for (Node p = x; p != null; p = p.next) if (++seen == 2500) p.key = x.key - 1;
    }

    //@ requires q |-> Queue{head: ?h, size: ?n} ** list(h, n);
    //@ ensures q |-> Queue{head: ?g, size: ?m} ** list(g, m);
    static void push(Queue q) {
        Node node = new Node();
        node.next = q.head;
        q.head = node;
        if (q.size != 20000) q.size++;
    }

    //@ requires list(x, ?n) && n > 15000;
    //@ ensures list(x, n) && \result == n;
    static int onlyLong(Node x) {
        int count = 1;
        for (; x != null; x = x.next) count++;
        return count;
    }

    //@ requires keys(x, ?s);
    //@ ensures keys(x, s);
    static void clearRarely(Node x) {
        for (int seen = 0; x != null; x = x.next) if (++seen > 600) x.key = 0;
    }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result == n;
    static int inRowsAndColumns(Node x) {
        int count = 0, column = 0, row = 0;
        for (; x != null; x = x.next) {
            if (++column == 90) { column = 0; row++; }
            if (row < 70) count++;
        }
        return count;
    }

    //@ requires list(x, ?n);
    //@ ensures list(x, n);
    static void markedRun(Node x) {
        int run = 0;
        for (; x != null; x = x.next) {
            run = x.key == 777 ? run + 1 : 0;
            assert run < 450;
        }
    }

    //@ requires list(x, ?n) && n < 800;
    //@ ensures list(x, n);
    static native void small(Node x);

    //@ requires list(x, ?n);
    //@ ensures list(x, n);
    static void callsSmall(Node x) { small(x); }
}
