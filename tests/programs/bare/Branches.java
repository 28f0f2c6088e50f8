// Functions on binary trees, with no annotation.
class Branches {
    int label;
    Branches low, high;

    static int size(Branches t) {
        return t == null ? 0 : size(t.low) + 1 + size(t.high);
    }

    static void mirror(Branches t) {
        if (t == null) return;
        Branches low = t.low;
        t.low = t.high;
        t.high = low;
        mirror(t.low);
        mirror(t.high);
    }

    static int least(Branches t) {
        while (t.low != null) t = t.low;
        return t.label;
    }
}
