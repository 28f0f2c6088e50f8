// Merges two sorted lists behind a dummy head; the result is sorted and keeps the total of the values.
class MergeTwoSorted {
    static class ListNode {
        int val;
        ListNode next;
        ListNode() { }
    }

    /*@ pred ascending(ListNode x, int floor, int sum) =
            x == null && sum == 0
         || x |-> ListNode{val: ?v, next: ?rest} ** ascending(rest, v, ?s) && floor <= v && sum == s + v; @*/

    //@ requires ascending(l1, ?f1, ?s1) ** ascending(l2, ?f2, ?s2);
    //@ ensures ascending(\result, min(f1, f2), s1 + s2);
    public static ListNode mergeTwoLists(ListNode l1, ListNode l2) {
        ListNode dummy = new ListNode();
        ListNode cur = dummy;
        while (l1 != null && l2 != null) {
            if (l1.val < l2.val) {
                cur.next = l1;
                cur = l1;
                l1 = l1.next;
            } else {
                cur.next = l2;
                cur = l2;
                l2 = l2.next;
            }
        }
        if (l1 != null) cur.next = l1;
        if (l2 != null) cur.next = l2;
        return dummy.next;
    }
}
