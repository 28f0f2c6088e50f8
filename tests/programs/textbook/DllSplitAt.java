class DllSplitAt {
    static class Node { int val; Node prev, next; }

    /*@ pred dll(Node x, Node p, int n) = x == null && n == 0
         || x |-> Node{prev: p, next: ?q} ** dll(q, x, n - 1); @*/

    //@ requires dll(x, null, ?n) && n >= 2;
    //@ ensures_exact dll(x, null, ?a) ** dll(\result, null, ?b) && a + b == n && a <= b && b <= a + 1;
    static Node halve(Node x) { return cutAfter(x, length(x) / 2); }

    static int length(Node x) { return x == null ? 0 : length(x.next) + 1; }

    static Node cutAfter(Node x, int k) {
        if (k > 1) return cutAfter(x.next, k - 1);
        Node rest = x.next;
        x.next = null;
        if (rest != null) rest.prev = null;
        return rest;
    }
}
