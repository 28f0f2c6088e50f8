package twin;

/** Java's own arithmetic, which also notes whether a result differs from the mathematical one. */
public final class Checked {
    public static boolean overflowed;

    private static int narrowed(long exact) {
        overflowed |= exact != (int) exact;
        return (int) exact;
    }

    static int add(int a, int b) { return narrowed((long) a + b); }
    static int subtract(int a, int b) { return narrowed((long) a - b); }
    static int multiply(int a, int b) { return narrowed((long) a * b); }
    static int divide(int a, int b) { return narrowed((long) a / b); }
    static int floorDiv(int a, int b) { return narrowed(Math.floorDiv((long) a, b)); }
    static int negate(int a) { return subtract(0, a); }
    static int abs(int a) { return a < 0 ? negate(a) : a; }

    static long add(long a, long b) { note(() -> Math.addExact(a, b)); return a + b; }
    static long subtract(long a, long b) { note(() -> Math.subtractExact(a, b)); return a - b; }
    static long multiply(long a, long b) { note(() -> Math.multiplyExact(a, b)); return a * b; }
    static long divide(long a, long b) { return b == -1 ? negate(a) : a / b; }
    static long floorDiv(long a, long b) { return b == -1 ? negate(a) : Math.floorDiv(a, b); }
    static long negate(long a) { return subtract(0, a); }
    static long abs(long a) { return a < 0 ? negate(a) : a; }

    private static void note(Runnable exact) {
        try {
            exact.run();
        } catch (ArithmeticException overflow) {
            overflowed = true;
        }
    }

    /** The right side of a compound assignment to a variable that holds {@code a}. */
    static int operand(String operation, int a, int b) {
        narrowed(apply(operation, a, b));
        return b;
    }

    static long operand(String operation, long a, long b) {
        apply(operation, a, b);
        return b;
    }

    private static long apply(String operation, long a, long b) {
        return switch (operation) {
            case "add" -> add(a, b);
            case "subtract" -> subtract(a, b);
            case "multiply" -> multiply(a, b);
            case "divide" -> divide(a, b);
            default -> throw new IllegalArgumentException(operation);
        };
    }

    // The value of an increment or decrement, with its type kept.
    static int notLeast(int a) { overflowed |= a == Integer.MIN_VALUE; return a; }
    static long notLeast(long a) { overflowed |= a == Long.MIN_VALUE; return a; }
    static Integer notLeast(Integer a) { notLeast((int) a); return a; }
    static Long notLeast(Long a) { notLeast((long) a); return a; }
    static int notGreatest(int a) { overflowed |= a == Integer.MAX_VALUE; return a; }
    static long notGreatest(long a) { overflowed |= a == Long.MAX_VALUE; return a; }
    static Integer notGreatest(Integer a) { notGreatest((int) a); return a; }
    static Long notGreatest(Long a) { notGreatest((long) a); return a; }
}
