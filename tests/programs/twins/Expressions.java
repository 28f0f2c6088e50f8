/** Java's arithmetic, order of evaluation and equality. */
class Expressions {
    static class Node { int key; }

    // `/` rounds toward zero.
    //@ requires a == -7; ensures \result == -3;
    static int half(int a) { return a / 2; }
    //@ requires a == -7; ensures \result == -4;
    static int badHalf(int a) { return a / 2; }

    // `%` has the sign of the dividend.
    //@ ensures \result >= 0;
    static int parity(int a) { return Math.floorMod(a, 2); }
    //@ ensures \result >= 0;
    static int badParity(int a) { return a % 2; }

    // Division by zero fails, even if the result is not used.
    //@ requires b != 0;
    static void divide(int a, int b) { int unused = a / b; }
    //@ requires b >= 0;
    static void badDivide(int a, int b) { int unused = a / b; }

    // A compound assignment narrows.
    //@ requires b < 127; ensures \result > b;
    static int narrow(byte b) { b += 1; return b; }
    //@ ensures \result > b;
    static int badNarrow(byte b) { b += 1; return b; }

    // The left operand is read before the right one assigns it.
    //@ ensures \result == a + 5;
    static int order(int a) { a += a = 5; return a; }
    //@ ensures \result == 10;
    static int badOrder(int a) { a += a = 5; return a; }

    // The object of a store is found before its value.
    //@ requires x |-> Node{key: 1} ** y |-> Node{key: 2}; ensures x |-> Node{key: 3};
    static void target(Node x, Node y) { x.key = (x = y).key + 1; }
    //@ requires x |-> Node{key: 1} ** y |-> Node{key: 2}; ensures y |-> Node{key: 3};
    static void badTarget(Node x, Node y) { x.key = (x = y).key + 1; }

    // `&&` skips its right operand, and `&` does not.
    //@ requires x == null || x |-> Node{};
    static boolean lazy(Node x) { return x != null && x.key > 0; }
    //@ requires x == null || x |-> Node{};
    static boolean badEager(Node x) { return x != null & x.key > 0; }

    // Equal boxed integers may be two objects.
    //@ ensures \result;
    static boolean boxes(int n) { Integer a = n, b = n; return a.equals(b); }
    //@ ensures \result;
    static boolean badBoxes(int n) { Integer a = n, b = n; return a == b; }

    // A `?:` with a primitive branch unboxes the other.
    //@ requires a != null;
    static Integer unboxes(boolean c, Integer a) { return c ? a : 0; }
    //@ requires true;
    static Integer badUnboxes(boolean c, Integer a) { return c ? a : 0; }

    // Only the sign of `compareTo` is known.
    //@ requires a != null && b != null && a < b; ensures \result < 0;
    static int sign(String a, String b) { return a.compareTo(b); }
    //@ requires a != null && b != null && a < b; ensures \result == -1;
    static int badSign(String a, String b) { return a.compareTo(b); }

    // Two terms that overflow the prover's numbers are not the same term.
    //@ ensures (c ? a * 4294967296 * 4294967296 : 0) == (c ? b * 4294967296 * 4294967296 : 0);
    static void badHuge(boolean c, int a, int b) {}
}
