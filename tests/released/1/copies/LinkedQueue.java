package example.collections;

import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/** A generic container with an inner class, a size field, and methods that no entry calls. */
public class LinkedQueue<T> {
    private class Cell {
        final T item;
        Cell next;
        Cell(T item) { this.item = item; }
    }

    private Cell first, last;
    private int size;

    /*@ pred cells(Cell x, Cell end, int n) =
            x == end && n == 0
         || x |-> Cell{next: ?q} ** cells(q, end, n - 1);

        pred queue(LinkedQueue q, int n) =
            q |-> LinkedQueue{first: null, last: null, size: 0} && n == 0
         || q |-> LinkedQueue{first: ?f, last: ?l, size: n} ** cells(f, l, n - 1) ** l |-> Cell{next: null}; @*/

    //@ requires queue(this, ?n);
    //@ ensures queue(this, n + 1);
    public void add(T item) {
        Cell cell = new Cell(item);
        if (isEmpty()) first = cell;
        else last.next = cell;
        last = cell;
        size++;
    }

    //@ requires queue(this, ?n) && n > 0;
    //@ ensures queue(this, n - 1);
    public T remove() {
        if (isEmpty()) throw new NoSuchElementException("queue of size " + size + " has no head");
        T item = first.item;
        first = first.next;
        if (--size == 0) last = null;
        return item;
    }

    //@ requires queue(this, ?n) ** queue(other, ?m);
    //@ ensures queue(this, n + m) ** queue(other, 0);
    public void drain(LinkedQueue<T> other) {
        //@ within example.collections.LinkedQueue.drain:
        //@   requires queue(this, ?n) ** queue(other, ?n1);
        //@   ensures queue(this, n + n1) ** other |-> LinkedQueue{first: null, last: null, size: 0};
        while (!other.isEmpty()) add(other.remove());
    }

    //@ requires queue(this, ?n);
    //@ ensures queue(this, n) && \result == n;
    public int print() {
        int lines = 0;
        //@ within example.collections.LinkedQueue.print:
        //@   requires cells(at, null, ?n);
        //@   ensures cells(at, null, n) && lines' == lines + n;
        for (Cell at = first; at != null; at = at.next, lines++) System.out.println(lines + ": " + at.item);
        return lines;
    }

    //@ requires count >= 0;
    //@ ensures queue(\result, count);
    public static <T> LinkedQueue<T> repeat(T item, int count) {
        LinkedQueue<T> queue = new LinkedQueue<>();
        //@ within example.collections.LinkedQueue.repeat:
        //@   requires queue(queue, i) && i <= count;
        //@   ensures queue(queue, count);
        for (int i = 0; i < count; ++i) queue.add(item);
        return queue;
    }

    public boolean isEmpty() { return size == 0; }

    @Override
    public String toString() {
        List<T> items = new ArrayList<>();
        for (Cell at = first; at != null; at = at.next) items.add(at.item);
        return String.join(", ", items.stream().map(item -> "" + item).toList());
    }
}
