class Sorted {
    static class Node { int data; Node next; }

    /*@ pred sorted(Node x, int lo, int n) =
            x == null && n == 0
         || x |-> Node{data: ?d, next: ?q} ** sorted(q, d, n - 1) && lo <= d; @*/

    //@ requires sorted(x, ?lo, ?n) && n > 0;
    //@ ensures \result >= lo;
    static int first(Node x, int k) { return x.data; }

    //@ requires sorted(x, _, _);
    static int second(Node x) { return x.next.data; }
}
