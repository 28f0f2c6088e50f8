// List with a sum: drop the zero entries of a ledger, then post one entry that brings the balance to zero.
class LedgerSettle {
    static class Entry {
        int amount;
        Entry next;
        Entry(int amount, Entry next) { this.amount = amount; this.next = next; }
    }

    /*@ pred ledger(Entry e, int n, int sum) =
            e == null && n == 0 && sum == 0
         || e |-> Entry{amount: ?v, next: ?q} ** ledger(q, n - 1, sum - v); @*/

    //@ requires ledger(first, ?n, ?sum);
    //@ ensures ledger(\result, ?m, 0) && 1 <= m && m <= n + 1;
    static Entry settle(Entry first) {
        Entry kept = dropZeros(first);
        return new Entry(-balance(kept), kept);
    }

    static Entry dropZeros(Entry e) {
        if (e == null) return null;
        if (e.amount == 0) return dropZeros(e.next);
        e.next = dropZeros(e.next);
        return e;
    }

    static int balance(Entry e) {
        int total = 0;
        for (; e != null; e = e.next) total += e.amount;
        return total;
    }
}
