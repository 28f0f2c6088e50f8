import java.io.PrintWriter;
import java.util.Random;

/** The members of enums, `I.super`, references to constructors, and some calls of the library. */
class Members {
    enum Coin {
        DIME(10, true), PENNY(1, false);
        final int cents; final boolean silver;
        Coin(int cents, boolean silver) { this.silver = silver; this.cents = cents; }
        int worth(int count) { return silver ? count * 10 : count + ordinal() - 1; }
    }
    enum Doubled { ONE(1); final int n; Doubled(int n) { this.n = 2 * n; } }
    enum Special { PLAIN, ODD { int n() { return 2; } }; int n() { return 1; } }

    //@ requires c != null; ensures \result;
    static boolean methods(Coin c) { return c.worth(1) == c.cents; }
    //@ requires c != null; ensures \result == 10;
    static int badField(Coin c) { return c.cents; }
    //@ requires true; ensures true;
    static int badNull(Coin c) { return c.worth(1); }
    //@ requires true; ensures \result == 1;
    static int badComputed() { return Doubled.ONE.n; }
    //@ requires true; ensures \result == 1;
    static int badBody() { return Special.ODD.n(); }
    //@ requires true; ensures \result == 10;
    static int values() { Coin.values()[0] = Coin.PENNY; return Coin.values()[0].cents; }
    //@ requires true; ensures true;
    static Coin badValues() { return Coin.values()[2]; }

    interface Base { default int n() { return 1; } }
    interface Next extends Base { default int n() { return Base.super.n() + 1; } }
    static class Last implements Next { public int n() { return Next.super.n() + 1; } }
    //@ requires true; ensures \result == 3;
    static int defaults() { Base b = new Last(); return b.n(); }
    //@ requires true; ensures \result == 2;
    static int badDefaults() { Base b = new Last(); return b.n(); }

    static class Node { int key; Node(int key) { this.key = key + 1; } }
    interface Maker { Node make(int key); }
    //@ requires true; ensures \result == 5;
    static int makes() { Maker m = Node::new; return m.make(4).key; }
    //@ requires true; ensures \result;
    static boolean badMakes() { Maker m = Node::new; return m.make(4) == m.make(4); }

    //@ requires r != null && n > 0; ensures 0 <= \result && \result < n;
    static int draws(Random r, int n) { return r.nextInt(n); }
    //@ requires r != null; ensures true;
    static int badBound(Random r, int n) { return r.nextInt(n); }
    //@ requires true; ensures \result == 1;
    static int badDraw() { return new Random().nextInt(3); }

    //@ requires out != null; ensures true;
    static void prints(PrintWriter out, int n, double x) { out.println(n); out.printf("%-3d %5.2f%n", n, x); out.flush(); }
    //@ requires true; ensures true;
    static void badPrints(PrintWriter out) { out.println(); }
    //@ requires true; ensures true;
    static String badFormat(int n) { return String.format("%.2f", n); }
    //@ requires true; ensures true;
    static String badWidth(int n) { return String.format("%-d", n); }

    //@ requires true; ensures true;
    static double boxes(double x) { Double d = x; return d; }
    //@ requires true; ensures true;
    static double badBoxes(Double d) { return d; }
}
