import java.util.NoSuchElementException;
import java.util.Objects;

/** A singly linked list that keeps its first node, its last node and its length. */
public class TailList<E> {
    private static final class Node<E> {
        E value;
        Node<E> next;

        Node(E value, Node<E> next) {
            this.value = value;
            this.next = next;
        }
    }

    private Node<E> head;
    private Node<E> tail;
    private int size;

    /*@ pred nodes(Node x, Node end, int n) =
            x == end && n == 0
         || x |-> Node{next: ?q} ** nodes(q, end, n - 1);

        pred list(TailList l, int n) =
            l |-> TailList{head: null, tail: null, size: 0} && n == 0
         || l |-> TailList{head: ?h, tail: ?t, size: n} ** nodes(h, t, n - 1) ** t |-> Node{next: null}; @*/

    /** Inserts the value so that it has the given index. */
    //@ requires list(this, ?n) && 0 <= index && index <= n;
    //@ ensures list(this, n + 1);
    public void add(int index, E value) {
        if (index < 0 || index > size) throw new IndexOutOfBoundsException("Index: " + index);
        if (index == size) {
            append(value);
            return;
        }
        if (index == 0) {
            head = new Node<>(value, head);
        } else {
            Node<E> before = nodeAt(index - 1);
            before.next = new Node<>(value, before.next);
        }
        size++;
    }

    /** Removes and returns the last value. */
    //@ requires list(this, ?n) && n > 0;
    //@ ensures list(this, n - 1);
    public E removeLast() {
        if (head == null) throw new NoSuchElementException();
        E value = tail.value;
        if (head == tail) {
            head = tail = null;
        } else {
            Node<E> p = head;
            while (p.next != tail) p = p.next;
            p.next = null;
            tail = p;
        }
        size--;
        return value;
    }

    /** Removes every occurrence of the value, and returns how many there were. */
    //@ requires list(this, ?n);
    //@ ensures list(this, n - \result) && \result >= 0;
    public int removeAll(E value) {
        int removed = 0;
        Node<E> trail = null;
        for (Node<E> p = head; p != null; p = p.next) {
            if (Objects.equals(value, p.value)) {
                if (trail == null) head = p.next;
                else trail.next = p.next;
                removed++;
            } else {
                trail = p;
            }
        }
        tail = trail;
        size -= removed;
        return removed;
    }

    /** Reverses the list in place. */
    //@ requires list(this, ?n);
    //@ ensures list(this, n);
    public void reverse() {
        Node<E> done = null;
        Node<E> rest = head;
        tail = head;
        while (rest != null) {
            Node<E> following = rest.next;
            rest.next = done;
            done = rest;
            rest = following;
        }
        head = done;
    }

    /** Returns a new list of the values from one index, inclusive, to another, exclusive. */
    //@ requires list(this, ?n) && 0 <= from && from <= to && to <= n;
    //@ ensures list(this, n) ** list(\result, to - from);
    public TailList<E> copyOfRange(int from, int to) {
        if (from < 0 || to > size || from > to) throw new IndexOutOfBoundsException();
        TailList<E> copy = new TailList<>();
        Node<E> p = nodeAt(from);
        for (int i = from; i < to; i++) {
            copy.append(p.value);
            p = p.next;
        }
        return copy;
    }

    private Node<E> nodeAt(int index) {
        Node<E> p = head;
        for (int i = 0; i < index; i++) p = p.next;
        return p;
    }

    private void append(E value) {
        Node<E> node = new Node<>(value, null);
        if (tail == null) head = node;
        else tail.next = node;
        tail = node;
        size++;
    }
}
