/** Lemmas, written or conjectured, count only once they are proved. */
class Lemmas {
    static class Node { int key; Node next; }

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?r} ** list(r, n - 1);
        pred zeros(Node x, int n) = x == null && n == 0 || x |-> Node{key: 0, next: ?r} ** zeros(r, n - 1);
        pred seg(Node x, Node y, int n) = x == y && n == 0 || x |-> Node{next: ?r} ** seg(r, y, n - 1);
        pred acyclic(Node x, Node y) = x == y || x |-> Node{next: ?r} ** acyclic(r, y) && x != y;

        lemma zeros(?x, ?n) ==> list(x, n);
        lemma list(?x, ?n) ==> zeros(x, n);   // false
    @*/

    // Induction: a written lemma cannot serve as its own proof.
    //@ requires zeros(x, ?n); ensures list(x, n);
    static void weaken(Node x) {}
    //@ requires list(x, ?n); ensures zeros(x, n);
    static void badStrengthen(Node x) {}

    // Apply lemma: a segment joins what follows it.
    //@ requires seg(x, y, ?n) ** list(y, ?m); ensures list(x, n + m);
    static void join(Node x, Node y) {}
    //@ requires seg(x, y, ?n) ** list(z, ?m); ensures list(x, n + m);
    static void badJoin(Node x, Node y, Node z) {}

    // Apply lemma: acyclic segments join only if the end lies outside the first.
    //@ requires acyclic(x, y) ** acyclic(y, z) ** z |-> Node{}; ensures_exact acyclic(x, z) ** z |-> Node{};
    static void joinAcyclic(Node x, Node y, Node z) {}
    //@ requires acyclic(x, y) ** acyclic(y, z); ensures_exact acyclic(x, z);
    static void badJoinAcyclic(Node x, Node y, Node z) {}

    /*@ pred upTo(Node x, Node last) =
            x |-> Node{next: null} && x == last || x |-> Node{next: ?r} ** upTo(r, last); @*/

    // Rewrite: the last cell splits off, with the fields that the definition gives it.
    //@ requires upTo(x, last);
    static void lastCell(Node x, Node last) { assert last.next == null; }
    //@ requires upTo(x, last);
    static void badLastCell(Node x, Node last) { assert last.next != null; }

    static class Link { Link prev, next; }

    /*@ pred chain(Link x, Link p, Link last, Link end) =
            x == end && p == last || x |-> Link{prev: p, next: ?r} ** chain(r, x, last, end); @*/

    // Rewrite: the last cell splits off an instance only where that is not empty.
    //@ requires chain(x, null, last, end) && last != null; ensures chain(x, null, last, end) && \result == end;
    static Link after(Link x, Link last, Link end) { return last.next; }
    //@ requires chain(x, ?p, last, end) && last != null;
    static Link badAfter(Link x, Link last, Link end) { return last.next; }
}
