// Tree with a size field, used as a sequence: insert at an index, then look that index up with a loop.
class SizedTreeInsertAt {
    static class Node {
        int value, size;
        Node left, right;
        Node(int value) { this.value = value; this.size = 1; }
    }

    /*@ pred sized(Node t, int n) =
            t == null && n == 0
         || t |-> Node{size: n, left: ?l, right: ?r} ** sized(l, ?a) ** sized(r, ?b) && n == a + b + 1; @*/

    //@ requires sized(root, ?n) && 0 <= index && index <= n;
    //@ ensures sized(\result, n + 1);
    static Node add(Node root, int index, int value) {
        root = insertAt(root, index, value);
        System.out.println("stored " + get(root, index));
        return root;
    }

    static int sizeOf(Node t) { return t == null ? 0 : t.size; }

    static Node insertAt(Node t, int index, int value) {
        if (t == null) return new Node(value);
        int before = sizeOf(t.left);
        if (index <= before) t.left = insertAt(t.left, index, value);
        else t.right = insertAt(t.right, index - before - 1, value);
        t.size++;
        return t;
    }

    static int get(Node t, int index) {
        while (true) {
            int before = sizeOf(t.left);
            if (index == before) return t.value;
            if (index < before) {
                t = t.left;
            } else {
                index -= before + 1;
                t = t.right;
            }
        }
    }
}
