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
        //@ within Backward.thereAndBack:
        //@   requires dll(p, ?p1, ?n) ** dll_seg(?x, null, ?n1, ?hole, p1) && n > 0 && (p1 != null ==> hole == p);
        //@   ensures dll(p, p1, n) ** dll_seg(x, null, n1, hole, p1) && count' == n + n1;
        while (p.next != null) p = p.next;
        int count = 0;
        //@ within Backward.thereAndBack:
        //@   requires dll_seg(?x, null, ?n, ?hole, p);
        //@   ensures dll_seg(x, null, n, hole, p) && count' == count + n;
        for (; p != null; p = p.prev) count++;
        return count;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n);
    void clearFromTail() {
        //@ within Backward.clearFromTail:
        //@   requires dll_seg(?x, null, ?n, p, ?hole_p) ** ends(p, hole_p, ?last, ?n1);
        //@   ensures ends(x, null, last, n + n1);
        for (Node p = tail; p != null; p = p.prev) p.val = 0;
    }

    //@ requires deque(this, ?n);
    //@ ensures deque(this, n) && -1 <= \result && \result < n;
    int lastIndexOf(int v) {
        int i = size - 1;
        //@ within Backward.lastIndexOf:
        //@   requires dll_seg(?x, null, i + 1, ?hole, p);
        //@   ensures dll_seg(x, null, i + 1, hole, p) && \result >= 0 && \result <= max(i, 0) && (\returned ==> i >= 0);
        for (Node p = tail; p != null; p = p.prev, i--) if (p.val == v) return i;
        return -1;
    }

    //@ requires deque(this, ?n) && 0 <= index && index < n;
    //@ ensures deque(this, n);
    int get(int index) {
        Node p;
        if (index < size / 2) { p = head; /*@ within Backward.get: requires ends(p, _, _, ?n) && n >= 2 && index + 2 <= i + n; ensures p' |-> Node{}; @*/ for (int i = 0; i < index; i++) p = p.next; }
        else { p = tail; /*@ within Backward.get: requires dll_seg(_, null, i + 1, _, p) && index >= 0 && i >= 0; ensures p' |-> Node{}; @*/ for (int i = size - 1; i > index; i--) p = p.prev; }
        return p.val;
    }

    //@ requires deque(this, ?n) && 0 <= index && index < n;
    //@ ensures deque(this, n);
    void set(int index, int v) {
        Node p = tail;
        //@ within Backward.set:
        //@   requires dll_seg(?x, null, i + 1, ?hole, p) && index >= 0 && i >= 0;
        //@   ensures dll_seg(x, null, i + 1, hole, p);
        for (int i = size - 1; i > index; i--) p = p.prev;
        p.val = v;
    }

    //@ requires deque(this, ?n);
    //@ ensures_exact deque(this, 0);
    void freeFromTail() {
        //@ within Backward.freeFromTail:
        //@   requires this |-> Backward{head: ?head, tail: null};
        //@   ensures_exact this |-> Backward{head: head, tail: null};
        //@ within Backward.freeFromTail:
        //@   requires this |-> Backward{head: ?head, tail: ?tail} ** dll_seg(head, null, _, tail, ?hole_p) ** tail |-> Node{prev: hole_p};
        //@   ensures_exact this |-> Backward{head: head, tail: null};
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

    //@ within Backward.copy:
    //@   requires dll_seg(?x, null, ?n, p, ?hole_p) ** ends(p, hole_p, ?last, ?n1) ** ends(done, null, _, ?n2) && (p != null ==> n2 == n1 - 1);
    //@   ensures ends(\result, null, _, ?n3) ** ends(x, null, last, n + n1) && n2 <= n3 && n3 <= max(n2, n + n1) && (p != null ==> n3 == n + n1);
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
        //@ within Backward.downAndUp:
        //@   requires tree_seg(?t1, null, ?n, t, ?hole_up) ** tree(t, hole_up, ?n1) && n1 > 0;
        //@   ensures tree_seg(t1, null, n, t, hole_up) ** tree(t, hole_up, n1) && t' == t1;
        while (true) {
            Tree c = key < t.key ? t.left : t.right;
            if (c == null) break;
            t = c;
        }
        //@ within Backward.downAndUp:
        //@   requires tree_seg(?t1, null, ?n, t, ?hole_up) ** t |-> Tree{key: ?key, left: ?left, right: ?right, parent: hole_up};
        //@   ensures tree_seg(t1, null, n, t, hole_up) ** t |-> Tree{key: key, left: left, right: right, parent: hole_up} && t' == t1;
        while (t.parent != null) t = t.parent;
        return t;
    }
}

//@ pred dll_seg(Node x, Node p, int n, Node hole, Node hole_p) =
//@     x == hole && p == hole_p && n == 0
//@  || x |-> Node{prev: p, next: ?q} ** dll_seg(q, x, n - 1, hole, hole_p);

//@ pred tree_seg(Tree t, Tree up, int n, Tree hole, Tree hole_up) =
//@     t == hole && up == hole_up && n == 0
//@  || t |-> Tree{left: ?l, right: ?r, parent: up} ** tree_seg(l, t, ?a, hole, hole_up) ** tree(r, t, ?b) && n == 1 + a + b
//@  || t |-> Tree{left: ?l, right: ?r, parent: up} ** tree(l, t, ?a) ** tree_seg(r, t, ?b, hole, hole_up) && n == 1 + a + b;
