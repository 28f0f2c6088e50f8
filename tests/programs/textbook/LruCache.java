// An LRU cache between two sentinels: a hit moves to the front, and a miss may evict the last entry.
class LruCache {
    private static class Entry {
        int key, value;
        Entry prev, next;
        Entry(int key, int value) { this.key = key; this.value = value; }
    }

    private final Entry head = new Entry(0, 0);
    private final Entry tail = new Entry(0, 0);
    private final int capacity;
    private int size;

    LruCache(int capacity) {
        this.capacity = capacity;
        head.next = tail;
        tail.prev = head;
    }

    // n entries from x on, followed by the sentinel end, which is owned as well.
    /*@ pred entries(Entry x, Entry before, Entry end, int n) =
            x |-> Entry{prev: before, next: null} && x == end && n == 0
         || x |-> Entry{prev: before, next: ?q} ** entries(q, x, end, n - 1);

        pred cache(LruCache c, int n, int cap) =
            c |-> LruCache{head: ?h, tail: ?t, size: n, capacity: cap}
            ** h |-> Entry{prev: null, next: ?f} ** entries(f, h, t, n) && n <= cap; @*/

    //@ requires cache(this, ?n, ?cap) && cap > 0;
    //@ ensures cache(this, ?m, cap) && 1 <= m && n <= m && m <= n + 1;
    public void put(int key, int value) {
        Entry e = find(key);
        if (e != null) {
            e.value = value;
            unlink(e);
            addToFront(e);
            return;
        }
        if (size == capacity) {
            unlink(tail.prev);
            size--;
        }
        addToFront(new Entry(key, value));
        size++;
    }

    private Entry find(int key) {
        for (Entry e = head.next; e != tail; e = e.next) {
            if (e.key == key) return e;
        }
        return null;
    }

    private void unlink(Entry e) {
        e.prev.next = e.next;
        e.next.prev = e.prev;
    }

    private void addToFront(Entry e) {
        e.prev = head;
        e.next = head.next;
        head.next.prev = e;
        head.next = e;
    }
}
