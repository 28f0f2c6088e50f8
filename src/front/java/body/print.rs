//! Writing to `System.out` and `System.err`, which no program can read back.

use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Meaning};
use crate::ir::Width;

impl Body<'_> {
    /// Whether the expression is `System.out` or `System.err`.
    pub(super) fn is_standard_stream(&self, stream: &Syntax) -> bool {
        let stream = stream.unbracketed();
        let is_named = stream.optional("object").is_none_or(|class| !self.attribution.is_value(class));
        let meaning = self.typed(stream).map(|typed| typed.meaning);
        is_named
            && matches!(meaning, Ok(Meaning::Field(used))
                if self.loader.types[used.field.owner].qualified == "java.lang.System"
                    && matches!(self.loader.field(used.field).variable.name.as_str(), "out" | "err"))
    }

    /// A call of `print`, `println` or `printf` on one of them. It is `None` for any other call.
    pub(super) fn call_to_print(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let Meaning::Call(call) = self.typed(node)?.meaning else { return Ok(None) };
        if !node.optional("object").is_some_and(|object| self.is_standard_stream(object)) {
            return Ok(None);
        }
        let args: Vec<&Syntax> = node.get("arguments").parts().map(|arg| &**arg).collect();
        match (self.signature_of(&call).as_str(), node.get("name").text(), &args[..]) {
            // The overload for `char[]` reads the array, and so fails on null.
            (signature, ..) if signature.ends_with("(char[])") => return Ok(None),
            (_, "println", []) => {}
            (_, name @ ("print" | "println"), [arg]) => {
                let text = self.piece_of_text(arg)?;
                self.stringify(text, name == "print")?;
            }
            (_, "printf", [format, values @ ..]) if call.spread => {
                return self.printf(node, format, values).map(Some);
            }
            _ => return Ok(None),
        }
        Ok(Some(Value::VOID))
    }

    /// It has to be plain from the call that the format fits its values, and that these run no code.
    fn printf(&mut self, node: &Syntax, format: &Syntax, values: &[&Syntax]) -> Lowered<Value> {
        let Some(Constant::Text(Some(format))) = self.typed(format.unbracketed())?.constant else {
            return unsupported(node, "a call of `printf` whose format is not a constant");
        };
        let mut reprs = Vec::new();
        for value in values {
            let operand = self.piece_of_text(value)?;
            self.out.extend(operand.stmts);
            reprs.push(operand.value.repr);
        }
        if !fits(&String::from_utf16_lossy(&format), &reprs) {
            return unsupported(node, "a call of `printf` with this format and these values");
        }
        let stream = self.typed(node)?.ty;
        let repr = self.loader.repr(&stream);
        Ok(self.some_object(node, repr))
    }
}

/// Whether the format has only `%s`, `%d`, `%c`, `%n` and `%%`, and a value of the right type for each that takes one.
fn fits(format: &str, values: &[Repr]) -> bool {
    let (mut letters, mut values) = (format.chars(), values.iter());
    while letters.any(|letter| letter == '%') {
        let is_right = match letters.next() {
            Some('n' | '%') => true,
            Some('s') => {
                values.next().is_some_and(|it| it.is_primitive() || matches!(it, Repr::Str | Repr::Builder))
            }
            Some('d') => values.next().and_then(Repr::width).is_some_and(|width| width != Width::Char),
            Some('c') => values.next().and_then(Repr::width) == Some(Width::Char),
            _ => false,
        };
        if !is_right {
            return false;
        }
    }
    true
}
