// Finds the middle node with fast and slow pointers; half of the nodes, rounded down, come before it.
class MiddleOfList {
    static class Node {
        int data;
        Node next;
    }

    /*@ pred lseg(Node from, Node to, int n) =
            from == to && n == 0
         || from |-> Node{next: ?nx} ** lseg(nx, to, n - 1) && n > 0; @*/

    //@ requires lseg(head, null, ?n);
    //@ ensures lseg(head, \result, ?k) ** lseg(\result, null, n - k) && 2 * k <= n && n <= 2 * k + 1;
    static Node middleNode(Node head) {
        Node slow = head;
        Node fast = head;
        while (fast != null && fast.next != null) {
            fast = fast.next.next;
            slow = slow.next;
        }
        return slow;
    }
}
