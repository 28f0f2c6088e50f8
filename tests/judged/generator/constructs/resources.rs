//! Statements that release something however they end: `try` with resources, and `synchronized`.

use super::{Writer, exceptions};

/// Whether opening and closing throw depends on the number.
const RESOURCE: &str = "static class Resource implements AutoCloseable {
        final Log t;
        int id;
        Resource(Log t, int id) {
            this.t = t;
            this.id = t.see(id);
            if (id == #) throw new ArithmeticException();
        }
        public void close() {
            t.see(id + 50);
            if (id % ⟨2¦3¦5⟩ == 1) throw new ⟨Oops(id)¦NullPointerException()¦Fatal()⟩;
        }
    }
    static class Quiet extends Resource {
        Quiet(Log t, int id) { super(t, id); }
        public void close() { t.see(id + 60); ⟨¦super.close();⟩ }
    }";

const OPEN: &str =
    "⟨new Resource(t, $int)¦new Resource(t, #)¦new Quiet(t, $int)¦$bool ? null : new Quiet(t, #)⟩";

/// Resources are closed last to first, before any handler runs. What the body throws wins over what
/// `close` throws.
const TRY: &str = "⟨
    try (Resource r@ = $open) {
  ¦ try (Resource r@ = $open; ⟨Resource¦AutoCloseable⟩ s@ = $open) {
  ¦ Resource r@ = $open;
    try (r@⟨¦; Resource s@ = r@⟩) {
⟩
    ⟨¦r@.id++;⟩
    $do
    ⟨¦$do¦if ($bool) throw new Worse(#);⟩
} ⟨¦catch (Oops e@) { t.see(e@.code); $do }¦catch (RuntimeException | Fatal e@) { t.see(70); }⟩
⟨¦finally { t.see(71); $do }⟩";

const LOCKED: &str = "static class Locked {
        int v;
        synchronized int next() { synchronized (this) { return v++; } }
        static synchronized int twice(Locked it) { return it.next() + it.next(); }
    }";

const SYNCHRONIZED: &str = "Locked lock@ = ⟨new Locked()¦new Locked()¦†null¦†$bool ? null : new Locked()⟩;
    synchronized (⟨lock@¦t¦t.see(x++) > # ? lock@ : t⟩) {
        t.see(#);
        $do
        ⟨¦lock@ = null;¦t.see(lock@.next());¦t.see(Locked.twice(lock@));¦synchronized (lock@) { $do }⟩
    }";

impl Writer {
    pub(super) fn use_resources(&mut self) -> String {
        self.declare_exceptions();
        self.declare(RESOURCE);
        let template = TRY.replace("$open", OPEN);
        match self.rng.u8(..3) {
            0 => self.in_loop(|_| template),
            1 => exceptions::with_telling_handlers(&template),
            _ => template,
        }
    }

    pub(super) fn use_monitor(&mut self) -> String {
        self.declare(LOCKED);
        if self.chance(40) { self.in_loop(|_| SYNCHRONIZED.into()) } else { SYNCHRONIZED.into() }
    }
}
