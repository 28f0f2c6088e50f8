// No predicate at all: a list that is built, counted and dropped inside the entry.
class TempList {
    static class Node { int key; Node next; }

    //@ requires n >= 0;
    //@ ensures \result == n;
    static int roundTrip(int n) {
        Node head = null;
        //@ within TempList.roundTrip:
        //@   requires i <= n;
        //@   ensures lseg_Node(head', head, n - i);
        for (int i = 0; i < n; i++) {
            Node node = new Node();
            node.next = head;
            head = node;
        }
        int count = 0;
        //@ within TempList.roundTrip:
        //@   requires list_Node(at, ?n);
        //@   ensures list_Node(at, n) && count' == count + n;
        for (Node at = head; at != null; at = at.next) count++;
        return count;
    }
}

//@ pred lseg_Node(Node x, Node end, int n) =
//@     x == end && n == 0
//@  || x |-> Node{next: ?q} ** lseg_Node(q, end, n - 1);

//@ pred list_Node(Node x, int n) =
//@     x == null && n == 0
//@  || x |-> Node{next: ?q} ** list_Node(q, n - 1);
