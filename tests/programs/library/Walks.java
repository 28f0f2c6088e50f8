import java.util.*;

// Code with no annotation that walks with an iterator, and level by level.
class Walks implements Iterable<Integer> {
    static class Link { int key; Link next; }
    static class Tree { Tree left, right; }

    Link first;

    public Iterator<Integer> iterator() {
        return new Iterator<Integer>() {
            Link at = first;
            public boolean hasNext() { return at != null; }
            public Integer next() { int key = at.key; at = at.next; return key; }
        };
    }

    int sum() {
        int sum = 0;
        for (int key : this) sum += key;
        return sum;
    }

    static int deepest(Tree root) {
        Queue<Tree> pending = new LinkedList<>();
        if (root != null) pending.add(root);
        int depth = 0;
        for (; !pending.isEmpty(); depth++) {
            for (int left = pending.size(); left > 0; left--) {
                Tree tree = pending.poll();
                if (tree.left != null) pending.add(tree.left);
                if (tree.right != null) pending.add(tree.right);
            }
        }
        return depth;
    }
}
