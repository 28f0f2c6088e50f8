// Adds two numbers kept as lists of decimal digits, lowest digit first, into a fresh list of digits.
class AddTwoNumbers {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val) { this.val = val; }
    }

    /*@ pred digits(ListNode x, int n) =
            x == null && n == 0
         || x |-> ListNode{val: ?d, next: ?q} ** digits(q, n - 1) && 0 <= d && d <= 9; @*/

    //@ requires digits(l1, ?a) ** digits(l2, ?b);
    //@ ensures digits(l1, a) ** digits(l2, b) ** digits(\result, ?c) && max(a, b) <= c && c <= max(a, b) + 1;
    public ListNode addTwoNumbers(ListNode l1, ListNode l2) {
        ListNode dummy = new ListNode(0);
        ListNode tail = dummy;
        int carry = 0;
        while (l1 != null || l2 != null) {
            int sum = carry;
            if (l1 != null) {
                sum += l1.val;
                l1 = l1.next;
            }
            if (l2 != null) {
                sum += l2.val;
                l2 = l2.next;
            }
            carry = sum / 10;
            tail.next = new ListNode(sum % 10);
            tail = tail.next;
        }
        if (carry > 0) tail.next = new ListNode(carry);
        return dummy.next;
    }
}
