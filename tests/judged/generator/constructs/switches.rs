//! `switch` expressions.

use super::{Family, Writer};

/// One that can stand in the middle of any expression. With a comma in it, `javac` would take `yield (...)`
/// for a call.
pub const INTEGER: &str = "(switch ($int % 3) { ⟨
    case 0 -> $int; case 1 -> { x++; yield $int; } default -> #;
  ¦ case 1: y--; default: t.see(#); case 2: yield $int;
⟩ })";

/// The ways to use a value. The left operand is evaluated before the arms change it.
const CONTEXT: &str = "⟨t.see($switch);¦t.see(x + $switch - x);¦y = $switch % 7;¦x += $switch % 2;⟩";

/// Arms of different types are promoted, and unboxed, unless the context gives each a type of its own.
const TYPED: &str = "⟨
    var v@ = switch (x % 3) { case 0 -> ⟨'a'¦(byte) 1¦2L⟩; case 1 -> ⟨98¦(short) y¦y⟩; default -> 'c'; };
    v@ += 70000; t.add(v@);
  ¦ Integer box@ = ⟨x¦†null⟩;
    ⟨long¦Object¦Integer¦var⟩ v@ = switch (y % 2) { case 0 -> box@; default -> #; };
    t.see((Object) v@ == null ? 1 : 2);
  ¦ if (switch (x % 3) { case 0 -> true; case 1 -> $bool; default -> { yield !$bool; } } ⟨&&¦||⟩ $bool) x++;
  ¦ Integer box@ = ⟨y¦†null⟩;
    t.see(switch (box@) { case 1, 2, 3 -> #; default -> $int; });
  ¦ t.see(switch ((char) ('a' + x)) {
        case 'a', 98: int v@ = #;
        case 'c': v@ = y; yield v@;
        default: yield 0;
    });
⟩";

/// What an arm does before its last `yield`, which leaves the expression and nothing nearer.
const STEP: &str = "⟨
    $arm
  ¦ $arm
  ¦ t.see(#);
  ¦ for (int i@ = 0; i@ < 3; i@++) { if (i@ == y) ⟨yield i@¦break¦continue⟩; t.see(i@); }
  ¦ switch (y % 2) { case 0: ⟨yield $int¦break¦x++⟩; default: t.see(#); }
⟩";

const THROUGH_FINALLY: &str = "try { if ($bool) yield $int; $arm } finally { x++; $arm }";

impl Writer {
    pub(super) fn use_switch(&mut self) -> String {
        if self.chance(20) {
            return TYPED.into();
        }
        let mut labels = vec!["case 0", "case ⟨1¦1, -1⟩", "case 2", "default"];
        self.rng.shuffle(&mut labels);
        let has_arrows = self.chance(35);
        let mut arms = String::new();
        for (index, label) in labels.iter().enumerate() {
            let tries = self.has(Family::Exceptions) && self.chance(30);
            let step = if tries { THROUGH_FINALLY } else { STEP };
            arms += &if has_arrows {
                format!(
                    "{label} -> ⟨$int;¦{{\n{step}\nyield $int;\n}}¦†throw new IllegalStateException();⟩\n"
                )
            } else if index + 1 < labels.len() {
                format!("{label}: {step} ⟨¦yield $int;⟩\n")
            } else {
                format!("{label}: {step} yield $int;\n")
            };
        }
        if has_arrows {
            // At least one arm must give a value.
            arms += "case 3 -> $int;\n";
        }
        CONTEXT.replace("$switch", &format!("(switch ($int % 4) {{\n{arms}}})"))
    }
}
