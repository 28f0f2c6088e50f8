class StockWithdraw {
    static class Lot { int units; Lot next; }
    Lot lots;
    int onHand;

    /*@ pred lots(Lot x, int s) = x == null && s == 0
         || x |-> Lot{units: ?u, next: ?q} ** lots(q, s - u) && u > 0;
        pred stock(StockWithdraw w, int s) = w |-> StockWithdraw{lots: ?x, onHand: s} ** lots(x, s); @*/

    //@ requires stock(this, ?s) && wanted >= 0;
    //@ ensures_exact stock(this, s - \result) && \result == min(s, wanted);
    int withdraw(int wanted) {
        int got = 0;
        while (got < wanted && lots != null) {
            Lot first = lots;
            int take = Math.min(first.units, wanted - got);
            first.units -= take;
            got += take;
            if (first.units == 0) {
                lots = first.next;
                //@ free first;
            }
        }
        onHand -= got;
        return got;
    }
}
