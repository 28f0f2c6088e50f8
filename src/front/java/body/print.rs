//! Writing to a stream or writer, which no program can read back, and formats.

use super::emit::Operand;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Constant, Meaning};
use crate::ir::Width;

const STANDARD: &str = "a stream or writer that is printed to does not throw, and touches no cell";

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

    /// A call of `print`, `println`, `printf` or `String.format`. It is `None` for any other call.
    pub(super) fn call_to_print(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let Meaning::Call(call) = self.typed(node)?.meaning else { return Ok(None) };
        let (owner, name) = (self.loader.methods[call.method].owner, node.get("name").text());
        let args = node.arguments();
        let is_printer = !self.loader.types[owner].has_cells
            && matches!(
                self.loader.types[owner].qualified.as_str(),
                "java.io.PrintStream" | "java.io.PrintWriter"
            );
        let has_format = call.spread && call.params.first().is_some_and(|it| self.loader.is_string(it));
        if name == "format" && has_format && self.loader.types[owner].qualified == "java.lang.String" {
            self.receiver(node)?;
            self.format(node, args[0], &args[1..])?;
            return Ok(Some(self.some_object(node, Repr::Str)));
        }
        let is_known = match (name, args.len()) {
            // The overload for `char[]` reads the array, and so fails on null.
            ("print" | "println", 1) => !self.signature_of(&call).ends_with("(char[])"),
            ("println" | "flush", 0) => true,
            _ => name == "printf" && has_format,
        };
        let Some(stream) = node.optional("object").filter(|_| is_printer && is_known) else {
            return Ok(None);
        };
        let mut receiver = None;
        if !self.is_standard_stream(stream) {
            let value = self.value(stream)?;
            if !value.repr.is_opaque() {
                return self.refuse_call_on(node, &value.repr, name);
            }
            self.assuming(STANDARD);
            receiver = Some(self.copy(node, value));
        }
        let text = match args[..] {
            [format, ref values @ ..] if name == "printf" => {
                self.format(node, format, values).map(|()| None)?
            }
            [arg] => Some(self.piece_of_text(arg)?),
            _ => None,
        };
        // Java looks at the stream once the arguments are evaluated, and it is the stream that calls `toString`.
        let text = text.map(|Operand { node, stmts, value }| {
            self.out.extend(stmts);
            Operand::ready(node, value)
        });
        receiver.iter().for_each(|receiver| self.check_not_null(node, receiver));
        text.map_or(Ok(()), |text| self.stringify(text, name == "print"))?;
        let result = self.typed(node)?.ty;
        let repr = self.loader.repr(&result);
        Ok(Some(if repr == Repr::Void { Value::VOID } else { self.some_object(node, repr) }))
    }

    /// Evaluates the values. It has to be plain from the call that the format fits them, and that they run no code.
    fn format(&mut self, node: &Syntax, format: &Syntax, values: &[&Syntax]) -> Lowered<()> {
        let name = node.get("name").text();
        let Some(Constant::Text(Some(format))) = self.typed(format.unbracketed())?.constant else {
            return unsupported(node, format!("a call of `{name}` whose format is not a constant"));
        };
        let mut reprs = Vec::new();
        for value in values {
            let operand = self.piece_of_text(value)?;
            self.out.extend(operand.stmts);
            reprs.push(operand.value.repr);
        }
        if fits(&String::from_utf16_lossy(&format), &reprs) {
            return Ok(());
        }
        unsupported(node, format!("a call of `{name}` with this format and these values"))
    }
}

/// Whether the format has only `%s`, `%d`, `%c`, `%f`, `%n` and `%%`, and a value of the right type for each that takes
/// one. Those may have a width, with `-` before it, and `%f` a precision.
fn fits(format: &str, values: &[Repr]) -> bool {
    let (mut rest, mut values) = (format, values.iter());
    while let Some((_, after)) = rest.split_once('%') {
        let Some(end) = after.find(|letter: char| !matches!(letter, '0'..='9' | '-' | '.')) else {
            return false;
        };
        let (width, precision) =
            after[..end].split_once('.').map_or((&after[..end], None), |it| (it.0, Some(it.1)));
        let is_number =
            |text: &str| (1..=3).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_digit());
        let digits = width.strip_prefix('-').unwrap_or(width);
        let is_width = width.is_empty() || is_number(digits) && !digits.starts_with('0');
        let is_right = match (after.as_bytes()[end], precision) {
            (b'n' | b'%', None) => width.is_empty(),
            (b's', None) => values.next().is_some_and(|it| {
                it.is_primitive() || matches!(it, Repr::Str | Repr::Builder | Repr::Boxed(_))
            }),
            (b'd', None) => values.next().and_then(Repr::width).is_some_and(|width| width != Width::Char),
            (b'c', None) => values.next().and_then(Repr::width) == Some(Width::Char),
            (b'f', _) => precision.is_none_or(is_number) && matches!(values.next(), Some(Repr::Float(_))),
            _ => false,
        };
        if !is_width || !is_right {
            return false;
        }
        rest = &after[end + 1..];
    }
    true
}
