/** A small map, as an unordered list of entries. Keys are never null. */
public class AssociationList<K, V> {
    private static final class Entry<K, V> {
        final K key;
        V value;
        Entry<K, V> next;

        Entry(K key, V value, Entry<K, V> next) {
            this.key = key;
            this.value = value;
            this.next = next;
        }
    }

    private Entry<K, V> first;
    private int size;

    /*@ pred entries(Entry e, int n) =
            e == null && n == 0
         || e |-> Entry{key: ?k, next: ?q} ** entries(q, n - 1) && k != null;

        pred map(AssociationList a, int n) =
            a |-> AssociationList{first: ?f, size: n} ** entries(f, n); @*/

    /** Binds the key to the value, and returns the value that it had, or null. */
    //@ requires map(this, ?n) && key != null;
    //@ ensures map(this, ?m) && m > 0 && (m == n || m == n + 1 && \result == null);
    public V put(K key, V value) {
        if (key == null) throw new IllegalArgumentException("null key");
        Entry<K, V> entry = find(key);
        if (entry != null) {
            V old = entry.value;
            entry.value = value;
            return old;
        }
        first = new Entry<>(key, value, first);
        size++;
        return null;
    }

    /** Looks the key up, and moves its entry to the front. */
    //@ requires map(this, ?n);
    //@ ensures map(this, n);
    public V getOrDefault(K key, V fallback) {
        for (Entry<K, V> prev = null, e = first; e != null; prev = e, e = e.next) {
            if (e.key.equals(key)) {
                if (prev != null) {
                    prev.next = e.next;
                    e.next = first;
                    first = e;
                }
                return e.value;
            }
        }
        return fallback;
    }

    /** Removes the entry of the key, if there is one. */
    //@ requires map(this, ?n) && key != null;
    //@ ensures map(this, ?m) && n - 1 <= m && m <= n;
    public void remove(K key) {
        if (key == null) throw new IllegalArgumentException("null key");
        first = without(first, key);
    }

    private Entry<K, V> find(K key) {
        Entry<K, V> e = first;
        while (e != null && !e.key.equals(key)) e = e.next;
        return e;
    }

    private Entry<K, V> without(Entry<K, V> e, K key) {
        if (e == null) return null;
        if (e.key.equals(key)) {
            size--;
            return e.next;
        }
        e.next = without(e.next, key);
        return e;
    }
}
