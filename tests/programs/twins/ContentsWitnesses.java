/** Existentials that stand only inside functions on collections. */
class ContentsWitnesses {
    // This only gives a name to some sequence, so that no unfolding of a list can help or hinder.
    /*@ pred any(\seq<int> s) = true; @*/

    // With a known front, the rest is dropped from the whole.
    //@ requires any(?s) && s != []; ensures exists \seq<int> v :: s == [s[0]] ++ v;
    static void rest() {}
    //@ requires any(?s); ensures exists \seq<int> v :: s == [s[0]] ++ v;
    static void badRest() {}

    // With a known back, the rest is taken from the whole.
    //@ requires any(?s) ** any(?t) && s == t ++ [a]; ensures exists \seq<int> v :: s == v ++ [a];
    static void front(int a) {}
    //@ requires any(?s) ** any(?t) && s == [a] ++ t; ensures exists \seq<int> v :: s == v ++ [a];
    static void badFront(int a) {}

    // With neither, the whole is cut where the facts join it.
    //@ requires any(?s) ** any(?t) ** any(?u) && s == t ++ u && t != [] && u != [];
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ w && v != [] && w != [];
    static void cut() {}
    //@ requires any(?s) ** any(?t) ** any(?u) && s == t ++ u && t != [];
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ w && v != [] && w != [];
    static void badCut() {}

    // An element between two parts has to be there.
    //@ requires any(?s) ** any(?t) ** any(?u) && s == t ++ [a] ++ u;
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ [a] ++ w;
    static void middle(int a) {}
    //@ requires any(?s) ** any(?t) ** any(?u) && s == t ++ [b] ++ u;
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ [a] ++ w;
    static void badMiddle(int a, int b) {}

    // The rest of a bag is a difference, which has to give the whole again.
    //@ requires any(?s) && a \in s; ensures exists \bag<int> m :: \bag(s) == m + {a};
    static void bagRest(int a) {}
    //@ requires any(?s); ensures exists \bag<int> m :: \bag(s) == m + {a};
    static void badBagRest(int a) {}

    // The rest of a set may be the whole.
    //@ requires any(?s) && a \in s; ensures exists \set<int> p :: \set(s) == p + {a} && a \in p;
    static void setRest(int a) {}
    //@ requires any(?s) && a \in s; ensures exists \set<int> p :: \set(s) == p + {a} && b \in p;
    static void badSetRest(int a, int b) {}

    // An element is sought among those that the state names.
    //@ requires any(?s) ** any(?t) && s == [a] ++ t && \sorted(s);
    //@ ensures exists int e :: e \in s && (\forall k \in s; e <= k);
    static void element(int a) {}
    //@ requires any(?s) && \sorted(s); ensures exists int e :: e \in s && (\forall k \in s; e <= k);
    static void badElement() {}

    // The size of a witness is that of a real collection.
    //@ requires any(?s) && a == \size(s); ensures exists \seq<int> v :: v == s && \size(v) == a;
    static void size(int a) {}
    //@ ensures exists \seq<int> v :: \size(v) == a;
    static void badSize(int a) {}

    // A witness cannot be made of itself.
    //@ requires any(?s); ensures exists \seq<int> v :: v == [a] ++ s;
    static void circular(int a) {}
    //@ ensures exists \seq<int> v :: v == [a] ++ v;
    static void badCircular(int a) {}

    // An unknown element at an end is the one that the whole has there.
    //@ requires any(?s) && s != []; ensures exists int e, \seq<int> v :: s == [e] ++ v;
    static void first() {}
    //@ requires any(?s); ensures exists int e, \seq<int> v :: s == [e] ++ v;
    static void badFirst() {}

    // The whole is cut where a piece has the size that is asked of it.
    //@ requires any(?s) && 0 <= i && i <= \size(s);
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ w && \size(v) == i;
    static void cutAt(int i) {}
    //@ requires any(?s) && 0 <= i && i <= \size(s) + 1;
    //@ ensures exists \seq<int> v, \seq<int> w :: s == v ++ w && \size(v) == i;
    static void badCutAt(int i) {}
}
