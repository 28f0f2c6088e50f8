//! Methods that override although their erased signatures differ, and the casts that erasure leaves.

use super::{CELL, Writer};

const TYPES: &str = "static class Source<T> {
        T item;
        Source(T item) { this.item = item; }
        T get() { return item; }
        int put(T v) { item = v; return 1; }
        ⟨¦int put(⟨int¦long⟩ v) { return 2; }⟩
        int feed() { return put(get()); }
    }
    static class Numbers extends Source<Integer> {
        Numbers(int v) { super(v); }
        ⟨¦Integer get() { return ⟨super.get()¦item⟩ + 10; }⟩
        ⟨¦int put(Integer v) { return ⟨v¦super.put(v)⟩ + 20; }¦int put(Integer v) { return 25; }⟩
        ⟨¦int put(⟨Number¦int¦Long⟩ v) { return 30; }⟩
    }
    static class Middle<U extends Cell> extends Source<U> {
        Middle(U item) { super(item); }
        ⟨¦U get() { item.v++; return item; }⟩
        ⟨¦int put(⟨U¦Cell⟩ v) { return v.v + 40; }⟩
    }
    static class Heavy extends Cell { int v = 5#; Heavy(int v) { super(v); } }
    static class Heavies extends Middle<Heavy> {
        Heavies(int v) { super(new Heavy(v)); }
        ⟨¦Heavy get() { return new Heavy(super.get().v); }⟩
        ⟨¦int put(Heavy v) { return v.v + 60; }⟩
    }
    interface Sink<T> { int put(T v); }
    static class Taker {
        public int put(Integer v) { return v + 70; }
        public int put(Number v) { return 80; }
    }
    static class Adapter extends Taker implements Sink<⟨Integer¦Number⟩> {}";

/// Through a raw type, an argument of the wrong class fails only where a bridge method casts it.
const USE_OF_NUMBERS: &str = "⟨
    t.see(⟨o@¦base@⟩.put(⟨$int¦Integer.valueOf(x)¦base@.get()¦†(Integer) null⟩));
  ¦ t.see(⟨o@¦base@⟩.⟨feed()¦get()¦item⟩);
  ¦ Source raw = o@; t.see(raw.put(⟨Integer.valueOf(y)¦x¦†new Cell(#)⟩)); t.see(o@.get());
  ¦ Sink⟨¦<? super Integer>⟩ sink = new Adapter(); t.see(sink.put(x));
⟩";

const USE_OF_CELLS: &str = "⟨
    t.see(⟨o@¦base@¦((Middle<Heavy>) o@)⟩.put(⟨new Heavy($int)¦base@.get()¦†null⟩));
  ¦ t.see(⟨o@¦base@⟩.⟨feed()¦get().v¦item.v⟩);
  ¦ Middle<? extends Cell> some = o@; t.see(some.⟨get()¦item⟩.v);
  ¦ Source raw = o@; t.see(raw.put(⟨new Heavy(#)¦†new Cell(#)¦†t⟩)); t.see(base@.item.v);
⟩";

impl Writer {
    pub(super) fn use_generics(&mut self) -> String {
        self.declare(CELL);
        self.declare(TYPES);
        let (class, argument, statement) =
            self.pick(&[("Numbers", "Integer", USE_OF_NUMBERS), ("Heavies", "Heavy", USE_OF_CELLS)]);
        let uses = self.several(statement);
        format!("{class} o@ = new {class}($int);\nSource<{argument}> base@ = o@;\n{uses}")
    }
}
