class PaginateItems {
    static class Item { Item next; }
    static class Page { Item items; int count; Page next; }

    /*@ pred items(Item x, int n) = x == null && n == 0 || x |-> Item{next: ?q} ** items(q, n - 1);
        pred pages(Page p, int n) = p == null && n == 0
         || p |-> Page{items: ?i, count: ?c, next: ?q} ** items(i, c) ** pages(q, n - c) && 1 <= c && c <= 3; @*/

    //@ requires items(x, ?n);
    //@ ensures_exact pages(\result, n);
    static Page paginate(Item x) {
        Page book = null;
        while (x != null) {
            if (book == null || book.count == 3) {
                Page fresh = new Page();
                fresh.next = book;
                book = fresh;
            }
            Item it = x;
            x = x.next;
            it.next = book.items;
            book.items = it;
            book.count++;
        }
        return book;
    }
}
