/** An invented predicate is a guess: a role that fails only beyond the tests proves nothing. */
class Invention {
    static class Link { Link after, first; }

    //@ requires emp;
    static void chain(int n) {
        Link head = new Link(), end = head;
        head.first = head;
        for (int i = 0; i < n; i++) { end.after = new Link(); end = end.after; end.first = head; }
        for (Link at = head; at != null; at = at.after) assert at.first == head;
    }
    //@ requires emp;
    static void badChain(int n) {
        Link head = new Link(), end = head;
        head.first = head;
        for (int i = 0; i < n; i++) { end.after = new Link(); end = end.after; if (i * i != 998001) end.first = head; }
        for (Link at = head; at != null; at = at.after) assert at.first == head;
    }
}
