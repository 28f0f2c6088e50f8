// Which method a call means. Each `bad` entry claims the result of the method that Java does not take.
class Overloads {
    static <T> T same(T x) { return x; }

    // A variadic method also takes an array as it is, and is then more specific than `Object`.
    static int count(Object one) { return 1; }
    static int count(Object... many) { return 2; }
    //@ ensures \result == 2;
    static int array(String[] names) { return count(names); }
    //@ ensures \result == 1;
    static int badArray(String[] names) { return count(names); }
    //@ ensures \result == 2;
    static int nothing() { return count(null); }
    //@ ensures \result == 1;
    static int badNothing() { return count(null); }
    //@ ensures \result == 1;
    static int arrayOfInts(int[] numbers) { return count(numbers); }
    //@ ensures \result == 2;
    static int badArrayOfInts(int[] numbers) { return count(numbers); }

    // Widening comes before boxing, and a supertype before unboxing.
    static int phase(double x) { return 1; }
    static int phase(Integer x) { return 2; }
    static int phase(Number x) { return 3; }
    static int phase(long x) { return 4; }
    //@ ensures \result == 4;
    static int widened(int x) { return phase(x); }
    //@ ensures \result == 2;
    static int badWidened(int x) { return phase(x); }
    //@ ensures \result == 3;
    static int boxAsNumber(Long x) { return phase(x); }
    //@ ensures \result == 4;
    static int badBoxAsNumber(Long x) { return phase(x); }
    //@ ensures \result == 1;
    static int single(float x) { return phase(x); }

    // The result of a generic method has the type that is inferred for it.
    //@ ensures \result == 2;
    static int inferred(int x) { return phase(same(x)); }
    //@ ensures \result == 4;
    static int badInferred(int x) { return phase(same(x)); }
    //@ ensures \result == 3;
    static int explicit(int x) { return phase(Overloads.<Number>same(x)); }
    //@ ensures \result == 2;
    static int badExplicit(int x) { return phase(Overloads.<Number>same(x)); }
    //@ requires text != null;
    static void printed(String text) { System.out.println(same(text)); }
    //@ requires true;
    static void badPrintedArray(char[] text) { System.out.println(same(text)); }

    // An outer call takes the lower bound of an inner one, unless another argument fixes the type.
    static final class Box<T> { T item; Box(T item) { this.item = item; } }
    static <T> T first(Box<T> box, Box<T> other) { return box.item; }
    //@ ensures \result == 2;
    static int nested() { return phase(first(new Box<>(1), null)); }
    //@ ensures \result == 2;
    static int badNested(Box<Number> other) { return phase(first(new Box<>(1), other)); }

    // `javac` stores an `Integer` for a constant that it should narrow, so reading the field throws.
    //@ ensures \result == 5;
    static int castForField() { Box<Short> box = new Box<>(null); box.item = (short) 5; return box.item; }
    //@ ensures \result == 5;
    static int badNarrowedForField() { Box<Short> box = new Box<>(null); box.item = 5; return box.item; }

    // It also casts the value of such an assignment to `Long`, where a `long` is wanted.
    //@ ensures \result == 5;
    static long readBack() { Box<Integer> box = new Box<>(null); box.item = 5; return box.item; }
    //@ ensures \result == 5;
    static long badAssignedValue() { Box<Integer> box = new Box<>(null); return box.item = 5; }

    // A bound decides whether a generic method applies.
    static <T extends Comparable<T>> int kind(T key) { return 1; }
    static int kind(Object any) { return 2; }
    //@ ensures \result == 1;
    static int bounded(String key) { return kind(key); }
    //@ ensures \result == 2;
    static int badBounded(String key) { return kind(key); }
    //@ ensures \result == 2;
    static int unbounded(Number key) { return kind(key); }
    //@ ensures \result == 1;
    static int badUnbounded(Number key) { return kind(key); }

    // Two boxes of different classes are unboxed; a generic result makes the `?:` take its type from outside.
    //@ requires i != null && l != null;
    static Object unboxed(boolean c, Integer i, Long l) { var a = same(i); var b = same(l); return c ? a : b; }
    //@ requires true;
    static Object badUnboxed(boolean c, Integer i, Long l) { var a = same(i); var b = same(l); return c ? a : b; }
    //@ requires true;
    static Integer open(boolean c, Integer i) { return c ? same(i) : 3; }
    //@ requires true;
    static Integer badNotOpen(boolean c, Integer i) { return c ? i : 3; }
    //@ requires true;
    static int badOpenAsInt(boolean c, Integer i) { return c ? same(i) : 3; }

    // The search for a name ends at the first class that has such a method, even by inheritance.
    static int pick(int x) { return 1; }
    static class Base {
        static int pick(long x) { return 2; }
        private static int hidden() { return 2; }
        static final int SIZE = 2;
        private static final int SECRET = 2;
    }
    static int hidden() { return 1; }
    static final int SIZE = 1, SECRET = 1;
    static class Derived extends Base {
        //@ ensures \result == 22;
        static int inherited() { return 10 * pick(0) + SIZE; }
        //@ ensures \result == 1;
        static int badInheritedMethod() { return pick(0); }
        //@ ensures \result == 1;
        static int badInheritedField() { return SIZE; }
        //@ ensures \result == 11;
        static int notInherited() { return 10 * hidden() + SECRET; }
        //@ ensures \result == 2;
        static int badNotInherited() { return hidden(); }
    }

    // Interfaces of one simple name are different types, and a variable's bound is tested by a cast.
    static class Tree { interface Entry {} }
    static class Table { interface Entry {} interface Pair extends Entry {} }
    //@ requires true;
    static Table.Entry upward(Table.Pair pair) { return (Table.Entry) pair; }
    //@ requires true;
    static Table.Entry badAcross(Tree.Entry entry) { return (Table.Entry) entry; }
    //@ requires true;
    static <T> T erased(Object any) { return (T) any; }
    //@ requires true;
    static <T extends Comparable<T>> T badTested(Object any) { return (T) any; }

    // A string keeps its place in the order, and a builder does not.
    static <T extends Comparable<T>> boolean less(T a, T b) { return a.compareTo(b) < 0; }
    //@ requires a != null && b != null && text != null; ensures \result;
    static boolean stable(String a, String b, StringBuilder text) {
        boolean before = less(a, b);
        text.append(a);
        return before == less(a, b);
    }
    //@ requires a != null && b != null; ensures \result;
    static boolean badStable(StringBuilder a, StringBuilder b) {
        boolean before = less(a, b);
        a.append("z");
        return before == less(a, b);
    }
}
