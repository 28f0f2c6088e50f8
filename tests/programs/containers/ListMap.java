public class ListMap<K, V> {
    private static class Entry<K, V> {
        final K key;
        V value;
        Entry<K, V> next;
        Entry(K key, V value, Entry<K, V> next) { this.key = key; this.value = value; this.next = next; }
    }

    private Entry<K, V> entries;
    private int size;

    /*@ pred bindings(Entry e, int n) =
            e == null && n == 0
         || e |-> Entry{key: ?k, next: ?q} ** bindings(q, n - 1) && k != null;
        pred map(ListMap m, int n) = m |-> ListMap{entries: ?e, size: n} ** bindings(e, n); @*/

    //@ requires map(this, ?n) && key != null;
    //@ ensures map(this, ?m) && (m == n || m == n + 1);
    public V put(K key, V value) {
        Entry<K, V> e = find(key);
        if (e == null) {
            entries = new Entry<>(key, value, entries);
            size++;
            return null;
        }
        V old = e.value;
        e.value = value;
        return old;
    }

    //@ requires map(this, ?n);
    //@ ensures map(this, n);
    public V getOrDefault(K key, V fallback) {
        Entry<K, V> e = find(key);
        return e == null ? fallback : e.value;
    }

    //@ requires map(this, ?n);
    //@ ensures map(this, ?m) && n - 1 <= m && m <= n;
    public void remove(K key) {
        entries = remove(entries, key);
    }

    private Entry<K, V> find(K key) {
        for (Entry<K, V> e = entries; e != null; e = e.next) {
            if (e.key.equals(key)) return e;
        }
        return null;
    }

    private Entry<K, V> remove(Entry<K, V> e, K key) {
        if (e == null) return null;
        if (e.key.equals(key)) {
            size--;
            return e.next;
        }
        e.next = remove(e.next, key);
        return e;
    }
}
