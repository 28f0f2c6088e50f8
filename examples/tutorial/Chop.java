class Chop {
    static class Node { Node next; }

    //@ requires list(x, ?n) && n > 0;
    //@ ensures list(\result, n - 1);
    static Node dropLast(Node x) {
        Node at = x;
        while (at.next.next != null) at = at.next;
        at.next = null;
        return x;
    }
}
