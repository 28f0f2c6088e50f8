// Perfect binary tree, with the height as the predicate's first parameter: add a level and measure the left spine.
class PerfectGrow {
    static class Node { Node left, right; }

    /*@ pred perfect(int h, Node t) =
            t |-> Node{left: null, right: null} && h == 1
         || t |-> Node{left: ?l, right: ?r} ** perfect(h - 1, l) ** perfect(h - 1, r); @*/

    //@ requires perfect(?h, t);
    //@ ensures perfect(h + 1, t) && \result == h + 1;
    static int addLevel(Node t) {
        sprout(t);
        return depth(t);
    }

    static void sprout(Node t) {
        if (t.left == null) {
            t.left = new Node();
            t.right = new Node();
        } else {
            sprout(t.left);
            sprout(t.right);
        }
    }

    static int depth(Node t) {
        int levels = 0;
        while (t != null) {
            levels++;
            t = t.left;
        }
        return levels;
    }
}
