import java.util.Random;

/** Casts to `Comparable`, and `equals` that a class inherits. */
class Comparing {
    static class Node {}
    static class Base {}
    static class Lenient extends Base { @Override public boolean equals(Object o) { return true; } }

    //@ requires a != b && a != null; ensures !\result;
    static boolean inherited(Node a, Node b) { return a.equals(b); }
    //@ requires a |-> Lenient{} ** b |-> Base{}; ensures !\result;
    static boolean badOverridden(Base a, Base b) { return a.equals(b); }

    @SuppressWarnings("unchecked")
    static <T> int compare(T a) { return ((Comparable<T>) a).compareTo(a); }
    //@ requires true; ensures true;
    static int badCast() { return compare(new Random()); }
}
