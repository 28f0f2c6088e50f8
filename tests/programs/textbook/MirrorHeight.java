// Mirrors a binary tree in place and measures it afterwards: size and height are what they were.
class MirrorHeight {
    static class TreeNode {
        int val;
        TreeNode left, right;
    }

    /*@ pred tree(TreeNode t, int n, int h) =
            t == null && n == 0 && h == 0
         || t |-> TreeNode{left: ?l, right: ?r} ** tree(l, ?nl, ?hl) ** tree(r, ?nr, ?hr)
            && n == nl + nr + 1 && h == max(hl, hr) + 1; @*/

    //@ requires tree(root, ?n, ?h);
    //@ ensures tree(root, n, h) && \result == h;
    static int mirrorAndMeasure(TreeNode root) {
        mirror(root);
        return height(root);
    }

    static void mirror(TreeNode node) {
        if (node == null) return;
        TreeNode tmp = node.left;
        node.left = node.right;
        node.right = tmp;
        mirror(node.left);
        mirror(node.right);
    }

    static int height(TreeNode node) {
        if (node == null) return 0;
        int left = height(node.left);
        int right = height(node.right);
        return left > right ? left + 1 : right + 1;
    }
}
