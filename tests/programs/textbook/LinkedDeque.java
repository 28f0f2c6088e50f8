// A generic doubly-linked deque with head, tail and size; rotating moves items from the back to the front.
import java.util.NoSuchElementException;

class LinkedDeque<E> {
    private static class Node<E> {
        E item;
        Node<E> prev, next;
        Node(E item) { this.item = item; }
    }

    private Node<E> head, tail;
    private int size;

    /*@ pred dll(Node x, Node before, Node last, int n) =
            x == null && last == before && n == 0
         || x |-> Node{prev: before, next: ?q} ** dll(q, x, last, n - 1);

        pred deque(LinkedDeque d, int n) =
            d |-> LinkedDeque{head: ?h, tail: ?t, size: n} ** dll(h, null, t, n); @*/

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n);
    public void rotate(int steps) {
        if (size == 0) return;
        for (int i = 0; i < steps; i++) addFirst(removeLast());
    }

    public void addFirst(E item) {
        Node<E> node = new Node<>(item);
        node.next = head;
        if (head == null) tail = node;
        else head.prev = node;
        head = node;
        size++;
    }

    public E removeLast() {
        if (tail == null) throw new NoSuchElementException();
        E item = tail.item;
        tail = tail.prev;
        if (tail == null) head = null;
        else tail.next = null;
        size--;
        return item;
    }
}
