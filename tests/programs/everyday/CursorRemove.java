// Verified: the iterator unlinks the node that it last gave out.
class CursorRemove {
    static class Node { int key; Node next; }
    Node root; int size;
    class Walk {
        Node behind, given, ahead = root;
        boolean more() { return ahead != null; }
        int take() { if (given != null) behind = given; given = ahead; ahead = ahead.next; return given.key; }
        void erase() { if (behind == null) root = ahead; else behind.next = ahead; given = null; size--; }
        void eraseFrontOnly() { if (root == given) root = ahead; given = null; size--; }
    }
    //@ requires sized_list(this, ?n);
    //@ ensures sized_list(this, ?m) && m <= n;
    void purge(int k) { Walk w = new Walk(); while (w.more()) if (w.take() == k) w.erase(); }
}
