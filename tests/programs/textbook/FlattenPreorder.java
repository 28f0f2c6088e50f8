// Flattens a binary tree in preorder along its right links: flatten both sides, then splice in the left one.
class FlattenPreorder {
    static class TreeNode {
        int val;
        TreeNode left, right;
    }

    /*@ pred tree(TreeNode t, int n) =
            t == null && n == 0
         || t |-> TreeNode{left: ?l, right: ?r} ** tree(l, ?a) ** tree(r, ?b) && n == 1 + a + b;

        pred flat(TreeNode t, int n) =
            t == null && n == 0
         || t |-> TreeNode{left: null, right: ?r} ** flat(r, n - 1); @*/

    //@ requires tree(root, ?n);
    //@ ensures flat(root, n);
    public void flatten(TreeNode root) {
        if (root == null) return;
        flatten(root.left);
        flatten(root.right);
        TreeNode oldRight = root.right;
        root.right = root.left;
        root.left = null;
        TreeNode end = root;
        while (end.right != null) end = end.right;
        end.right = oldRight;
    }
}
