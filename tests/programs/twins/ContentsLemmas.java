/** The lemmas by which facts about collections are proved. */
class ContentsLemmas {
    // This only gives a name to some sequence, so that no unfolding of a list can help or hinder.
    /*@ pred any(\seq<int> s) = true; @*/

    // Equations: what two sequences start with cancels.
    //@ requires any(?s) ** any(?t) && [a] ++ s == [b] ++ t; ensures a == b && s == t;
    static void cancel(int a, int b) {}
    //@ requires any(?s) ** any(?t) && [a] ++ s == t ++ [b]; ensures a == b && s == t;
    static void badCancel(int a, int b) {}

    // Equations: it cancels in bags, but not in sets.
    //@ requires any(?s) ** any(?t) && \bag(s) + {a} == \bag(t) + {a}; ensures \bag(s) == \bag(t);
    static void cancelUnordered(int a) {}
    //@ requires any(?s) ** any(?t) && \set(s) + {a} == \set(t) + {a}; ensures \set(s) == \set(t);
    static void badCancelUnordered(int a) {}

    // Equations: which first piece is the longer is a premise of the solution.
    //@ requires any(?s) ** any(?t) ** any(?u) && s ++ t == [a] ++ u && s != []; ensures s[0] == a;
    static void align(int a) {}
    //@ requires any(?s) ** any(?t) ** any(?u) && s ++ t == [a] ++ u; ensures s[0] == a;
    static void badAlign(int a) {}

    // Equations: the same, with the other case.
    //@ requires any(?s) ** any(?t) ** any(?u) && s ++ t == [a] ++ u && s == []; ensures t[0] == a;
    static void alignEmpty(int a) {}
    //@ requires any(?s) ** any(?t) ** any(?u) && s ++ t == [a] ++ u; ensures t[0] == a;
    static void badAlignEmpty(int a) {}

    // Equations: a reversed variable is solved from its end.
    //@ requires any(?s) ** any(?t) && \reverse(s) == [a] ++ t; ensures s == \reverse(t) ++ [a];
    static void backwards(int a) {}
    //@ requires any(?s) ** any(?t) && \reverse(s) == [a] ++ t; ensures s == t ++ [a];
    static void badBackwards(int a) {}

    // Equations: a map keeps the positions, and a filter does not.
    //@ requires any(?s) ** any(?t) && (\map k \in s; k + 1) == [a] ++ t; ensures s[0] == a - 1;
    static void mappedHead(int a) {}
    //@ requires any(?s) ** any(?t) && (\filter k \in s; k > 0) == [a] ++ t; ensures s[0] == a;
    static void badMappedHead(int a) {}

    // Equations: an empty side empties the other, as far as that is not filtered.
    //@ requires any(?s) ** any(?t) && (\map k \in s; k + 1) ++ t == []; ensures s == [];
    static void emptySide() {}
    //@ requires any(?s) ** any(?t) && (\filter k \in s; k > 0) ++ t == []; ensures s == [];
    static void badEmptySide() {}

    // Equations: one that cannot be solved still gives counts and sums.
    //@ requires any(?s) ** any(?t) && \bag(s) == \bag(t); ensures (\sum k \in s; k) == (\sum k \in t; k);
    static void unsolved() {}
    //@ requires any(?s) ** any(?t) && \set(s) == \set(t); ensures (\sum k \in s; k) == (\sum k \in t; k);
    static void badUnsolved() {}

    // Equations: one that cannot be solved may replace a piece.
    //@ requires any(?s) ** any(?t) ** any(?u) && (\filter k \in s; k < a) == (\filter k \in t; k < a);
    //@ ensures (\filter k \in s; k < a) ++ u == (\filter k \in t; k < a) ++ u;
    static void rewrite(int a) {}
    //@ requires any(?s) ** any(?t) ** any(?u) && (\filter k \in s; k < a) == (\filter k \in t; k < a);
    //@ ensures (\filter k \in s; k <= a) ++ u == (\filter k \in t; k < a) ++ u;
    static void badRewrite(int a) {}

    // Sameness: only a short sequence is sure to be its own reverse.
    //@ requires any(?s) && \size(s) <= 1; ensures \reverse(s) == s;
    static void palindrome() {}
    //@ requires any(?s) && \size(s) <= 2; ensures \reverse(s) == s;
    static void badPalindrome() {}

    // Sameness: two filters have to agree on every element.
    //@ requires any(?s) && !(a \in s); ensures (\filter k \in s; k < a) == (\filter k \in s; k <= a);
    static void alike(int a) {}
    //@ requires any(?s) && !(b \in s); ensures (\filter k \in s; k < a) == (\filter k \in s; k <= a);
    static void badAlike(int a, int b) {}

    // Sameness: a sequence of one element is that element.
    //@ requires any(?s) && \size(s) == 1 && a \in s; ensures s == [a];
    static void single(int a) {}
    //@ requires any(?s) && \size(s) >= 1 && a \in s; ensures s == [a];
    static void badSingle(int a) {}

    // Sameness: a sorted sequence is determined by its bag.
    //@ requires any(?s) ** any(?t) && \sorted(s) && \sorted(t) && \bag(s) == \bag(t); ensures s == t;
    static void determined() {}
    //@ requires any(?s) ** any(?t) && \sorted(s) && \sorted(t) && \set(s) == \set(t); ensures s == t;
    static void badDetermined() {}

    // Sameness: bags are equal if no element tells them apart.
    //@ requires any(?s) && a \in s; ensures \bag(s) - {a} + {a} == \bag(s);
    static void extensional(int a) {}
    //@ requires any(?s); ensures \bag(s) - {a} + {a} == \bag(s);
    static void badExtensional(int a) {}

    // Order: an empty piece does not carry the order from one neighbour to the other.
    //@ requires any(?s) ** any(?t) ** any(?u) && \sorted(s ++ t) && \sorted(t ++ u) && t != [];
    //@ ensures \sorted(s ++ t ++ u);
    static void across() {}
    //@ requires any(?s) ** any(?t) ** any(?u) && \sorted(s ++ t) && \sorted(t ++ u);
    //@ ensures \sorted(s ++ t ++ u);
    static void badAcross() {}

    // Order: there is a number between sorted pieces, but no given one.
    //@ requires any(?s) ** any(?t) && \sorted(s ++ [a] ++ t); ensures \sorted(s ++ t);
    static void between(int a) {}
    //@ requires any(?s) ** any(?t) && \sorted(s ++ t); ensures \sorted(s ++ [a] ++ t);
    static void badBetween(int a) {}

    // Order: a filter keeps it, and passes nothing back.
    //@ requires any(?s) && \sorted(s); ensures \sorted((\filter k \in s; k != a));
    static void filteredOrder(int a) {}
    //@ requires any(?s) && \sorted((\filter k \in s; k != a)); ensures \sorted(s);
    static void badFilteredOrder(int a) {}

    // Order: a map may turn it round.
    //@ requires any(?s) && \sorted(s); ensures \sorted(\reverse((\map k \in s; a - k)));
    static void mappedOrder(int a) {}
    //@ requires any(?s) && \sorted(s); ensures \sorted((\map k \in s; a - k));
    static void badMappedOrder(int a) {}

    // Points: equal elements have the same count.
    //@ requires any(?s) && a <= b && b <= a; ensures \count(a, s) == \count(b, s);
    static void equalPoints(int a, int b) {}
    //@ requires any(?s) && a <= b; ensures \count(a, s) == \count(b, s);
    static void badEqualPoints(int a, int b) {}

    // Points: what holds of all elements goes through an equation of bags.
    //@ requires any(?s) ** any(?t) ** any(?u) && \bag(s) == \bag(t) + \bag(u) && (\forall k \in s; a < k);
    //@ ensures (\forall k \in t; a < k);
    static void through(int a) {}
    //@ requires any(?s) ** any(?t) ** any(?u) && \bag(s) == \bag(t) + \bag(u) && (\forall k \in t; a < k);
    //@ ensures (\forall k \in s; a < k);
    static void badThrough(int a) {}

    // Measures: only different elements take different places.
    //@ requires any(?s) && a \in s && b \in s && a != b; ensures \size(s) >= 2;
    static void room(int a, int b) {}
    //@ requires any(?s) && a \in s && b \in s; ensures \size(s) >= 2;
    static void badRoom(int a, int b) {}

    // Measures: an element that a filter drops is missing from its size.
    //@ requires any(?s) && a \in s; ensures \size((\filter k \in s; k < a)) < \size(s);
    static void dropped(int a) {}
    //@ requires any(?s) && a \in s; ensures \size((\filter k \in s; k <= a)) < \size(s);
    static void badDropped(int a) {}

    // Measures: a sum is greater than another only if some element makes it so.
    //@ requires any(?s) && (\forall k \in s; k >= 1); ensures (\sum k \in s; k) >= \size(s);
    static void excess() {}
    //@ requires any(?s) && (\forall k \in s; k >= 0); ensures (\sum k \in s; k) >= \size(s);
    static void badExcess() {}

    // Measures: a set is as large as its sequence only if nothing is repeated.
    //@ requires any(?s) && \distinct(s); ensures \size(\set(s)) == \size(s);
    static void repeats() {}
    //@ requires any(?s) && \sorted(s); ensures \size(\set(s)) == \size(s);
    static void badRepeats() {}

    // Subsets: one of the same size is the whole.
    //@ requires any(?s) ** any(?t) && \subset(\bag(s), \bag(t)) && \size(s) == \size(t);
    //@ ensures \bag(s) == \bag(t);
    static void whole() {}
    //@ requires any(?s) ** any(?t) && \subset(\set(s), \set(t)) && \size(s) == \size(t);
    //@ ensures \set(s) == \set(t);
    static void badWhole() {}

    // Measures: the sizes of sets add up only if they share no element.
    //@ requires any(?s) ** any(?t) && (\forall k \in s; k < a) && (\forall k \in t; a <= k);
    //@ ensures \size(\set(s) + \set(t)) == \size(\set(s)) + \size(\set(t));
    static void apart(int a) {}
    //@ requires any(?s) ** any(?t) && (\forall k \in s; k <= a) && (\forall k \in t; a <= k);
    //@ ensures \size(\set(s) + \set(t)) == \size(\set(s)) + \size(\set(t));
    static void badApart(int a) {}
}
