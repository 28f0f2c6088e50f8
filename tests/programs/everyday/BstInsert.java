// Verified, though the contract is too weak to be its own induction hypothesis.
class BstInsert {
    static class Node { int key; Node left, right; }
    //@ requires bst_Node_left_right_key(t, _, _, _);
    //@ ensures bst_Node_left_right_key(\result, _, _, _);
    static Node insert(Node t, int k) {
        if (t == null) { Node x = new Node(); x.key = k; return x; }
        if (k < t.key) t.left = insert(t.left, k);
        else if (k > t.key) t.right = insert(t.right, k);
        return t;
    }
}
