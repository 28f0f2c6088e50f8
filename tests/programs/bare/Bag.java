// A generic container with a size field, and no annotation.
public class Bag<T> {
    private class Link {
        T item;
        Link rest;
    }

    private Link first;
    private int count;

    public void add(T item) {
        Link link = new Link();
        link.item = item;
        link.rest = first;
        first = link;
        count++;
    }

    public T take() {
        if (count == 0) throw new IllegalStateException("the bag is empty");
        T item = first.item;
        first = first.rest;
        count--;
        return item;
    }

    public T get(int index) {
        Link at = first;
        for (int i = 0; i < index; i++) at = at.rest;
        return at.item;
    }

    public void reverse() {
        Link done = null;
        while (first != null) {
            Link next = first.rest;
            first.rest = done;
            done = first;
            first = next;
        }
        first = done;
    }

    public Object[] toArray() {
        return new Object[count];
    }
}
