// Queue made of two lists, whose front is empty only when the queue is: move the oldest element to the back.
class TwoListQueue {
    static class Cell {
        int value;
        Cell next;
        Cell(int value, Cell next) { this.value = value; this.next = next; }
    }

    private Cell front, back;
    private int size;

    /*@ pred cells(Cell x, int n) =
            x == null && n == 0
         || x |-> Cell{next: ?q} ** cells(q, n - 1);

        pred queue(TwoListQueue q, int n) =
            q |-> TwoListQueue{front: null, back: null, size: 0} && n == 0
         || q |-> TwoListQueue{front: ?f, back: ?b, size: n} ** cells(f, ?i) ** cells(b, ?j)
            && i > 0 && n == i + j; @*/

    //@ requires queue(this, ?n) && n > 0;
    //@ ensures queue(this, n);
    int rotate() {
        int value = poll();
        offer(value);
        return value;
    }

    void offer(int value) {
        back = new Cell(value, back);
        size++;
        refill();
    }

    int poll() {
        int value = front.value;
        front = front.next;
        size--;
        refill();
        return value;
    }

    private void refill() {
        if (front != null) return;
        while (back != null) {
            Cell moved = back;
            back = moved.next;
            moved.next = front;
            front = moved;
        }
    }
}
