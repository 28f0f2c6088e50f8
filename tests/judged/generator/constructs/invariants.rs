//! A class with an invariant, through whose contracts the entry is proved. Some postconditions are false, and a proof
//! that rests on one must not count.

use super::Writer;

const TYPES: &str = r"static final class Gauge {
        int level, steps;
        //$at invariant this |-> Gauge{level: ?n, steps: ?k} && 0 <= n && n <= 9 && 0 <= k;

        //$at ensures n' == ⟨0¦0¦0¦0¦0¦1⟩ && k' == 0;
        public Gauge() {}

        //$at ensures n' == ⟨min(9, n + 2)¦min(9, n + 2)¦min(9, n + 2)¦n + 2⟩ && k' == k + 1;
        public void raise() { level = Math.min(9, level + 2); steps++; }

        //$at ensures n >= by && by >= 0 && n' == n - by && k' == k && \result == n⟨¦¦¦¦¦¦'⟩;
        //$at signals (IllegalStateException) (n < by || by < 0) && n' == n && k' == k⟨ + 1¦ + 1¦ + 1¦ + 1¦⟩;
        public int lower(int by) {
            if (by < 0 || level < by) { steps++; throw new IllegalStateException(); }
            level -= by;
            return level + by;
        }

        //$at ensures n' == n && k' == k && \result == 2 * n + k;
        public int read() { return 2 * level + steps; }
    }";

const USE: &str = "⟨
    ⟨g@¦h@⟩.raise(); ⟨¦g@.raise();⟩
  ¦ try { t.see(⟨g@¦h@⟩.lower(⟨1¦2¦x¦$int⟩)); } catch (IllegalStateException e) { t.see(h@.read()); }
  ¦ t.see(⟨g@.read()¦h@.level¦g@.lower(0)¦†g@.lower(x)⟩);
  ¦ h@ = ⟨g@¦new Gauge()¦†null⟩;
⟩";

impl Writer {
    pub(super) fn use_invariants(&mut self) -> String {
        self.declare(TYPES);
        format!(
            "Gauge g@ = new Gauge(), h@ = ⟨g@¦new Gauge()⟩;\ng@.raise();\n{}\nt.see(g@.read());",
            self.several(USE)
        )
    }
}
