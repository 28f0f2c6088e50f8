// Both are verified, whether the head is a field or a parameter.
class RemoveField {
    static class Node { int value; Node next; }
    //@ pred nodes(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** nodes(q, n - 1);
    Node head;

    //@ requires this |-> RemoveField{head: ?h} ** nodes(h, _);
    //@ ensures this |-> RemoveField{head: ?g} ** nodes(g, _);
    void field(int v) {
        Node prev = null, cur = head;
        while (cur != null && cur.value != v) { prev = cur; cur = cur.next; }
        if (cur == null) return;
        if (prev == null) head = cur.next; else prev.next = cur.next;
    }

    //@ requires nodes(head, _);
    //@ ensures nodes(\result, _);
    static Node param(Node head, int v) {
        Node prev = null, cur = head;
        while (cur != null && cur.value != v) { prev = cur; cur = cur.next; }
        if (cur == null) return head;
        if (prev == null) head = cur.next; else prev.next = cur.next;
        return head;
    }
}
