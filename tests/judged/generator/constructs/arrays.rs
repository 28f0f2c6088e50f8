//! Arrays. Most statements make two, which may be the same, change them, and log what they hold.

use super::{CELL, Writer};

/// An index into an array of three elements.
const INDEX: &str = "⟨0¦1¦2¦i@++ % 3¦i@++ % 3¦++i@ % 3¦i@ % 3¦(i@ = 2)¦t.see(1)¦a@.length - 1¦†⟨3¦-1¦$int⟩⟩";

/// The array is found before its index or the right side can change the variable.
const ARRAY: &str = "⟨a@¦a@¦a@¦b@¦b@¦(a@ = b@)¦($bool ? a@ : b@)¦†($bool ? null : a@)⟩";

const START: &str =
    "$type[] a@ = ⟨{$value, $value, $value}¦new $type[] {$value, $value, $value,}¦new $type[3]⟩;
    $type b@[] = ⟨a@¦a@¦new $type[t.see(3)]¦{$value, $value, $value}¦⟨a@¦a@.clone()⟩⟩;
    int i@ = ⟨0¦1⟩;";

/// A simple assignment checks the array and the index after its right side, and a compound one before.
const ANY_UPDATE: &str = "⟨
    $element = ⟨$value¦$element¦$element = $value⟩;
  ¦ for ($type e : a@) { a@[2] = $value; ⟨¦a@ = b@;¦a@ = new $type[3];¦e = $value;⟩ $log }
  ¦ t.see(a@ == b@ ? 1 : 2);
⟩";

const NUMBER_UPDATE: &str = "⟨
    $element ⟨+=¦-=¦^=¦|=⟩ ⟨$int¦i@++¦200¦$element¦(a@[0] = $value)⟩;
  ¦ $element ⟨*= #¦<<= 2¦>>= 1¦/= 2¦†%= t.see(x % 2)⟩;
  ¦ t.add(⟨$element++¦--$element¦($element += 100)⟩ + $element);
  ¦ a@[(int) a@[0] & 1] = a@[0] = $value;
  ¦ a@[i@ % 3] = ($type) (i@ = 2);
  ¦ for (long wide : b@) { if (wide == #) ⟨break¦continue⟩; t.add(wide); }
⟩";

const CELL_UPDATE: &str = "⟨
    if (a@[1] != null) a@[1].v ⟨=¦+=⟩ $int;
  ¦ ⟨(a@[0] = new Cell(#))¦†$element⟩.v += #;
  ¦ Object[] all = a@; all[$index] = ⟨null¦new Cell(#)¦b@[0]¦†t⟩;
  ¦ Cell[] narrow = new Special[1]; narrow[0] = ⟨null¦new Special()¦†a@[0]⟩; a@[2] = narrow[0];
⟩";

/// The type of the elements, the template of a value, the statement that logs `e`, and further updates.
const ELEMENTS: [(&str, &str, &str, &str); 8] = [
    ("int", "$int", "t.add(e);", NUMBER_UPDATE),
    ("int", "⟨#¦x¦-#⟩", "t.add(e);", NUMBER_UPDATE),
    ("long", "⟨$int¦3000000000L¦'a'⟩", "t.add(e);", NUMBER_UPDATE),
    ("byte", "⟨#¦127¦-128¦(byte) $int⟩", "t.add(e);", NUMBER_UPDATE),
    ("char", "⟨0¦'a'¦65535¦(char) $int⟩", "t.add(e);", NUMBER_UPDATE),
    ("short", "⟨#¦32767¦(short) $int⟩", "t.add(e);", NUMBER_UPDATE),
    ("boolean", "⟨true¦false¦$bool⟩", "t.add(e ? 1 : 2);", "$element ⟨&=¦|=¦^=⟩ ⟨$bool¦!$element⟩;"),
    ("Cell", "⟨new Cell($int)¦new Cell(#)¦null⟩", "t.add(e == null ? -1 : e.v++);", CELL_UPDATE),
];

const LOGGING_LOOPS: &str = "for ($type e : a@) $log
    for (int j = 0; j < b@.length; j++) { $type e = b@[j]; $log }";

/// A loop needs a learned contract, which seldom says enough of a log. These statements are proved as they are.
fn logging_without_loops() -> String {
    let elements = ["a@[0]", "a@[1]", "a@[2]", "b@[0]", "b@[1]", "b@[2]"];
    elements.map(|element| format!("{{ $type e = {element}; $log }}")).join("\n")
}

/// All the lengths are evaluated before any is checked.
const GRID: &str = "int[][] g@ = ⟨
        new int[2][t.see(2)]
      ¦ new int[t.see(2)][3]
      ¦ {{$int, #}, {#, $int, #}}
      ¦ †new int[⟨2¦0¦x - 3⟩][t.see(y % 3 - 1)]
    ⟩;
    ⟨¦¦g@ = new int[2][]; g@[0] = new int[] {#, #}; ⟨g@[1] = g@[0];¦g@[1] = new int[2];¦†⟩⟩
    int i@ = 0;";

const GRID_UPDATE: &str = "⟨
    g@[i@++ % 2][i@++ % 2] ⟨=¦+=⟩ ⟨$int¦i@¦g@[0][1]++⟩;
  ¦ g@[⟨0¦1¦†2⟩][t.see(⟨0¦1¦†2⟩)] = t.see(#);
  ¦ g@[i@++ % 2] = ⟨g@[i@ % 2]¦new int[] {#, i@}¦†null⟩;
  ¦ g@[0][0] += (g@[0] = g@[1])[1] + #;
  ¦ int[] row = g@[⟨0¦1⟩]; row[1]++;
  ¦ int[][] copy = g@.clone(); copy[0][0] = #; copy[1] = null;
⟩";

/// A method with a fixed number of parameters wins, even if it needs widening or boxing.
const VARIADIC: &str = "static int total(Log t, int... all) {
        if (all == null) return -1;
        for (int e : all) t.see(e);
        if (all.length > 0) all[0]++;
        return all.length;
    }
    ⟨¦static int total(Log t, ⟨long¦Integer⟩ only) { return 20; }⟩
    ⟨¦static int total(Log t, int first, long second) { return 30; }⟩
    static int count(Object... all) { return all == null ? -1 : all.length; }";

const VARIADIC_CALL: &str = "⟨
    t.see(total(t⟨¦, $int¦, $int, $int¦, x++, 'a', x¦, a@¦, a@¦, a@[0]¦, (int[]) null⟩));
  ¦ t.see(total(t, ⟨a@¦a@[0], a@[1], #⟩));
  ¦ t.see(count(⟨¦a@¦t, t¦null, null¦(Object) null⟩));
  ¦ t.see(count(⟨(Object[]) null¦new Log[2]¦(Object) new Log[2]¦new int[3][]⟩));
⟩";

impl Writer {
    pub(super) fn use_arrays(&mut self) -> String {
        match self.rng.u8(..10) {
            0..7 => self.one_dimension(),
            7..9 => {
                let updates = self.several(GRID_UPDATE);
                let logging = if self.chance(25) {
                    "for (int[] row : g@) for (int e : row) t.see(e);"
                } else {
                    "t.see(g@[0][0]); t.see(g@[0][1]); t.see(g@[1][0]); t.see(g@[1][1]);"
                };
                format!("{GRID}\n{updates}\n{logging}")
            }
            _ => {
                self.declare(VARIADIC);
                format!("int[] a@ = {{#, #}};\n{}\nt.see(a@[0]);", self.several(VARIADIC_CALL))
            }
        }
    }

    fn one_dimension(&mut self) -> String {
        let (ty, value, log, update) = self.pick(&ELEMENTS);
        if ty == "Cell" {
            self.declare(CELL);
            self.declare("static class Special extends Cell { Special() { super(1#); } }");
        }
        let updates = self.several(&format!("⟨{ANY_UPDATE}¦{update}¦{update}⟩"));
        let logging = if self.chance(25) { LOGGING_LOOPS.into() } else { logging_without_loops() };
        let template = format!(
            "{START}
            {updates}
            {logging}
            t.see(i@);"
        );
        template
            .replace("$element", &format!("{ARRAY}[$index]"))
            .replace("$index", INDEX)
            .replace("$value", value)
            .replace("$log", log)
            .replace("$type", ty)
    }
}
