// Which expressions are constants, and their values.
class Literals {
    // A cast to a class makes no constant, so the field is read before it is set.
    static final class Plain { final int early = get(); final int k = (int) 5L; int get() { return k; } }
    static final class Boxed { final int early = get(); final int k = (Integer) 5; int get() { return k; } }
    //@ ensures \result == 5;
    static int constantField() { return new Plain().early; }
    //@ ensures \result == 0;
    static int boxedField() { return new Boxed().early; }
    //@ ensures \result == 5;
    static int badBoxedField() { return new Boxed().early; }

    // Nor is a field that is selected from an object.
    static final class Chained {
        static final Chained NONE = null;
        static final int ONE = 1;
        final int early = get();
        final int k = this.ONE + 1;
        int get() { return k; }
    }
    //@ ensures \result == 0;
    static int selected() { return new Chained().early; }
    //@ ensures \result == 2;
    static int badSelected() { return new Chained().early; }

    // A Unicode escape is replaced first, so it can start another escape.
    //@ ensures \result == 0;
    static int escape() { return '\u005c0'; }
    //@ ensures \result == 1472;
    static int badEscape() { return '\u005c0'; }

    //@ ensures \result == Integer.MIN_VALUE;
    static int quotient() { return Integer.MIN_VALUE / -1; }
    //@ ensures \result > 0;
    static int badQuotient() { return Integer.MIN_VALUE / -1; }

    // A final local variable is a constant, so this sum wraps.
    //@ ensures \result < 0;
    static int local() { final int most = 0x7fffffff; return most + 1; }
    //@ ensures \result > 0;
    static int badLocal() { final int most = 0x7fffffff; return most + 1; }

    // Floating-point constants round and saturate as in Java.
    //@ ensures \result == 16777216 + 2147483647 - 1;
    static long floats() { return (long) (float) 16777217 + (int) 1e10 + (byte) 1e10; }
    //@ ensures \result == 16777217;
    static long badFloats() { return (long) (float) 16777217; }

    //@ ensures \result;
    static boolean interned() { return "a" + 1 + 'b' == "a1b"; }
    //@ ensures \result;
    static boolean badInterned() { return 1 + 'b' + "a" == "1ba"; }
}
