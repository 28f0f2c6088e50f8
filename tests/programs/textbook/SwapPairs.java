// Swaps every two neighbouring nodes by relinking them; length and sum stay the same.
class SwapPairs {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val) { this.val = val; }
    }

    /*@ pred list(ListNode x, int len, int sum) =
            x |-> ListNode{val: ?v, next: ?q} ** list(q, ?l, ?s) && len == l + 1 && sum == s + v
         || x == null && len == 0 && sum == 0; @*/

    //@ requires list(head, ?len, ?sum);
    //@ ensures list(\result, len, sum);
    public ListNode swapPairs(ListNode head) {
        ListNode dummy = new ListNode(-1);
        dummy.next = head;
        ListNode prev = dummy;
        while (prev.next != null && prev.next.next != null) {
            ListNode first = prev.next;
            ListNode second = first.next;
            first.next = second.next;
            second.next = first;
            prev.next = second;
            prev = first;
        }
        return dummy.next;
    }
}
