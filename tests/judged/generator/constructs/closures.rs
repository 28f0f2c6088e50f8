//! Anonymous and local classes, lambdas, and loops over an `Iterable` of the program.

use super::{CELL, Writer};

const TYPES: &str = "interface Op { int apply(int v); }
    interface Factory { Cell make(int v); }
    static abstract class Eager implements Op {
        int k = 2#;
        int first = apply(1);
    }
    static class Maker {
        int k = 3#;
        int plus(int v) { return v + k++; }
        Op lambda(int n) { return v -> v + n + this.k++; }
        Op object(int k) {
            return new Eager() { public int apply(int v) { return v + ⟨k¦Maker.this.k¦first⟩; } };
        }
    }";

/// A captured variable has its value before the superclass's constructor runs. An inherited field hides it.
const CLOSURE: &str = "int n@ = $int;
    Cell cell@ = new Cell(#);
    Maker maker@ = new Maker();
    ⟨
        Op op@ = v -> v + n@ + cell@.v++;
      ¦ Op op@ = v -> { if (v > n@) return t.see(v); cell@.v += #; return n@; };
      ¦ Op op@ = new Op() { int calls = n@; public int apply(int v) { return v + calls++ + cell@.v; } };
      ¦ Op op@ = new Eager() { int own = #; public int apply(int v) { return t.see(n@ + own) + first; } };
      ¦ class Local@ implements Op {
            int own = n@ + cell@.v;
            public int apply(int v) { return own++ + v; }
        }
        cell@.v++;
        Op op@ = new Local@();
      ¦ Op op@ = maker@.⟨lambda¦object⟩(n@);
      ¦ Maker target@ = ⟨maker@¦†null⟩; Op op@ = target@::plus; t.see(#); target@ = new Maker();
      ¦ Factory source@ = Cell::new; Op op@ = v -> source@.make(v + n@).v + cell@.v;
      ¦ Op op@ = null;
        for (int i = 0; i < 3; i++) { int copy = i; if (i == 1) op@ = v -> v + copy; }
    ⟩
    cell@.v += #; maker@.k++;
    t.see(op@.apply($int)); t.see(op@.apply(#)); t.see(cell@.v + maker@.k);";

const RANGE: &str = "static class Range implements Iterable<Integer> {
        final Log t;
        int end;
        Range(Log t, int end) { this.t = t; this.end = end; }
        public java.util.Iterator<Integer> iterator() { t.see(40); return new Cursor(this); }
    }
    static class Cursor implements java.util.Iterator<Integer> {
        final Range range;
        int at;
        Cursor(Range range) { this.range = range; }
        public boolean hasNext() { return range.t.see(at) < range.end; }
        public Integer next() { at++; return ⟨at¦†at == 2 ? null : at⟩; }
    }";

const FOR_EACH: &str = "Range range@ = ⟨new Range(t, $int % 4)¦new Range(t, 3)¦†null⟩;
    for (⟨int¦long¦Integer¦var⟩ e@ : range@) {
        ⟨¦range@.end--;¦range@ = null;¦if ($bool) ⟨break¦continue⟩;⟩
        t.add(e@);
    }";

impl Writer {
    pub(super) fn use_closure(&mut self) -> String {
        if self.chance(25) {
            self.declare(RANGE);
            return FOR_EACH.into();
        }
        self.declare(CELL);
        self.declare(TYPES);
        CLOSURE.into()
    }
}
