/** Calls through written and learned contracts, views, and cuts. */
class Calls {
    static class Node { int key; Node next; }

    //@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?r} ** list(r, n - 1);

    //@ requires x |-> Node{}; ensures x |-> Node{};
    static void touch(Node x) { x.key++; }

    //@ requires x |-> Node{}; ensures_exact x |-> Node{};
    static void touchExactly(Node x) { x.key++; }

    //@ requires x |-> Node{key: ?k}; ensures \result == k;
    static int peek(Node x) { return x.key; }

    //@ requires x |-> Node{key: ?k}; ensures \result == k;
    static int take(Node x) { int key = x.key; /*@ free x; @*/ return key; }

    static Node last(Node x) { return x.next == null ? x : last(x.next); }

    static int length(Node x) { return x == null ? 0 : 1 + length(x.next); }

    // Call: the frame keeps its values, and a write that the contract omits is not forgotten.
    //@ requires x |-> Node{key: 1} ** y |-> Node{}; ensures x |-> Node{key: 1};
    static void frame(Node x, Node y) { touch(y); }
    //@ requires x |-> Node{key: 1} ** y |-> Node{}; ensures x |-> Node{key: 1};
    static void badFrame(Node x, Node y) { touch(x); }

    // Call: the precondition has to hold.
    //@ requires list(x, ?n) && n > 0;
    static void meets(Node x) { touch(x); }
    //@ requires list(x, _);
    static void badMeets(Node x) { touch(x); }

    // Call: a false contract proves nothing of its callers.
    //@ ensures \result == 1;
    static int one() { return 1; }
    //@ ensures \result == 1;
    static int badOne() { return 2; }
    //@ ensures \result == 1;
    static int relies() { return one(); }
    //@ ensures \result == 1;
    static int badRelies() { return badOne(); }

    // Exact: a callee with a plain `ensures` may have left cells over.
    //@ requires x |-> Node{}; ensures_exact x |-> Node{};
    static void tidy(Node x) { touchExactly(x); }
    //@ requires x |-> Node{}; ensures_exact x |-> Node{};
    static void badTidy(Node x) { litter(x); }
    //@ requires x |-> Node{}; ensures x |-> Node{};
    static void litter(Node x) { new Node(); }

    // Read-only call: the caller keeps its heap, unless the callee frees.
    //@ requires x |-> Node{};
    static void keeps(Node x) { assert peek(x) == x.key; }
    //@ requires x |-> Node{};
    static void badKeeps(Node x) { assert take(x) == x.key; }

    // Read-only call: a view can be read until a store that may go to its cell.
    //@ requires list(x, ?n) && n > 0;
    static void view(Node x) { Node end = last(x); int key = end.key; assert end.key == key; }
    //@ requires list(x, ?n) && n > 0;
    static void badView(Node x) { Node end = last(x); int key = end.key; x.key++; assert end.key == key; }

    // Read-only call: a view ends at a `free`.
    //@ requires list(x, ?n) && n > 0;
    static int viewThenFree(Node x) { int key = last(x).key; /*@ free x; @*/ return key; }
    //@ requires list(x, ?n) && n > 0;
    static int badFreeThenView(Node x) { Node end = last(x); /*@ free x; @*/ return end.key; }

    // Cut: what is assigned between two calls is not taken for its value at entry.
    //@ requires list(x, ?n) && n > 0; ensures \result == 2 * n - 1;
    static int cut(Node x) { int a = length(x); x = x.next; int b = length(x); return a + b; }
    //@ requires list(x, ?n) && n > 0; ensures \result == 2 * n;
    static int badCut(Node x) { int a = length(x); x = x.next; int b = length(x); return a + b; }

    // In `ensures`, a parameter has its value at entry.
    //@ ensures \result == a + 1;
    static int reassigned(int a) { a++; return a; }
    //@ ensures \result == a;
    static int badReassigned(int a) { a++; return a; }
}
