class DropEmptyShelves {
    static class Book { Book next; }
    static class Shelf { Book books; Shelf below; }

    /*@ pred books(Book b, int n) = b == null && n == 0 || b |-> Book{next: ?q} ** books(q, n - 1);
        pred shelves(Shelf s, int n) = s == null && n == 0
         || s |-> Shelf{books: ?b, below: ?q} ** books(b, ?k) ** shelves(q, n - k);
        pred stocked(Shelf s, int n) = s == null && n == 0
         || s |-> Shelf{books: ?b, below: ?q} ** books(b, ?k) ** stocked(q, n - k) && k > 0; @*/

    //@ requires shelves(s, ?n);
    //@ ensures_exact stocked(\result, n);
    static Shelf tidy(Shelf s) {
        int before = stock(s);
        s = compact(s);
        assert stock(s) == before;
        return s;
    }

    static int count(Book b) { return b == null ? 0 : 1 + count(b.next); }

    static int stock(Shelf s) { return s == null ? 0 : count(s.books) + stock(s.below); }

    static Shelf compact(Shelf s) {
        if (s == null) return null;
        Shelf rest = compact(s.below);
        if (s.books == null) {
            //@ free s;
            return rest;
        }
        s.below = rest;
        return s;
    }
}
