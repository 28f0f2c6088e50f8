//! The plain statements and expressions that stand around and inside those of the families.
//!
//! Every loop has a counter that nothing else changes, and every jump stands under an `if`.

use super::{Family, Writer, exceptions, statics, switches};

const SIMPLE_STATEMENT: &str = "⟨t.see(#);¦t.see($int);¦t.see(x++);¦x += #;¦y = $int % 7;⟩";

const SIMPLE_INTEGER: &str = "⟨#¦x¦y¦x++¦--y¦t.see(#)⟩";

const COMPOUND_INTEGER: &str = "⟨t.see($int)¦($int ⟨+¦-⟩ $int)¦($bool ? $int : $int)¦(x = $int % 7)⟩";

const LOOP: &str = "⟨
    loop@: for (int i@ = 0; i@ < ⟨2¦3⟩; ⟨i@++¦i@++, t.see(i@)⟩) {
        $body
    }
  ¦ int i@ = 0;
    loop@: while (i@++ < 2) {
        $body
    }
  ¦ int i@ = 0;
    loop@: do {
        $body
    } while (t.see(++i@) < 2);
⟩";

impl Writer {
    pub(super) fn statement(&mut self) -> String {
        let can_nest = self.statement_depth > 0 && self.budget > 0;
        match self.rng.u8(..100) {
            0..30 if can_nest => {
                let family = self.pick(&self.families.clone());
                self.statement_of(family)
            }
            30..38 if can_nest => self.nested(|this| this.in_loop(Self::statement)),
            38..44 if can_nest => self.nested(|_| "if ($bool) {\n$do\n} else {\n$do\n}".into()),
            44..64 => format!("if ({}) {}", self.boolean(), self.jump()),
            64..76 if self.has(Family::Exceptions) => self.raise_anything(),
            _ => self.expand(SIMPLE_STATEMENT),
        }
    }

    pub(super) fn jump(&mut self) -> String {
        let jump = self.pick(&self.jumps.clone());
        self.expand(&jump)
    }

    /// Makes and expands a template one level of statements further in.
    pub(super) fn nested(&mut self, template: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.statement_depth;
        self.statement_depth = outer.saturating_sub(1);
        let template = template(self);
        let text = self.expand(&template);
        self.statement_depth = outer;
        text
    }

    /// A loop around a template, from which `break` and `continue` can leave.
    pub(super) fn in_loop(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let number = self.expand("@");
        let outer = self.jumps.clone();
        for jump in ["break", "continue"] {
            self.jumps.push(format!("⟨{jump};¦{jump} loop{number};⟩"));
        }
        let body = body(self);
        let body = self.expand(&format!("{body}\nt.see(i{number});"));
        self.jumps = outer;
        LOOP.replace('@', &number).replace("$body", &body)
    }

    pub(super) fn statement_with_jumps(&mut self, more: &[&str]) -> String {
        let outer = self.jumps.clone();
        self.jumps.extend(more.iter().map(|jump| jump.to_string()));
        let statement = self.statement();
        self.jumps = outer;
        statement
    }

    /// For the body of a method or of a `switch` expression, which the jumps around it cannot leave.
    pub(super) fn with_only_jump(&mut self, jump: &str, work: impl FnOnce(&mut Self) -> String) -> String {
        let outer = std::mem::replace(&mut self.jumps, vec![jump.into()]);
        let text = work(self);
        self.jumps = outer;
        text
    }

    /// The template of a few statements from one template. Each has a block of its own for its variables,
    /// and often handlers, if the program is about exceptions too.
    pub(super) fn several(&mut self, statement: &str) -> String {
        let mut lines = Vec::new();
        for _ in 0..self.rng.u8(2..5) {
            if self.has(Family::Exceptions) && self.chance(60) {
                lines.push(exceptions::with_telling_handlers(statement));
            } else {
                lines.push(format!("{{ {statement} }}"));
            }
        }
        lines.join("\n")
    }

    pub(super) fn integer(&mut self) -> String {
        if self.expression_depth == 0 {
            return self.expand(SIMPLE_INTEGER);
        }
        self.expression_depth -= 1;
        let template = match self.rng.u8(..100) {
            0..30 if self.has(Family::Statics) => statics::INTEGER,
            30..40 if self.has(Family::Switches) => switches::INTEGER,
            40..45 if self.has(Family::Exceptions) => "(# ⟨/¦%⟩ (x % 2))",
            45..65 => COMPOUND_INTEGER,
            _ => SIMPLE_INTEGER,
        };
        let text = self.expand(template);
        self.expression_depth += 1;
        text
    }

    pub(super) fn boolean(&mut self) -> String {
        self.expand("(⟨x < #¦y % 2 == 0¦x++ > y¦x != #¦$int > 2¦x > 2 ⟨&&¦||⟩ t.see(y) < #⟩)")
    }
}
