// A list that knows its last cell. docs/architecture.md follows the loop from a run to a proof.
class Chain {
    static class Node { Node next; }
    Node first, last;

    //@ pred path(Node x, Node end, int n) = x == end && n == 0 || x |-> Node{next: ?q} ** path(q, end, n - 1);

    //@ requires this |-> Chain{first: ?f, last: ?l} ** path(f, l, ?n) ** l |-> Node{next: null} && 0 <= i && i < n;
    //@ ensures this |-> Chain{first: f, last: l} ** path(f, l, n + 1) ** l |-> Node{next: null};
    void insertAfter(int i) {
        Node p = first;
        for (; i > 0; i--) p = p.next;
        Node fresh = new Node();
        fresh.next = p.next;
        p.next = fresh;
    }
}
