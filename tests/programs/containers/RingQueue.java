import java.util.NoSuchElementException;
import java.util.Objects;

/** A queue in a singly linked ring. The node after the rear is the front. */
public class RingQueue<T> {
    private class Node {
        T item;
        Node next;
    }

    private Node rear;
    private int count;

    /*@ pred arc(Node x, Node end, int n) =
            x == end && n == 0
         || x |-> Node{next: ?q} ** arc(q, end, n - 1);

        pred ring(RingQueue r, int n) =
            r |-> RingQueue{rear: null, count: 0} && n == 0
         || r |-> RingQueue{rear: ?l, count: n} ** l |-> Node{next: ?f} ** arc(f, l, n - 1); @*/

    /** Moves the front item to the rear, the given number of times. */
    //@ requires ring(this, ?n) && steps >= 0;
    //@ ensures ring(this, n);
    public void rotate(int steps) {
        if (steps < 0) throw new IllegalArgumentException("negative distance");
        if (rear == null) return;
        while (steps-- > 0) rear = rear.next;
    }

    /** Counts the items that equal the given one. */
    //@ requires ring(this, ?n);
    //@ ensures ring(this, n) && 0 <= \result && \result <= n;
    public int frequency(T item) {
        if (rear == null) return 0;
        int found = 0;
        Node x = rear;
        do {
            x = x.next;
            if (Objects.equals(item, x.item)) found++;
        } while (x != rear);
        return found;
    }

    /** Removes every k-th item until one is left, and returns that one. */
    //@ requires ring(this, ?n) && n > 0 && k > 0;
    //@ ensures ring(this, 1);
    public T countOut(int k) {
        if (rear == null) throw new NoSuchElementException("empty ring");
        while (count > 1) {
            for (int i = 1; i < k; i++) rear = rear.next;
            rear.next = rear.next.next;
            count--;
        }
        return rear.item;
    }

    /** Moves all items of another queue to the rear of this one, in constant time. */
    //@ requires ring(this, ?n) ** ring(that, ?m);
    //@ ensures ring(this, n + m) ** ring(that, 0);
    public void catenate(RingQueue<T> that) {
        if (that.rear == null) return;
        if (rear != null) {
            Node front = rear.next;
            rear.next = that.rear.next;
            that.rear.next = front;
        }
        rear = that.rear;
        count += that.count;
        that.rear = null;
        that.count = 0;
    }
}
