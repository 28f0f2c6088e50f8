public class LinkedBag<T> {
    static class Node<T> {
        T item;
        Node<T> next;
    }

    Node<T> first;
    int total;

    /*@ pred part(Node x, Node end, int n) =
            x == end && n == 0
         || x |-> Node{next: ?q} ** part(q, end, n - 1);
        pred bag(LinkedBag b, int n) = b |-> LinkedBag{first: ?f, total: n} ** part(f, null, n);
        pred iterating(BagIterator it, LinkedBag b, int seen, int n) =
            it |-> BagIterator{this$0: b, current: ?c, position: seen} ** b |-> LinkedBag{first: ?f, total: n}
            ** part(f, c, seen) ** part(c, null, n - seen); @*/

    class BagIterator {
        Node<T> current = first;
        int position;

        boolean hasNext() { return position < total; }

        //@ requires iterating(this, ?b, ?i, ?n) && i < n;
        //@ ensures iterating(this, b, i + 1, n);
        public T next() {
            if (!hasNext()) throw new java.util.NoSuchElementException();
            return advance();
        }

        //@ requires iterating(this, ?b, ?i, ?n) && howMany >= 0;
        //@ ensures iterating(this, b, min(i + howMany, n), n);
        public void skip(int howMany) {
            for (int k = 0; k < howMany && hasNext(); k++) advance();
        }

        private T advance() {
            T item = current.item;
            current = current.next;
            position++;
            return item;
        }
    }

    //@ requires bag(this, ?n) && item != null;
    //@ ensures bag(this, n) && 0 <= \result && \result <= n;
    public int frequency(T item) {
        int hits = 0;
        BagIterator it = new BagIterator();
        while (it.hasNext()) {
            if (item.equals(it.advance())) hits++;
        }
        return hits;
    }

    //@ requires bag(this, ?n) && copies >= 0;
    //@ ensures bag(this, n + copies);
    public void add(T item, int copies) {
        for (int i = 0; i < copies; i++) {
            Node<T> node = new Node<>();
            node.item = item;
            node.next = first;
            first = node;
        }
        total += copies;
    }
}
