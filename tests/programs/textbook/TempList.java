// No predicate at all: a list that is built, counted and dropped inside the entry.
class TempList {
    static class Node { int key; Node next; }

    //@ requires n >= 0;
    //@ ensures \result == n;
    static int roundTrip(int n) {
        Node head = null;
        for (int i = 0; i < n; i++) {
            Node node = new Node();
            node.next = head;
            head = node;
        }
        int count = 0;
        for (Node at = head; at != null; at = at.next) count++;
        return count;
    }
}
