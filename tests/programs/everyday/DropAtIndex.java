// Each is verified: the node at a valid index is unlinked.
class DropAtIndex {
    static class Node { Node next; }
    /*@ pred path(Node x, Node end, int n) = x == end && n == 0 || x |-> Node{next: ?q} ** path(q, end, n - 1); @*/
    //@ requires path(f, l, ?n) ** l |-> Node{next: f} && 0 < i && i <= n;
    //@ ensures path(f, \result, n - 1) ** \result |-> Node{next: f};
    static Node drop(Node f, Node l, int i) { Node p = f; for (int j = 1; j < i; j++) p = p.next; if (p.next == l) l = p; p.next = p.next.next; return l; }
    //@ requires path(f, l, ?n) ** l |-> Node{next: null} && 0 < i && i <= n;
    //@ ensures path(f, \result, n - 1) ** \result |-> Node{next: null};
    static Node dropOpen(Node f, Node l, int i) { Node p = f; for (int j = 1; j < i; j++) p = p.next; if (p.next == l) l = p; p.next = p.next.next; return l; }
    //@ requires ring(f, ?n) && 0 < i && i < n;
    //@ ensures ring(f, n - 1);
    static void dropNoLast(Node f, int i) { Node p = f; for (int j = 1; j < i; j++) p = p.next; p.next = p.next.next; }
}
