import java.util.List;

// Places where Java's static types and names decide what runs.
class Typing {
    static int width(int x) { return 1; }
    static int width(long x) { return 2; }
    static int width(char x) { return 3; }

    // `Long.max` gives a `long`, and `floorMod` has the type of its divisor.
    //@ ensures \result == 2;
    static int longMax() { return width(Long.max(1, 2)); }
    //@ ensures \result == 1;
    static int badLongMax() { return width(Long.max(1, 2)); }
    //@ ensures \result == 1;
    static int floorMod() { return width(Math.floorMod(7L, 2)); }
    //@ ensures \result == 2;
    static int badFloorMod() { return width(Math.floorMod(7L, 2)); }

    // A `?:` is a `char` only if its other branch is a constant expression.
    //@ ensures \result == 3;
    static int constantBranch(boolean c) { return width(c ? 'a' : 0); }
    //@ ensures \result == 1;
    static int variableBranch(boolean c, int z) { return width(c ? 'a' : z); }
    //@ ensures \result == 3;
    static int badCallInBranch(boolean c) { return width(c ? 'a' : Math.max(0, 1)); }
    //@ ensures \result == 1;
    static int badFinalLocal(boolean c) { final int z = 0; return width(c ? 'a' : z); }

    // Type arguments take part in the choice of an overload.
    static final class Box<T> {
        int put(T item, int at) { return 1; }
        int put(Object item, long at) { return 2; }
        int same(T item) { return put(item, 0); }
        int other(Box<String> box, T item) { return box.put(item, 0); }
    }
    static int open(Box<String> box) { return 1; }
    static int open(Object box) { return 2; }
    static int list(List<String> list) { return 1; }
    static int list(Object list) { return 2; }
    //@ ensures \result == 1;
    static int sameArguments() { return open(new Box<String>()) + new Box<Integer>().same(1) - 1; }
    //@ ensures \result == 1;
    static int badOtherArguments() { return open(new Box<Integer>()); }
    //@ ensures \result == 1;
    static int badOtherReceiver() { return new Box<Integer>().other(new Box<String>(), 1); }
    //@ ensures \result == 1;
    static int badLibraryArguments(List<Integer> numbers) { return list(numbers); }

    // A constant has its value before its field is set. A final field with a call in it does not.
    static final class Early { int seen = this.late; final int late = 5; }
    static final class Late { int seen = get(); final int late = Math.max(1, 2); int get() { return late; } }
    //@ ensures \result == 5;
    static int constantField() { return new Early().seen + new Late().seen; }
    //@ ensures \result == 0;
    static int badConstantField() { return new Early().seen; }
    //@ ensures \result == 2;
    static int badComputedField() { return new Late().seen; }

    // An inherited field hides a class of its name.
    static class Tool { static int one() { return 1; } }
    static final class Other { int one() { return 2; } }
    static class Base { static Other Tool = new Other(); }
    static class Derived extends Base { static int get() { return Tool.one(); } }
    //@ ensures \result == 1;
    static int namedClass() { return Tool.one(); }
    //@ ensures \result == 1;
    static int badHiddenClass() { return Derived.get(); }

    // `print` fails where `toString` gives null, and `println` does not.
    static final class Mute { public String toString() { return null; } }
    //@ ensures true;
    static void printLine() { System.out.println(new Mute()); }
    //@ ensures true;
    static void badPrint() { System.out.print(new Mute()); }

    // A name of the precondition stands for every value, even if nothing is said of it.
    //@ requires exists int k :: true;
    //@ ensures \result + k > k;
    static int everyValue() { return 3; }
    //@ requires exists int k :: true;
    //@ ensures \result == k;
    static int badSomeValue() { return 3; }
}
