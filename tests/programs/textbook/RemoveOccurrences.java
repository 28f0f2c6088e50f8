// Counts the occurrences of a key, then unlinks and frees them all, without a dummy head and without leaks.
class RemoveOccurrences {
    static class Node {
        int data;
        Node next;
    }

    private Node head;

    /*@ pred holds(Node x, int key, int hits, int n) =
            x == null && hits == 0 && n == 0
         || x |-> Node{data: key, next: ?q} ** holds(q, key, hits - 1, n - 1)
         || x |-> Node{data: ?d, next: ?q} ** holds(q, key, hits, n - 1) && d != key; @*/

    //@ requires this |-> RemoveOccurrences{head: ?h} ** holds(h, key, ?c, ?n);
    //@ ensures_exact this |-> RemoveOccurrences{head: ?g} ** holds(g, key, 0, n - c) && \result == c;
    public int removeAll(int key) {
        int found = count(key);
        if (found == 0) return 0;
        Node prev = null;
        Node cur = head;
        while (cur != null) {
            Node next = cur.next;
            if (cur.data == key) {
                if (prev == null) head = next;
                else prev.next = next;
                //@ free cur;
            } else {
                prev = cur;
            }
            cur = next;
        }
        return found;
    }

    public int count(int key) {
        int total = 0;
        for (Node p = head; p != null; p = p.next) {
            if (p.data == key) total++;
        }
        return total;
    }
}
