import java.util.NoSuchElementException;

/** A set of integers in an unbalanced binary search tree. */
public class BoundedTreeSet {
    private static final class Node {
        int key;
        Node left, right;

        Node(int key) { this.key = key; }
    }

    private Node root;
    private int size;

    /*@ pred tree(Node x, int lo, int hi, int n) =
            x == null && n == 0
         || x |-> Node{key: ?k, left: ?l, right: ?r} ** tree(l, lo, k, ?a) ** tree(r, k, hi, ?b)
                && lo < k && k < hi && n == a + b + 1;

        pred treeSet(BoundedTreeSet s, int lo, int hi, int n) =
            s |-> BoundedTreeSet{root: ?t, size: n} ** tree(t, lo, hi, n); @*/

    /** Adds the key, and says whether it is new. */
    //@ requires treeSet(this, ?lo, ?hi, ?n) && lo < key && key < hi;
    //@ ensures treeSet(this, lo, hi, \result ? n + 1 : n);
    public boolean add(int key) {
        Node parent = null;
        Node x = root;
        while (x != null) {
            if (key == x.key) return false;
            parent = x;
            x = key < x.key ? x.left : x.right;
        }
        Node leaf = new Node(key);
        if (parent == null) root = leaf;
        else if (key < parent.key) parent.left = leaf;
        else parent.right = leaf;
        size++;
        return true;
    }

    /** Removes and returns the least key. */
    //@ requires treeSet(this, ?lo, ?hi, ?n) && n > 0;
    //@ ensures treeSet(this, \result, hi, n - 1) && lo < \result && \result < hi;
    public int pollFirst() {
        if (root == null) throw new NoSuchElementException("empty set");
        Node parent = null;
        Node x = root;
        while (x.left != null) {
            parent = x;
            x = x.left;
        }
        if (parent == null) root = x.right;
        else parent.left = x.right;
        size--;
        return x.key;
    }

    /** Returns the least key that is not less than the given one, or the fallback. */
    //@ requires treeSet(this, ?lo, ?hi, ?n);
    //@ ensures treeSet(this, lo, hi, n) && (\result == fallback || key <= \result && \result < hi);
    public int ceiling(int key, int fallback) {
        int best = fallback;
        Node x = root;
        while (x != null) {
            if (x.key < key) {
                x = x.right;
            } else {
                best = x.key;
                x = x.left;
            }
        }
        return best;
    }

    /** Counts the keys from one bound to another, both inclusive. */
    //@ requires treeSet(this, ?lo, ?hi, ?n);
    //@ ensures treeSet(this, lo, hi, n) && 0 <= \result && \result <= n;
    public int countBetween(int from, int to) {
        return countBetween(root, from, to);
    }

    private static int countBetween(Node x, int from, int to) {
        if (x == null) return 0;
        if (x.key < from) return countBetween(x.right, from, to);
        if (x.key > to) return countBetween(x.left, from, to);
        return 1 + countBetween(x.left, from, to) + countBetween(x.right, from, to);
    }
}
