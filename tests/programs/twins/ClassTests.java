/** `instanceof`, patterns and casts: a cell knows its class, and nothing else does. */
class ClassTests {
    interface Marked {}
    abstract static class Item { Item next; }
    static class Plain extends Item {}
    static class Heavy extends Item implements Marked { int weight; }
    static class Heavier extends Heavy {}

    /*@ pred items(Item x) = x == null || x |-> Plain{next: ?q} ** items(q) || x |-> Heavier{next: ?q} ** items(q);
        pred heavies(Item x) = x == null || x |-> Heavier{next: ?q} ** heavies(q); @*/

    //@ requires x |-> Heavier{}; ensures \result;
    static boolean below(Item x) { return x instanceof Heavy && x instanceof Marked && !(x instanceof Plain); }
    //@ requires x |-> Heavy{}; ensures \result;
    static boolean badBelow(Item x) { return x instanceof Heavier; }
    //@ requires heavies(x); ensures \result == (x != null);
    static boolean orNull(Item x) { return x instanceof Heavy; }
    //@ requires heavies(x); ensures \result;
    static boolean badOrNull(Item x) { return x instanceof Item; }

    // The object is of some class below Item, which the formula does not tell.
    //@ requires x |-> Item{}; ensures !\result;
    static boolean badVague(Item x) { return x instanceof Plain; }
    //@ requires x != null; ensures !\result;
    static boolean badUnowned(Item x) { return x instanceof Plain; }

    //@ requires items(x); ensures items(x);
    static int guarded(Item x) { return x instanceof Heavy ? ((Heavy) x).weight : 0; }
    //@ requires items(x); ensures items(x);
    static int badGuarded(Item x) { return x != null ? ((Heavy) x).weight : 0; }
    //@ requires heavies(x); ensures \result == x;
    static Heavy cast(Item x) { return (Heavy) x; }
    //@ requires x |-> Plain{}; ensures true;
    static void badUnusedCast(Item x) { Marked m = (Marked) x; }

    //@ requires x |-> Heavy{weight: 4} || x |-> Plain{}; ensures \result == 4 || \result == 0;
    static int pattern(Item x) { if (!(x instanceof Heavy h)) return 0; x = null; return h.weight; }
    //@ requires x |-> Heavy{weight: 4} || x |-> Plain{}; ensures \result == 4;
    static int badPattern(Item x) { if (!(x instanceof Heavy h)) return 0; return h.weight; }

    static class Scale {
        Heavy h;

        // Where the pattern has not matched, its name is the field's again.
        //@ requires this |-> Scale{h: null} ** x |-> Heavy{}; ensures \result == x;
        Heavy badScope(Item x) { if (x instanceof Heavy h) h.weight++; return h; }
    }

    //@ requires items(x); ensures items(x);
    static void skip(Item x) { while (x instanceof Heavy h) x = h.next; }

    //@ requires true; ensures \result == (o != null);
    static boolean anything(Object o) { return o instanceof Object; }
    //@ requires o != null; ensures \result;
    static boolean badAnything(Object o) { return o instanceof String; }
}
