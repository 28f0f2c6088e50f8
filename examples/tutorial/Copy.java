class Copy {
    static class Node {
        int key;
        Node next;
    }

    /*@ pred list(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?rest} ** list(rest, n - 1); @*/

    //@ requires list(x, ?n);
    //@ ensures list(x, n) ** list(\result, n);
    static Node copy(Node x) {
        Node y = blank(length(x));
        fill(y, x);
        return y;
    }

    static int length(Node x) {
        int count = 0;
        for (; x != null; x = x.next) count++;
        return count;
    }

    static Node blank(int count) {
        if (count == 0) return null;
        Node x = new Node();
        x.next = blank(count - 1);
        return x;
    }

    static void fill(Node to, Node from) {
        if (from == null) return;
        to.key = from.key;
        fill(to.next, from.next);
    }
}
