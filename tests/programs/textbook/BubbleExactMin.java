// Non-empty list with its exact minimum: bubble sort from the back yields a sorted list that starts with that minimum.
class BubbleExactMin {
    static class Node {
        int value;
        Node next;
    }

    /*@ pred bag(Node x, int n, int least) =
            x |-> Node{value: least, next: null} && n == 1
         || x |-> Node{value: ?v, next: ?q} ** bag(q, n - 1, ?m) && least == min(v, m);

        pred ascending(Node x, int n, int first) =
            x |-> Node{value: first, next: null} && n == 1
         || x |-> Node{value: first, next: ?q} ** ascending(q, n - 1, ?m) && first <= m; @*/

    //@ requires bag(head, ?n, ?least);
    //@ ensures ascending(head, n, least) && \result == least;
    static int sortAndPeek(Node head) {
        sort(head);
        return head.value;
    }

    static void sort(Node x) {
        if (x.next == null) return;
        raiseSmallest(x);
        sort(x.next);
    }

    static void raiseSmallest(Node x) {
        Node after = x.next;
        if (after == null) return;
        raiseSmallest(after);
        if (after.value < x.value) {
            int swap = x.value;
            x.value = after.value;
            after.value = swap;
        }
    }
}
