// Right verdict: bug. It fails only on a long list.
class Links {
    static class Link { int key; Link prev, next; }

    //@ requires dll(x, null, ?n);
    //@ ensures dll(x, null, n);
    static void cutAtBatch(Link x) {
        for (int seen = 0; x != null; x = x.next) if (seen++ == 4096) x.prev = null;
    }
}
