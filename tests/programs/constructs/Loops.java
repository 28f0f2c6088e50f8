/** Loops and recursion that dispatch, throw, and use static fields and arrays. Each needs a learned contract. */
class Loops {
    static class Node {
        int key;
        Node next;
        int length() { return next == null ? 1 : 1 + next.length(); }
    }

    static class Last extends Node {
        @Override int length() { return 1; }
    }

    static class Negative extends RuntimeException {}

    static int visits;

    /*@ pred nodes(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** nodes(q, n - 1);
        pred ended(Node x, int n) = x |-> Last{} && n == 1 || x |-> Node{next: ?q} ** ended(q, n - 1); @*/

    //@ requires ended(x, ?n); ensures ended(x, n) && \result == n;
    static int dispatched(Node x) { return x.length(); }

    //@ requires ended(x, ?n); ensures ended(x, n) && \result == n - 1;
    static int tested(Node x) {
        int steps = 0;
        for (; !(x instanceof Last); x = x.next) steps++;
        return steps;
    }

    private static void check(Node x) {
        if (x == null) return;
        if (x.key < 0) throw new Negative();
        check(x.next);
    }

    //@ requires nodes(x, ?n); signals (Negative) nodes(x, n) && n > 0; ensures nodes(x, n);
    static void signalled(Node x) { check(x); }

    //@ requires nodes(x, ?n); ensures nodes(x, n) && (n > 0 || \result);
    static boolean caught(Node x) {
        try { check(x); return true; } catch (Negative e) { return false; }
    }

    //@ requires Loops.visits |-> ?v ** nodes(x, ?n); ensures Loops.visits |-> ?w ** nodes(x, n) && v <= w && w <= v + n;
    static void cleansUp(Node x) {
        for (; x != null; x = x.next) {
            try {
                if (x.key == 0) break;
            } finally {
                visits++;
            }
        }
    }

    //@ requires \array(a, ?s); ensures \array(a, s) ** nodes(\result, \size(s));
    static Node linked(int[] a) {
        Node head = null;
        for (int key : a) {
            Node fresh = new Node();
            fresh.key = key;
            fresh.next = head;
            head = fresh;
        }
        return head;
    }

    //@ requires \array(a, ?s) ** (\each h \in s; nodes(h, _)); ensures \array(a, s) ** (\each h \in s; nodes(h, _));
    static void heads(Node[] a) {
        for (int i = 0; i < a.length; i++) if (a[i] != null) a[i].key = 0;
    }
}
