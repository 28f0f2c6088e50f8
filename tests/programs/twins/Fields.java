// Reads of fields in clauses, at entry and at exit.
class Fields {
    static class Node { int key; Node next; }

    int size;

    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && size == \old(size) + 1;
    void grow() { size++; }

    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && size == \old(size);
    void badGrow() { size++; }

    //@ requires x |-> Node{} ** x.next |-> Node{} && x.key < x.next.key;
    //@ ensures x |-> Node{} ** x.next |-> Node{} && x.next.key == \old(x.key) && x.key > x.next.key;
    static void swap(Node x) { int held = x.key; x.key = x.next.key; x.next.key = held; }

    //@ requires x |-> Node{} ** x.next |-> Node{} && x.key < x.next.key;
    //@ ensures x |-> Node{} ** x.next |-> Node{} && x.next.key == \old(x.key) && x.key > x.next.key;
    static void badSwap(Node x) { x.key = x.next.key; x.next.key = x.key; }

    //@ requires x |-> Node{key: 0} || x |-> Node{next: null};
    //@ ensures \result == \old(x.key);
    static int take(Node x) { int key = x.key; x.key = 1; return key; }

    //@ requires x |-> Node{key: 0} || x |-> Node{next: null};
    //@ ensures \result == \old(x.key);
    static int badTake(Node x) { x.key = 0; return x.key; }

    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && size == \old(size) + 2;
    void growTwice() { grow(); grow(); }

    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && size == \old(size) + 1;
    void badGrowTwice() { grow(); grow(); }

    // The parameter hides the field.
    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && this.size == size;
    void set(int size) { this.size = size; }

    //@ requires this |-> Fields{};
    //@ ensures this |-> Fields{} && this.size == size;
    void badSet(int size) { }

    //@ requires x |-> Node{next: ?q} ** q |-> Node{key: 1};
    static void look(Node x) { /*@ assert q |-> Node{} && q.key == 1; @*/ }

    //@ requires x |-> Node{next: ?q} ** q |-> Node{key: 1};
    static void badLook(Node x) { x.next.key = 2; /*@ assert q |-> Node{} && q.key == 1; @*/ }
}
