class PadToSameLength {
    static class Digit {
        int val; Digit next;
        Digit(int val, Digit next) { this.val = val; this.next = next; }
    }
    static class Numeral { Digit first; }

    /*@ pred digits(Digit x, int n) = x == null && n == 0 || x |-> Digit{next: ?q} ** digits(q, n - 1);
        pred numeral(Numeral a, int n) = a |-> Numeral{first: ?f} ** digits(f, n); @*/

    //@ requires numeral(a, ?n) ** numeral(b, ?m);
    //@ ensures_exact numeral(a, max(n, m)) ** numeral(b, max(n, m));
    static void align(Numeral a, Numeral b) {
        int diff = width(a) - width(b);
        if (diff < 0) pad(a, -diff); else pad(b, diff);
    }

    static int width(Numeral a) {
        int w = 0;
        for (Digit d = a.first; d != null; d = d.next) w++;
        return w;
    }

    static void pad(Numeral a, int zeros) {
        while (zeros-- > 0) a.first = new Digit(0, a.first);
    }
}
