package shop.app;

import shop.core.Item;

class Till {
    //@ requires list(x, ?n);
    //@ ensures list(x, n) && \result == 2 * n;
    static int twice(Item x) {
        int first = Item.count(x);
        //@ assert list_Item(x, first) && n == first;
        return first + Item.count(x);
    }

    //@ requires list(x, ?n) && n > 0;
    //@ ensures list(x, n) && \result >= 0;
    static int free(Item x, int rounds) {
        int found = 0;
        search:
        //@ within shop.app.Till.free:
        //@   requires list_Item(x, ?n) && found >= 0;
        //@   ensures list_Item(x, n) && found' >= 0;
        for (int i = 0; i < rounds; i++) {
            //@ within shop.app.Till.free:
            //@   requires list_Item(at, ?n) && found >= 0;
            //@   ensures list_Item(at, n) && found' >= 0;
            for (Item at = x; at != null; at = at.next) {
                if (at.price < 0) break search;
                if (at.price == 0) found++;
            }
        }
        return found;
    }

    //@ requires x |-> Item{price: ?p};
    //@ ensures x |-> Item{price: p} && \result == p;
    //@ also
    //@ requires x == null;
    //@ ensures \result == 0;
    static int price(Item x) { return x == null ? 0 : x.price; }
}
