class BagOfLeaves {
    static class Tree { int weight; Tree left, right; }
    static class Cell {
        int weight; Cell next;
        Cell(int weight, Cell next) { this.weight = weight; this.next = next; }
    }
    static class Bag { Cell cells; int size; }

    /*@ pred tree(Tree t, int n) = t == null && n == 0
         || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && n == a + b + 1;
        pred cells(Cell c, int n) = c == null && n == 0 || c |-> Cell{next: ?q} ** cells(q, n - 1);
        pred bag(Bag b, int n) = b |-> Bag{cells: ?c, size: n} ** cells(c, n); @*/

    //@ requires tree(t, ?n) ** bag(b, ?m);
    //@ ensures_exact tree(\result, ?n2) ** bag(b, ?m2) && n2 + m2 == n + m && (n > 0 ==> m2 > m);
    static Tree autumn(Tree t, Bag b) { return shed(t, b); }

    static void put(Bag b, int w) { b.cells = new Cell(w, b.cells); b.size++; }

    static Tree shed(Tree t, Bag b) {
        if (t == null) return null;
        if (t.left == null && t.right == null) {
            put(b, t.weight);
            //@ free t;
            return null;
        }
        t.left = shed(t.left, b);
        t.right = shed(t.right, b);
        return t;
    }
}
