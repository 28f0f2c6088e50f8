class Stack {
    static class Node { int key; Node next; }

    private Node top;
    private int size;

    void push(int key) {
        Node node = new Node();
        node.key = key;
        node.next = top;
        top = node;
        size++;
    }

    int get(int depth) {
        Node at = top;
        while (depth-- > 0) at = at.next;
        return at.key;
    }
}
