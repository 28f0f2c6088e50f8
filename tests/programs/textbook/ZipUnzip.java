class ZipUnzip {
    static class Node {
        int val; Node next;
        Node(int val, Node next) { this.val = val; this.next = next; }
    }
    static class Pair {
        int a, b; Pair next;
        Pair(int a, int b, Pair next) { this.a = a; this.b = b; this.next = next; }
    }

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** list(q, n - 1); @*/

    //@ requires list(x, ?n) ** list(y, ?m);
    //@ ensures_exact list(x, n) ** list(y, m) ** list(\result, 2 * min(n, m));
    static Node braid(Node x, Node y) { return unpack(zip(x, y)); }

    static Pair zip(Node x, Node y) {
        if (x == null || y == null) return null;
        return new Pair(x.val, y.val, zip(x.next, y.next));
    }

    static Node unpack(Pair p) {
        if (p == null) return null;
        Node out = new Node(p.a, new Node(p.b, unpack(p.next)));
        //@ free p;
        return out;
    }
}
