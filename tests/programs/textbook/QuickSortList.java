// Quicksort on a list with the first node as pivot; values within lo..hi end up sorted within lo..hi.
class QuickSortList {
    static class Node {
        int value;
        Node next;
    }

    /*@ pred within(Node x, int lo, int hi, int n) =
            x == null && n == 0
         || x |-> Node{value: ?v, next: ?q} ** within(q, lo, hi, n - 1) && lo <= v && v <= hi;

        pred sorted(Node x, int lo, int hi, int n) =
            x == null && n == 0
         || x |-> Node{value: ?v, next: ?q} ** sorted(q, v, hi, n - 1) && lo <= v && v <= hi; @*/

    //@ requires within(head, ?lo, ?hi, ?n);
    //@ ensures sorted(\result, lo, hi, n);
    static Node quickSort(Node head) {
        if (head == null || head.next == null) return head;
        Node pivot = head;
        Node less = null, more = null;
        Node cur = head.next;
        while (cur != null) {
            Node next = cur.next;
            if (cur.value < pivot.value) {
                cur.next = less;
                less = cur;
            } else {
                cur.next = more;
                more = cur;
            }
            cur = next;
        }
        pivot.next = quickSort(more);
        return concat(quickSort(less), pivot);
    }

    private static Node concat(Node front, Node back) {
        if (front == null) return back;
        Node last = front;
        while (last.next != null) last = last.next;
        last.next = back;
        return front;
    }
}
