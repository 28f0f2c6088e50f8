// Each cell of the first list gets the sum of two cells of the second, which has to be twice as long.
class Ratio {
    static class Node {
        int data;
        Node next;
    }

    /*@ pred sll(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** sll(q, n - 1); @*/

    //@ requires sll(x, ?n) ** sll(y, ?m) && 2 * n <= m;
    //@ ensures sll(x, n) ** sll(y, m);
    static void sumPairs(Node x, Node y) {
        clear(x);
        //@ assert sll(x, n) ** sll(y, m) && (x == null || n < m && n <= 2 - n || m == n + 2 && n == 2 || n + 3 <= m);
        addPairs(x, y);
    }

    //@ within Ratio.sumPairs:
    //@   requires sll(x, ?n);
    //@   ensures sll(x, n);
    static void clear(Node x) {
        if (x == null) return;
        x.data = 0;
        clear(x.next);
    }

    //@ within Ratio.sumPairs:
    //@   requires sll(x, ?n) ** sll(y, ?n1) && 2 * n <= n1;
    //@   ensures sll(x, n) ** sll(y, n1);
    static void addPairs(Node x, Node y) {
        if (x == null) return;
        x.data += y.data + y.next.data;
        addPairs(x.next, y.next.next);
    }
}
