//! Records and sealed types.

use super::Writer;

/// A compact constructor changes its parameters, and the fields are 0 until it ends. `equals` reads the
/// fields, whatever the accessors say.
const PAIR: &str = "record Pair(int a, ⟨int¦int¦long⟩ b) {
        ⟨
          ¦ Pair { ⟨a += #;¦if (a > b) { b = a; a = 0; }¦b += a();¦b += sum(); a++;⟩ }
          ¦ Pair { a++; ⟨b -= a;¦†if (a > 4) throw new IllegalArgumentException();⟩ }
          ¦ Pair { int old = a; a = (int) b; b = old; }
        ⟩
        Pair(int a) { this(a++, a); }
        ⟨¦public int a() { return ⟨a + 10¦this.a % 2¦7⟩; }⟩
        int sum() { return ⟨a¦a()¦this.a⟩ + (int) ⟨b¦b()⟩; }
        Pair with(int a) { return new Pair(a, ⟨b¦this.a¦a()⟩); }
    }
    record Both<T>(T first, Log log) {}";

const USE_OF_PAIR: &str = "⟨
    t.add(p@.⟨a¦a()¦b¦b()¦sum()⟩);
  ¦ p@ = p@.with($int); t.see(p@.sum());
  ¦ t.see(p@ == new Pair(p@.a, (int) p@.b) ? 1 : 2);
  ¦ t.see(new Pair(⟨x¦2⟩, 1).equals(⟨new Pair(x, 1)¦new Pair(x + 2, 1)¦p@¦null¦t⟩) ? 3 : 4);
  ¦ Both<Pair> both = new Both<>(⟨p@¦†null⟩, t); both.log().see(both.first().a());
  ¦ t.see(new Both<>(p@, t).equals(new Both<>(⟨p@¦p@.with(p@.a)⟩, ⟨t¦new Log()⟩)) ? 5 : 6);
⟩";

const TREE: &str = "sealed interface Tree ⟨¦permits Leaf, Fork, Open⟩ {
        default int weight() { return #; }
    }
    record Leaf(int ⟨weight¦v⟩) implements Tree {}
    record Fork(Tree left, Tree right) implements Tree {
        ⟨¦Fork { if (left instanceof Open) left = right; }⟩
        ⟨¦public int weight() { return left.weight() - right().weight(); }⟩
    }
    static non-sealed class Open implements Tree {}
    static class Wider extends Open { public int weight() { return 2#; } }
    static int kind(Tree tree) {
        if (tree instanceof Leaf) return 1;
        if (tree instanceof Fork fork) return ⟨2¦fork.left().weight()¦kind(fork.right()) + 10⟩;
        return tree instanceof ⟨Open¦Wider⟩ ? 3 : 4;
    }";

const USE_OF_TREE: &str = "⟨
    t.see(tree@.weight());
  ¦ t.see(kind(⟨tree@¦tree@¦null⟩));
  ¦ tree@ = new Fork(⟨tree@, $leaf¦$leaf, tree@⟩); t.see(kind(tree@));
  ¦ t.see(⟨tree@¦†((Fork) tree@).left()¦†((Open) tree@)⟩.weight());
⟩";

impl Writer {
    pub(super) fn use_records(&mut self) -> String {
        if self.chance(60) {
            self.declare(PAIR);
            return format!("Pair p@ = new Pair($int⟨¦, $int⟩);\n{}", self.several(USE_OF_PAIR));
        }
        self.declare(TREE);
        let template = format!("Tree tree@ = ⟨$leaf¦new Fork($leaf, $leaf)⟩;\n{}", self.several(USE_OF_TREE));
        template.replace("$leaf", "new ⟨Leaf($int)¦Leaf(#)¦Open()¦Wider()⟩")
    }
}
