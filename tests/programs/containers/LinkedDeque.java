public class LinkedDeque<E> {
    private static class Node<E> {
        E item;
        Node<E> next;
        Node<E> prev;
        Node(Node<E> prev, E item, Node<E> next) { this.item = item; this.next = next; this.prev = prev; }
    }

    private int size;
    private Node<E> first;
    private Node<E> last;

    /*@ pred links(Node x, Node back, Node tail, int n) =
            x == null && tail == back && n == 0
         || x |-> Node{prev: back, next: ?q} ** links(q, x, tail, n - 1);
        pred deque(LinkedDeque d, int n) =
            d |-> LinkedDeque{first: ?f, last: ?l, size: n} ** links(f, null, l, n); @*/

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n + 1);
    public void addLast(E e) {
        linkLast(e);
    }

    //@ requires deque(this, ?n) && 0 <= index && index < n;
    //@ ensures deque(this, n);
    public E get(int index) {
        return node(index).item;
    }

    //@ requires deque(this, ?n) && 0 <= index && index <= n;
    //@ ensures deque(this, n + 1);
    public void add(int index, E element) {
        if (index == size) linkLast(element);
        else linkBefore(element, node(index));
    }

    //@ requires deque(this, ?n) && o != null;
    //@ ensures deque(this, \result ? n - 1 : n);
    public boolean removeFirstOccurrence(E o) {
        for (Node<E> x = first; x != null; x = x.next) {
            if (o.equals(x.item)) {
                unlink(x);
                return true;
            }
        }
        return false;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, 0);
    public void clear() {
        for (Node<E> x = first; x != null; ) {
            Node<E> next = x.next;
            x.item = null;
            x.next = null;
            x.prev = null;
            x = next;
        }
        first = last = null;
        size = 0;
    }

    private Node<E> node(int index) {
        if (index < (size >> 1)) {
            Node<E> x = first;
            for (int i = 0; i < index; i++) x = x.next;
            return x;
        } else {
            Node<E> x = last;
            for (int i = size - 1; i > index; i--) x = x.prev;
            return x;
        }
    }

    private void linkLast(E e) {
        final Node<E> l = last;
        final Node<E> fresh = new Node<>(l, e, null);
        last = fresh;
        if (l == null) first = fresh;
        else l.next = fresh;
        size++;
    }

    private void linkBefore(E e, Node<E> succ) {
        final Node<E> before = succ.prev;
        final Node<E> fresh = new Node<>(before, e, succ);
        succ.prev = fresh;
        if (before == null) first = fresh;
        else before.next = fresh;
        size++;
    }

    private void unlink(Node<E> x) {
        final Node<E> next = x.next;
        final Node<E> prev = x.prev;
        if (prev == null) {
            first = next;
        } else {
            prev.next = next;
            x.prev = null;
        }
        if (next == null) {
            last = prev;
        } else {
            next.prev = prev;
            x.next = null;
        }
        x.item = null;
        size--;
    }
}
