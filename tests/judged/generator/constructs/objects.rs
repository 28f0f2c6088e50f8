//! Cells as `Object`: `equals`, `getClass`, casts, and one generic class with several arguments.

use super::{CELL, Writer};

const TYPES: &str = "static class Spot {
        int v;
        Spot(int v) { this.v = v; }
        ⟨
            public boolean equals(Object o) { return o instanceof Spot s && s.v++ == v; }
          ¦ public boolean equals(Object o) { return o != null && o.getClass() == getClass() && ((Spot) o).v == v; }
          ¦ public boolean equals(Spot o) { return o != null && o.v == v; }
          ¦
        ⟩
    }
    static class Blot extends Spot {
        Blot(int v) { super(v); }
        ⟨¦public boolean equals(Object o) { v++; return ⟨this != o¦super.equals(o)⟩; }⟩
        ⟨¦public String toString() { v += 2; return \"\"; }⟩
    }
    static class Slot<T> {
        T item;
        T swap(T next) { T old = item; item = next; return old; }
        boolean holds(⟨T¦Object⟩ other) { return item == other; }
    }";

const OBJECT: &str = "⟨new Spot(x)¦new Spot(x)¦new Blot(x)¦new Cell(#)¦new Object()¦s@¦s@¦†null⟩";

const USE: &str = "⟨
    t.see(⟨o@¦s@⟩.equals(⟨o@¦s@¦new Spot(x)¦new Blot(x)¦null⟩) ? 1 : 2);
  ¦ t.see(o@.getClass() ⟨==¦!=⟩ ⟨s@¦new Spot(#)¦new Object()⟩.getClass() ? 3 : 4);
  ¦ o@ = $object; t.see(o@ == s@ ? 5 : 6);
  ¦ if (o@ instanceof Spot found) found.v += #; else if (o@ instanceof Cell) t.see(((Cell) o@).v);
  ¦ t.see(⟨o@ instanceof Blot ? ((Spot) o@).v : 0¦†((Spot) o@).v¦†((Cell) o@).v⟩);
  ¦ Object[] all = {o@, s@}; all[0] = all[1]; t.see(((Spot) all[0]).v++);
  ¦ Slot<Spot> a = new Slot<>(); Slot<⟨Blot¦Cell⟩> b = new Slot<>();
    a.item = s@; a.swap(⟨new Blot(#)¦s@⟩).v++; t.see(a.item.v); t.see(a.holds(s@) ? 7 : 8); t.see(b.swap(null) == null ? 9 : 0);
  ¦ ⟨t.see(#);¦t.see(#);¦String text = \"\" + ⟨o@¦s@⟩;⟩
⟩";

impl Writer {
    pub(super) fn use_objects(&mut self) -> String {
        self.declare(CELL);
        self.declare(TYPES);
        let uses = self.several(USE);
        format!("Spot s@ = new ⟨Spot¦Blot⟩(x);\nObject o@ = $object;\n{uses}\nt.see(s@.v);")
            .replace("$object", OBJECT)
    }
}
