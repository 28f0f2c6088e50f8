// A doubly-linked list with pointers to both ends.
class Deque {
    static class Node {
        int val;
        Node prev, next;
    }

    Node first, last;
    int size;

    /*@ pred chain(Node x, Node before, Node last, Node after, int n) =
            x == after && before == last && n == 0
         || x |-> Node{prev: before, next: ?q} ** chain(q, x, last, after, n - 1);

        pred deque(Deque d, int n) = d |-> Deque{first: ?f, last: ?l, size: n} ** chain(f, null, l, null, n);

        pred tailed(Node x, Node before, Node last, int n) =
            x == null && before == last && n == 0
         || x |-> Node{prev: before, next: ?q} ** tailed(q, x, last, n - 1); @*/

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n + 1);
    void addLast(int val) {
        Node cell = new Node();
        cell.val = val;
        cell.prev = last;
        if (last == null) first = cell;
        else last.next = cell;
        last = cell;
        size++;
    }

    //@ requires deque(this, ?n) && n > 0;
    //@ ensures deque(this, n - 1);
    int removeLast() {
        int val = last.val;
        last = last.prev;
        if (last == null) first = null;
        else last.next = null;
        size--;
        return val;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n);
    void reverse() {
        for (Node at = first; at != null; at = at.prev) {
            Node next = at.next;
            at.next = at.prev;
            at.prev = next;
        }
        Node old = first;
        first = last;
        last = old;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, ?m) && m <= n;
    void remove(int val) {
        Node at = first;
        while (at != null && at.val != val) at = at.next;
        if (at == null) return;
        if (at.prev == null) first = at.next;
        else at.prev.next = at.next;
        if (at.next == null) last = at.prev;
        else at.next.prev = at.prev;
        size--;
    }

    //@ requires tailed(x, null, end, ?n) && n > 0;
    //@ ensures tailed(x, null, \result, n + 1);
    static Node extend(Node x, Node end) {
        end.next = new Node();
        end.next.prev = end;
        return end.next;
    }
}
