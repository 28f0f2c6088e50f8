// A circular doubly-linked list with one sentinel; removing by index walks in from the nearer end.
class SentinelList {
    private static class Node {
        int value;
        Node prev, next;
    }

    private final Node sentinel = new Node();
    private int size;

    SentinelList() {
        sentinel.next = sentinel;
        sentinel.prev = sentinel;
    }

    /*@ pred dseg(Node first, Node before, Node last, Node after, int n) =
            first == after && last == before && n == 0
         || first |-> Node{prev: before, next: ?q} ** dseg(q, first, last, after, n - 1);

        pred valid(SentinelList c, int n) =
            c |-> SentinelList{sentinel: ?s, size: n} ** s |-> Node{next: ?f, prev: ?l}
            ** dseg(f, s, l, s, n); @*/

    //@ requires valid(this, ?n) && 0 <= index && index < n;
    //@ ensures valid(this, n - 1);
    public int remove(int index) {
        Node node = nodeAt(index);
        node.prev.next = node.next;
        node.next.prev = node.prev;
        size--;
        return node.value;
    }

    private Node nodeAt(int index) {
        Node p;
        if (index < size / 2) {
            p = sentinel.next;
            for (int i = 0; i < index; i++) p = p.next;
        } else {
            p = sentinel.prev;
            for (int i = size - 1; i > index; i--) p = p.prev;
        }
        return p;
    }
}
