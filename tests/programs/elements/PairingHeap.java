// A priority queue of integers as a pairing heap, with the least priority at the root.
class PairingHeap {
    static class HeapNode {
        HeapNode child, sibling;
        int priority;
        HeapNode(int priority) { this.priority = priority; }
    }

    private HeapNode root;
    private int size;

    /*@ pred forest(HeapNode n, \bag<int> b) =
            n == null && b == {}
         || n |-> HeapNode{child: ?c, sibling: ?s, priority: ?p} ** forest(c, ?under) ** forest(s, ?beside)
            && (\forall x \in under; p <= x) && b == under + beside + {p};

        pred pending(PairingHeap h, \bag<int> b) =
            h |-> PairingHeap{root: null, size: 0} && b == {}
         || h |-> PairingHeap{root: ?r, size: ?n} ** r |-> HeapNode{child: ?c, sibling: null, priority: ?p} ** forest(c, ?under)
            && (\forall x \in under; p <= x) && b == under + {p} && n == \size(b); @*/

    //@ requires pending(this, ?b);
    //@ ensures pending(this, b + {priority});
    public void insert(int priority) {
        root = link(root, new HeapNode(priority));
        size++;
    }

    //@ requires pending(this, ?b) && \size(b) > 0;
    //@ ensures pending(this, b - {\result}) && \result \in b && (\forall x \in b; \result <= x);
    public int extractMin() {
        if (root == null) throw new IllegalStateException("heap is empty");
        int least = root.priority;
        root = mergePairs(root.child);
        size--;
        return least;
    }

    private static HeapNode link(HeapNode a, HeapNode b) {
        if (a == null) return b;
        if (b == null) return a;
        if (a.priority <= b.priority) {
            b.sibling = a.child;
            a.child = b;
            return a;
        }
        a.sibling = b.child;
        b.child = a;
        return b;
    }

    private static HeapNode mergePairs(HeapNode first) {
        if (first == null || first.sibling == null) return first;
        HeapNode second = first.sibling;
        HeapNode rest = second.sibling;
        first.sibling = null;
        second.sibling = null;
        return link(link(first, second), mergePairs(rest));
    }
}
