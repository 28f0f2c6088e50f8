/** No predicate describes these structures, so each proof needs one that is read off the graphs. */
class Invented {
    // A list whose nodes point to their container.
    static class Folder { Page first; int pages, visits; }

    static class Page { Page next; Folder folder; }

    static void file(Folder folder) {
        Page page = new Page();
        page.folder = folder;
        page.next = folder.first;
        folder.first = page;
        folder.pages++;
    }

    //@ requires emp;
    static void pagesKnowTheirFolder(int n) {
        Folder folder = new Folder();
        for (int i = 0; i < n; i++) file(folder);
        for (Page page = folder.first; page != null; page = page.next) page.folder.visits++;
        assert folder.visits == folder.pages;
    }

    // A list of lists that are not empty.
    static class Word { int letters; Word next; }

    static class Line { Word words; Line next; }

    //@ requires emp;
    static int linesAreNotEmpty(int lines, int words) {
        Line text = null;
        for (int i = 0; i < lines; i++) {
            Line line = new Line();
            int j = 0;
            do {
                Word word = new Word();
                word.next = line.words;
                line.words = word;
            } while (++j < words);
            line.next = text;
            text = line;
        }
        int sum = 0;
        for (Line line = text; line != null; line = line.next) {
            Word last = line.words;
            while (last.next != null) last = last.next;
            sum += last.letters;
        }
        return sum;
    }

    // A tree with parent links, and in each node a list whose cells point to that node.
    static class Branch { int key; Branch left, right, parent; Leaf leaves; }

    static class Leaf { Leaf next; Branch branch; }

    static Branch grow(Branch parent, int depth, int leaves) {
        if (depth <= 0) return null;
        Branch branch = new Branch();
        branch.parent = parent;
        for (int i = 0; i < leaves; i++) {
            Leaf leaf = new Leaf();
            leaf.branch = branch;
            leaf.next = branch.leaves;
            branch.leaves = leaf;
        }
        branch.left = grow(branch, depth - 1, leaves);
        branch.right = grow(branch, depth - 2, leaves - 1);
        return branch;
    }

    static void inspect(Branch branch) {
        if (branch == null) return;
        for (Leaf leaf = branch.leaves; leaf != null; leaf = leaf.next) assert leaf.branch == branch;
        if (branch.left != null) assert branch.left.parent == branch;
        inspect(branch.left);
        inspect(branch.right);
    }

    //@ requires depth <= 4;
    static void leavesKnowTheirBranch(int depth, int leaves) { inspect(grow(null, depth, leaves)); }

    // A list of containers, each of which knows its size.
    static class Chip { Chip next; }

    static class Stack { Chip top; int height; }

    static class Seat { Stack stack; Seat next; }

    //@ requires emp;
    static void stacksKnowTheirHeight(int seats, int chips) {
        Seat table = null;
        for (int i = 0; i < seats; i++) {
            Seat seat = new Seat();
            seat.stack = new Stack();
            for (int j = 0; j < chips - i; j++) {
                Chip chip = new Chip();
                chip.next = seat.stack.top;
                seat.stack.top = chip;
                seat.stack.height++;
            }
            seat.next = table;
            table = seat;
        }
        for (Seat seat = table; seat != null; seat = seat.next) {
            Chip chip = seat.stack.top;
            for (int j = 0; j < seat.stack.height; j++) chip = chip.next;
            assert chip == null;
        }
    }

    // A ring whose cells all point to one object outside it.
    static class Game { int turns; }

    static class Player { Player next; Game game; }

    //@ requires emp;
    static void playersShareTheirGame(int n) {
        Player first = new Player();
        first.next = first;
        first.game = new Game();
        for (int i = 0; i < n; i++) {
            Player player = new Player();
            player.game = first.game;
            player.next = first.next;
            first.next = player;
        }
        for (Player player = first.next; player != first; player = player.next) player.game.turns++;
    }

    // A tree of any degree: a first child, siblings, and a parent that siblings share.
    static class Topic { Topic parent, child, sibling; }

    static Topic outline(Topic parent, int count) {
        if (count <= 0) return null;
        Topic topic = new Topic();
        topic.parent = parent;
        topic.child = outline(topic, count - 2);
        topic.sibling = outline(parent, count - 1);
        return topic;
    }

    static void visit(Topic topic, Topic parent) {
        if (topic == null) return;
        assert topic.parent == parent;
        visit(topic.child, topic);
        visit(topic.sibling, parent);
    }

    //@ requires count <= 6;
    static void siblingsShareTheirParent(int count) { visit(outline(null, count), null); }
}
