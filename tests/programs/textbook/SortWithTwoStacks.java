class SortWithTwoStacks {
    static class Node { int val; Node below; }

    /*@ pred stack(Node x, int n) = x == null && n == 0 || x |-> Node{below: ?q} ** stack(q, n - 1);
        pred ascending(Node x, int lo, int n) = x == null && n == 0
         || x |-> Node{val: ?v, below: ?q} ** ascending(q, v, n - 1) && lo <= v; @*/

    //@ requires stack(in, ?n);
    //@ ensures_exact ascending(\result, _, n);
    static Node sort(Node in) {
        Node out = null;
        while (in != null) {
            Node held = in;
            in = in.below;
            while (out != null && out.val < held.val) {
                Node top = out;
                out = top.below;
                top.below = in;
                in = top;
            }
            held.below = out;
            out = held;
        }
        return out;
    }
}
