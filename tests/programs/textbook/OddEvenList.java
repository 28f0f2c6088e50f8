// Regroups a list in place so that the nodes at odd positions come before those at even positions.
class OddEvenList {
    static class ListNode {
        int val;
        ListNode next;
    }

    // A list that is never empty.
    /*@ pred chain(ListNode x, int n) =
            x |-> ListNode{next: null} && n == 1
         || x |-> ListNode{next: ?q} ** chain(q, n - 1); @*/

    //@ requires chain(head, ?n);
    //@ ensures chain(head, n) && \result == head;
    public ListNode oddEvenList(ListNode head) {
        ListNode odd = head;
        ListNode even = head.next;
        ListNode evenHead = even;
        while (even != null && even.next != null) {
            odd.next = even.next;
            odd = odd.next;
            even.next = odd.next;
            even = even.next;
        }
        odd.next = evenHead;
        return head;
    }
}
