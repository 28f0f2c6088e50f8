//! Enums: identity, ordinals, switches, and constants with arguments or bodies.

use super::Writer;

/// The constant `RED` of the enclosing class is not what a case label means.
const TYPES: &str = "enum Colour {
        ⟨
            RED, GREEN, BLUE;
            int weight() { return ordinal() + 10; }
          ¦ BLUE, RED, GREEN;
            int weight() { return this == RED ? 20 : 21; }
          ¦ GREEN(#), BLUE, RED(#);
            final int mass;
            Colour(int mass) { this.mass = mass + ordinal(); }
            Colour() { this(30); }
            int weight() { return mass; }
          ¦ BLUE(#, false), RED(1#, true), GREEN('a', ⟨true¦false⟩);
            final int mass;
            final boolean heavy;
            Colour(int m, boolean heavy) { mass = m; this.heavy = heavy; }
            int weight() { return heavy ? mass : values().length; }
          ¦ RED { int weight() { return super.weight() + 40; } }, BLUE, GREEN {};
            int weight() { return ordinal(); }
        ⟩
    }
    static final int RED = #;
    static Colour colour(int n) {
        return n < 2 ? Colour.RED : n < 4 ? Colour.GREEN : ⟨Colour.BLUE¦†n > 5 ? null : Colour.BLUE⟩;
    }";

const USE: &str = "⟨
    t.see(c@.⟨ordinal¦weight⟩());
  ¦ t.see(c@ ⟨==¦!=⟩ ⟨$colour¦$colour¦null⟩ ? RED : -1);
  ¦ c@ = ⟨$colour¦†null⟩; t.see(c@.ordinal());
  ¦ switch (⟨c@¦$colour⟩) {
        case ⟨RED¦RED, BLUE⟩: t.see(1); ⟨¦break;⟩
        ⟨¦default: t.see(2); ⟨¦break;⟩⟩
        case GREEN: $case
    }
  ¦ switch (c@) { case GREEN -> t.see(3); case BLUE -> c@ = Colour.RED; ⟨¦default -> t.see(4);⟩ }
  ¦ t.see(switch (c@) { case BLUE -> $int; case RED -> RED; ⟨case GREEN¦default⟩ -> 5; });
  ¦ ⟨
        t.see(c@.compareTo($colour));
      ¦ t.see(c@.equals($colour) ? 6 : 7);
      ¦ for (Colour each : Colour.values()) t.see(each.weight());
      ¦ Colour.values()[0] = c@; t.see(Colour.values()[0].weight());
    ⟩
⟩";

impl Writer {
    pub(super) fn use_enum(&mut self) -> String {
        self.declare(TYPES);
        let template = format!("Colour c@ = $colour;\n{}", self.several(USE));
        template.replace("$colour", "⟨Colour.⟨RED¦GREEN¦BLUE⟩¦colour($int)⟩")
    }
}
