//! Throwing, catching and `finally`, within a method and across calls.

use super::Writer;

const TYPES: &str = "static class Oops extends ⟨RuntimeException¦IllegalStateException⟩ {
        int code;
        Oops(int code) { this.code = code; }
    }
    static class Worse extends Oops { Worse(int code) { super(code + 10); } }
    static class Refusal extends Exception {}
    static class Fatal extends Error {}";

/// A class, its superclass, and the template of a statement that throws it, or is likely to.
const CLASSES: [(&str, &str, &str); 15] = [
    ("Exception", "Throwable", "if ($bool) throw new Exception();"),
    ("Error", "Throwable", "if ($bool) throw new Error();"),
    ("RuntimeException", "Exception", "if ($bool) throw new RuntimeException();"),
    ("IllegalStateException", "RuntimeException", "if ($bool) throw new IllegalStateException();"),
    // Where it extends `RuntimeException` directly, this only rules out a few lists of handlers.
    ("Oops", "IllegalStateException", "if ($bool) throw new Oops($int);"),
    ("Worse", "Oops", "⟨Oops¦RuntimeException⟩ made@ = new Worse($int); if ($bool) throw made@;"),
    ("Refusal", "Exception", "if ($bool) throw new Refusal();"),
    ("Fatal", "Error", "if ($bool) throw new Fatal();"),
    ("AssertionError", "Error", "assert $bool⟨¦: t.see(#)⟩;"),
    ("ArithmeticException", "RuntimeException", "⟨t.see(x++ ⟨/¦%⟩ t.see(y % 2));¦x ⟨/=¦%=⟩ --y % 2;⟩"),
    (
        "NullPointerException",
        "RuntimeException",
        "Log log@ = $bool ? null : t; ⟨
            log@.see(t.see(x++));
          ¦ log@.running ⟨=¦+=⟩ t.see(x++);
          ¦ t.add(x++ + log@.running % 7 + y--);
          ¦ Oops none@ = null; if (log@ == null) throw none@;
          ¦ Integer none@ = null; if (log@ == null) x = y-- + none@;
        ⟩",
    ),
    (
        "ClassCastException",
        "RuntimeException",
        "Object any@ = $bool ? new Oops(#) : ⟨t¦null⟩; Log log@ = (Log) any@;",
    ),
    ("IndexOutOfBoundsException", "RuntimeException", "if ($bool) throw new IndexOutOfBoundsException();"),
    (
        "ArrayIndexOutOfBoundsException",
        "IndexOutOfBoundsException",
        "int[] a@ = new int[2]; a@[⟨x++¦--y¦2⟩] ⟨=¦+=⟩ t.see(#);",
    ),
    ("NegativeArraySizeException", "RuntimeException", "t.see(new int[x++ % 3 - 2].length);"),
];

/// Methods whose `finally` meets a `return` that has already computed its value.
const RETURNS: &str = "⟨
    try { $do return x++; } finally { x += #; t.see(x); }
  ¦ try { $raise return $int; } finally { $do return $int; }
  ¦ try { $raise return x; } catch (⟨Exception¦Throwable⟩ e@) { return t.see(y); } finally { y++; $do }
  ¦ try { try { return t.see(#); } finally { $raise } } catch (Throwable e@) { $do } return $int;
  ¦ for (int i@ = 0; i@ < 2; i@++) { try { $raise return $int; } finally { ⟨break¦continue⟩; } } return y;
  ¦ try { return x; } finally { out@: try { return t.see(y); } finally { x++; break out@; } }
  ¦ try { $raise } finally { try { $raise } catch (Throwable e@) { t.see(#); } } return $int;
⟩";

/// Puts a statement under handlers that log which kind of exception it throws.
pub fn with_telling_handlers(statement: &str) -> String {
    format!(
        "try {{ {statement} }}
        catch (NullPointerException e@) {{ t.see(91); }}
        catch (⟨ClassCastException | IndexOutOfBoundsException¦ArithmeticException⟩ e@) {{ t.see(92); }}
        catch (RuntimeException e@) {{ t.see(93); }}
        catch (⟨Exception | Error¦Throwable⟩ e@) {{ t.see(94); }}"
    )
}

/// A class and all its superclasses.
fn lineage(class: &'static str) -> Vec<&'static str> {
    let parent = CLASSES.iter().find(|(name, ..)| *name == class).map(|(_, parent, _)| *parent);
    [class].into_iter().chain(parent.map(lineage).unwrap_or_default()).collect()
}

impl Writer {
    pub(super) fn use_exceptions(&mut self) -> String {
        self.declare_exceptions();
        match self.rng.u8(..10) {
            0..4 => self.try_statement(),
            4..7 => self.in_loop(Self::try_statement),
            _ => self.call_of_new_method(),
        }
    }

    pub(super) fn declare_exceptions(&mut self) {
        self.declare(TYPES);
    }

    pub(super) fn raise_anything(&mut self) -> String {
        self.declare_exceptions();
        let (.., raise) = self.pick(&CLASSES);
        self.expand(raise)
    }

    fn call_of_new_method(&mut self) -> String {
        let name = self.expand("step@");
        let method = self.with_only_jump("return $int;", |this| {
            let mut body =
                if this.chance(60) { RETURNS.into() } else { this.try_statement() + "\nreturn $int;" };
            while body.contains("$raise") {
                body = body.replacen("$raise", &this.raise_anything(), 1);
            }
            this.expand(&format!("static int {name}(Log t, int x, int y)$throws {{\n{body}\n}}"))
        });
        self.members.push(method);
        let call = format!("t.see(x++ + {name}(t, $int, y));");
        if self.chance(60) { with_telling_handlers(&call) } else { call }
    }

    fn try_statement(&mut self) -> String {
        let (thrown, _, raise) = self.pick(&CLASSES);
        let raise = self.expand(raise);
        let mut template = format!("try {{\n⟨¦x++;¦$do⟩\n{raise}\n$do\n}}");
        let handlers = self.handlers(thrown);
        template += &handlers;
        if handlers.is_empty() || self.chance(45) {
            if self.chance(20) {
                // Only the `if` makes the next statement reachable.
                let jump = self.jump();
                return format!("if ($bool) {template} finally {{\n$do\n{jump}\n}}");
            }
            template += " finally {\nt.see(x);\n$do\n}";
        }
        template
    }

    /// Up to three, most of them for a superclass of what is thrown. None is hidden by an earlier one.
    fn handlers(&mut self, thrown: &'static str) -> String {
        let mut caught: Vec<&str> = Vec::new();
        let mut template = String::new();
        for _ in 0..self.rng.u8(..4) {
            let mut classes: Vec<&'static str> = Vec::new();
            for _ in 0..self.pick(&[1, 1, 2]) {
                let class = if self.chance(55) { self.pick(&lineage(thrown)) } else { self.pick(&CLASSES).0 };
                let is_hidden = lineage(class).iter().any(|ancestor| caught.contains(ancestor));
                let hides_alternative = classes.iter().any(|other| lineage(other).contains(&class));
                let is_never_thrown = class == "Refusal" && thrown != "Refusal";
                if !is_hidden && !hides_alternative && !is_never_thrown {
                    classes.push(class);
                    caught.push(class);
                }
            }
            if !classes.is_empty() {
                template += &handler(&classes, caught.len());
            }
        }
        template
    }
}

fn handler(classes: &[&str], number: usize) -> String {
    let look = match classes {
        ["Oops" | "Worse"] => "t.see(e@.code++);",
        _ => "",
    };
    let classes = classes.join(" | ");
    format!(
        " catch ({classes} e@) {{
            t.see({number}0 + x); {look}
            ⟨¦$do¦$do¦if ($bool) throw e@;¦if ($bool) throw new Worse(#);⟩
        }}"
    )
}
