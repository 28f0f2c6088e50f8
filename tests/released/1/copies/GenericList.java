// A generic singly-linked list with head, tail and size: insertion at an index, with a bounds check.
class GenericList<T> {
    private static class Node<T> {
        T data;
        Node<T> next;
        Node(T data, Node<T> next) { this.data = data; this.next = next; }
    }

    private Node<T> head;
    private Node<T> tail;
    private int size;

    /*@ pred nodes(Node x, Node last, int n) =
            x |-> Node{next: null} && x == last && n == 1
         || x |-> Node{next: ?q} ** nodes(q, last, n - 1);

        pred list(GenericList l, int n) =
            l |-> GenericList{head: null, tail: null, size: 0} && n == 0
         || l |-> GenericList{head: ?h, tail: ?t, size: n} ** nodes(h, t, n); @*/

    //@ requires list(this, ?n) && 0 <= index && index <= n;
    //@ ensures list(this, n + 1);
    public void add(int index, T data) {
        if (index < 0 || index > size) throw new IndexOutOfBoundsException("index " + index);
        if (index == 0) {
            addFirst(data);
        } else if (index == size) {
            addLast(data);
        } else {
            Node<T> prev = head;
            //@ within GenericList.add:
            //@   requires nodes(prev, ?last, ?n) && n >= 2 && index < i + n;
            //@   ensures nodes(prev, last, n + 1);
            for (int i = 0; i < index - 1; i++) prev = prev.next;
            prev.next = new Node<>(data, prev.next);
            size++;
        }
    }

    public void addFirst(T data) {
        head = new Node<>(data, head);
        if (tail == null) tail = head;
        size++;
    }

    public void addLast(T data) {
        Node<T> node = new Node<>(data, null);
        if (tail == null) head = node;
        else tail.next = node;
        tail = node;
        size++;
    }
}

//@ pred nodes_seg(Node x, int n, Node hole) =
//@     x == hole && n == 0
//@  || x |-> Node{next: ?q} ** nodes_seg(q, n - 1, hole);
