// Lists that are changed through a cursor, or through a pointer that a callee found.
class Cursors {
    static class Node {
        int val;
        Node next;
        Node(int val, Node next) { this.val = val; this.next = next; }
    }

    /*@ pred list(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** list(q, n - 1);

        pred rising(Node x, int n, int lo) =
            x == null && n == 0
         || x |-> Node{val: ?v, next: ?q} ** rising(q, n - 1, v) && lo < v;

        pred below(Node x, int n, int hi) =
            x == null && n == 0
         || x |-> Node{val: ?v, next: ?q} ** below(q, n - 1, hi) && v <= hi;

        pred summed(Node x, int s) =
            x == null && s == 0
         || x |-> Node{val: ?v, next: ?q} ** summed(q, s - v); @*/

    //@ requires list(x, ?n) ** list(y, ?m) && n > 0;
    //@ ensures list(x, n + m);
    static void appendThroughLast(Node x, Node y) { last(x).next = y; }

    //@ requires list(x, ?n);
    //@ ensures list(x, n);
    static void replace(Node x, int from, int to) {
        Node found = find(x, from);
        if (found != null) found.val = to;
    }

    //@ requires list(head, ?n);
    //@ ensures list(\result, ?m) && n - 1 <= m && m <= n;
    static Node removeWithTwoCursors(Node head, int val) {
        Node before = null, at = head;
        while (at != null && at.val != val) {
            before = at;
            at = at.next;
        }
        if (at == null) return head;
        if (before == null) return at.next;
        before.next = at.next;
        return head;
    }

    //@ requires list(head, ?n) && 0 < k && k <= n;
    //@ ensures list(\result, n - 1);
    static Node removeFromEnd(Node head, int k) {
        Node dummy = new Node(0, head), lead = dummy, lag = dummy;
        for (int i = 0; i < k; i++) lead = lead.next;
        while (lead.next != null) {
            lead = lead.next;
            lag = lag.next;
        }
        lag.next = lag.next.next;
        return dummy.next;
    }

    //@ requires list(x, ?n);
    //@ ensures list(x, n) ** list(\result, n);
    static Node copyWithTail(Node x) {
        Node first = null, tail = null;
        for (Node at = x; at != null; at = at.next) {
            Node cell = new Node(at.val, null);
            if (tail == null) first = cell;
            else tail.next = cell;
            tail = cell;
        }
        return first;
    }

    //@ requires list(head, ?n);
    //@ ensures list(\result, n);
    static Node partition(Node head, int pivot) {
        Node small = new Node(0, null), large = new Node(0, null), s = small, l = large;
        while (head != null) {
            if (head.val < pivot) {
                s.next = head;
                s = head;
            } else {
                l.next = head;
                l = head;
            }
            head = head.next;
        }
        l.next = null;
        s.next = large.next;
        return small.next;
    }

    //@ requires list(head, ?n);
    //@ ensures list(\result, n);
    static Node swapPairs(Node head) {
        Node dummy = new Node(0, head), at = dummy;
        while (at.next != null && at.next.next != null) {
            Node a = at.next, b = a.next;
            a.next = b.next;
            b.next = a;
            at.next = b;
            at = a;
        }
        return dummy.next;
    }

    //@ requires list(head, ?n);
    //@ ensures list(\result, n);
    static Node rotate(Node head) {
        if (head == null || head.next == null) return head;
        Node second = head.next, at = head;
        while (at.next != null) at = at.next;
        at.next = head;
        head.next = null;
        return second;
    }

    //@ requires rising(x, ?n, ?lo) && lo < v;
    //@ ensures rising(\result, ?m, lo) && n <= m && m <= n + 1;
    static Node insertOnce(Node x, int v) { return with(x, v); }

    //@ requires list(x, ?n);
    //@ ensures below(x, n, \result);
    static int maximum(Node x) {
        int best = 0;
        for (Node at = x; at != null; at = at.next) if (at.val > best) best = at.val;
        return best;
    }

    //@ requires summed(x, ?s);
    //@ ensures summed(x, s) && \result == s;
    static int total(Node x) {
        int sum = 0;
        for (; x != null; x = x.next) sum += x.val;
        return sum;
    }

    //@ requires summed(x, ?s);
    //@ ensures summed(x, 2 * s);
    static void doubleAll(Node x) { for (; x != null; x = x.next) x.val *= 2; }

    //@ requires list(x, ?n);
    //@ ensures list(x, 2 * n);
    static void stutter(Node x) { for (Node at = x; at != null; at = at.next.next) at.next = new Node(at.val, at.next); }

    //@ requires list(x, ?n);
    //@ ensures list(\result, n);
    static Node sort(Node x) { return mergeSort(x); }

    static Node mergeSort(Node head) {
        if (head == null || head.next == null) return head;
        Node slow = head, fast = head.next;
        while (fast != null && fast.next != null) {
            slow = slow.next;
            fast = fast.next.next;
        }
        Node second = slow.next;
        slow.next = null;
        return merge(mergeSort(head), mergeSort(second));
    }

    static Node merge(Node a, Node b) {
        if (a == null) return b;
        if (b == null) return a;
        if (a.val <= b.val) {
            a.next = merge(a.next, b);
            return a;
        }
        b.next = merge(a, b.next);
        return b;
    }

    static Node last(Node x) { return x.next == null ? x : last(x.next); }

    static Node find(Node x, int val) { return x == null || x.val == val ? x : find(x.next, val); }

    static Node with(Node x, int v) {
        if (x == null || v < x.val) return new Node(v, x);
        if (v > x.val) x.next = with(x.next, v);
        return x;
    }
}
