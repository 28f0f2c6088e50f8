// Interview problems on singly linked lists.
class ListProblems {
    static class ListNode {
        int val;
        ListNode next;
        ListNode(int val) { this.val = val; }
    }

    /*@ pred values(ListNode p, \seq<int> s) =
            p == null && s == []
         || p |-> ListNode{val: ?v, next: ?n} ** values(n, ?r) && s == [v] ++ r; @*/

    //@ requires values(p, ?s) ** values(q, ?t);
    //@ ensures values(p, s) ** values(q, t) && \result == (s == t);
    static boolean identical(ListNode p, ListNode q) {
        if (p == null || q == null) return p == q;
        return p.val == q.val && identical(p.next, q.next);
    }

    //@ requires values(head, ?s) && 1 <= k && k <= \size(s);
    //@ ensures values(head, s) && \result == s[\size(s) - k];
    static int kthFromEnd(ListNode head, int k) {
        ListNode lead = head;
        for (int i = 0; i < k; i++) {
            lead = lead.next;
        }
        ListNode trail = head;
        while (lead != null) {
            lead = lead.next;
            trail = trail.next;
        }
        return trail.val;
    }

    //@ requires values(head, ?s);
    //@ ensures values(\result, (\filter v \in s; v < x) ++ (\filter w \in s; w >= x));
    static ListNode partition(ListNode head, int x) {
        ListNode smallHead = new ListNode(0), largeHead = new ListNode(0);
        ListNode small = smallHead, large = largeHead;
        while (head != null) {
            if (head.val < x) {
                small.next = head;
                small = head;
            } else {
                large.next = head;
                large = head;
            }
            head = head.next;
        }
        large.next = null;
        small.next = largeHead.next;
        return smallHead.next;
    }

    // Removes repeated values from an unsorted list, without a buffer.
    //@ requires values(head, ?s);
    //@ ensures values(head, ?t) && \distinct(t) && \set(t) == \set(s);
    static void keepUnique(ListNode head) {
        for (ListNode current = head; current != null; current = current.next) {
            ListNode runner = current;
            while (runner.next != null) {
                if (runner.next.val == current.val) {
                    runner.next = runner.next.next;
                } else {
                    runner = runner.next;
                }
            }
        }
    }

    // The values of the sorted list a that are left after each value of the sorted list b has cancelled one.
    //@ requires values(a, ?s) ** values(b, ?t) && \sorted(s) && \sorted(t);
    //@ ensures values(\result, ?u) ** values(b, t) && \sorted(u) && \bag(u) == \bag(s) - \bag(t);
    static ListNode difference(ListNode a, ListNode b) {
        if (a == null || b == null) return a;
        if (a.val > b.val) return difference(a, b.next);
        if (a.val == b.val) return difference(a.next, b.next);
        a.next = difference(a.next, b);
        return a;
    }
}
