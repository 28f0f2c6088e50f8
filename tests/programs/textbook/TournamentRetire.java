// Tournament tree whose nodes store the exact maximum of their leaves: remove the winner's leaf and replay its matches.
class TournamentRetire {
    static class Match {
        int best;
        Match left, right;
        boolean isPlayer() { return left == null; }
    }

    /*@ pred bracket(Match t, int players, int top) =
            t |-> Match{best: top, left: null, right: null} && players == 1
         || t |-> Match{best: top, left: ?l, right: ?r} ** bracket(l, ?a, ?x) ** bracket(r, ?b, ?y)
            && players == a + b && top == max(x, y); @*/

    //@ requires bracket(t, ?players, ?top) && players >= 2;
    //@ ensures bracket(\result, players - 1, ?runnerUp) && runnerUp <= top;
    static Match retireWinner(Match t) {
        return withoutBest(t);
    }

    static Match withoutBest(Match t) {
        if (t.left.best == t.best) {
            if (t.left.isPlayer()) return t.right;
            t.left = withoutBest(t.left);
        } else {
            if (t.right.isPlayer()) return t.left;
            t.right = withoutBest(t.right);
        }
        t.best = Math.max(t.left.best, t.right.best);
        return t;
    }
}
