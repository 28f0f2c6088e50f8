/** Records, enums and `switch` expressions. */
class RecordsAndEnums {
    record Range(int lo, int hi) {
        Range {
            if (lo > hi) throw new IllegalArgumentException();
            if (lo < 0) lo = 0;
        }
        Range(int only) { this(only, only); }
    }

    record Odd(int n) {
        @Override public int n() { return n + 1; }
    }

    enum Suit { CLUBS, HEARTS, SPADES }

    //@ requires n >= -1; ensures \result |-> Range{lo: 0, hi: n};
    static Range compact(int n) { return new Range(-1, n); }
    //@ requires n >= -1; ensures \result |-> Range{lo: -1};
    static Range badCompact(int n) { return new Range(-1, n); }
    //@ requires n >= -2; ensures true;
    static Range badRefused(int n) { return new Range(-1, n); }

    //@ requires true; ensures \result == 7;
    static int accessor() { return new Range(3).hi() + new Odd(3).n(); }
    //@ requires o |-> Odd{n: 3}; ensures \result == 3;
    static int badAccessor(Odd o) { return o.n(); }
    //@ requires true; ensures !\result;
    static boolean badEquals() { return new Range(1).equals(new Range(1)); }

    //@ requires s != null; ensures 0 <= \result && \result <= 2;
    static int ordinal(Suit s) { return s.ordinal(); }
    //@ requires s != null; ensures \result < 2;
    static int badOrdinal(Suit s) { return s.ordinal(); }
    //@ requires true; ensures \result == -2;
    static int order() { return Suit.CLUBS.compareTo(Suit.SPADES); }
    //@ requires s != null; ensures \result;
    static boolean badConstants(Suit s) { return s == Suit.CLUBS || s == Suit.HEARTS; }

    //@ requires s != null; ensures \result > 0;
    static int exhaustive(Suit s) { return switch (s) { case CLUBS, SPADES -> 1; case HEARTS -> 2; }; }
    //@ requires true; ensures true;
    static int badNullSelector(Suit s) { return switch (s) { case CLUBS -> 1; default -> 2; }; }

    //@ requires true; ensures \result == (k == 1 ? 3 : k == 2 ? 0 : 2);
    static int falls(int k) {
        int n = 0;
        return switch (k) { case 1: n++; default: n += 2; yield n; case 2: yield n; };
    }
    //@ requires k == 1; ensures \result == 1;
    static int badFalls(int k) { int n = 0; return switch (k) { case 1: n++; default: n += 2; yield n; }; }
    //@ requires k == 1; ensures \result == 3;
    static int badRuleFalls(int k) { int n = 0; switch (k) { case 1 -> n++; default -> n += 2; } return n; }

    //@ requires true; ensures \result == 6;
    static int operandsFirst() { int n = 1; return n + switch (n) { default -> { n = 5; yield n; } }; }
    //@ requires true; ensures \result == 10;
    static int badOperandsFirst() { int n = 1; return n + switch (n) { default -> { n = 5; yield n; } }; }
}
