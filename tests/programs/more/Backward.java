// Walks against the direction of the predicate.
class Backward {
    static class Node { int val; Node prev, next; }
    static class Tree { int key; Tree left, right, parent; }
    Node head, tail; int size;

    /*@ pred dll(Node x, Node p, int n) = x == null && n == 0 || x |-> Node{prev: p, next: ?q} ** dll(q, x, n - 1);
        pred ends(Node x, Node p, Node last, int n) = x == null && p == last && n == 0
         || x |-> Node{prev: p, next: ?q} ** ends(q, x, last, n - 1);
        pred deque(Backward d, int n) = d |-> Backward{head: ?h, tail: ?t, size: n} ** ends(h, null, t, n);
        pred tree(Tree t, Tree up, int n) = t == null && n == 0
         || t |-> Tree{left: ?l, right: ?r, parent: up} ** tree(l, t, ?a) ** tree(r, t, ?b) && n == 1 + a + b; @*/

    //@ requires dll(x, null, ?n) && x != null;
    //@ ensures dll(x, null, n) && \result == n;
    static int thereAndBack(Node x) {
        Node p = x;
        while (p.next != null) p = p.next;
        int count = 0;
        for (; p != null; p = p.prev) count++;
        return count;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n);
    void clearFromTail() {
        for (Node p = tail; p != null; p = p.prev) p.val = 0;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n) && -1 <= \result && \result < n;
    int lastIndexOf(int v) {
        int i = size - 1;
        for (Node p = tail; p != null; p = p.prev, i--) if (p.val == v) return i;
        return -1;
    }

    //@ requires deque(this, ?n) && 0 <= index && index < n;
    //@ ensures deque(this, n);
    int get(int index) {
        Node p;
        if (index < size / 2) { p = head; for (int i = 0; i < index; i++) p = p.next; }
        else { p = tail; for (int i = size - 1; i > index; i--) p = p.prev; }
        return p.val;
    }

    //@ requires deque(this, ?n) && 0 <= index && index < n;
    //@ ensures deque(this, n);
    void set(int index, int v) {
        Node p = tail;
        for (int i = size - 1; i > index; i--) p = p.prev;
        p.val = v;
    }

    //@ requires deque(this, ?n);
    //@ ensures_exact deque(this, 0);
    void freeFromTail() {
        while (tail != null) {
            Node p = tail;
            tail = p.prev;
            //@ free p;
        }
        head = null; size = 0;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n) ** dll(\result, null, n);
    Node copy() { return copyBack(tail, null); }

    static Node copyBack(Node p, Node done) {
        if (p == null) return done;
        Node c = new Node();
        c.val = p.val; c.next = done;
        if (done != null) done.prev = c;
        return copyBack(p.prev, c);
    }

    //@ requires tree(root, null, ?n) && root != null;
    //@ ensures tree(root, null, n) && \result == root;
    static Tree downAndUp(Tree root, int key) {
        Tree t = root;
        while (true) {
            Tree c = key < t.key ? t.left : t.right;
            if (c == null) break;
            t = c;
        }
        while (t.parent != null) t = t.parent;
        return t;
    }
}
