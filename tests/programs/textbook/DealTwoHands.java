class DealTwoHands {
    static class Card { int rank; Card next; }
    static class Pile { Card top; int size; }

    /*@ pred cards(Card c, int n) = c == null && n == 0 || c |-> Card{next: ?q} ** cards(q, n - 1);
        pred pile(Pile p, int n) = p |-> Pile{top: ?c, size: n} ** cards(c, n); @*/

    //@ requires pile(deck, ?n) ** pile(north, 0) ** pile(south, 0);
    //@ ensures_exact pile(deck, 0) ** pile(north, ?a) ** pile(south, ?b) && a + b == n && b <= a && a <= b + 1;
    static void deal(Pile deck, Pile north, Pile south) {
        boolean northsTurn = true;
        while (deck.size > 0) {
            place(northsTurn ? north : south, draw(deck));
            northsTurn = !northsTurn;
        }
    }

    static Card draw(Pile p) {
        Card c = p.top;
        p.top = c.next;
        p.size--;
        return c;
    }

    static void place(Pile p, Card c) {
        c.next = p.top;
        p.top = c;
        p.size++;
    }
}
