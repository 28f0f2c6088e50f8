// A bounded buffer on a ring reached through its newest cell; when full, a write replaces the oldest value.
class CircularBuffer {
    private static class Cell {
        int value;
        Cell next;
    }

    private Cell newest;
    private int count;
    private final int capacity;

    CircularBuffer(int capacity) { this.capacity = capacity; }

    /*@ pred path(Cell x, Cell stop, int n) =
            x == stop && n == 0
         || x |-> Cell{next: ?q} ** path(q, stop, n - 1) && x != stop;

        pred ring(Cell x, int n) =
            x == null && n == 0
         || x |-> Cell{next: ?q} ** path(q, x, n - 1);

        pred buffer(CircularBuffer b, int n, int cap) =
            b |-> CircularBuffer{newest: ?x, count: n, capacity: cap} ** ring(x, n) && n <= cap; @*/

    //@ requires buffer(this, ?n, ?cap) && cap >= 1 && times >= 0;
    //@ ensures buffer(this, min(n + times, cap), cap);
    public void fill(int value, int times) {
        for (int i = 0; i < times; i++) write(value);
    }

    public void write(int value) {
        if (count == capacity) {
            newest = newest.next;
            newest.value = value;
            return;
        }
        Cell cell = new Cell();
        cell.value = value;
        if (newest == null) {
            cell.next = cell;
        } else {
            cell.next = newest.next;
            newest.next = cell;
        }
        newest = cell;
        count++;
    }
}
