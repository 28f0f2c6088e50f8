class BinaryCounterAdd {
    static class Bit { boolean one; Bit higher; }

    /*@ pred number(Bit x, int v) = x == null && v == 0
         || x |-> Bit{one: false, higher: ?q} ** number(q, ?w) && v == 2 * w
         || x |-> Bit{one: true, higher: ?q} ** number(q, ?w) && v == 2 * w + 1; @*/

    //@ requires number(x, ?v);
    //@ ensures number(_, v + 2) && \result == v + 2;
    static int plusTwo(Bit x) { return value(increment(increment(x))); }

    static Bit increment(Bit x) {
        if (x == null) x = new Bit();
        if (x.one) x.higher = increment(x.higher);
        x.one = !x.one;
        return x;
    }

    static int value(Bit x) { return x == null ? 0 : 2 * value(x.higher) + (x.one ? 1 : 0); }
}
