// Expression tree with two kinds of leaf (constant, variable): folding constants keeps the value and adds no node.
class ConstantFold {
    static final int CONST = 0, VAR = 1, ADD = 2, NEG = 3;

    static class Expr {
        int kind, value;
        Expr left, right;
    }

    // e has n nodes and evaluates to v when the variable is x.
    /*@ pred expr(Expr e, int x, int v, int n) =
            e |-> Expr{kind: 0, value: v} && n == 1
         || e |-> Expr{kind: 1} && v == x && n == 1
         || e |-> Expr{kind: 2, left: ?l, right: ?r} ** expr(l, x, ?a, ?i) ** expr(r, x, ?b, ?j)
            && v == a + b && n == i + j + 1
         || e |-> Expr{kind: 3, left: ?o} ** expr(o, x, ?c, n - 1) && v + c == 0; @*/

    //@ requires expr(e, x, ?v, ?n);
    //@ ensures expr(e, x, v, ?m) && m <= n && \result == v;
    static int foldAndRun(Expr e, int x) {
        fold(e);
        return eval(e, x);
    }

    static void fold(Expr e) {
        if (e.kind == ADD) {
            fold(e.left);
            fold(e.right);
            if (e.left.kind == CONST && e.right.kind == CONST) makeConstant(e, e.left.value + e.right.value);
        } else if (e.kind == NEG) {
            fold(e.left);
            if (e.left.kind == CONST) makeConstant(e, -e.left.value);
        }
    }

    static void makeConstant(Expr e, int value) {
        e.kind = CONST;
        e.value = value;
        e.left = null;
        e.right = null;
    }

    static int eval(Expr e, int x) {
        if (e.kind == CONST) return e.value;
        if (e.kind == VAR) return x;
        if (e.kind == ADD) return eval(e.left, x) + eval(e.right, x);
        return -eval(e.left, x);
    }
}
