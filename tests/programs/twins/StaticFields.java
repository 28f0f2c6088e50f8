/** A static field is one cell, whatever name leads to it, and only its owner knows its value. */
class StaticFields {
    static class Node { int key; }
    static class Base { static int shared; static int hidden; }
    static class Sub extends Base { static int hidden; }

    static int count = 5;
    static final Node FIRST = new Node();

    //@ pred counted(int n) = StaticFields.count |-> n;

    static int next() { return count++; }

    //@ requires StaticFields.count |-> ?n; ensures StaticFields.count |-> n + 2 && \result == 2 * n + 1;
    static int twice() { return next() + next(); }
    //@ requires StaticFields.count |-> ?n; ensures StaticFields.count |-> n;
    static int badUnchanged() { return next(); }
    //@ requires StaticFields.count |-> _; ensures \result == 5;
    static int badInitial() { return count; }
    //@ requires true; ensures true;
    static void badUnowned() { count = 0; }

    //@ requires counted(?n); ensures counted(n + 2);
    static void folded() { twice(); }
    //@ requires counted(?n); ensures counted(n) ** counted(n);
    static void badDoubled() {}

    //@ requires counted(1); ensures counted(2) && \result == 2;
    static int readFirst() { count += next(); return count; }
    //@ requires counted(1); ensures \result == 3;
    static int badReadFirst() { count += next(); return count; }

    //@ requires Base.shared |-> _; ensures \result == 2;
    static int inherited() { Sub none = null; Base.shared = 1; none.shared++; return Sub.shared; }
    //@ requires Base.shared |-> _; ensures \result == 1;
    static int badInherited() { Base.shared = 1; Sub.shared = 2; return Base.shared; }
    //@ requires Base.hidden |-> _ ** Sub.hidden |-> _; ensures \result == 1;
    static int hides() { Base.hidden = 1; Sub.hidden = 2; return Base.hidden; }
    //@ requires Base.hidden |-> _ ** Sub.hidden |-> _; ensures Base.hidden |-> 2;
    static void badHides() { Base.hidden = 1; Sub.hidden = 2; }

    //@ requires StaticFields.FIRST |-> ?f ** f |-> Node{} ** x |-> Node{}; ensures \result == 1;
    static int apart(Node x) { FIRST.key = 1; x.key = 2; return FIRST.key; }
    //@ requires StaticFields.FIRST |-> x ** x |-> Node{}; ensures \result == 1;
    static int badApart(Node x) { FIRST.key = 1; x.key = 2; return FIRST.key; }

    //@ requires counted(?n) && k >= 0; ensures counted(n + k);
    static void loop(int k) { for (; k > 0; k--) next(); }
}
