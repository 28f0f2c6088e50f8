class MinStackPopMany {
    static class Frame { int val, least; Frame below; }
    Frame top;

    /*@ pred frames(Frame f, int n, int m) = f |-> Frame{val: m, least: m, below: null} && n == 1
         || f |-> Frame{val: ?v, least: m, below: ?q} ** frames(q, n - 1, ?k) && m == min(v, k); @*/

    //@ requires this |-> MinStackPopMany{top: ?f} ** frames(f, ?n, ?m) && 0 <= count && count < n;
    //@ ensures_exact this |-> MinStackPopMany{top: ?g} ** frames(g, n - count + 1, \result) && \result <= v && \result >= min(m, v);
    int replaceTop(int count, int v) {
        for (int i = 0; i < count; i++) pop();
        push(v);
        return top.least;
    }

    private void pop() {
        Frame old = top;
        top = old.below;
        //@ free old;
    }

    private void push(int v) {
        Frame fresh = new Frame();
        fresh.val = v;
        fresh.least = top == null ? v : Math.min(v, top.least);
        fresh.below = top;
        top = fresh;
    }
}
