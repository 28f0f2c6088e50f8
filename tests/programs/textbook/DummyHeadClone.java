class DummyHeadClone {
    static class Node { int val; Node next; }

    /*@ pred list(Node x, int n, int sum) = x == null && n == 0 && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** list(q, n - 1, sum - v); @*/

    //@ requires list(src, ?n, ?s);
    //@ ensures_exact list(src, n, s) ** list(\result, n, 2 * s + n);
    static Node mapToOdd(Node src) {
        Node dummy = new Node();
        Node tail = dummy;
        for (Node p = src; p != null; p = p.next) {
            tail.next = new Node();
            tail = tail.next;
            tail.val = 2 * p.val + 1;
        }
        Node head = dummy.next;
        //@ free dummy;
        return head;
    }
}
