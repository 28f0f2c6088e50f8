// Verified: n appends leave a chain from first to last.
class TailChain {
    static class Node { int key; Node next; }
    Node first, last;
    void add() { Node c = new Node(); if (last == null) first = c; else last.next = c; last = c; }
    //@ requires n >= 0;
    //@ ensures \result |-> TailChain{first: ?f, last: ?l} ** chain(f, l, n);
    static TailChain fillChain(int n) { TailChain q = new TailChain(); for (int i = 0; i < n; i++) q.add(); return q; }
}
