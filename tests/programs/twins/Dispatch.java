/** Subclasses and interfaces: which method runs, which field is meant, and which references may be one. */
class Dispatch {
    static class Base {
        int key = 1;
        int seen;
        Base() { seen = tag(); }
        int tag() { return 1; }
        int twice() { return 2 * tag(); }
        int pick(Base other) { return 1; }
        private int secret() { return 1; }
        int told() { return secret(); }
        static int kind() { return 1; }
    }

    static class Sub extends Base {
        int key = 2;
        int late = 7;
        @Override int tag() { return 10 + late; }
        int above() { return super.tag(); }
        int pick(Sub other) { return 2; }
        int secret() { return 2; }
        static int kind() { return 2; }
    }

    static class Leaf extends Sub {
        Leaf() { super(); }
    }

    interface Shape {
        int sides();
        default int corners() { return sides(); }
    }

    interface Round extends Shape {
        @Override default int corners() { return 0; }
    }

    static class Three { public int sides() { return 3; } }
    static class Triangle extends Three implements Shape {}
    static class Circle implements Shape, Round { public int sides() { return 1; } }

    //@ requires b |-> Base{}; ensures \result == 2;
    static int own(Base b) { return b.twice(); }
    //@ requires b |-> Base{} || b |-> Leaf{late: 0}; ensures \result == 2 || \result == 20;
    static int either(Base b) { return b.twice(); }
    //@ requires b |-> Base{} || b |-> Leaf{late: 0}; ensures \result == 2;
    static int badEither(Base b) { return b.twice(); }
    //@ requires b == null || b |-> Base{}; ensures true;
    static int badNull(Base b) { return b.tag(); }

    //@ requires true; ensures \result == 1;
    static int throughSuper() { return new Leaf().above(); }
    //@ requires true; ensures \result == 17;
    static int badThroughSuper() { return new Leaf().above(); }

    // The constructor of Base runs before the initialisers of Sub.
    //@ requires true; ensures \result == 10;
    static int early() { return new Sub().seen; }
    //@ requires true; ensures \result == 17 || \result == 1;
    static int badEarly() { return new Sub().seen; }

    //@ requires true; ensures \result == 21;
    static int hidden() { Sub s = new Sub(); Base b = s; return 10 * s.key + b.key; }
    //@ requires true; ensures \result == 5;
    static int badHidden() { Sub s = new Sub(); Base b = s; s.key = 5; return b.key; }

    //@ requires true; ensures \result == 3;
    static int notVirtual() { Sub s = new Sub(); Base b = s; return b.pick(s) + b.told() + b.kind(); }
    //@ requires true; ensures \result == 2;
    static int badOverload() { Sub s = new Sub(); Base b = s; return b.pick(s); }
    //@ requires true; ensures \result == 2;
    static int badPrivate() { return new Sub().told(); }
    //@ requires true; ensures \result == 2;
    static int badStatic() { Base b = new Sub(); return b.kind(); }

    //@ requires s |-> Triangle{} || s |-> Circle{}; ensures \result == 3 || \result == 0;
    static int inherited(Shape s) { return s.corners(); }
    //@ requires s |-> Circle{}; ensures \result == 1;
    static int badInherited(Shape s) { return s.corners(); }

    //@ requires s |-> Sub{} ** b |-> Sub{}; ensures \result == 1;
    static int apart(Base b, Sub s) { s.seen = 1; b.seen = 2; return s.seen; }
    //@ requires s |-> Sub{} && b == s; ensures \result == 1;
    static int badApart(Base b, Sub s) { s.seen = 1; b.seen = 2; return s.seen; }
    //@ requires s |-> Sub{}; ensures !\result;
    static boolean badSame(Base b, Sub s) { return b == s; }

    //@ requires true; ensures \result |-> Leaf{late: 7};
    static Base exact() { return new Leaf(); }
    //@ requires true; ensures \result |-> Sub{};
    static Base badExact() { return new Leaf(); }
}
