// Treap insertion with rotations on the way back up; keys stay in search order and the size grows by one.
class TreapInsert {
    static class Node {
        int key, priority;
        Node left, right;
        Node(int key, int priority) { this.key = key; this.priority = priority; }
    }

    /*@ pred ordered(Node t, int lo, int hi, int n) =
            t == null && n == 0
         || t |-> Node{key: ?k, left: ?l, right: ?r} ** ordered(l, lo, k, ?a) ** ordered(r, k, hi, ?b)
            && lo <= k && k <= hi && n == a + b + 1; @*/

    //@ requires ordered(root, ?lo, ?hi, ?n) && lo <= key && key <= hi;
    //@ ensures ordered(\result, lo, hi, n + 1);
    public static Node add(Node root, int key, int priority) {
        return insert(root, new Node(key, priority));
    }

    private static Node insert(Node t, Node fresh) {
        if (t == null) return fresh;
        if (fresh.key < t.key) {
            t.left = insert(t.left, fresh);
            if (t.left.priority > t.priority) t = rotateRight(t);
        } else {
            t.right = insert(t.right, fresh);
            if (t.right.priority > t.priority) t = rotateLeft(t);
        }
        return t;
    }

    private static Node rotateRight(Node t) {
        Node up = t.left;
        t.left = up.right;
        up.right = t;
        return up;
    }

    private static Node rotateLeft(Node t) {
        Node up = t.right;
        t.right = up.left;
        up.left = t;
        return up;
    }
}
