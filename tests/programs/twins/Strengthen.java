/** A contract that is not its own induction hypothesis is proved with a stronger one. */
class Strengthen {
    static class Node { int key; Node next; }

    //@ pred rising(Node x, int n, int lo) =
    //@     x == null && n == 0 || x |-> Node{key: ?k, next: ?q} ** rising(q, n - 1, k) && lo <= k;

    // The recursive call goes through the stronger contract, which is proved in turn.
    //@ requires rising(x, ?n, _); ensures rising(\result, n + 1, _);
    //@ within Strengthen.insert: requires rising(x, ?n, ?lo); ensures rising(\result, n + 1, min(lo, key));
    static Node insert(Node x, int key) {
        if (x != null && key > x.key) { x.next = insert(x.next, key); return x; }
        Node node = new Node();
        node.key = key;
        node.next = x;
        return node;
    }

    // A stronger contract that is false proves nothing.
    //@ requires n >= 0; ensures \result >= 0;
    //@ within Strengthen.twice: requires n >= 0; ensures \result == 2 * n;
    static int twice(int n) { return n == 0 ? 0 : 2 * twice(n - 1) - 2 * n + 4; }
    //@ requires n >= 0; ensures \result >= 0;
    //@ within Strengthen.badTwice: requires n >= 0; ensures \result == 2 * n;
    static int badTwice(int n) { return n == 0 ? 0 : 2 * badTwice(n - 1) - 2 * n + 3; }

    // The written precondition has to hold, even where the stronger contract does not need it.
    //@ requires n > 0;
    //@ within Strengthen.meets: ensures \result == n;
    //@ within Strengthen.badMeets: ensures \result == n;
    static int same(int n) { return n; }
    //@ requires n > 0; ensures \result == n;
    static int meets(int n) { return same(n); }
    //@ requires n >= 0; ensures \result == n;
    static int badMeets(int n) { return same(n); }

    // Where the stronger contract does not apply, the written one still does.
    //@ ensures \result >= n;
    //@ within Strengthen.either: requires n >= 0; ensures \result == n;
    //@ within Strengthen.badEither: requires n >= 0; ensures \result == n;
    static int magnitude(int n) { return n < 0 ? -n : n; }
    //@ ensures \result >= n && (n < 0 || \result == n);
    static int either(int n) { return magnitude(n); }
    //@ ensures \result == n;
    static int badEither(int n) { return magnitude(n); }

    // An assertion reads the ghost of the written precondition, whatever names the stronger contract has.
    //@ requires ?n == k;
    //@ within Strengthen.ghost: requires ?n == 5 && k == 5;
    //@ within Strengthen.badGhost: requires ?n == 5;
    static void badUnlessFive(int k) {
        //@ assert n == 5;
    }
    //@ ensures true;
    static void ghost() { badUnlessFive(5); }
    //@ ensures true;
    static void badGhost() { badUnlessFive(7); }
}
