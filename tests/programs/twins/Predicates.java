/** The rules for instances of predicates, and for existentials. */
class Predicates {
    static class Node { int key; Node next; }

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?r} ** list(r, n - 1);
        pred sorted(Node x, int lo) = x == null || x |-> Node{key: ?k, next: ?r} ** sorted(r, k) && lo <= k;
        pred even(int n) = n == 0 || even(n - 2); @*/

    // Summary: only what holds of every instance is added.
    //@ requires list(x, ?n); ensures n >= 0;
    static void size(Node x) {}
    //@ requires list(x, ?n); ensures n >= 1;
    static void badSize(Node x) {}

    // Separation: the roots of two instances are equal if both are empty.
    //@ requires list(x, ?n) ** list(y, _) && n > 0;
    static void roots(Node x, Node y) { assert x != y; }
    //@ requires list(x, _) ** list(y, _);
    static void badRoots(Node x, Node y) { assert x != y; }

    // Unfold: a case is dropped only if it contradicts the state.
    //@ requires list(x, ?n) && n >= 2;
    static int second(Node x) { return x.next.key; }
    //@ requires list(x, ?n) && n >= 1;
    static int badSecond(Node x) { return x.next.key; }

    // Fold: the arguments have to fit the case.
    //@ requires list(x, ?n); ensures list(\result, n + 1);
    static Node push(Node x) { Node top = new Node(); top.next = x; return top; }
    //@ requires list(x, ?n); ensures list(\result, n);
    static Node badPush(Node x) { Node top = new Node(); top.next = x; return top; }

    // Fold: a predicate is the least solution, so a cycle is no list.
    //@ requires x |-> Node{}; ensures list(x, _);
    static void close(Node x) { x.next = null; }
    //@ requires x |-> Node{}; ensures list(x, _);
    static void badClose(Node x) { x.next = x; }

    // Fold: the same without cells.
    //@ requires even(n); ensures even(n + 2);
    static void step(int n) {}
    //@ requires even(n); ensures even(n + 1);
    static void badStep(int n) {}

    // Match instance: a lower bound may fall, but not rise.
    //@ requires sorted(x, lo); ensures sorted(x, lo - 1);
    static void loosen(Node x, int lo) {}
    //@ requires sorted(x, lo); ensures sorted(x, lo + 1);
    static void badLoosen(Node x, int lo) {}

    // Consume: the matches have to cover the whole state.
    //@ requires list(x, _); ensures x == null || x |-> Node{};
    static void cover(Node x) {}
    //@ requires list(x, _); ensures x == null || x |-> Node{next: null};
    static void badCover(Node x) {}

    // Witness: an integer has to exist.
    //@ ensures exists int k :: \result == 2 * k;
    static int twice(int a) { return a + a; }
    //@ ensures exists int k :: \result == 2 * k;
    static int badTwice(int a) { return a + a + a; }

    // Witness: there are two booleans.
    //@ ensures exists boolean a, boolean b :: a != b;
    static void booleans() {}
    //@ ensures exists boolean a, boolean b, boolean c :: a != b && b != c && a != c;
    static void badBooleans() {}

    // Witness: a name of the precondition is not free to choose.
    //@ requires x |-> Node{key: ?k}; ensures x |-> Node{key: k + 1};
    static void bump(Node x) { x.key++; }
    //@ requires x |-> Node{key: ?k}; ensures x |-> Node{key: k};
    static void badBump(Node x) { x.key++; }

    // Exact: an instance that is left over has to be empty.
    //@ requires list(x, 0); ensures_exact emp;
    static void forget(Node x) {}
    //@ requires list(x, _); ensures_exact emp;
    static void badForget(Node x) {}
}
