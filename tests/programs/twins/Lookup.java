import java.util.Arrays;

/** An element is found by going back through what made the array: stores, literals, joins and cuts. */
class Lookup {
    //@ requires \array(a, ?s) && 0 <= i && i < \size(s) && 0 <= j && j < \size(s);
    //@ ensures \result == (i == j ? 7 : s[j]);
    static int stored(int[] a, int i, int j) { a[i] = 1; a[i] = 7; return a[j]; }
    //@ requires \array(a, ?s) && 0 <= i && i < \size(s) && 0 <= j && j < \size(s);
    //@ ensures \result == (i == j ? 1 : s[j]);
    static int badOlderStore(int[] a, int i, int j) { a[i] = 1; a[i] = 7; return a[j]; }

    // There are more stores that may have gone to the position than one read looks past.
    //@ requires \array(a, ?s) && \size(s) == 10 && 0 <= i && i < 10; ensures \result == 1 || \result == s[i] && i > 0;
    static int badForgotten(int[] a, int i) {
        a[0] = 2; a[1] = 1; a[2] = 1; a[3] = 1; a[4] = 1; a[5] = 1; a[6] = 1; a[7] = 1; a[8] = 1; a[9] = 1;
        return a[i];
    }

    // Outside a sequence, a formula reads the default value.
    //@ requires n >= 0; ensures \array(\result, ?s) && s[i] == (0 <= i && i < n ? 3 : 0);
    static int[] repeated(int n, int i) { int[] a = new int[n]; Arrays.fill(a, 3); return a; }
    //@ requires n >= 0 && 0 <= i && i <= n; ensures \array(\result, ?s) && s[i] == 3;
    static int[] badRepeated(int n, int i) { int[] a = new int[n]; Arrays.fill(a, 3); return a; }

    //@ requires true; ensures \result == 1345;
    static int moved() {
        int[] a = {1, 2, 3, 4, 5};
        System.arraycopy(a, 2, a, 1, 2);
        return 1000 * a[0] + 100 * a[1] + 10 * a[2] + a[4];
    }
    //@ requires true; ensures \result == 1;
    static int badOverlap() { int[] a = {1, 2, 3}; System.arraycopy(a, 0, a, 1, 2); return a[2]; }
    //@ requires true; ensures \result == 3;
    static int badCut() { return Arrays.copyOf(Arrays.copyOf(new int[] {1, 2, 3}, 2), 3)[2]; }

    //@ requires true; ensures \result == 1;
    static int cloned() { int[] a = {1}, b = a.clone(); a[0] = 2; return b[0]; }
    //@ requires true; ensures \result == 1;
    static int badAliased() { int[] a = {1}, b = a; a[0] = 2; return b[0]; }
}
