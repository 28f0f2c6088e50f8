class BrowserHistory {
    static class Page { int url; Page back, forward; }

    /*@ pred pages(Page x, Page b, int n) = x == null && n == 0
         || x |-> Page{back: b, forward: ?q} ** pages(q, x, n - 1); @*/

    //@ requires pages(home, null, ?n) && 0 <= position && position < n;
    //@ ensures_exact pages(home, null, position + 2);
    static void visit(Page home, int position, int url) {
        Page current = home;
        for (int i = 0; i < position; i++) current = current.forward;
        discard(current.forward);
        Page p = new Page();
        p.url = url;
        p.back = current;
        current.forward = p;
    }

    static void discard(Page p) {
        while (p != null) {
            Page next = p.forward;
            //@ free p;
            p = next;
        }
    }
}
