class RingCopyOut {
    static class Node {
        int val; Node next;
        Node(int val, Node next) { this.val = val; this.next = next; }
    }

    /*@ pred seg(Node x, Node end, int sum) = x == end && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** seg(q, end, sum - v) && x != end;
        pred ring(Node x, int sum) = x |-> Node{val: ?v, next: ?q} ** seg(q, x, sum - v); @*/

    //@ requires ring(r, ?s);
    //@ ensures_exact ring(r, s) ** seg(\result, null, s);
    static Node snapshot(Node r) { return new Node(r.val, copyUntil(r.next, r)); }

    static Node copyUntil(Node x, Node stop) {
        return x == stop ? null : new Node(x.val, copyUntil(x.next, stop));
    }
}
