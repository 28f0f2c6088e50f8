// A set of integers in an unbalanced binary search tree.
class IntTreeSet {
    static class TreeNode {
        TreeNode left;
        int value;
        TreeNode right;
        TreeNode(int value) { this.value = value; }
    }

    private int count;
    private TreeNode root;

    /*@ pred ordered(TreeNode n, \set<int> s) =
            n == null && s == {}
         || n |-> TreeNode{left: ?l, value: ?v, right: ?r} ** ordered(l, ?below) ** ordered(r, ?above)
            && (\forall x \in below; x < v) && (\forall y \in above; y > v) && s == below + above + {v};

        pred members(IntTreeSet t, \set<int> s) =
            t |-> IntTreeSet{count: ?c, root: ?r} ** ordered(r, s) && c == \size(s); @*/

    // The least member that is at least the bound.
    //@ requires members(this, ?s) && (\exists x \in s; x >= bound);
    //@ ensures members(this, s) && \result \in s && \result >= bound && (\forall y \in s; y < bound || \result <= y);
    public int ceiling(int bound) {
        TreeNode best = null;
        TreeNode node = root;
        while (node != null) {
            if (node.value >= bound) {
                best = node;
                node = node.left;
            } else {
                node = node.right;
            }
        }
        if (best == null) throw new IllegalArgumentException("no such member");
        return best.value;
    }

    //@ requires members(this, ?s);
    //@ ensures members(this, s) && \result == \size((\filter x \in s; low <= x && x <= high));
    public int countBetween(int low, int high) {
        return countIn(root, low, high);
    }

    private static int countIn(TreeNode node, int low, int high) {
        if (node == null) return 0;
        if (node.value < low) return countIn(node.right, low, high);
        if (node.value > high) return countIn(node.left, low, high);
        return 1 + countIn(node.left, low, high) + countIn(node.right, low, high);
    }

    //@ requires ordered(node, ?s);
    //@ ensures ordered(\result, (\filter x \in s; low <= x && x <= high));
    static TreeNode trim(TreeNode node, int low, int high) {
        if (node == null) return null;
        if (node.value < low) return trim(node.right, low, high);
        if (node.value > high) return trim(node.left, low, high);
        node.left = trim(node.left, low, high);
        node.right = trim(node.right, low, high);
        return node;
    }
}
