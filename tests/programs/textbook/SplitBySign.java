class SplitBySign {
    static class Node { int val; Node next; }
    static class Halves { Node debits, credits; }

    /*@ pred list(Node x, int sum) = x == null && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** list(q, sum - v);
        pred negative(Node x, int sum) = x == null && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** negative(q, sum - v) && v < 0;
        pred natural(Node x, int sum) = x == null && sum == 0
         || x |-> Node{val: ?v, next: ?q} ** natural(q, sum - v) && v >= 0; @*/

    //@ requires list(x, ?s);
    //@ ensures_exact \result |-> Halves{debits: ?d, credits: ?c} ** negative(d, ?a) ** natural(c, ?b) && a + b == s;
    static Halves split(Node x) {
        Halves h = new Halves();
        deal(x, h);
        return h;
    }

    static void deal(Node x, Halves h) {
        if (x == null) return;
        deal(x.next, h);
        if (x.val < 0) { x.next = h.debits; h.debits = x; }
        else { x.next = h.credits; h.credits = x; }
    }
}
