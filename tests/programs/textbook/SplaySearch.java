// Searching a splay tree with recursive zig-zig and zig-zag steps; it is still a search tree afterwards.
class SplaySearch {
    static class Node {
        int key;
        Node left, right;
    }

    private Node root;

    /*@ pred bst(Node t, int lo, int hi) =
            t == null
         || t |-> Node{key: ?k, left: ?l, right: ?r} ** bst(l, lo, k) ** bst(r, k, hi)
            && lo < k && k < hi; @*/

    //@ requires this |-> SplaySearch{root: ?t} ** bst(t, ?lo, ?hi);
    //@ ensures this |-> SplaySearch{root: ?u} ** bst(u, lo, hi) && (!\result || lo < key && key < hi);
    public boolean contains(int key) {
        root = splay(root, key);
        return root != null && root.key == key;
    }

    private Node splay(Node t, int key) {
        if (t == null || t.key == key) return t;
        if (key < t.key) {
            if (t.left == null) return t;
            if (key < t.left.key) {
                t.left.left = splay(t.left.left, key);
                t = rotateRight(t);
            } else if (key > t.left.key) {
                t.left.right = splay(t.left.right, key);
                if (t.left.right != null) t.left = rotateLeft(t.left);
            }
            return t.left == null ? t : rotateRight(t);
        }
        if (t.right == null) return t;
        if (key > t.right.key) {
            t.right.right = splay(t.right.right, key);
            t = rotateLeft(t);
        } else if (key < t.right.key) {
            t.right.left = splay(t.right.left, key);
            if (t.right.left != null) t.right = rotateRight(t.right);
        }
        return t.right == null ? t : rotateLeft(t);
    }

    private Node rotateRight(Node x) {
        Node y = x.left;
        x.left = y.right;
        y.right = x;
        return y;
    }

    private Node rotateLeft(Node x) {
        Node y = x.right;
        x.right = y.left;
        y.left = x;
        return y;
    }
}
