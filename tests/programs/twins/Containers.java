import java.util.*;

/** The collections of `java.util`, and loops over a worklist. */
class Containers {
    static class Node { int key; Node left, right; }
    static class Equal { @Override public boolean equals(Object o) { return true; } @Override public int hashCode() { return 0; } }

    //@ requires \collection(c, [4, 5]); ensures \collection(c, [4]);
    static void byPosition(List<Integer> c) { c.remove(1); }
    //@ requires \collection(c, [1, 5]); ensures \collection(c, [5]);
    static void badByPosition(List<Integer> c) { c.remove(1); }
    //@ requires \collection(c, [1, 5]); ensures \collection(c, [5]);
    static void byValue(List<Integer> c) { c.remove(Integer.valueOf(1)); }
    //@ requires \collection(c, [1]); ensures \result;
    static boolean badOtherBox(List<Integer> c) { return c.contains(1L); }

    //@ requires true; ensures \collection(\result, [2, 1]);
    static Deque<Integer> pushes() { Deque<Integer> d = new ArrayDeque<>(); d.push(1); d.push(2); return d; }
    //@ requires true; ensures \collection(\result, [2, 1]);
    static Stack<Integer> badPushes() { Stack<Integer> d = new Stack<>(); d.push(1); d.push(2); return d; }
    //@ requires \collection(c, ?s); ensures true;
    static int badEmpty(Queue<Integer> c) { return c.poll(); }

    static class Lists { List<Integer> make() { return new ArrayList<>(); } }
    static class Stacks extends Lists { Stack<Integer> make() { return new Stack<>(); } }
    //@ requires true; ensures \result == 2;
    static int badStackAsList() {
        Lists maker = new Stacks();
        try { return maker.make().get(0); } catch (ArrayIndexOutOfBoundsException e) { return 1; } catch (RuntimeException e) { return 2; }
    }

    //@ requires true; ensures \collection(\result, [3]);
    static List<Integer> raw() { List<Integer> c = new ArrayList(); c.add(3); return c; }

    //@ requires true; ensures true;
    static void takesNull() { Queue<Node> q = new LinkedList<>(); q.add(null); }
    //@ requires true; ensures true;
    static void badTakesNull() { Queue<Node> q = new ArrayDeque<>(); q.add(null); }
    //@ requires \collection(q, _); ensures true;
    static void badAnyQueue(Queue<Node> q) { q.add(null); }

    //@ requires true; ensures \result == 2;
    static int identities() { Set<Node> s = new HashSet<>(); s.add(new Node()); s.add(new Node()); return s.size(); }
    //@ requires true; ensures \result == 2;
    static int badEquals() { Set<Equal> s = new HashSet<>(); s.add(new Equal()); s.add(new Equal()); return s.size(); }

    //@ requires a != b; ensures \result == 5;
    static int maps(int a, int b) { Map<Integer, Integer> m = new HashMap<>(); m.put(a, 5); m.put(b, 6); return m.get(a); }
    //@ requires true; ensures \result == 5;
    static int badMaps(int a, int b) { Map<Integer, Integer> m = new HashMap<>(); m.put(a, 5); m.put(b, 6); return m.get(a); }

    //@ requires \collection(from, ?s) ** \collection(to, []); ensures \collection(to, s);
    static void copies(List<Integer> from, List<Integer> to) { for (int value : from) to.add(value); }
    //@ requires \collection(c, _); ensures true;
    static void badUndoneChange(List<Integer> c) { for (int value : c) { c.add(value); c.remove(c.size() - 1); } }

    //@ requires tree(root, ?n) && root != null; ensures tree(root, n);
    static void lends(Node root) {
        Queue<Node> pending = new ArrayDeque<>();
        pending.add(root);
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            if (node.left != null) pending.add(node.left);
            if (node.right != null) pending.add(node.right);
        }
    }
    //@ requires tree(root, ?n) && root != null; ensures tree(root, n);
    static void badLends(Node root) {
        Queue<Node> pending = new ArrayDeque<>();
        pending.add(root);
        //@ within badLends: requires \collection(pending, ?s) ** (\each x \in s; tree(x, _) && x != null); ensures true;
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            if (node.left != null) pending.add(node.left);
            node.right = null;
        }
    }
    //@ requires tree(root, ?n) && root != null; ensures tree(root, n) ** tree(\result, _);
    static Node badLentAndReturned(Node root) {
        Queue<Node> pending = new ArrayDeque<>();
        pending.add(root);
        Node last = null;
        //@ within badLentAndReturned:
        //@   requires \collection(pending, ?s) ** (\each x \in s; tree(x, _)) ** tree(last, _); ensures tree(last', _);
        while (!pending.isEmpty()) last = pending.remove();
        return last;
    }
    //@ requires tree(root, _); ensures \collection(\result, ?s) ** (\each x \in s; tree(x, _));
    static List<Node> badJoinedTwice(Node root) { List<Node> c = new ArrayList<>(); c.add(root); c.add(root); return c; }
}
