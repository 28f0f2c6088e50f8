/** Summaries, conjectured lemmas and segments of predicates that have collections. */
class ContentsPredicates {
    static class Node { int key; Node next; }

    /*@ pred keys(Node x, \seq<int> s) =
            x == null && s == [] || x |-> Node{key: ?k, next: ?q} ** keys(q, ?t) && s == [k] ++ t;
        pred keySet(Node x, \set<int> p) =
            x == null && p == {} || x |-> Node{key: ?k, next: ?q} ** keySet(q, ?r) && p == {k} + r;
        pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** list(q, n - 1);
        pred positives(Node x, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, next: ?q} ** positives(q, ?t) && s == (k > 0 ? [k] ++ t : t);
        pred counted(Node x, \bag<int> m, int n) =
            x == null && m == {} && n == 0
         || x |-> Node{key: ?k, next: ?q} ** counted(q, ?r, n - 1) && m == {k} + r;
        pred countedSet(Node x, \set<int> p, int n) =
            x == null && p == {} && n == 0
         || x |-> Node{key: ?k, next: ?q} ** countedSet(q, ?r, n - 1) && p == {k} + r;
        pred rising(Node x, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, next: ?q} ** rising(q, ?t) && s == [k] ++ t && (\forall i \in t; k <= i);
        pred falling(Node x, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, next: ?q} ** falling(q, ?t) && s == [k] ++ t && (\forall i \in t; i < k);
        pred seg(Node x, Node y, \seq<int> s) =
            x == y && s == [] || x |-> Node{key: ?k, next: ?q} ** seg(q, y, ?t) && s == [k] ++ t;
        pred risingSeg(Node x, Node y, \seq<int> s) =
            x == y && s == []
         || x |-> Node{key: ?k, next: ?q} ** risingSeg(q, y, ?t) && s == [k] ++ t && (\forall i \in t; k <= i);
    @*/

    // Summary: an instance with cells need not have elements.
    //@ requires keys(x, ?s) && x != null; ensures s != [];
    static void notEmpty(Node x) {}
    //@ requires positives(x, ?s) && x != null; ensures s != [];
    static void badNotEmpty(Node x) {}

    // Summary: a parameter that counts the cells is the size of a bag, but not of a set.
    //@ requires counted(x, ?m, ?n); ensures \size(m) == n;
    static void size(Node x) {}
    //@ requires countedSet(x, ?p, ?n); ensures \size(p) == n;
    static void badSize(Node x) {}

    // Summary: a sequence is sorted if the definition makes it so.
    //@ requires rising(x, ?s); ensures \sorted(s);
    static void sorted(Node x) {}
    //@ requires falling(x, ?s); ensures \sorted(s);
    static void badSorted(Node x) {}

    // Summary: only a strict order makes the elements distinct.
    //@ requires falling(x, ?s); ensures \distinct(s);
    static void distinct(Node x) {}
    //@ requires rising(x, ?s); ensures \distinct(s);
    static void badDistinct(Node x) {}

    // Fold: the new element goes to the front.
    //@ requires x |-> Node{key: ?k} ** keys(y, ?s); ensures keys(x, [k] ++ s);
    static void push(Node x, Node y) { x.next = y; }
    //@ requires x |-> Node{key: ?k} ** keys(y, ?s); ensures keys(x, s ++ [k]);
    static void badPush(Node x, Node y) { x.next = y; }

    // Match instance: the collections have to be equal, and not only their sizes or bags.
    //@ requires keys(x, ?s) && \size(s) <= 1; ensures keys(x, \reverse(s));
    static void same(Node x) {}
    //@ requires keys(x, ?s); ensures keys(x, \reverse(s));
    static void badSame(Node x) {}

    // Apply lemma: another predicate may have the size of a collection.
    //@ requires keys(x, ?s); ensures list(x, \size(s));
    static void length(Node x) {}
    //@ requires keySet(x, ?p); ensures list(x, \size(p));
    static void badLength(Node x) {}

    // Apply lemma: or its set.
    //@ requires keys(x, ?s); ensures keySet(x, \set(s));
    static void forget(Node x) {}
    //@ requires positives(x, ?s); ensures keySet(x, \set(s));
    static void badForget(Node x) {}

    // Segments: the whole has the elements of a segment, and then those of what follows it.
    //@ requires seg(x, y, ?s) ** keys(y, ?t); ensures keys(x, s ++ t);
    static void join(Node x, Node y) {}
    //@ requires seg(x, y, ?s) ** keys(y, ?t); ensures keys(x, s);
    static void badJoin(Node x, Node y) {}

    // Segments: one that ends in null is the whole.
    //@ requires seg(x, null, ?s); ensures keys(x, s);
    static void close(Node x) {}
    //@ requires seg(x, y, ?s); ensures keys(x, s);
    static void badClose(Node x, Node y) {}

    // Segments: a cell at the end adds its key.
    //@ requires seg(x, y, ?s) ** y |-> Node{key: ?k, next: ?z}; ensures seg(x, z, s ++ [k]);
    static void extend(Node x, Node y) {}
    //@ requires seg(x, y, ?s) ** y |-> Node{key: ?k, next: ?z}; ensures seg(x, z, s ++ [k]);
    static void badExtend(Node x, Node y) { y.key++; }

    // Segments: two sorted parts are not a sorted whole.
    //@ requires risingSeg(x, y, ?s) ** rising(y, ?t) && \max(s) <= \min(t); ensures \sorted(s ++ t);
    static void joinSorted(Node x, Node y) {}
    //@ requires risingSeg(x, y, ?s) ** rising(y, ?t); ensures rising(x, s ++ t);
    static void badJoinSorted(Node x, Node y) {}
}
