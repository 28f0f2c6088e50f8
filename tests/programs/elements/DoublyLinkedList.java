// A doubly linked list of integers that knows both of its ends and its length.
class DoublyLinkedList {
    static class Item {
        Item next;
        Item previous;
        int data;
        Item(int data) { this.data = data; }
    }

    private Item first;
    private Item last;
    private int length;

    /*@ pred linked(Item x, Item back, Item end, \seq<int> s) =
            x == null && end == back && s == []
         || x |-> Item{next: ?n, previous: back, data: ?d} ** linked(n, x, end, ?r) && s == [d] ++ r;

        pred holds(DoublyLinkedList list, \seq<int> s) =
            list |-> DoublyLinkedList{first: ?f, last: ?l, length: ?n} ** linked(f, null, l, s) && n == \size(s); @*/

    //@ requires holds(this, ?s) && \size(s) > 0;
    //@ ensures holds(this, ?t) && s == t ++ [\result];
    public int removeLast() {
        if (last == null) throw new IllegalStateException("list is empty");
        int data = last.data;
        last = last.previous;
        if (last == null) {
            first = null;
        } else {
            last.next = null;
        }
        length--;
        return data;
    }

    //@ requires holds(this, ?s) && 0 <= index && index < \size(s);
    //@ ensures holds(this, \take(s, index) ++ [data] ++ \drop(s, index + 1)) && \result == s[index];
    public int set(int index, int data) {
        Item item = itemAt(index);
        int old = item.data;
        item.data = data;
        return old;
    }

    // Walks from the nearer end.
    private Item itemAt(int index) {
        Item item;
        if (index < length / 2) {
            item = first;
            for (int i = 0; i < index; i++) item = item.next;
        } else {
            item = last;
            for (int i = length - 1; i > index; i--) item = item.previous;
        }
        return item;
    }

    //@ requires holds(this, ?s);
    //@ ensures holds(this, \reverse(s));
    public void flip() {
        Item current = first;
        while (current != null) {
            Item following = current.next;
            current.next = current.previous;
            current.previous = following;
            current = following;
        }
        Item oldFirst = first;
        first = last;
        last = oldFirst;
    }
}
