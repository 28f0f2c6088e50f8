class PrefixSums {
    static class Node { int val; Node next; }

    /*@ pred amounts(Node x, int sum) = x == null && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** amounts(q, sum - v) && v >= 0;
        pred sorted(Node x, int lo) = x == null || x |-> Node{val: ?v, next: ?q} ** sorted(q, v) && lo <= v; @*/

    //@ requires amounts(x, ?s);
    //@ ensures sorted(x, 0) && \result == s;
    static int accumulate(Node x) {
        int running = 0;
        for (Node p = x; p != null; p = p.next) {
            running += p.val;
            p.val = running;
        }
        return running;
    }
}
