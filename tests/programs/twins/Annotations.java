/** No annotation is passed over, and none is taken on trust. */
class Annotations {
    // A clause that a formatter has spaced is read.
    // @ ensures \result == 1;
    static int spaced() { return 1; }
    // @ ensures \result == 1;
    static int badSpaced() { return 2; }

    // A clause after a Java annotation is read.
    //@ requires a > 0;
    @Deprecated /*@ ensures \result > 0; @*/ static int marked(int a) { return a; }
    //@ requires a > 0;
    @Deprecated /*@ ensures \result > 1; @*/ static int badMarked(int a) { return a; }

    // Every contract of a method has to hold.
    //@ requires a >= 0; ensures \result == a; also requires a < 0; ensures \result == -a;
    static int both(int a) { return Math.abs(a); }
    //@ requires a >= 0; ensures \result == a; also requires a < 0; ensures \result == -a;
    static int badBoth(int a) { return a; }

    // An assertion at the end of a block is checked.
    //@ requires true;
    static void closing(int a) { if (a > 0) { a--; /*@ assert a >= 0; @*/ } }
    //@ requires true;
    static void badClosing(int a) { if (a > 0) { a--; /*@ assert a > 0; @*/ } }

    // An invariant is checked before every test, the last one too.
    //@ requires n >= 0;
    static void bounded(int n) { int i = 0; /*@ invariant i <= n; @*/ while (i < n) i++; }
    //@ requires n > 0;
    static void badBounded(int n) { int i = 0; /*@ invariant i < n; @*/ while (i < n) i++; }

    // A contract after `within` is proved before it is used.
    //@ requires n >= 0; ensures \result == n;
    static int count(int n) {
        int i = 0;
        //@ within Annotations.count: requires i <= n; ensures i' == n;
        while (i < n) i++;
        return i;
    }
    //@ requires n >= 0; ensures \result == n;
    static int badCount(int n) {
        int i = 0;
        //@ within Annotations.badCount: requires i <= n; ensures i' == n;
        while (i < n) i += 2;
        return i;
    }

    // The same for a method.
    //@ within Annotations.down: requires n >= 0; ensures \result == 0;
    //@ within Annotations.badDown: requires true; ensures \result == 0;
    static int descend(int n) { return n <= 0 ? n : descend(n - 1); }
    //@ requires n >= 0; ensures \result == 0;
    static int down(int n) { return descend(n); }
    //@ ensures \result == 0;
    static int badDown(int n) { return descend(n); }
}
