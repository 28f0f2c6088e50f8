// Removes the nth node from the end in one pass, with a dummy head and two pointers a fixed gap apart.
class RemoveNthFromEnd {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val, ListNode next) { this.val = val; this.next = next; }
    }

    /*@ pred list(ListNode x, int len) =
            x == null && len == 0
         || x |-> ListNode{next: ?rest} ** list(rest, len - 1); @*/

    //@ requires list(head, ?len) && 1 <= n && n <= len;
    //@ ensures list(\result, len - 1);
    public ListNode removeNthFromEnd(ListNode head, int n) {
        ListNode dummy = new ListNode(0, head);
        ListNode lead = dummy;
        ListNode trail = dummy;
        for (int i = 0; i <= n; i++) {
            lead = lead.next;
        }
        while (lead != null) {
            lead = lead.next;
            trail = trail.next;
        }
        trail.next = trail.next.next;
        return dummy.next;
    }
}
