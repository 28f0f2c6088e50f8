import java.util.Objects;

public class SinglyLinkedList<E> {
    private static class Node<E> {
        E item;
        Node<E> next;
        Node(E item, Node<E> next) { this.item = item; this.next = next; }
    }

    private Node<E> head;
    private int size;

    /*@ pred nodes(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** nodes(q, n - 1);
        pred valid(SinglyLinkedList l, int n) =
            l |-> SinglyLinkedList{head: ?h, size: n} ** nodes(h, n); @*/

    //@ requires valid(this, ?n) && 0 <= index && index <= n;
    //@ ensures valid(this, n + 1);
    public void add(int index, E element) {
        if (index < 0 || index > size) throw new IndexOutOfBoundsException("Index: " + index);
        if (index == 0) {
            head = new Node<>(element, head);
        } else {
            Node<E> before = node(index - 1);
            before.next = new Node<>(element, before.next);
        }
        size++;
    }

    //@ requires valid(this, ?n) && 0 <= index && index < n;
    //@ ensures valid(this, n - 1);
    public E remove(int index) {
        checkElementIndex(index);
        Node<E> victim;
        if (index == 0) {
            victim = head;
            head = victim.next;
        } else {
            Node<E> before = node(index - 1);
            victim = before.next;
            before.next = victim.next;
        }
        victim.next = null;
        size--;
        return victim.item;
    }

    //@ requires valid(this, ?n);
    //@ ensures valid(this, n) && -1 <= \result && \result < n;
    public int indexOf(E element) {
        int index = 0;
        for (Node<E> x = head; x != null; x = x.next) {
            if (Objects.equals(element, x.item)) return index;
            index++;
        }
        return -1;
    }

    //@ requires valid(this, ?n);
    //@ ensures valid(this, n);
    public void reverse() {
        Node<E> previous = null;
        Node<E> current = head;
        while (current != null) {
            Node<E> following = current.next;
            current.next = previous;
            previous = current;
            current = following;
        }
        head = previous;
    }

    //@ requires valid(this, ?n) && 0 <= index && index < n;
    //@ ensures valid(this, n);
    public E set(int index, E element) {
        checkElementIndex(index);
        Node<E> x = node(index);
        E old = x.item;
        x.item = element;
        return old;
    }

    private void checkElementIndex(int index) {
        if (index < 0 || index >= size) throw new IndexOutOfBoundsException("Index: " + index);
    }

    private Node<E> node(int index) {
        Node<E> x = head;
        for (int i = 0; i < index; i++) x = x.next;
        return x;
    }
}
