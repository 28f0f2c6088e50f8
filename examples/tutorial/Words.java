// Each word gets the sum of four bytes. The list of bytes may have cells to spare.
class Words {
    static class Node {
        int data;
        Node next;
    }

    /*@ pred sll(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** sll(q, n - 1); @*/

    //@ requires sll(words, ?n) ** sll(bytes, ?m) && m == 4 * n + spare && spare >= 0;
    //@ ensures sll(words, n) ** sll(bytes, m);
    static void fold(Node words, Node bytes, int spare) {
        Node from = bytes;
        for (Node to = words; to != null; to = to.next) {
            Node third = from.next.next;
            to.data = from.data + from.next.data + third.data + third.next.data;
            from = third.next.next;
        }
    }
}
