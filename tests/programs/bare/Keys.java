// Functions on lists of integers, with no annotation.
class Keys {
    static class Node {
        int key;
        Node next;

        Node(int key, Node next) {
            this.key = key;
            this.next = next;
        }
    }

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

    static Node append(Node head, int key) {
        if (head == null) return new Node(key, null);
        head.next = append(head.next, key);
        return head;
    }

    static boolean contains(Node head, int key) {
        for (Node at = head; at != null; at = at.next) if (at.key == key) return true;
        return false;
    }

    static int sum(Node head) {
        int total = 0;
        for (Node at = head; at != null; at = at.next) total += at.key;
        return total;
    }

    static int length(Node head) {
        return head == null ? 0 : 1 + length(head.next);
    }

    static Node without(Node head, int key) {
        if (head == null) return null;
        head.next = without(head.next, key);
        return head.key == key ? head.next : head;
    }

    static void raise(Node head, int by) {
        for (Node at = head; at != null; at = at.next) at.key = at.key + by;
    }

    static Node insert(Node head, Node one) {
        if (head == null || one.key <= head.key) {
            one.next = head;
            return one;
        }
        head.next = insert(head.next, one);
        return head;
    }

    static Node sort(Node head) {
        if (head == null) return null;
        return insert(sort(head.next), head);
    }
}
