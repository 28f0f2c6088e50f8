// Insertion sort with two nested loops and a dummy head; the result is sorted and has the same sum.
class InsertionSortList {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val) { this.val = val; }
    }

    /*@ pred values(ListNode x, int sum) =
            x == null && sum == 0
         || x |-> ListNode{val: ?v, next: ?q} ** values(q, sum - v);

        pred ordered(ListNode x, int lo, int sum) =
            x == null && sum == 0
         || x |-> ListNode{val: ?v, next: ?q} ** ordered(q, v, sum - v) && lo <= v; @*/

    //@ requires values(head, ?sum);
    //@ ensures ordered(\result, ?lo, sum);
    public ListNode insertionSortList(ListNode head) {
        ListNode dummy = new ListNode(0);
        ListNode cur = head;
        while (cur != null) {
            ListNode next = cur.next;
            ListNode prev = dummy;
            while (prev.next != null && prev.next.val <= cur.val) {
                prev = prev.next;
            }
            cur.next = prev.next;
            prev.next = cur;
            cur = next;
        }
        return dummy.next;
    }
}
