// Top-down merge sort: splits with fast and slow pointers and merges recursively.
class MergeSortList {
    static class Node {
        int data;
        Node next;
    }

    /*@ pred list(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** list(q, n - 1);

        pred sorted(Node x, int n, int lo) =
            x == null && n == 0
         || x |-> Node{data: ?d, next: ?q} ** sorted(q, n - 1, d) && lo <= d; @*/

    //@ requires list(head, ?n);
    //@ ensures sorted(\result, n, _);
    static Node sort(Node head) {
        return mergeSort(head);
    }

    private static Node mergeSort(Node head) {
        if (head == null || head.next == null) return head;
        Node second = split(head);
        Node left = mergeSort(head);
        Node right = mergeSort(second);
        return merge(left, right);
    }

    private static Node split(Node head) {
        Node slow = head, fast = head.next;
        while (fast != null && fast.next != null) {
            slow = slow.next;
            fast = fast.next.next;
        }
        Node second = slow.next;
        slow.next = null;
        return second;
    }

    private static Node merge(Node a, Node b) {
        if (a == null) return b;
        if (b == null) return a;
        if (a.data <= b.data) {
            a.next = merge(a.next, b);
            return a;
        }
        b.next = merge(a, b.next);
        return b;
    }
}
