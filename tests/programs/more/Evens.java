// A predicate with a remainder in it, over a field that only the cell fixes.
class Evens {
    static class Node { int key; Node next; }

    /*@ pred evens(Node x, int n) =
            x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** evens(q, n - 1) && k % 2 == 0; @*/

    //@ requires evens(x, ?n);
    //@ ensures evens(x, n);
    static void addTwo(Node x) {
        for (; x != null; x = x.next) x.key += 2;
    }
}
