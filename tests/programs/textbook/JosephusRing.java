class JosephusRing {
    static class Player { int id; Player next; }

    /*@ pred seg(Player x, Player end, int n) = x == end && n == 0
         || x |-> Player{next: ?q} ** seg(q, end, n - 1);
        pred ring(Player x, int n) = x |-> Player{next: ?q} ** seg(q, x, n - 1); @*/

    //@ requires ring(p, ?n) && step >= 1;
    //@ ensures_exact \result |-> Player{next: \result};
    static Player survivor(Player p, int step) {
        while (p.next != p) {
            for (int i = 1; i < step; i++) p = p.next;
            Player out = p.next;
            p.next = out.next;
            //@ free out;
        }
        return p;
    }
}
