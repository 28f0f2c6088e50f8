/** The rules for single cells: separation, allocation, access and leaks. */
class Cells {
    static class Node { int key; Node next; }

    // Produce: each alternative of a precondition is a start of its own.
    //@ requires x == null || x |-> Node{};
    static int guardedRead(Node x) { return x == null ? 0 : x.key; }
    //@ requires x == null || x |-> Node{};
    static int badUnguardedRead(Node x) { return x.key; }

    // Separation: two cells differ, but a field may point to either.
    //@ requires x |-> Node{} ** y |-> Node{};
    static void distinct(Node x, Node y) { assert x != y; }
    //@ requires x |-> Node{} ** y |-> Node{};
    static void badDistinct(Node x, Node y) { assert x.next != y; }

    // Match cell: a write through an alias is seen through the other name.
    //@ requires x |-> Node{key: 1} && y == x; ensures x |-> Node{key: 2};
    static void aliased(Node x, Node y) { y.key = 2; }
    //@ requires x |-> Node{key: 1} && y == x; ensures x |-> Node{key: 1};
    static void badAliased(Node x, Node y) { y.key = 2; }

    // Match cell: one cell cannot stand for two atoms.
    //@ requires x |-> Node{}; ensures x |-> Node{} ** \result |-> Node{};
    static Node twoCells(Node x) { return new Node(); }
    //@ requires x |-> Node{}; ensures x |-> Node{} ** \result |-> Node{};
    static Node badTwoCells(Node x) { return x; }

    // Allocate: a new cell differs from older references and holds default values.
    //@ ensures \result |-> Node{key: 0, next: null} && \result != x;
    static Node fresh(Node x) { return new Node(); }
    //@ ensures \result != x;
    static Node badFresh(Node x) { Node old = x; x = new Node(); return old; }

    // Access: a reference that is not null gives no right to its cell.
    //@ requires x |-> Node{next: ?y} ** y |-> Node{};
    static void owned(Node x) { x.next.key = 1; }
    //@ requires x |-> Node{next: ?y} && y != null;
    static void badOwned(Node x) { x.next.key = 1; }

    // Access: a freed cell is gone under every name.
    //@ requires x |-> Node{};
    static int readThenFree(Node x) { Node y = x; int key = y.key; /*@ free x; @*/ return key; }
    //@ requires x |-> Node{};
    static int badFreeThenRead(Node x) { Node y = x; /*@ free x; @*/ return y.key; }

    // Access: a cell is freed once.
    //@ requires x |-> Node{} ** y |-> Node{};
    static void freeBoth(Node x, Node y) { /*@ free x; free y; @*/ }
    //@ requires x |-> Node{} && y == x;
    static void badFreeTwice(Node x, Node y) { /*@ free x; free y; @*/ }

    // Exact: no path may leave a cell over.
    //@ ensures_exact emp;
    static void scratch(boolean early) { Node x = new Node(); /*@ free x; @*/ if (early) return; }
    //@ ensures_exact emp;
    static void badScratch(boolean early) { Node x = new Node(); if (early) return; /*@ free x; @*/ }
}
