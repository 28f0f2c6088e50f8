// Reverses the nodes at positions left..right (counted from one) by repeated insertion at the range's front.
class ReverseBetween {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val) { this.val = val; }
    }

    /*@ pred list(ListNode x, int n) =
            n == 0 && x == null
         || n > 0 && x |-> ListNode{next: ?q} ** list(q, n - 1); @*/

    //@ requires list(head, ?n) && 1 <= left && left <= right && right <= n;
    //@ ensures list(\result, n);
    public ListNode reverseBetween(ListNode head, int left, int right) {
        ListNode dummy = new ListNode(0);
        dummy.next = head;
        ListNode before = dummy;
        for (int i = 1; i < left; i++) before = before.next;
        ListNode cur = before.next;
        for (int i = 0; i < right - left; i++) {
            ListNode moved = cur.next;
            cur.next = moved.next;
            moved.next = before.next;
            before.next = moved;
        }
        return dummy.next;
    }
}
