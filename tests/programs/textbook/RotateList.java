// Rotates a list k places to the right: closes it into a ring, then cuts the ring at the new tail.
class RotateList {
    static class ListNode {
        int val;
        ListNode next;
    }

    /*@ pred list(ListNode x, int n) =
            x == null && n == 0
         || x |-> ListNode{next: ?q} ** list(q, ?m) && n == m + 1; @*/

    //@ requires list(head, ?n) && 0 <= k && k <= n;
    //@ ensures list(\result, n);
    public ListNode rotateRight(ListNode head, int k) {
        if (head == null || head.next == null || k == 0) return head;
        int length = 1;
        ListNode tail = head;
        while (tail.next != null) {
            tail = tail.next;
            length++;
        }
        tail.next = head;
        int steps = length - k;
        while (steps-- > 0) tail = tail.next;
        ListNode newHead = tail.next;
        tail.next = null;
        return newHead;
    }
}
