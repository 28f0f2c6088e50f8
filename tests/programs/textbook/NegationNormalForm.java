// Boolean formula tree: push negations down to the atoms; a boolean parameter says whether NOT nodes may occur.
class NegationNormalForm {
    static class Formula {
        int kind; // 0 atom, 1 not, 2 and, 3 or
        boolean positive;
        Formula left, right;
    }

    /*@ pred formula(boolean withNot, Formula f, int atoms) =
            f |-> Formula{kind: 0} && atoms == 1
         || f |-> Formula{kind: 1, left: ?g} ** formula(withNot, g, atoms) && withNot
         || f |-> Formula{kind: ?k, left: ?l, right: ?r} ** formula(withNot, l, ?a) ** formula(withNot, r, ?b)
            && 2 <= k && k <= 3 && atoms == a + b; @*/

    //@ requires formula(true, f, ?atoms);
    //@ ensures formula(false, \result, atoms);
    static Formula normalize(Formula f) {
        return pushDown(f, false);
    }

    static Formula pushDown(Formula f, boolean negate) {
        switch (f.kind) {
            case 0:
                if (negate) f.positive = !f.positive;
                return f;
            case 1:
                return pushDown(f.left, !negate);
            default:
                if (negate) f.kind = f.kind == 2 ? 3 : 2;
                f.left = pushDown(f.left, negate);
                f.right = pushDown(f.right, negate);
                return f;
        }
    }
}
