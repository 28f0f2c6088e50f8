public class IntQueue {
    static class Cell {
        int value;
        Cell next;
        Cell(int value) { this.value = value; }
    }

    private Cell head, tail;
    private int count;

    /*@ pred cells(Cell x, Cell end, int n) =
            x == end && n == 0
         || x |-> Cell{next: ?q} ** cells(q, end, n - 1);
        pred queue(IntQueue q, int n) =
            q |-> IntQueue{head: null, tail: null, count: 0} && n == 0
         || q |-> IntQueue{head: ?h, tail: ?t, count: n} ** cells(h, t, n - 1) ** t |-> Cell{next: null}; @*/

    //@ requires queue(this, ?n) && n > 0;
    //@ ensures queue(this, n - 1);
    public int dequeue() {
        if (head == null) throw new IllegalStateException("empty queue");
        int value = head.value;
        head = head.next;
        if (head == null) tail = null;
        count--;
        return value;
    }

    //@ requires queue(this, ?n);
    //@ ensures queue(this, n);
    public boolean contains(int value) {
        Cell c = head;
        while (c != null && c.value != value) c = c.next;
        return c != null;
    }

    //@ requires queue(this, ?n) ** queue(other, ?m);
    //@ ensures queue(this, n + m) ** queue(other, m);
    public void addAll(IntQueue other) {
        for (Cell c = other.head; c != null; c = c.next) append(c.value);
    }

    //@ requires queue(this, ?n);
    //@ ensures queue(this, n - \result) && \result >= 0;
    public int removeIfBelow(int threshold) {
        int removed = 0;
        Cell trail = null;
        for (Cell c = head; c != null; c = c.next) {
            if (c.value < threshold) {
                if (trail == null) head = c.next;
                else trail.next = c.next;
                removed++;
            } else {
                trail = c;
            }
        }
        tail = trail;
        count -= removed;
        return removed;
    }

    //@ requires queue(this, ?n) && steps >= 0;
    //@ ensures queue(this, n);
    public void rotate(int steps) {
        if (count < 2) return;
        while (steps-- > 0) {
            Cell moved = head;
            head = moved.next;
            moved.next = null;
            tail.next = moved;
            tail = moved;
        }
    }

    private void append(int value) {
        Cell c = new Cell(value);
        if (tail == null) head = c;
        else tail.next = c;
        tail = c;
        count++;
    }
}
