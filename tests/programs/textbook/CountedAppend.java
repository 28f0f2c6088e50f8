// Counted list, in which each cell stores the length from itself on: append with a loop that updates the counts.
class CountedAppend {
    static class Cell {
        int count;
        Cell next;
    }

    /*@ pred counted(Cell x, int n) =
            x == null && n == 0
         || x |-> Cell{count: n, next: ?q} ** counted(q, n - 1); @*/

    //@ requires counted(x, ?n) ** counted(y, ?m);
    //@ ensures counted(\result, n + m);
    static Cell append(Cell x, Cell y) {
        if (x == null) return y;
        int extra = length(y);
        Cell at = x;
        while (at.count > 1) {
            at.count += extra;
            at = at.next;
        }
        at.count += extra;
        at.next = y;
        return x;
    }

    static int length(Cell x) { return x == null ? 0 : x.count; }
}
