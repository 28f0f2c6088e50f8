//! `instanceof`, casts, and the scope of a pattern's variable.
//!
//! The variable `p` hides a field `p`. So `p.v` compiles everywhere, and its value tells which is meant.

use super::Writer;

const TYPES: &str = "interface Marked {}
    static class Top { int v; Top(int v) { this.v = v; } }
    static class Mid extends Top { Mid(int v) { super(v); } }
    static class Low extends Mid implements Marked { Low(int v) { super(v); } }
    static class Side extends Top ⟨¦implements Marked⟩ { Side(int v) { super(v); } }
    static <T> T unchecked(Object o) { return (T) o; }";

const OBJECT: &str = "⟨new Top(#)¦new Mid(#)¦new Mid(#)¦new Low(#)¦new Low(#)¦new Side(#)¦null⟩";

const TEST: &str = "⟨
    t.see(o@ instanceof ⟨Top¦Mid¦Low¦Side¦Marked¦Object⟩ ? 1 : 2);
  ¦ if (o@ instanceof Marked ⟨&&¦||¦^¦==⟩ !(o@ instanceof Mid)) t.see(#);
  ¦ if (o@ instanceof Mid) t.see(((⟨Top¦Mid¦†Low⟩) o@).v);
  ¦ var cast = (⟨Top¦Top¦Object¦†Mid¦†Side¦†Marked⟩) o@; t.see(cast == null ? 3 : 4);
  ¦ t.see((⟨Mid¦Marked⟩) (o@ instanceof Low ? o@ : null) == o@ ? 5 : 6);
  ¦ ⟨Object¦Top¦†Mid¦†Marked⟩ cast = unchecked(o@); t.see(cast == o@ ? 7 : 8);
  ¦ t.see(t.see(#) + (o@ == null ? 0 : ((⟨Top¦†Low⟩) o@).v) + t.see(#));
  ¦ if (o@ instanceof Mid m && (o@ = $object) != m) t.see(m.v++);
  ¦ if ((o@ = $object) instanceof ⟨final¦⟩ Mid m) t.see(m.v);
  ¦ if (o@ instanceof Mid m) { m.v += #; m = new Low(#); t.see(((Top) o@).v - m.v); }
⟩";

/// `$test` binds `p` where it is true, or where it is false, or nowhere. A loop ends by its counter `n`.
const SCOPES: &str = "⟨
    if ($test) t.see(p.v); else t.see(-p.v);
  ¦ if ($test) return p.v;
  ¦ if ($test) { t.see(p.v); ⟨return 1;¦if (x > 3) return 2;¦{ return 3; }¦if (true) return 4;⟩ }
  ¦ if ($test) t.see(p.v); else return p.v;
  ¦ if ($test) return p.v; else t.see(p.v);
  ¦ if ($test) { ⟨while (true) { if (n++ > 0) ⟨return 5¦break⟩; }¦do { return 6; } while (x > 0);⟩ }
  ¦ t.see($test ? p.v : -p.v);
  ¦ boolean b = $test; t.see(b ? p.v : 0);
  ¦ while ($test) { t.see(p.v); o = $object; if (n++ > 1) ⟨return 7¦return 7¦break⟩; }
  ¦ for (; $test; t.see(p.v)) { o = $object; if (n++ > 1) ⟨return 8¦return 8¦break⟩; }
  ¦ do { t.see(p.v); if (n++ > 1) ⟨return 9¦break⟩; if (n > 1) o = $object; } while ($test);
  ¦ for (; n < 2; n++) { if ($test) ⟨continue¦break⟩; t.see(p.v); o = $object; }
⟩";

/// A condition without a pattern.
const PLAIN: &str = "⟨t.see(p.v) > #¦t.see(p.v) != #¦p.v < 50¦x > #⟩";

impl Writer {
    pub(super) fn use_patterns(&mut self) -> String {
        self.declare(TYPES);
        let template = if self.chance(25) {
            self.probe()
        } else {
            format!("⟨Object¦Top¦Top¦Top¦Top¦Top⟩ o@ = $object;\n{}", self.several(TEST))
        };
        template.replace("$object", OBJECT)
    }

    /// Declares a class that tests scopes, and gives the template of two calls.
    fn probe(&mut self) -> String {
        let class = self.expand("Probe@");
        let depth = self.rng.u8(..4);
        let template = format!(
            "static class {class} {{
                Top p = new Top(9#);
                int probe(Log t, Object o, int x) {{
                    int n = 0;
                    {SCOPES}
                    return p.v;
                }}
            }}"
        );
        let template = template.replace("$test", &self.condition(depth)).replace("$object", OBJECT);
        let members = self.expand(&template);
        self.members.push(members);
        format!("t.see(new {class}().probe(t, $object, x));\nt.see(new {class}().probe(t, new Low(#), y));")
    }

    /// The template of a condition with exactly one pattern, since two variables `p` could clash.
    fn condition(&mut self, depth: u8) -> String {
        if depth == 0 {
            return "(o instanceof ⟨Top¦Mid¦Mid¦Low⟩ p)".into();
        }
        let inner = self.condition(depth - 1);
        match self.rng.u8(..12) {
            0..5 => format!("!{inner}"),
            5..8 => format!("({inner} ⟨&&¦||⟩ {PLAIN})"),
            8..10 => format!("({PLAIN} ⟨&&¦||⟩ {inner})"),
            10 => format!("({inner} ⟨&¦|¦==⟩ ({PLAIN}))"),
            _ => format!("({inner} ? {PLAIN} : {PLAIN})"),
        }
    }
}
