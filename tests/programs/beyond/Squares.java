// Correct, but only by arithmetic that is not linear.
class Squares {
    static class Node {
        int data;
        Node next;
    }

    /*@ pred atLeast(Node x, int lo) =
            x == null
         || x |-> Node{data: ?v, next: ?q} ** atLeast(q, lo) && lo <= v; @*/

    //@ requires x |-> Node{next: ?q} ** atLeast(q, 0);
    //@ ensures atLeast(x, 0);
    static void squareFirst(Node x) { x.data = x.data * x.data - 2 * x.data + 1; }
}
