// Walks that end, with counters that stay in range.
class Links {
    static class Node {
        int value;
        Node next, prev;
    }

    static class Tree {
        int key;
        Tree left, right;
    }

    static class Folder {
        Folder child, sibling;
    }

    /*@ pred list(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** list(q, n - 1);

        pred chain(Node x) = x == null || x |-> Node{next: ?q} ** chain(q);

        pred digits(Node x, int n) =
            x == null && n == 0 || x |-> Node{value: ?d, next: ?q} ** digits(q, n - 1) && 0 <= d && d <= 9;

        pred tree(Tree t, int n) =
            t == null && n == 0 || t |-> Tree{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, n - a - 1);

        pred shape(Tree t) = t == null || t |-> Tree{left: ?l, right: ?r} ** shape(l) ** shape(r);

        pred folders(Folder f) = f == null || f |-> Folder{child: ?c, sibling: ?s} ** folders(c) ** folders(s); @*/

    //@ requires chain(head);
    //@ ensures chain(\result);
    static Node reverse(Node head) {
        Node done = null;
        while (head != null) {
            Node rest = head.next;
            head.next = done;
            done = head;
            head = rest;
        }
        return done;
    }

    //@ requires chain(head);
    //@ ensures chain(head) && \result >= 0;
    static int count(Node head) {
        int count = 0;
        for (Node at = head; at != null; at = at.next) count++;
        return count;
    }

    //@ requires list(head, ?n);
    //@ ensures list(head, n) && -1 <= \result && \result < n;
    static int indexOf(Node head, int value) {
        int index = 0;
        for (Node at = head; at != null; at = at.next, index++) {
            if (at.value == value) return index;
        }
        return -1;
    }

    //@ requires digits(head, ?n);
    //@ ensures digits(head, n) && \result >= 0;
    static long digitSum(Node head) { return head == null ? 0 : head.value + digitSum(head.next); }

    //@ requires list(head, ?n);
    //@ ensures list(head, ?m) && m <= n;
    static void dropRepeats(Node head) {
        Node at = head;
        while (at != null && at.next != null) {
            if (at.value == at.next.value) at.next = at.next.next;
            else at = at.next;
        }
    }

    //@ requires list(head, ?n);
    //@ ensures list(head, 2 * n);
    static void stutter(Node head) {
        for (Node at = head; at != null; at = at.next.next) {
            Node copy = new Node();
            copy.value = at.value;
            copy.next = at.next;
            at.next = copy;
        }
    }

    //@ requires list(head, ?n);
    //@ ensures list(head, n);
    static boolean hasTwins(Node head) {
        for (Node a = head; a != null; a = a.next) {
            for (Node b = a.next; b != null; b = b.next) {
                if (a.value == b.value) return true;
            }
        }
        return false;
    }

    //@ requires count >= 0;
    //@ ensures list(\result, count);
    static Node build(int count) {
        Node head = null;
        for (int i = 0; i < count; i++) {
            Node front = new Node();
            front.next = head;
            head = front;
        }
        return head;
    }

    //@ requires shape(root);
    //@ ensures shape(root);
    static void mirror(Tree root) {
        if (root == null) return;
        Tree left = root.left;
        root.left = root.right;
        root.right = left;
        mirror(root.left);
        mirror(root.right);
    }

    //@ requires tree(root, ?n);
    //@ ensures tree(root, n) && 0 <= \result && \result <= n;
    static int deepest(Tree root) { return deepest(root, 0); }

    private static int deepest(Tree t, int depth) {
        return t == null ? depth : Math.max(deepest(t.left, depth + 1), deepest(t.right, depth + 1));
    }

    //@ requires tree(root, ?n);
    //@ ensures tree(root, n) ** tree(\result, n);
    static Tree copy(Tree root) {
        if (root == null) return null;
        Tree twin = new Tree();
        twin.left = copy(root.left);
        twin.right = copy(root.right);
        return twin;
    }

    //@ requires top |-> Folder{child: ?c} ** folders(c);
    //@ ensures top |-> Folder{child: c} ** folders(c);
    static void visit(Folder top) {
        for (Folder inner = top.child; inner != null; inner = inner.sibling) visit(inner);
    }
}
