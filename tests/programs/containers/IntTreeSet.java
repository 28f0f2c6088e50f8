public class IntTreeSet {
    private static final class Node {
        int key;
        Node left, right;
        Node(int key) { this.key = key; }
    }

    private Node root;
    private int size;

    /*@ pred search(Node x, int n, int lo, int hi) =
            x == null && n == 0
         || x |-> Node{key: ?k, left: ?l, right: ?r} ** search(l, ?a, lo, k) ** search(r, ?b, k, hi)
            && lo <= k && k <= hi && n == a + b + 1;
        pred treeSet(IntTreeSet s, int n) =
            s |-> IntTreeSet{root: ?r, size: n} ** search(r, n, Integer.MIN_VALUE, Integer.MAX_VALUE); @*/

    //@ requires treeSet(this, ?n) && Integer.MIN_VALUE <= key && key <= Integer.MAX_VALUE;
    //@ ensures treeSet(this, ?m) && n <= m && m <= n + 1;
    public void add(int key) {
        root = insert(root, key);
    }

    //@ requires treeSet(this, ?n);
    //@ ensures treeSet(this, n);
    public boolean contains(int key) {
        Node x = root;
        while (x != null) {
            if (key == x.key) return true;
            x = key < x.key ? x.left : x.right;
        }
        return false;
    }

    //@ requires treeSet(this, ?n) && n > 0;
    //@ ensures treeSet(this, n - 1);
    public void removeFirst() {
        root = deleteMin(root);
        size--;
    }

    //@ requires treeSet(this, ?n);
    //@ ensures treeSet(this, n) && 0 <= \result && \result <= n;
    public int height() {
        return height(root);
    }

    private Node insert(Node x, int key) {
        if (x == null) {
            size++;
            return new Node(key);
        }
        if (key < x.key) x.left = insert(x.left, key);
        else if (key > x.key) x.right = insert(x.right, key);
        return x;
    }

    private Node deleteMin(Node x) {
        if (x.left == null) return x.right;
        x.left = deleteMin(x.left);
        return x;
    }

    private static int height(Node x) {
        return x == null ? 0 : 1 + Math.max(height(x.left), height(x.right));
    }
}
