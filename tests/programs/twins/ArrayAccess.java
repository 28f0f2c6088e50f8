import java.util.Arrays;

/** Arrays in code without loops: the checks of the JVM, the order of evaluation, and the calls on whole arrays. */
class ArrayAccess {
    static class Node { int key; }

    //@ requires \array(a, ?s) && 0 <= i && i < \size(s); ensures \array(a, s) && \result == s[i];
    static int read(int[] a, int i) { return a[i]; }
    //@ requires \array(a, ?s) && 0 <= i && i <= \size(s); ensures true;
    static int badPastTheEnd(int[] a, int i) { return a[i]; }
    //@ requires \array(a, ?s) && i < \size(s); ensures true;
    static void badNegative(int[] a, int i) { a[i] = 0; }
    //@ requires a == null || \array(a, _); ensures true;
    static int badNull(int[] a) { return a.length; }

    //@ requires \array(a, ?s) && 0 <= i && i < \size(s);
    //@ ensures \array(a, \take(s, i) ++ [s[i] + 3] ++ \drop(s, i + 1));
    static void write(int[] a, int i) { a[i] += 2; a[i]++; }
    //@ requires \array(a, ?s) && 0 <= i && i < \size(s); ensures \array(a, s);
    static void badWrite(int[] a, int i) { a[i]++; }

    //@ requires \array(a, ?s) && 0 <= i && i < j && j < \size(s); ensures \result == 1;
    static int apart(int[] a, int i, int j) { a[i] = 1; a[j] = 2; return a[i]; }
    //@ requires \array(a, ?s) && 0 <= i && i <= j && j < \size(s); ensures \result == 1;
    static int badApart(int[] a, int i, int j) { a[i] = 1; a[j] = 2; return a[i]; }

    //@ requires \array(a, ?s) && 0 <= i && i < j && j < \size(s); ensures \result == x;
    static Node cells(Node[] a, int i, int j, Node x) { a[i] = x; a[j] = null; return a[i]; }
    //@ requires \array(a, ?s) && 0 <= i && i <= j && j < \size(s); ensures \result == x;
    static Node badCells(Node[] a, int i, int j, Node x) { a[i] = x; a[j] = null; return a[i]; }

    //@ requires \array(a, ?s) && 0 <= i && i < \size(s) && 0 <= j && j < \size(s);
    //@ ensures \array(a, ?t) && \bag(t) == \bag(s) && t[i] == s[j];
    static <T> void swap(T[] a, int i, int j) { T old = a[i]; a[i] = a[j]; a[j] = old; }
    //@ requires \array(a, ?s) && 0 <= i && i < \size(s) && 0 <= j && j < \size(s);
    //@ ensures \array(a, ?t) && \bag(t) == \bag(s);
    static <T> void badSwap(T[] a, int i, int j) { a[i] = a[j]; a[j] = a[i]; }

    //@ requires n >= 0; ensures \array(\result, ?s) && \size(s) == n && (\forall k \in s; k == null);
    @SuppressWarnings("unchecked")
    static <T> T[] make(int n) { return (T[]) new Object[n]; }
    //@ requires n >= -1; ensures true;
    static int[] badLength(int n) { return new int[n]; }
    //@ requires true; ensures true;
    static int[][] badInnerLength() { return new int[0][-1]; }

    //@ requires true; ensures \result == 7;
    static int rows() { int[][] m = new int[2][3]; m[0][2] = 7; m[1][2] = 1; return m[0][2]; }
    //@ requires true; ensures \result == 7;
    static int badRows() { int[] r = {0}; int[][] m = {r, r}; m[0][0] = 7; m[1][0] = 1; return m[0][0]; }

    //@ requires true; ensures \array(\result, [0, 1, 2]);
    static int[] order() { int[] a = {5, 6, 7}; int i = 2; a[i] = i--; a[i] = i = 1; a[--i] = i; return a; }
    //@ requires true; ensures \array(\result, [5, 1]);
    static int[] badOrder() { int[] a = {5, 6}; int i = 0; a[i] = i = 1; return a; }
    //@ requires true; ensures \array(\result, [9]);
    static int[] badTarget() { int[] a = {5}, b = {6}; a[(a = b)[0] - 6] = 9; return a; }

    //@ requires true; ensures \result == -128;
    static int narrow() { byte[] a = {127}; a[0]++; return a[0]; }
    //@ requires true; ensures \result == b;
    static boolean flags(boolean b) { boolean[] a = new boolean[2]; a[1] |= b; return a[1] && !a[0]; }
    //@ requires true; ensures \result;
    static boolean badFlags(boolean b) { boolean[] a = new boolean[2]; a[1] |= b; return a[1]; }

    static int count(int first, int... rest) { return first + rest.length; }
    //@ requires true; ensures \result == 4;
    static int gathered() { return count(1) + count(0, 5, 5) + count(0, new int[1]); }
    //@ requires true; ensures true;
    static int badGathered() { return count(1, null); }

    //@ requires \array(a, ?s); ensures \array(a, s) ** \array(\result, s);
    static int[] copy(int[] a) { return a.clone(); }
    //@ requires \array(a, ?s); ensures \array(a, s) ** \array(\result, s);
    static int[] badCopy(int[] a) { return a; }

    //@ requires \array(a, ?s) && \size(s) > 0; ensures \array(a, \drop(s, 1) ++ \drop(s, \size(s) - 1));
    static void shift(int[] a) { System.arraycopy(a, 1, a, 0, a.length - 1); }
    //@ requires \array(a, ?s) && \size(s) > 0; ensures true;
    static void badShift(int[] a) { System.arraycopy(a, 1, a, 0, a.length); }

    //@ requires true; ensures \result == 4;
    static int padded() {
        int[] a = Arrays.copyOf(new int[] {1, 2, 3}, 4);
        Arrays.fill(a, 1, 2, 0);
        return a[0] + a[1] + a[2] + a[3];
    }
    //@ requires \array(a, ?s); ensures \array(a, ?t) && \size(t) == \size(s) && (\forall k \in t; k == 3);
    static void fill(int[] a) { Arrays.fill(a, 3); }
    //@ requires \array(a, ?s) && \size(s) > 0; ensures \array(a, ?t) && (\forall k \in t; k == 3);
    static void badFill(int[] a) { Arrays.fill(a, 1, a.length, 3); }

    //@ requires true; ensures true;
    static void badCovariance() { Object[] a = new String[1]; a[0] = 1; }
    //@ requires true; ensures true;
    static void badFillType() { Arrays.fill(new Long[1], 0); }

    //@ requires true; ensures \result == 5;
    static int each() { int[] a = {1, 2, 3}; int n = 0; for (int k : a) { a[1] = 1; n += k; } return n; }
    //@ requires true; ensures \result == 1;
    static int badEach() { int[] a = {1, 2}; int n = 0; for (int k : a) { a = new int[0]; n += k; } return n; }
}
