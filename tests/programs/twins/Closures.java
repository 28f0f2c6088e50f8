import java.util.Comparator;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;

/** Lambdas, method references, and local and anonymous classes. */
class Closures {
    interface Source { int get(); }
    static class Base { int x = 1; int get() { return x; } }
    int x;

    //@ requires true; ensures \result == a + 2;
    static int captures(int a) { IntUnaryOperator f = b -> a + b; return f.applyAsInt(2); }
    //@ requires true; ensures \result == 1;
    static int badOneClassEach(boolean b) { Source s = () -> 1; if (b) s = () -> 2; return s.get(); }

    //@ requires this |-> Closures{}; ensures \result == 2;
    int readsFieldLate() { x = 1; Source s = () -> x; x = 2; return s.get(); }
    //@ requires this |-> Closures{}; ensures \result == 1;
    int badReadsFieldEarly() { x = 1; Source s = () -> x; x = 2; return s.get(); }

    //@ requires true; ensures \result == 1;
    static int inheritedHidesLocal() { int x = 7; return new Base() { int get() { return x; } }.get(); }
    //@ requires true; ensures \result == 7;
    static int badLocalHidesInherited() { int x = 7; return new Base() { int get() { return x; } }.get(); }
    //@ requires this |-> Closures{x: 3}; ensures \result == 3;
    int badFieldHidesLocal() { int x = 7; return new Source() { public int get() { return x; } }.get(); }

    //@ requires true; ensures \result == a + 1;
    static int local(int a) { class Next { int value = a + 1; } return new Next().value; }
    //@ requires true; ensures \result == 1;
    static int badLocalHidesClass() { class Base { int x = 2; } return new Base().x; }

    //@ requires this |-> Closures{x: 1}; ensures \result == 5;
    int badEnclosingObject() {
        class Reader { int get() { return x; } }
        return new Closures() { int run() { x = 5; return new Reader().get(); } }.run();
    }

    enum Failing implements IntSupplier { ALWAYS; public int getAsInt() { throw new Error(); } }
    //@ requires true; ensures true;
    static int badEnumAsCallback() { IntSupplier f = Failing.ALWAYS; return f.getAsInt(); }

    //@ requires b |-> Base{x: 4}; ensures \result == 4;
    static int bound(Base b) { Source s = b::get; b = null; return s.get(); }
    //@ requires true; ensures true;
    static void badBoundToNull(Base b) { Source s = b::get; }

    static Source constant() { return () -> 1; }
    //@ requires true; ensures \result;
    static boolean badDistinct() { return constant() != constant(); }

    //@ requires order != null; ensures true;
    static <T> int compares(Comparator<T> order, T a, T b) { return order.compare(a, b); }
    //@ requires true; ensures true;
    static <T> int badNoComparator(Comparator<T> order, T a, T b) { return order.compare(a, b); }
}
