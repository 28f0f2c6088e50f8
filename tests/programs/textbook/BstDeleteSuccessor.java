// Deletes a key from a search tree; a node with two children takes its successor's key, found by a loop.
class BstDeleteSuccessor {
    static class TreeNode {
        int val;
        TreeNode left, right;
    }

    /*@ pred bst(TreeNode t, int lo, int hi, int n) =
            t == null && n == 0
         || t |-> TreeNode{val: ?v, left: ?l, right: ?r} && lo <= v && v <= hi
            ** bst(l, lo, v - 1, ?a) ** bst(r, v + 1, hi, n - 1 - a); @*/

    //@ requires bst(root, ?lo, ?hi, ?n);
    //@ ensures bst(\result, lo, hi, ?m) && (m == n || m == n - 1);
    public static TreeNode deleteNode(TreeNode root, int key) {
        if (root == null) return null;
        if (key < root.val) {
            root.left = deleteNode(root.left, key);
        } else if (key > root.val) {
            root.right = deleteNode(root.right, key);
        } else {
            if (root.left == null) return root.right;
            if (root.right == null) return root.left;
            TreeNode parent = root;
            TreeNode succ = root.right;
            while (succ.left != null) {
                parent = succ;
                succ = succ.left;
            }
            if (parent == root) parent.right = succ.right;
            else parent.left = succ.right;
            root.val = succ.val;
        }
        return root;
    }
}
