// A set kept as a search tree with a size field: iterative search, then iterative insert below a parent.
class IntTreeSet {
    private static class Node {
        final int key;
        Node left, right;
        Node(int key) { this.key = key; }
    }

    private Node root;
    private int size;

    /*@ pred bst(Node t, int lo, int hi, int n) =
            t == null && n == 0
         || t |-> Node{key: ?k, left: ?l, right: ?r} ** bst(l, lo, k, ?a) ** bst(r, k, hi, ?b)
            && lo < k && k < hi && n == a + b + 1;

        pred treeSet(IntTreeSet s, int lo, int hi, int n) =
            s |-> IntTreeSet{root: ?t, size: n} ** bst(t, lo, hi, n); @*/

    //@ requires treeSet(this, ?lo, ?hi, ?n) && lo < key && key < hi;
    //@ ensures treeSet(this, lo, hi, ?m) && (\result && m == n + 1 || !\result && m == n);
    public boolean add(int key) {
        if (contains(key)) return false;
        Node parent = null;
        Node cur = root;
        while (cur != null) {
            parent = cur;
            if (key < cur.key) cur = cur.left;
            else if (key > cur.key) cur = cur.right;
            else return false;
        }
        Node node = new Node(key);
        if (parent == null) root = node;
        else if (key < parent.key) parent.left = node;
        else parent.right = node;
        size++;
        return true;
    }

    public boolean contains(int key) {
        Node cur = root;
        while (cur != null && cur.key != key) {
            cur = key < cur.key ? cur.left : cur.right;
        }
        return cur != null;
    }
}
