import java.util.*;
import java.util.function.IntPredicate;

// Everyday code that mixes linked structures with arrays, collections, subclasses, exceptions and lambdas.
class Mixed {
    static class Link { int key; Link next; Link(int key, Link next) { this.key = key; this.next = next; } }
    static class Tree { int key; Tree left, right; }

    //@ requires \array(a, ?s);
    //@ ensures \array(a, s) && \result == (\sum k \in s; k);
    static int total(int[] a) {
        int sum = 0;
        for (int i = 0; i < a.length; i++) sum += a[i];
        return sum;
    }

    //@ requires \collection(values, ?s);
    //@ ensures \collection(values, s) ** keys_Link(\result, \reverse(s));
    static Link stacked(List<Integer> values) {
        Link top = null;
        for (int value : values) top = new Link(value, top);
        return top;
    }

    //@ requires keys_Link(head, ?s);
    //@ ensures keys_Link(head, s) && \result == !\distinct(s);
    static boolean repeats(Link head) {
        Set<Integer> seen = new HashSet<>();
        for (Link at = head; at != null; at = at.next) {
            if (!seen.add(at.key)) return true;
        }
        return false;
    }

    //@ requires keys_Link(head, ?s);
    //@ ensures keys_Link(head, \reverse(s));
    static void flipKeys(Link head) {
        Deque<Integer> held = new ArrayDeque<>();
        for (Link at = head; at != null; at = at.next) held.push(at.key);
        for (Link at = head; at != null; at = at.next) at.key = held.pop();
    }

    private static int count(Link head, IntPredicate test) {
        return head == null ? 0 : (test.test(head.key) ? 1 : 0) + count(head.next, test);
    }

    //@ requires keys_Link(head, ?s);
    //@ ensures keys_Link(head, s) && \result == \size((\filter k \in s; k > floor));
    static int above(Link head, int floor) { return count(head, key -> key > floor); }

    //@ requires tree_Tree(root, ?n);
    //@ ensures tree_Tree(root, n);
    static boolean holds(Tree root, int key) {
        Deque<Tree> open = new ArrayDeque<>();
        if (root != null) open.push(root);
        while (!open.isEmpty()) {
            Tree tree = open.pop();
            if (tree.key == key) return true;
            if (tree.left != null) open.push(tree.left);
            if (tree.right != null) open.push(tree.right);
        }
        return false;
    }

    private static Link last(Link head) {
        if (head == null) throw new NoSuchElementException();
        return head.next == null ? head : last(head.next);
    }

    //@ requires list_Link(head, ?n);
    //@ ensures list_Link(head, n) && (n > 0 || \result == fallback);
    static int lastOr(Link head, int fallback) {
        try {
            return last(head).key;
        } catch (NoSuchElementException empty) {
            return fallback;
        }
    }

    sealed interface Shape permits Leaf, Fork {}
    record Leaf(int weight) implements Shape {}
    record Fork(Shape left, Shape right) implements Shape {}

    //@ pred shape(Shape x, int leaves) = x |-> Leaf{} && leaves == 1 || x |-> Fork{left: ?l, right: ?r} ** shape(l, ?a) ** shape(r, leaves - a);

    //@ requires shape(x, ?n);
    //@ ensures shape(x, n) && \result == n - 1;
    static int forks(Shape x) {
        return x instanceof Fork fork ? 1 + forks(fork.left()) + forks(fork.right()) : 0;
    }

    //@ requires keys_Link(head, ?s);
    //@ ensures keys_Link(head, s) ** \collection(\result, \set(s));
    static Map<Integer, Integer> histogram(Link head) {
        Map<Integer, Integer> counts = new HashMap<>();
        for (Link at = head; at != null; at = at.next) counts.put(at.key, counts.getOrDefault(at.key, 0) + 1);
        return counts;
    }

    static int made;

    //@ requires Mixed.made |-> ?before ** list_Link(head, ?n);
    //@ ensures Mixed.made |-> before + n ** list_Link(head, n) ** list_Link(\result, n);
    static Link copy(Link head) {
        if (head == null) return null;
        made++;
        return new Link(head.key, copy(head.next));
    }
}
