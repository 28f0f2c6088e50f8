class DequeBackwardCount {
    static class Node { int val; Node prev, next; }
    Node head, tail;

    /*@ pred dseg(Node x, Node p, Node last, int sum) = x == null && p == last && sum == 0
         || x |-> Node{val: ?v, prev: p, next: ?q} ** dseg(q, x, last, sum - v);
        pred deque(DequeBackwardCount d, int sum) = d |-> DequeBackwardCount{head: ?h, tail: ?t} ** dseg(h, null, t, sum); @*/

    //@ requires deque(this, ?s);
    //@ ensures deque(this, s + v) && \result == s + v;
    int pushAndTotal(int v) {
        addFirst(v);
        int total = 0;
        for (Node at = tail; at != null; at = at.prev) total += at.val;
        return total;
    }

    private void addFirst(int v) {
        Node e = new Node();
        e.val = v;
        e.next = head;
        if (head == null) tail = e; else head.prev = e;
        head = e;
    }
}
