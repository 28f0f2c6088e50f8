/** A multiset of integers, in a singly linked list in ascending order. */
public class SortedIntBag {
    private static final class Node {
        final int key;
        Node next;

        Node(int key, Node next) {
            this.key = key;
            this.next = next;
        }
    }

    private Node first;
    private int size;

    /*@ pred ascending(Node x, int lo, int n) =
            x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** ascending(q, k, n - 1) && lo <= k;

        pred increasing(Node x, int lo, int n) =
            x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** increasing(q, k + 1, n - 1) && lo <= k;

        pred bag(SortedIntBag b, int lo, int n) =
            b |-> SortedIntBag{first: ?f, size: n} ** ascending(f, lo, n);

        pred distinctBag(SortedIntBag b, int lo, int n) =
            b |-> SortedIntBag{first: ?f, size: n} ** increasing(f, lo, n); @*/

    /** Adds the key after any that equal it. */
    //@ requires bag(this, ?lo, ?n);
    //@ ensures bag(this, min(lo, key), n + 1);
    public void add(int key) {
        Node before = null;
        Node after = first;
        while (after != null && after.key <= key) {
            before = after;
            after = after.next;
        }
        Node node = new Node(key, after);
        if (before == null) first = node;
        else before.next = node;
        size++;
    }

    /** Removes the keys that are less than the bound, and returns their number. */
    //@ requires bag(this, ?lo, ?n);
    //@ ensures bag(this, max(lo, bound), n - \result) && \result >= 0;
    public int removeBelow(int bound) {
        int oldSize = size;
        while (first != null && first.key < bound) {
            first = first.next;
            size--;
        }
        return oldSize - size;
    }

    /** Keeps one copy of each key. */
    //@ requires bag(this, ?lo, ?n);
    //@ ensures distinctBag(this, lo, ?m) && m <= n;
    public void removeDuplicates() {
        Node p = first;
        while (p != null && p.next != null) {
            if (p.next.key == p.key) {
                p.next = p.next.next;
                size--;
            } else {
                p = p.next;
            }
        }
    }

    /** Moves all keys of another bag into this one. */
    //@ requires bag(this, ?lo, ?n) ** bag(other, ?otherLo, ?m);
    //@ ensures bag(this, min(lo, otherLo), n + m) ** bag(other, otherLo, 0);
    public void absorb(SortedIntBag other) {
        first = merge(first, other.first);
        size += other.size;
        other.first = null;
        other.size = 0;
    }

    private static Node merge(Node a, Node b) {
        if (a == null) return b;
        if (b == null) return a;
        if (b.key < a.key) {
            b.next = merge(a, b.next);
            return b;
        }
        a.next = merge(a.next, b);
        return a;
    }
}
