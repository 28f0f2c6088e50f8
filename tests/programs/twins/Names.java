/** Which method, variable or object a name means. */
class Names {
    static final int LIMIT = 3;
    static int counter = 3;
    int size;

    static int kind(long a) { return 1; }
    static int kind(Integer a) { return 2; }
    static int kind(Object a) { return 3; }

    // Widening goes before boxing.
    //@ ensures \result == 1;
    static int widens(int a) { return kind(a); }
    //@ ensures \result == 2;
    static int badBoxes(int a) { return kind(a); }

    // The declared type of an argument picks the overload.
    //@ ensures \result == 3;
    static int declared(Integer a) { Object b = a; return kind(b); }
    //@ ensures \result == 2;
    static int badDeclared(Integer a) { Object b = a; return kind(b); }

    // A parameter hides a field.
    //@ requires this |-> Names{}; ensures this |-> Names{size: size};
    void resize(int size) { this.size = size; }
    //@ requires this |-> Names{}; ensures this |-> Names{size: size};
    void badResize(int size) { size = size; }

    // A static field that is not final may have changed.
    //@ ensures \result == 3;
    static int constant() { return LIMIT; }
    //@ ensures \result == 3;
    static int badStatic() { return counter; }

    final class Inner {
        int size;
        void growOuter() { Names.this.size++; }
        void grow() { size++; }
    }

    // The field of an inner class hides that of its enclosing object.
    //@ requires this |-> Names{size: ?n}; ensures this |-> Names{size: n + 1};
    void outer() { new Inner().growOuter(); }
    //@ requires this |-> Names{size: ?n}; ensures this |-> Names{size: n + 1};
    void badOuter() { new Inner().grow(); }

    static class Shape {
        int corners() { return 0; }
        int planes() { return 1; }
    }

    static class Square extends Shape {
        int corners() { return 4; }
    }

    // A method that a subclass overrides has no known body.
    //@ requires shape != null; ensures \result == 1;
    static int inherited(Shape shape) { return shape.planes(); }
    //@ requires shape != null; ensures \result == 0;
    static int badOverridden(Shape shape) { return shape.corners(); }
}
