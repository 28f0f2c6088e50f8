/** Cells as `Object`, and as several arguments of one type parameter. */
class Objects {
    static class Point {
        int x;
        @Override public boolean equals(Object o) { return o != null && getClass() == o.getClass() && ((Point) o).x == x; }
        @Override public int hashCode() { return x; }
    }
    static class Pixel extends Point {}
    static class Plain { int key; }
    static class Loud { int calls; @Override public String toString() { calls++; return ""; } }
    static class Box<T> { T item; void put(T item) { this.item = item; } T get() { return item; } }

    //@ requires p |-> Point{x: 1} ** q |-> Point{x: 1}; ensures \result;
    static boolean equal(Point p, Point q) { return p.equals(q); }
    //@ requires p |-> Point{x: 1} ** q |-> Pixel{x: 1}; ensures \result;
    static boolean badEqual(Point p, Pixel q) { return p.equals(q); }
    //@ requires true; ensures !\result;
    static boolean identity() { Object a = new Plain(), b = new Plain(); return a.equals(b) || !a.equals(a); }
    //@ requires true; ensures !\result;
    static boolean badIdentity() { Object a = new Point(), b = new Point(); return a.equals(b); }

    //@ requires n |-> Plain{}; ensures n |-> Plain{key: 2};
    static void casts(Plain n) { Object o = n; if (o instanceof Point p) p.x = 3; else ((Plain) o).key = 2; }
    //@ requires n |-> Plain{}; ensures true;
    static int badCasts(Plain n) { Object o = n; return ((Point) o).x; }
    //@ requires n |-> Loud{calls: 0}; ensures n |-> Loud{calls: 0};
    static String badText(Loud n) { Object o = n; return "" + o; }
    //@ requires true; ensures true;
    static int badOutside(Object o) { return o == null ? 0 : ((Plain) o).key; }

    //@ requires n |-> Plain{} ** p |-> Point{}; ensures n |-> Plain{key: 1} ** p |-> Point{x: 2};
    static void twoArguments(Plain n, Point p) {
        Box<Plain> a = new Box<>(); Box<Point> b = new Box<>();
        a.put(n); b.item = p;
        a.item.key = 1; b.get().x = 2;
    }
    //@ requires p |-> Pixel{x: 1}; ensures p |-> Pixel{x: 1};
    static void badTwoArguments(Pixel p) { Box<Pixel> b = new Box<>(); b.put(p); b.get().x = 2; }
}
