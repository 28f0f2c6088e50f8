/** Cells as type arguments of the program's own generic code. */
class TypeArguments {
    static class Node { int key; }
    static class Link<E> { E item; }
    static class Box<T> {
        final Link<T> link = new Link<>();
        void put(T item) { link.item = item; }
        T get() { return link.item; }
    }
    static class Either<T> { T item; }

    //@ requires n |-> Node{key: 1}; ensures \result == 2;
    static int aliases(Node n) { Box<Node> box = new Box<>(); box.put(n); box.get().key = 2; return n.key; }
    //@ requires n |-> Node{key: 1}; ensures \result == 1;
    static int badUnseen(Node n) { Box<Node> box = new Box<>(); box.put(n); box.get().key = 2; return n.key; }

    //@ requires true; ensures \result == 5;
    static int staysGeneric() { Either<Integer> e = new Either<>(); e.item = 5; return e.item; }
    //@ requires n |-> Node{key: 1}; ensures \result == 1;
    static int badSecondArgument(Node n) { Either<Node> e = new Either<>(); e.item = n; e.item.key = 2; return n.key; }
}
