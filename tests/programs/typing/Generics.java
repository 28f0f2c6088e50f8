import java.io.Serializable;
import java.util.*;
import static java.lang.Math.*;
import static java.util.Objects.requireNonNull;

// No entry here: the types, targets and constants of these expressions are compared with those of javac.
@SuppressWarnings({"unchecked", "rawtypes"})
class Generics<K extends Comparable<K>, V> {
    static class Box<T> {
        T item;
        Box<T> next;
        Box<Integer> count;
        Box() {}
        Box(T item) { this.item = item; }
        <U> Box(T item, U tag) { this(item); }
        T get() { return item; }
        <U extends T> U narrow(U value) { return value; }
        int put(T value) { return 1; }
        int put(int value) { return 2; }
        static <T> Box<T> of(T item) { return new Box<>(item); }
    }
    static class Names extends Box<String> { int put(String value) { return 3; } }
    static class Raw extends Box {}
    class Node { K key; V value; Node left; class Deep<W> { K key; W own; } }
    interface Shape extends Comparable<Shape> { int area(); static int none() { return 0; } int SIDES = 3; }
    abstract static class Square implements Shape { public int area() { return SIDES; } }
    enum Colour { RED, GREEN; static final int COUNT = 2; }
    record Point(int x, long y) { long sum() { return x + y; } }

    static <T> T same(T x) { return x; }
    static <T> T either(T a, T b) { return a; }
    static <T> T first(Box<T> box) { return box.item; }
    static <T> T firstOf(T[] items) { return items[0]; }
    static <T> T peek(Box<? extends T> box) { return box.item; }
    static <T> T fill(Box<? super T> box, T item) { return item; }
    static <T extends Comparable<T>> T least(T a, T b) { return a; }
    static <T extends Comparable<? super T>> T most(T a, T b) { return a; }
    static <T, U extends T> T widen(U value, T other) { return value; }
    static <T> Box<T> join(T item, Box<T> rest) { return rest; }
    static <T> Box<T> both(Box<T> a, Box<T> b) { return a; }
    static Box<String> names(Box<String> box) { return box; }

    static int f(Object x) { return 0; }
    static int f(Serializable x) { return 0; }
    static int f(Number x) { return 0; }
    static int f(Integer x) { return 0; }
    static int f(long x) { return 0; }
    static int f(char x) { return 0; }
    static int f(String x) { return 0; }
    static int f(Object[] x) { return 0; }
    static int f(Box<?> x) { return 0; }
    static int f(Names x) { return 0; }
    static int f(Shape x) { return 0; }
    static int g(int... x) { return 0; }
    static int g(long... x) { return 0; }
    static int g(String a, Object... x) { return 0; }
    static int g(String a, String b) { return 0; }
    static int h(Box<? extends Number> x) { return 0; }
    static int h(Object x) { return 0; }
    static <T> int k(T a, T b) { return 0; }
    static <T> int k(Box<T> a, T b) { return 0; }
    static int k(long a, long b) { return 0; }

    void inference(Box<Integer> ints, Box<? extends Number> some, Box<? super Long> sink, Box raw, Square square) {
        f(same(1)); f(same('c')); f(same("s")); f(same(1L)); f(same(ints)); f(same(new int[1])); f(same(square));
        f(either(1, 2)); f(either("s", null)); f(first(ints)); f(first(some)); f(peek(ints)); f(peek(some));
        f(firstOf(new String[1])); f(fill(sink, 1L)); f(least(1, 2)); f(least(square, square));
        f(most(square, square)); f(widen(1, (Number) 2L)); f(names(raw).item); f(names(null).item);
        f(Box.of(1).item); f(Box.<Number>of(1).item); f(new Box<>('c').item); f(new Box<>("s", 1).get());
        Box<Number> wide = Box.of(1);
        Box<Object> any = new Box<>(1);
        Box<? extends Number> open = new Box<>(1);
        var exact = Box.of(Box.of(1L));
        f(exact.item.item + 1); f(requireNonNull(ints).item); f(wide.narrow(1));
        f(first(Box.of(1))); f(first(new Box<>("s"))); f(join(1, Box.of(2)).item); f(join(1, Box.of(2L)).item == null ? 1 : 2);
        f(join((Number) 1, Box.of(2)).item); f(first(join('a', join('b', null)))); f(both(Box.of(1), wide).item);
        h(ints); h(some); h(raw); h(exact); h(new Names()); h(Box.of(1)); h(new Raw());
        k(1, 2); k(ints, 1); k(ints, "s"); k((Integer) 1, (Long) 2L); k("a", 1);
    }

    void members(Box<Long> longs, Box raw, Names names, Raw extended, Generics<String, Integer>.Node other, Node own) {
        longs.put(1); longs.put(1L); raw.put(1); raw.put(1L); names.put("s"); names.put('c'); extended.put("s");
        f(raw.count.item); f(longs.count.item); f(names.next.item); f(extended.item); f(names.get());
        f(other.left.key); f(other.value); f(own.left.value); f(own.key.compareTo(own.left.key));
        Node.Deep<Long> deep = null;
        f(deep.own); f(deep.key);
        f(Colour.RED); f(Colour.RED.ordinal()); f(Colour.GREEN.compareTo(Colour.RED) + Colour.COUNT);
        f(Shape.none() + Square.SIDES); f(own.equals(other)); f(own.toString());
    }

    <N extends Integer, S extends Number & Shape> void bounds(N n, S s, Box<? extends Integer> box, Box<?> any) {
        f(n + 1); f(n); f(-n); f(s.area()); f(s.intValue()); f(box.item + 1L); f(box.item); f(any.item); f(any.next);
        var item = box.item;
        f(item);
    }

    void choices(boolean c, byte b, short s, char ch, int i, Integer boxed, Character letter, Long big, Boolean flag) {
        final int small = 1;
        f(c ? b : s); f(c ? b : ch); f(c ? ch : 1); f(c ? ch : small); f(c ? ch : -1); f(c ? ch : i); f(c ? 1 : b);
        f(c ? 200 : b); f(c ? boxed : big); f(c ? letter : 0); f(c ? boxed : null); f(c ? null : 0);
        f(c ? (c ? 1 : null) : 2); h(c ? same(boxed) : 3); f(c ? "s" : null); f(c ? flag : true); f(c ? 1 : 2f);
        f(c ? "s" : 1); f((c ? boxed : boxed) + 1); f(c ? ch : 1L); f(true ? 'a' : 0); f(false ? 1 : 2L);
        Object any = c ? same(1) : 2L;
        String text = true ? "a" : "b";
        long wide = c ? same(boxed) : 1L;
        f("" + (c ? 1 : "s") + (true ? "a" : "b"));
    }

    void spreading(byte b, long l, int[] ints, String[] words) {
        g(); g(b); g(1, l); g(ints); g("a"); g("a", "b"); g("a", 1); g("a", words); g("a", "b", "c");
        f(words); f(ints); f(new int[1][]); f(b); f(1f); f(ints.length + ints[b]);
    }

    static final long BIG = 1 << 33, NEGATIVE = -1 >>> 1L, LONG = -1L >>> 65;
    static final char LETTER = 'a' + 1;
    static final float THIRD = 1f / 3;
    static final String TEXT = "t" + LETTER + BIG + true + (char) 66 + "\101\s\\u0041\u005c\u005c";
    static final int LOOP = Generics.OTHER + 1, OTHER = Generics.LOOP + 1;
    final short own = 7;

    void constants(Generics<K, V> other) {
        f(BIG + NEGATIVE + LONG); f(LETTER); f(+LETTER); f(THIRD * 3); f(TEXT); f(LOOP); f(own + 1); f(other.own + 1);
        h(System.in); f(Double.NaN);
        f(-1L >>> 1L); f(1 / 0); f(1.0 / 0); f(5 % -3); f(-5.5 % 2); f(0.1 + 0.2f); f((int) -1e30); f((char) -1.5); f((long) (0.0 / 0));
        f(~0xFFFF_FFFFL); f(0b101 ^ 017); f(-2147483648); f(- -1); f(Long.MIN_VALUE % -1); f((byte) 0x80 >> 33);
        f(1 < 2L == !false); f(true & 1.0 > 1); f((String) "s" == "s"); f((Object) "s"); f(Character.MAX_VALUE + 0);
        f(max(1, 2L)); f(abs('a')); f(floorMod(1L, 2)); f(min(1f, 2L)); f(Integer.valueOf('a')); f(Long.valueOf(1));
        f(String.valueOf((byte) 1)); f(new StringBuilder('a').append((short) 1).append(other).append(TEXT));
    }
}
