// Two calls on a plain list, which GRASShopper can describe by reachability.
class Lists {
    static class Node {
        int data;
        Node next;
    }

    //@ pred list(Node x) = x == null || x |-> Node{next: ?q} ** list(q);

    //@ requires list(x);
    //@ ensures list(\result);
    static Node clearAndGrow(Node x) {
        clear(x);
        return grow(x);
    }

    static void clear(Node x) {
        if (x == null) return;
        x.data = 0;
        clear(x.next);
    }

    static Node grow(Node x) {
        if (x == null) return new Node();
        x.next = grow(x.next);
        return x;
    }
}
