// A generic first-in, first-out queue with head, tail and size fields.
class LinkedQueue<T> {
    static class Entry<T> {
        Entry<T> link;
        T element;
        Entry(T element) { this.element = element; }
    }

    private int size;
    private Entry<T> head, tail;

    /*@ pred segment(Entry<T> from, Entry<T> to, \seq<T> s) =
            from == to && s == []
         || from |-> Entry{link: ?n, element: ?e} ** segment(n, to, ?r) && e != null && s == [e] ++ r;

        pred fifo(LinkedQueue<T> q, \seq<T> s) =
            q |-> LinkedQueue{size: 0, head: null, tail: null} && s == []
         || q |-> LinkedQueue{size: ?n, head: ?h, tail: ?t} ** segment(h, t, ?r) ** t |-> Entry{link: null, element: ?e}
            && e != null && s == r ++ [e] && n == \size(s); @*/

    //@ requires fifo(this, ?s) && element != null;
    //@ ensures fifo(this, s ++ [element]);
    public void offer(T element) {
        Entry<T> entry = new Entry<>(element);
        if (tail == null) {
            head = entry;
        } else {
            tail.link = entry;
        }
        tail = entry;
        size++;
    }
}
