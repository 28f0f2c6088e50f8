//! Static fields. The precondition owns them all, and gives them other values than their initialisers do.

use super::{CELL, Writer};

/// `Sub.hits` is `Counter.hits`, but `Sub.level` is a field of its own.
const FIELDS: &str = "static int total⟨¦= 1#⟩;
    static final Cell shared = new Cell(1#);
    static Cell current;
    static class Counter {
        static int hits⟨¦= 1#⟩;
        static byte level;
        int id = ++hits;
    }
    static class Sub extends Counter {
        static int level;
        static int raise() { return level++ + hits++; }
    }
    static int bump() { total += #; return #; }
    static Sub none(Log t) { t.see(total++); return null; }
    static int shadow(int total) { total++; return total; }";

pub const INTEGER: &str =
    "⟨total¦total++¦bump()¦--Sub.hits¦(int) Counter.level¦Sub.raise()¦shared.v++¦current.v⟩";

const USE: &str = "⟨
    total ⟨+=¦-=¦=⟩ bump();
  ¦ t.see(total + bump() + total);
  ¦ t.see(shadow(total));
  ¦ ⟨Counter¦Sub¦none(t)¦((Counter) none(t))⟩.⟨hits¦level⟩ ⟨+= #¦-= bump()¦= #¦++⟩;
  ¦ Counter.level += 100;
  ¦ t.see(new ⟨Counter¦Sub⟩().id);
  ¦ current = ⟨shared¦new Cell($int % 7)¦†null⟩;
  ¦ current.v ⟨=¦+=⟩ (current = ⟨shared¦new Cell(#)⟩).v % 7;
  ¦ int total = #; total++; t.see(total + bump());
⟩";

const NUMBERS: [&str; 4] = ["$class.total", "Counter.hits", "Counter.level", "Sub.level"];

impl Writer {
    /// Declares the fields. Gives the start of the precondition, and the statements that make it true.
    pub(super) fn own_statics(&mut self) -> (String, String) {
        self.declare(CELL);
        self.declare(FIELDS);
        let mut parts = Vec::new();
        let mut setup = String::new();
        for field in NUMBERS {
            let value = self.rng.u8(..10);
            parts.push(format!("{field} |-> {value}"));
            setup += &format!("{field} = {value}; ");
        }
        let value = self.rng.u8(..10);
        parts.push(format!("$class.shared |-> ?s ** s |-> Cell{{v: {value}}}"));
        setup += &format!("shared.v = {value}; ");
        if self.chance(50) {
            parts.push("$class.current |-> s".into());
            setup += "current = shared; ";
        } else {
            parts.push("$class.current |-> ?c ** c |-> Cell{v: 4}".into());
            setup += "current = new Cell(4); ";
        }
        let heap = parts.join(" ** ") + " && ";
        (heap.replace("$class", &self.class), setup.replace("$class", &self.class))
    }

    pub(super) fn use_statics(&mut self) -> String {
        let uses = self.several(USE);
        format!(
            "{uses}\nt.see(total); t.see(Counter.hits); t.see(Counter.level - Sub.level); t.see(shared.v);"
        )
    }
}
