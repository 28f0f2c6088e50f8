//! Default methods: the most specific one wins, and a method of a class wins over them all.

use super::Writer;

const TYPES: &str = "interface I {
        int K = 1#;
        int n();
        default int m() { return ⟨n()¦d()¦K¦s()¦own()⟩ + 100; }
        default int d() { return ⟨n()¦K⟩ + 110; }
        private int own() { return n() + 120; }
        static int s() { return 130; }
    }
    interface J extends I {
        ⟨¦int K = 2#;⟩
        ⟨¦default int m() { return ⟨I.super.m()¦d()¦K¦I.s()⟩ + 200; }⟩
    }
    interface L extends I {
        ⟨¦default int d() { return ⟨I.super.d()¦n()⟩ + 300; }⟩
        ⟨¦default int own() { return 310; }⟩
    }
    static class Plain {
        int calls;
        public int n() { return ++calls; }
        ⟨¦¦public int ⟨m¦d⟩() { return n() + 400; }⟩
    }
    static class One extends Plain implements ⟨I, J¦J, I¦L, J¦I¦L⟩ {
        ⟨¦static int s() { return 410; }⟩
    }
    static abstract class Partial implements I {
        int seen = ⟨#¦n()¦d()⟩;
        ⟨¦public int m() { return ⟨I.super.m()¦seen⟩ + 500; }⟩
        ⟨¦public abstract int n();⟩
    }
    static class Two extends Partial ⟨¦implements J¦implements L, J⟩ {
        int v = #;
        public int n() { return v++; }
        ⟨¦public int d() { return ⟨super.d()¦seen⟩ + 600; }⟩
    }
    static class Three implements J, L {
        public int n() { return J.K; }
        ⟨¦public int m() { return J.super.m() + 700; }⟩
        ⟨¦public int d() { return L.super.d() + 710; }⟩
    }
    static class Four extends ⟨One¦Two¦Three⟩ implements J {
        ⟨¦public int n() { return super.n() + 800; }⟩
        ⟨¦public int own() { return 810; }⟩
    }";

const USE: &str = "⟨
    t.see(o@.⟨m()¦m()¦d()¦n()¦K⟩);
  ¦ t.see(o@.m() - o@.d());
  ¦ t.see(((I) o@).own());
  ¦ t.see(o@ instanceof J ? ((J) o@).⟨K¦m()⟩ : -1);
  ¦ t.see(⟨o@¦†((L) o@)¦†((Partial) o@)⟩.d());
  ¦ o@ = $bool ? new ⟨One¦Two⟩() : new ⟨Three¦Four⟩(); t.see(o@.m());
⟩";

impl Writer {
    pub(super) fn use_interfaces(&mut self) -> String {
        self.declare(TYPES);
        format!("I o@ = new ⟨One¦Two¦Three¦Four⟩();\n{}", self.several(USE))
    }
}
