// A doubly-linked queue of items, with no annotation.
class Line<T> {
    static class Node<T> {
        T item;
        Node<T> next, prev;
    }

    Node<T> first, last;
    int size;

    void add(T item) {
        Node<T> fresh = new Node<>();
        fresh.item = item;
        fresh.prev = last;
        if (last == null) first = fresh;
        else last.next = fresh;
        last = fresh;
        size++;
    }

    T peek() {
        return first.item;
    }

    T poll() {
        T item = first.item;
        first = first.next;
        if (first == null) last = null;
        else first.prev = null;
        size--;
        return item;
    }
}
