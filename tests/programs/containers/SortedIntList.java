public class SortedIntList {
    static class Node {
        int key;
        Node next;
        Node(int key, Node next) { this.key = key; this.next = next; }
    }

    private Node front;
    private int length;

    /*@ pred ascending(Node x, int n, int lo) =
            x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** ascending(q, n - 1, k) && lo <= k;
        pred wellFormed(SortedIntList s, int n) =
            s |-> SortedIntList{front: ?f, length: n} ** ascending(f, n, ?lo); @*/

    //@ requires wellFormed(this, ?n);
    //@ ensures wellFormed(this, n + 1);
    public void insert(int key) {
        if (front == null || key <= front.key) {
            front = new Node(key, front);
        } else {
            Node current = front;
            while (current.next != null && current.next.key < key) current = current.next;
            current.next = new Node(key, current.next);
        }
        length++;
    }

    //@ requires wellFormed(this, ?n);
    //@ ensures wellFormed(this, ?m) && (\result ==> m == n - 1) && (!\result ==> m == n);
    public boolean delete(int key) {
        Node previous = null, current = front;
        while (current != null && current.key < key) {
            previous = current;
            current = current.next;
        }
        if (current == null || current.key != key) return false;
        if (previous == null) front = current.next;
        else previous.next = current.next;
        length--;
        return true;
    }

    //@ requires wellFormed(this, ?n);
    //@ ensures wellFormed(this, n);
    public int floor(int key, int otherwise) {
        int best = otherwise;
        for (Node p = front; p != null; p = p.next) {
            if (p.key > key) break;
            best = p.key;
        }
        return best;
    }

    //@ requires wellFormed(this, ?n);
    //@ ensures wellFormed(this, ?m) && m <= n;
    public void removeDuplicates() {
        Node p = front;
        while (p != null && p.next != null) {
            if (p.key == p.next.key) {
                p.next = p.next.next;
                length--;
            } else {
                p = p.next;
            }
        }
    }
}
