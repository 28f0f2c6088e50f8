// A generic stack of comparable items, listed from the top down.
class LinkedStack<T extends Comparable<T>> {
    static class Frame<T> {
        final T value;
        Frame<T> below;
        Frame(T value, Frame<T> below) { this.value = value; this.below = below; }
    }

    private Frame<T> top;
    private int depth;

    /*@ pred frames(Frame<T> f, \seq<T> s) =
            f == null && s == []
         || f |-> Frame{value: ?v, below: ?b} ** frames(b, ?r) && v != null && s == [v] ++ r;

        pred stack(LinkedStack<T> st, \seq<T> s) =
            st |-> LinkedStack{top: ?f, depth: ?d} ** frames(f, s) && d == \size(s); @*/

    public boolean isEmpty() { return top == null; }

    public T peek() { return top.value; }

    public void push(T value) {
        top = new Frame<>(value, top);
        depth++;
    }

    public T pop() {
        if (isEmpty()) throw new IllegalStateException("stack underflow");
        T value = top.value;
        top = top.below;
        depth--;
        return value;
    }

    //@ requires stack(this, ?s) && \size(s) >= 2;
    //@ ensures stack(this, [s[1], s[0]] ++ \drop(s, 2));
    public void swapTop() {
        T a = pop();
        T b = pop();
        push(a);
        push(b);
    }

    //@ requires stack(this, ?s) && s != [];
    //@ ensures stack(this, s) && \result \in s && (\forall v \in s; v <= \result);
    public T largest() {
        T best = top.value;
        for (Frame<T> f = top.below; f != null; f = f.below) {
            if (f.value.compareTo(best) > 0) best = f.value;
        }
        return best;
    }

    // Sorts with one extra stack, so that the smallest item ends up on top.
    //@ requires stack(this, ?s);
    //@ ensures stack(this, ?t) && \sorted(t) && \bag(t) == \bag(s);
    public void sort() {
        LinkedStack<T> spare = new LinkedStack<>();
        while (!isEmpty()) {
            T value = pop();
            while (!spare.isEmpty() && spare.peek().compareTo(value) > 0) {
                push(spare.pop());
            }
            spare.push(value);
        }
        while (!spare.isEmpty()) {
            push(spare.pop());
        }
    }
}
