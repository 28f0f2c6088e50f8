// Removes repeated values from a sorted list, which leaves it strictly increasing.
class RemoveDuplicates {
    static class ListNode {
        int val;
        ListNode next;
    }

    /*@ pred sorted(ListNode x, int lo, int n) =
            x == null && n == 0
         || x |-> ListNode{val: ?v, next: ?q} ** sorted(q, v, n - 1) && v >= lo;

        pred increasing(ListNode x, int lo, int n) =
            x == null && n == 0
         || x |-> ListNode{val: ?v, next: ?q} ** increasing(q, v + 1, n - 1) && v >= lo; @*/

    //@ requires sorted(head, ?lo, ?n);
    //@ ensures increasing(\result, lo, ?m) && \result == head && m <= n;
    public ListNode deleteDuplicates(ListNode head) {
        ListNode current = head;
        while (current != null && current.next != null) {
            if (current.val == current.next.val) {
                current.next = current.next.next;
            } else {
                current = current.next;
            }
        }
        return head;
    }
}
