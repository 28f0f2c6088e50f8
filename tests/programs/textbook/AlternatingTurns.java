// List of moves that alternate between two players (a boolean parameter): swap the sides, then add the next move.
class AlternatingTurns {
    static class Move {
        boolean white;
        int square;
        Move next;
        Move(boolean white, int square) { this.white = white; this.square = square; }
    }

    /*@ pred turns(Move m, boolean whiteFirst, int n) =
            m == null && n == 0
         || m |-> Move{white: true, next: ?p} ** turns(p, false, n - 1) && whiteFirst
         || m |-> Move{white: false, next: ?q} ** turns(q, true, n - 1) && !whiteFirst; @*/

    //@ requires turns(game, true, ?n);
    //@ ensures turns(\result, false, n + 1);
    static Move swapSidesAndPlay(Move game, int square) {
        for (Move m = game; m != null; m = m.next) m.white = !m.white;
        return play(game, false, square);
    }

    static Move play(Move m, boolean whiteToMove, int square) {
        if (m == null) return new Move(whiteToMove, square);
        assert m.white == whiteToMove;
        m.next = play(m.next, !whiteToMove, square);
        return m;
    }
}
