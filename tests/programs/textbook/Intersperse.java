class Intersperse {
    static class Node {
        int val; Node next;
        Node(int val, Node next) { this.val = val; this.next = next; }
    }

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** list(q, n - 1); @*/

    //@ requires list(x, ?n) && n >= 1;
    //@ ensures_exact list(\result, 2 * n + 1);
    static Node bracket(Node x, int open, int comma, int close) {
        separate(x, comma);
        return new Node(open, snoc(x, close));
    }

    static void separate(Node x, int comma) {
        if (x.next == null) return;
        separate(x.next, comma);
        x.next = new Node(comma, x.next);
    }

    static Node snoc(Node x, int v) {
        if (x == null) return new Node(v, null);
        x.next = snoc(x.next, v);
        return x;
    }
}
