class SortedIntersection {
    static class Node {
        int key; Node next;
        Node(int key, Node next) { this.key = key; this.next = next; }
    }

    /*@ pred set(Node x, int above, int n) = x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** set(q, k, n - 1) && above < k; @*/

    //@ requires set(a, ?lo, ?n) ** set(b, lo, ?m);
    //@ ensures set(a, lo, n) ** set(b, lo, m) ** set(\result, lo, ?k) && k <= n && k <= m;
    static Node intersect(Node a, Node b) { return common(a, b); }

    static Node common(Node a, Node b) {
        if (a == null || b == null) return null;
        if (a.key < b.key) return common(a.next, b);
        if (b.key < a.key) return common(a, b.next);
        return new Node(a.key, common(a.next, b.next));
    }
}
