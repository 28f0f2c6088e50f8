/** `\each` is opened at the position of an access, and closed from its stretches. */
class Each {
    static class Node { int key; Node next; }

    /*@ pred chain(Node x) = x == null || x |-> Node{next: ?q} ** chain(q);
        pred table(Node[] a, int n) = \array(a, ?s) ** (\each h \in s; chain(h)) && n == \size(s);
        pred keyed(Node[] a, int n, int k) = \array(a, ?s) ** (\each h \in s; h |-> Node{key: k}) && n == \size(s); @*/

    //@ requires keyed(a, ?n, ?k) && 0 <= i && i < n; ensures keyed(a, n, k) && \result == k;
    static int read(Node[] a, int i) { return a[i].key; }
    //@ requires table(a, ?n) && 0 <= i && i < n; ensures true;
    static int badRead(Node[] a, int i) { return a[i].key; }
    //@ requires keyed(a, ?n, ?k) && 0 <= i && i < n; ensures keyed(a, n, k);
    static void badChanged(Node[] a, int i) { a[i].key++; }
    //@ requires keyed(a, ?n, ?k) && n > 0; ensures keyed(a, n, k + 1);
    static void badOthers(Node[] a) { a[0].key++; }

    //@ requires keyed(a, ?n, _) && 0 <= i && i < j && j < n; ensures \result == 1;
    static int apart(Node[] a, int i, int j) { a[i].key = 1; a[j].key = 2; return a[i].key; }
    //@ requires keyed(a, ?n, _) && 0 <= i && i <= j && j < n; ensures \result == 1;
    static int badApart(Node[] a, int i, int j) { a[i].key = 1; a[j].key = 2; return a[i].key; }

    //@ requires table(a, ?n) ** x |-> Node{} && 0 <= i && i < n; ensures table(a, n);
    static void push(Node[] a, int i, Node x) { x.next = a[i]; a[i] = x; }
    //@ requires table(a, ?n) ** x |-> Node{} && 0 <= i && i < n; ensures table(a, n) ** x |-> Node{};
    static void badKept(Node[] a, int i, Node x) { x.next = a[i]; a[i] = x; }
    //@ requires table(a, ?n) ** x |-> Node{} && 0 <= i && i < n; ensures table(a, n);
    static void badCycle(Node[] a, int i, Node x) { a[i] = x; x.next = a[i]; }

    //@ requires table(a, ?n) && 0 <= i && i < j && j < n; ensures table(a, n);
    static void move(Node[] a, int i, int j) { a[i] = a[j]; a[j] = null; }
    //@ requires keyed(a, 2, ?k); ensures keyed(a, 2, k);
    static void badShared(Node[] a) { a[0] = a[1]; }
    //@ requires table(a, ?n) && 0 <= i && i < n; ensures table(a, n) ** chain(\result);
    static Node detach(Node[] a, int i) { Node x = a[i]; a[i] = null; return x; }
    //@ requires table(a, ?n) && 0 <= i && i < n; ensures table(a, n) ** chain(\result);
    static Node badDetach(Node[] a, int i) { return a[i]; }
    //@ requires table(a, ?n); ensures table(a, n) ** table(\result, n);
    static Node[] badClone(Node[] a) { return a.clone(); }

    //@ requires n > 0; ensures table(\result, n);
    static Node[] blank(int n) { Node[] a = new Node[n]; a[n - 1] = new Node(); return a; }
    //@ requires n > 0; ensures keyed(\result, n, 0);
    static Node[] badBlank(int n) { Node[] a = new Node[n]; a[0] = new Node(); return a; }
    //@ requires n > 0; ensures table(\result, n);
    static Node[] badRepeated(int n) { Node[] a = new Node[n]; java.util.Arrays.fill(a, new Node()); return a; }
    //@ requires n > 1; ensures table(\result, n);
    static Node[] badStoredTwice(int n) { Node[] a = new Node[n]; a[0] = a[n - 1] = new Node(); return a; }

    // A position outside the stretch has no part in it.
    //@ requires \array(a, ?s) ** (\each h \in \drop(s, 1); h |-> Node{}) && 0 < i && i < \size(s); ensures true;
    static int stretch(Node[] a, int i) { return a[i].key; }
    //@ requires \array(a, ?s) ** (\each h \in \drop(s, 1); h |-> Node{}) && 0 <= i && i < \size(s); ensures true;
    static int badStretch(Node[] a, int i) { return a[i].key; }
    //@ requires \array(a, ?s) ** (\each h \in \drop(s, 1); h |-> Node{}) && \size(s) > 0;
    //@ ensures \array(a, s) ** (\each h \in s; h |-> Node{});
    static void badLonger(Node[] a) {}
}
