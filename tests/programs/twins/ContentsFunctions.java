/** What each function on collections means, at its edges. */
class ContentsFunctions {
    static class Node { Node next; }

    // `any` only gives a name to some sequence, so that no unfolding of a list can help or hinder.
    /*@ pred any(\seq<int> s) = true;
        pred cells(Node x, \seq<Node> s) =
            x == null && s == [] || x |-> Node{next: ?q} ** cells(q, ?t) && s == [x] ++ t; @*/

    // Literal: a set has an element once, however often it is written.
    //@ requires a != b; ensures \size(\set([a, b])) == 2;
    static void literal(int a, int b) {}
    //@ ensures \size(\set([a, b])) == 2;
    static void badLiteral(int a, int b) {}

    // Join: the order of sequences counts, and that of bags does not.
    //@ requires any(?s) ** any(?t); ensures \bag(s ++ t) == \bag(t ++ s);
    static void join() {}
    //@ requires any(?s) ** any(?t); ensures s ++ t == t ++ s;
    static void badJoin() {}

    // Without: a bag gets back what it was given, and a set may lose more.
    //@ requires any(?s); ensures \bag(s) + {a} - {a} == \bag(s);
    static void without(int a) {}
    //@ requires any(?s); ensures \set(s) + {a} - {a} == \set(s);
    static void badWithout(int a) {}

    // Without: no count falls below 0.
    //@ requires any(?s) && a \in s; ensures \count(a, \bag(s) - {a}) == \count(a, s) - 1;
    static void floor(int a) {}
    //@ requires any(?s); ensures \count(a, \bag(s) - {a}) == \count(a, s) - 1;
    static void badFloor(int a) {}

    // At: only a position inside the sequence holds an element.
    //@ requires any(?s) && 0 <= a && a < \size(s); ensures s[a] \in s;
    static void at(int a) {}
    //@ requires any(?s) && 0 <= a && a <= \size(s); ensures s[a] \in s;
    static void badAt(int a) {}

    // At: outside, the value is 0.
    //@ requires any(?s) && a < 0; ensures s[a] == 0;
    static void outside(int a) {}
    //@ requires any(?s) && a <= 0; ensures s[a] == 0;
    static void badOutside(int a) {}

    // Take: the count is clamped to the length.
    //@ requires any(?s) && 0 <= a && a <= \size(s); ensures \size(\take(s, a)) == a;
    static void take(int a) {}
    //@ requires any(?s) && 0 <= a; ensures \size(\take(s, a)) == a;
    static void badTake(int a) {}

    // Drop: a negative count drops nothing.
    //@ requires any(?s) && a <= \size(s) && 0 <= a; ensures \size(\drop(s, a)) == \size(s) - a;
    static void drop(int a) {}
    //@ requires any(?s) && a <= \size(s); ensures \size(\drop(s, a)) == \size(s) - a;
    static void badDrop(int a) {}

    // Reverse: the parts change places.
    //@ requires any(?s) ** any(?t); ensures \reverse(s ++ t) == \reverse(t) ++ \reverse(s);
    static void reverse() {}
    //@ requires any(?s) ** any(?t); ensures \reverse(s ++ t) == \reverse(s) ++ \reverse(t);
    static void badReverse() {}

    // Bag: it forgets the order.
    //@ requires any(?s) ** any(?t) && \bag(s) == \bag(t); ensures \count(a, s) == \count(a, t);
    static void bag(int a) {}
    //@ requires any(?s) ** any(?t) && \bag(s) == \bag(t); ensures s[0] == t[0];
    static void badBag() {}

    // Set: it forgets the counts too.
    //@ requires any(?s) ** any(?t) && \set(s) == \set(t); ensures (a \in s) == (a \in t);
    static void set(int a) {}
    //@ requires any(?s) ** any(?t) && \set(s) == \set(t); ensures \count(a, s) == \count(a, t);
    static void badSet(int a) {}

    // Size: sets may overlap.
    //@ requires any(?s) && !(a \in s); ensures \size(\set(s) + {a}) == \size(\set(s)) + 1;
    static void size(int a) {}
    //@ requires any(?s); ensures \size(\set(s) + {a}) == \size(\set(s)) + 1;
    static void badSize(int a) {}

    // Count: it is at most 1 in a set.
    //@ requires any(?s) ** any(?t); ensures \count(a, \set(s) + \set(t)) <= 1;
    static void count(int a) {}
    //@ requires any(?s) ** any(?t); ensures \count(a, \bag(s) + \bag(t)) <= 1;
    static void badCount(int a) {}

    // Find: it gives the first position, or the size.
    //@ requires any(?s) && a \in s; ensures s[\find(a, s)] == a;
    static void find(int a) {}
    //@ requires any(?s); ensures s[\find(a, s)] == a;
    static void badFind(int a) {}

    // Contains: an element of a join is in one of the parts.
    //@ requires any(?s) ** any(?t) && a \in s ++ t && !(a \in t); ensures a \in s;
    static void contains(int a) {}
    //@ requires any(?s) ** any(?t) && a \in s ++ t; ensures a \in s;
    static void badContains(int a) {}

    // Sorted: equal neighbours are allowed.
    //@ requires any(?s) && \sorted([a] ++ s) && b \in s; ensures a <= b;
    static void sorted(int a, int b) {}
    //@ requires any(?s) && \sorted([a] ++ s) && b \in s; ensures a < b;
    static void badSorted(int a, int b) {}

    // Distinct: it also holds between the parts.
    //@ requires any(?s) && \distinct(s) && !(a \in s); ensures \distinct(s ++ [a]);
    static void distinct(int a) {}
    //@ requires any(?s) && \distinct(s); ensures \distinct(s ++ [a]);
    static void badDistinct(int a) {}

    // Least: it is an element, unless there is none.
    //@ requires any(?s) && s != []; ensures \min(s) \in s;
    static void least() {}
    //@ requires any(?s); ensures \min(s) \in s;
    static void badLeast() {}

    // Greatest: that of no elements is 0, which may be greater than all others.
    //@ requires any(?s) ** any(?t) && s != []; ensures \max(s) <= \max(s ++ t);
    static void greatest() {}
    //@ requires any(?s) ** any(?t); ensures \max(s) <= \max(s ++ t);
    static void badGreatest() {}

    // Subset: for bags, the counts are compared.
    //@ requires any(?s) && a \in s && b \in s; ensures \subset({a, b}, \set(s));
    static void subset(int a, int b) {}
    //@ requires any(?s) && a \in s && b \in s; ensures \subset({a, b}, \bag(s));
    static void badSubset(int a, int b) {}

    // For all: it holds of no elements too.
    //@ requires any(?s) && (\forall k \in s; a < k && k < b) && s != []; ensures a < b;
    static void forAll(int a, int b) {}
    //@ requires any(?s) && (\forall k \in s; a < k && k < b); ensures a < b;
    static void badForAll(int a, int b) {}

    // Exists: two claims may have different witnesses.
    //@ requires any(?s) && (\exists k \in s; k < a) && (\forall k \in s; b < k); ensures b < a;
    static void some(int a, int b) {}
    //@ requires any(?s) && (\exists k \in s; k < a) && (\exists k \in s; b < k); ensures b < a;
    static void badSome(int a, int b) {}

    // Nested forms: each variable belongs to its own collection.
    //@ requires any(?s) ** any(?t) && (\forall k \in s; (\forall l \in t; k < l)) && a \in s && b \in t;
    //@ ensures a < b;
    static void nested(int a, int b) {}
    //@ requires any(?s) ** any(?t) && (\forall k \in s; (\forall l \in t; k < l)) && b \in s && a \in t;
    //@ ensures a < b;
    static void badNested(int a, int b) {}

    // Sum: an element of a set counts once.
    //@ requires any(?s); ensures (\sum k \in \bag(s) + {a}; k) == (\sum k \in s; k) + a;
    static void sum(int a) {}
    //@ requires any(?s); ensures (\sum k \in \set(s) + {a}; k) == (\sum k \in \set(s); k) + a;
    static void badSum(int a) {}

    // Filter: it keeps what passes.
    //@ requires any(?s) && a < b; ensures (\filter k \in [a] ++ s; k < b) == [a] ++ (\filter k \in s; k < b);
    static void filter(int a, int b) {}
    //@ requires any(?s) && a <= b;
    //@ ensures (\filter k \in [a] ++ s; k < b) == [a] ++ (\filter k \in s; k < b);
    static void badFilter(int a, int b) {}

    // Map: it may merge the elements of a set.
    //@ requires any(?s); ensures \size((\map k \in \bag(s); 0)) == \size(s);
    static void map() {}
    //@ requires any(?s); ensures \size((\map k \in \set(s); 0)) == \size(\set(s));
    static void badMap() {}

    // Choice: the condition picks a whole collection.
    //@ requires any(?s) ** any(?t) && a < b; ensures (a < b ? s : t) == s;
    static void choice(int a, int b) {}
    //@ requires any(?s) ** any(?t) && a <= b; ensures (a < b ? s : t) == s;
    static void badChoice(int a, int b) {}

    // References: outside a sequence the value is null.
    //@ requires cells(x, ?s) && x != null; ensures s[0] == x;
    static void firstCell(Node x) {}
    //@ requires cells(x, ?s); ensures s[0] != null;
    static void badFirstCell(Node x) {}
}
