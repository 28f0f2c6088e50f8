// Braun tree (the left side has as many nodes as the right, or one more): push a range of values at the front.
class BraunPush {
    static class Node {
        int value;
        Node left, right;
        Node(int value) { this.value = value; }
    }

    /*@ pred braun(Node t, int n) =
            t == null && n == 0
         || t |-> Node{left: ?l, right: ?r} ** braun(l, ?a) ** braun(r, ?b)
            && b <= a && a <= b + 1 && n == a + b + 1; @*/

    //@ requires braun(t, ?n) && from <= to;
    //@ ensures braun(\result, n + to - from);
    static Node pushRange(Node t, int from, int to) {
        for (int value = from; value < to; value++) t = push(t, value);
        return t;
    }

    static Node push(Node t, int value) {
        if (t == null) return new Node(value);
        Node grown = push(t.right, t.value);
        t.value = value;
        t.right = t.left;
        t.left = grown;
        return t;
    }
}
