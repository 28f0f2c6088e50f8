// Rope whose inner nodes store the length of their left side: cut it to a prefix and put a suffix after it.
class RopeTruncate {
    static class Rope {
        int weight;
        Rope left, right;
        Rope(int weight, Rope left, Rope right) { this.weight = weight; this.left = left; this.right = right; }
    }

    /*@ pred rope(Rope t, int len) =
            t |-> Rope{weight: len, left: null, right: null} && len >= 1
         || t |-> Rope{weight: ?w, left: ?l, right: ?r} ** rope(l, w) ** rope(r, len - w); @*/

    //@ requires rope(text, ?n) ** rope(suffix, ?m) && 1 <= keep && keep <= n;
    //@ ensures rope(\result, keep + m);
    static Rope abbreviate(Rope text, int keep, Rope suffix) {
        return concat(prefix(text, keep), suffix);
    }

    static Rope prefix(Rope t, int keep) {
        if (t.left == null) {
            t.weight = keep;
            return t;
        }
        if (keep <= t.weight) return prefix(t.left, keep);
        t.right = prefix(t.right, keep - t.weight);
        return t;
    }

    static Rope concat(Rope a, Rope b) { return new Rope(length(a), a, b); }

    static int length(Rope t) {
        int total = 0;
        for (; t != null; t = t.right) total += t.weight;
        return total;
    }
}
