//! A chain of classes, `C extends B extends A extends Base`, with members of the same names at every level.
//!
//! Only `m` calls `n`, and `n` calls nothing that is overridden but `p` and `id`, so nothing recurses.

use super::Writer;

const CHAIN: [&str; 4] = ["Base", "A", "B", "C"];

/// A private member is not inherited, so in a subclass its name means that of the enclosing class.
const ROOT: &str = "static final int k = 70;
    static int p() { return 80; }
    static ⟨abstract class Base {
        abstract int id();
    ¦class Base {
        int id() { return 0; }
    ⟩
        long log, running;
        int f⟨¦= #⟩, g;
        final int c = #;
        Base() { ⟨¦note(m());¦note(id());⟩ }
        Base(int v) { g = v; ⟨¦note(n());¦f = m();⟩ }
        final int note(int v) { running += v + 11; log += running; return v; }
        int m() { return n() + 1; }
        int n() { return f; }
        int o(Object other) { return 1; }
        int o(long number) { return 2; }
        Base self() { return this; }
        static int s() { return 3; }
    }";

/// `$tag` is a digit that tells the levels apart.
const LEVEL: &str = "static class $class extends $parent {
        $special
        ⟨¦final int c = ⟨$tag#¦note($tag#)⟩;⟩
        ⟨¦int f;¦int f = 0;¦int f = $early;¦int f = note($early);⟩
        ⟨¦{ $effect }⟩
        ⟨¦¦int g = note($early);⟩
        $class() { ⟨¦super();¦super(#);¦this(#);⟩ $effect }
        $class(int f) { ⟨¦super(f + 1);¦super(f++);¦super(s());⟩ ⟨¦this.f = f;¦g += f;¦if (f > 3) return;⟩
            $effect }
        int id() { return $tag; }
        ⟨¦int m() { ⟨¦f++;¦note($tag);⟩ return ⟨super.m()¦n()¦super.n()¦$own⟩ + $tag0; }⟩
        ⟨¦int n() { return ⟨$own¦super.n() + $own¦note($own)⟩; }⟩
        ⟨¦int o(Object other) { return $tag1; }⟩
        ⟨¦int o(A other) { return $tag2; }⟩
        ⟨¦int o(⟨B¦C⟩ other) { return $tag3; }⟩
        ⟨¦int o(⟨int¦long¦char⟩ number) { return $tag4; }⟩
        ⟨¦$class self() { return this; }⟩
        ⟨¦static int s() { return $tag5; }⟩
        ⟨¦public boolean equals(⟨Object¦A⟩ other) { return note($tag) > 1; }⟩
    }";

/// The members that only `A`, `B` and `C` have.
const SPECIAL: [&str; 3] = [
    "⟨private¦⟩ int k = 1#;\nprivate int p() { return 16; }",
    "⟨private¦private static¦⟩ int p() { return 26; }",
    "⟨¦int p() { return 36; }⟩",
];

/// An initialiser cannot read a later field by its simple name.
const EARLY: &str = "⟨$tag#¦this.f¦this.g¦this.c¦super.f¦m()¦n()¦p()⟩";

const OWN: &str = "⟨f¦g¦c¦this.f¦super.f¦super.c¦((A) this).f¦((Base) this).g¦k¦p()¦s()¦id()¦self().f⟩";

const EFFECT: &str = "⟨note($tag);¦note(m());¦note(n());¦this.f += #;¦super.f = $tag#;¦note(o(this));⟩";

const USE: &str = "⟨
    t.see($object.⟨m()¦m()¦n()¦id()¦s()¦f¦g¦c¦self().f¦self().s()⟩);
  ¦ t.see($object.⟨m()¦n()¦self().c⟩);
  ¦ t.see($object.o(⟨$object¦$object¦(Object) o@¦null¦x¦'a'¦2L¦Integer.valueOf(y)⟩));
  ¦ $object.⟨f¦g⟩ ⟨=¦+=⟩ $int;
  ¦ t.see(((⟨A¦$dynamic⟩) o@).self().g++);
  ¦ t.see(((⟨A¦$private⟩) o@).p());
  ¦ t.see($object.equals(⟨o@¦(Object) o@¦new A()⟩) ? 1 : 2);
  ¦ $static none = null; t.see(none.⟨s()¦†id()¦†c¦†o(t.see(#))⟩);
  ¦ Base either = $bool ? o@ : new ⟨A¦B¦C⟩(); t.see(either.m());
⟩";

impl Writer {
    pub(super) fn use_hierarchy(&mut self) -> String {
        self.declare_chain();
        let dynamic = self.pick(&[1, 2, 2, 3, 3, 3]);
        let declared = self.rng.usize(..=dynamic);
        let uses = self.several(USE);
        let template = format!(
            "$static o@ = new $dynamic(⟨¦$int⟩);
            {uses}
            t.add(o@.log); t.see(((Base) o@).f); t.see(((A) o@).f); t.see((($dynamic) o@).g);"
        );
        template
            .replace("$object", &format!("⟨o@¦((⟨{}⟩) o@)⟩", CHAIN[..=dynamic].join("¦")))
            .replace("$static", CHAIN[declared])
            .replace("$dynamic", CHAIN[dynamic])
            .replace("$private", CHAIN[dynamic.min(2)])
    }

    fn declare_chain(&mut self) {
        if !self.is_new(LEVEL) {
            return;
        }
        self.declare(ROOT);
        for level in 1..CHAIN.len() {
            let template = LEVEL
                .replace("$special", SPECIAL[level - 1])
                .replace("$early", EARLY)
                .replace("$own", OWN)
                .replace("$effect", EFFECT)
                .replace("$class", CHAIN[level])
                .replace("$parent", CHAIN[level - 1])
                .replace("$tag", &level.to_string());
            let class = self.expand(&template);
            self.members.push(class);
        }
    }
}
