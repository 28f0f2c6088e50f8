import java.util.*;

/** Iterators, the views of maps, sorted collections and sorting. */
class Walks {
    //@ requires \collection(c, [4, 5]); ensures \collection(c, [5]) && \result == 5;
    static int removes(List<Integer> c) { Iterator<Integer> it = c.iterator(); it.next(); it.remove(); return it.next(); }
    //@ requires \collection(c, [4, 5]); ensures true;
    static void badRemovesTwice(List<Integer> c) { Iterator<Integer> it = c.iterator(); it.next(); it.remove(); it.remove(); }
    //@ requires \collection(c, [4, 5]); ensures true;
    static int badChanged(List<Integer> c) { Iterator<Integer> it = c.iterator(); it.next(); c.add(6); return it.next(); }
    //@ requires \collection(c, [4, 5]); ensures true;
    static int badOtherIterator(List<Integer> c) {
        Iterator<Integer> a = c.iterator(), b = c.iterator();
        a.next(); a.remove();
        return b.next();
    }
    //@ requires \collection(c, ?s) && \size(s) > 0; ensures \result == s[0];
    static int first(Deque<Integer> c) { return c.iterator().next(); }
    //@ requires \collection(c, _); ensures true;
    static int badFirst(Deque<Integer> c) { return c.iterator().next(); }
    //@ requires \collection(c, [4]) ** \collection(d, []); ensures true;
    static int badAssigned(List<Integer> c, List<Integer> d) { Iterator<Integer> it = c.iterator(); it = d.iterator(); return it.next(); }
    //@ requires \collection(c, _); ensures true;
    static void dropsOdd(List<Integer> c) { for (Iterator<Integer> it = c.iterator(); it.hasNext(); ) if (it.next() % 2 != 0) it.remove(); }

    //@ requires \collection(c, ?s) && \size(s) > 0; ensures \result \in s;
    static int member(Set<Integer> c) { return c.iterator().next(); }
    //@ requires \collection(c, {1, 17}); ensures \result == 1;
    static int badOrder(Set<Integer> c) { return c.iterator().next(); }
    //@ requires \collection(m, _); ensures true;
    static int keys(Map<Integer, Integer> m) { int sum = 0; for (int k : m.keySet()) sum += m.get(k); return sum; }
    //@ requires \collection(m, _); ensures true;
    static int badKeys(Map<Integer, Integer> m) { int sum = 0; for (int k : m.keySet()) sum += m.get(k + 1); return sum; }
    //@ requires true; ensures \result == 10;
    static int entries() {
        Map<Integer, Integer> m = new HashMap<>();
        m.put(3, 5);
        for (var e : m.entrySet()) { m.put(3, 7); return e.getKey() + e.getValue(); }
        return 0;
    }
    //@ requires true; ensures \result == 5;
    static int badValues() {
        Map<Integer, Integer> m = new HashMap<>();
        m.put(3, 5); m.putIfAbsent(3, 6); m.put(3, m.get(3) + 1);
        for (int v : m.values()) return v;
        return 5;
    }
    //@ requires \collection(c, {1, 2}); ensures true;
    static void badGrows(Set<Integer> c) { for (int k : c) c.add(k + 10); }

    //@ requires true; ensures \result == 2;
    static int least() { PriorityQueue<Integer> q = new PriorityQueue<>(); q.add(3); q.add(2); q.add(2); q.poll(); return q.peek(); }
    //@ requires true; ensures \result == 3;
    static int badQueue() { Queue<Long> q = new PriorityQueue<>(); q.add(3L); q.add(2L); return (int) (long) q.poll(); }
    //@ requires \collection(m, ?s) && 4 \in s; ensures \result >= 4;
    static int greatest(TreeMap<Integer, String> m) { return m.lastKey(); }
    //@ requires \collection(m, _); ensures true;
    static int badGreatest(TreeMap<Integer, String> m) { return m.lastKey(); }
    //@ requires true; ensures \result == 2;
    static int badComparator() { TreeSet<Integer> s = new TreeSet<>((a, b) -> b - a); s.add(2); s.add(3); return s.first(); }

    //@ requires \collection(c, ?s); ensures \collection(c, ?t) && \sorted(t) && \bag(t) == \bag(s);
    static void sorts(List<Integer> c) { Collections.sort(c); }
    //@ requires \collection(c, ?s); ensures \collection(c, ?t) && \sorted(t);
    static void badSorts(List<Integer> c) { Collections.sort(c); Collections.reverse(c); }
    //@ requires \array(a, ?s) && \size(s) > 1; ensures \result <= 0;
    static int gap(int[] a) { Arrays.sort(a); return a[0] - a[1]; }
    //@ requires \array(a, ?s) && \size(s) > 1; ensures \result == s[0];
    static int badGap(int[] a) { Arrays.sort(a); return a[0]; }
    //@ requires true; ensures \collection(\result, [2, 1]);
    static List<Integer> listed() { List<Integer> c = new ArrayList<>(Arrays.asList(1, 2)); Collections.swap(c, 0, 1); return c; }
    //@ requires true; ensures true;
    static void badFixedSize() { List<Integer> c = Arrays.asList(1, 2); c.add(3); }
}
