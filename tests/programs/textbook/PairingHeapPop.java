// Pairing heap (first child, next sibling), never empty, with its exact minimum: two-pass removal of the root.
class PairingHeapPop {
    static class Node {
        int key;
        Node child, sibling;
    }

    /*@ pred pairing(Node t, int n, int least) =
            t |-> Node{key: least, child: ?c, sibling: null} ** forest(c, n - 1, least);

        pred forest(Node t, int n, int lo) =
            t == null && n == 0
         || t |-> Node{key: ?k, child: ?c, sibling: ?s} ** forest(c, ?a, k) ** forest(s, ?b, lo)
            && lo <= k && n == a + b + 1; @*/

    //@ requires pairing(root, ?n, ?least) && n >= 2;
    //@ ensures pairing(\result, n - 1, ?second) && least <= second;
    static Node pop(Node root) {
        return combine(root.child);
    }

    static Node combine(Node first) {
        if (first.sibling == null) return first;
        Node second = first.sibling;
        Node rest = second.sibling;
        first.sibling = null;
        second.sibling = null;
        Node pair = link(first, second);
        return rest == null ? pair : link(pair, combine(rest));
    }

    static Node link(Node a, Node b) {
        if (a.key <= b.key) {
            b.sibling = a.child;
            a.child = b;
            return a;
        }
        a.sibling = b.child;
        b.child = a;
        return b;
    }
}
