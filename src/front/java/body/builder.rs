//! `StringBuilder` and `StringBuffer`. To a proof each is an opaque value, and a run of a task keeps its text.

use super::array::is_negative;
use super::computed::result_of;
use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Ty};
use crate::ir::{Expr, ProcKind, Routine, StmtKind, Width};
use crate::jdk::{self, Method};

const APPENDED: &str = "no formula compares a `StringBuilder` whose text has changed";

/// The methods that do what those of `String` do with the text.
const READERS: [&str; 5] = ["length", "charAt", "indexOf", "lastIndexOf", "substring"];

impl Body<'_> {
    /// A call of a method or constructor of either class. It is `None` if that is not modelled here.
    pub(super) fn call_on_builder(
        &mut self,
        node: &Syntax,
        call: &Call,
        result: &Ty,
    ) -> Lowered<Option<Value>> {
        let callee = self.loader.methods[call.method].clone();
        let (name, signature) = (callee.name.as_str(), self.signature_of(call));
        if callee.kind == ProcKind::Constructor {
            return self.create_builder(node, call).map(Some);
        }
        let is_reader = READERS.contains(&name);
        let method = match (name, call.params.len()) {
            ("append", 1) => jdk::find("StringBuilder.append(String)"),
            ("insert", 2) => jdk::find("StringBuilder.insert(int,String)"),
            _ if is_reader => jdk::find(&format!("String.{signature}")),
            _ => jdk::find(&format!("StringBuilder.{signature}")),
        };
        let Some(method) = method else { return Ok(None) };
        let Some(object) = self.receiver(node)?.filter(|object| object.repr == Repr::Builder) else {
            return unsupported(node, format!("this call of `{name}`"));
        };
        let (builder, operands) = if matches!(name, "append" | "insert") {
            self.operands_with_text(node, method, object)?
        } else {
            let values = self.evaluate_operands(node, call, Some(object))?;
            let builder = values[0].clone();
            let mut operands = self.checked_operands(node, method, ProcKind::Instance, values)?;
            operands[0] = Routine::ReadBuilder.of([builder.expr.clone()]);
            self.throw_as(node, method, &operands);
            (builder, operands)
        };
        let repr = self.loader.repr(result);
        if is_reader {
            return self.result_as(node, method, operands, repr).map(Some);
        }
        self.assuming(APPENDED);
        if self.loader.is_task {
            let text = Routine::Result(method.signature).of(operands);
            self.unknown(node, Repr::Builder, Some(Routine::WriteBuilder.of([builder.expr.clone(), text])));
        }
        Ok(Some(if repr == Repr::Void { Value::VOID } else { builder }))
    }

    /// The builder and the operands of `append` or `insert`, whose last argument is turned into text.
    fn operands_with_text(
        &mut self,
        node: &Syntax,
        method: &Method,
        object: Value,
    ) -> Lowered<(Value, Vec<Expr>)> {
        let args = node.arguments();
        let last = args[args.len() - 1];
        let mut all = vec![Operand::ready(node, object)];
        if let [position, _] = args[..] {
            let position = self.operand(position)?;
            all.push(self.coerced(position, &Repr::Int(Width::Int))?);
        }
        all.push(self.kept_text(last)?);
        let mut values = self.sequence(all);
        let (added, builder) = (values.remove(args.len()), values.remove(0));
        self.check_not_null(node, &builder);
        let text = match &added.repr {
            Repr::Array(element) if self.loader.repr(element) == Repr::Int(Width::Char) => {
                // Which of two exceptions `insert` then throws is not specified.
                if args.len() == 2 {
                    self.emit_when(
                        node,
                        is_null(&added),
                        StmtKind::Unsupported("inserting a null array".into()),
                    );
                }
                let array = self.array(node, added)?;
                result_of("String.valueOf(char[])", [self.elements(node, &array)])
            }
            // Its `toString` could change the variables and the text that the test of the position reads.
            Repr::Cell(_) if args.len() == 2 => {
                return unsupported(last, "inserting an object of the program");
            }
            _ => {
                let text = self.text_of(&added);
                self.show(Operand::ready(last, added))?;
                text
            }
        };
        let mut operands = vec![Routine::ReadBuilder.of([builder.expr.clone()])];
        operands.extend(values.into_iter().map(|position| position.expr).chain([text]));
        self.throw_as(node, method, &operands);
        Ok((builder, operands))
    }

    fn create_builder(&mut self, node: &Syntax, call: &Call) -> Lowered<Value> {
        let mut text = result_of("String.String()", []);
        // A literal is not null, and outside a task nothing reads it.
        let is_literal = node.get("arguments").parts().all(|arg| arg.kind == "string_literal");
        if self.loader.is_task || !is_literal {
            match self.evaluate_operands(node, call, None)?.pop() {
                Some(given) if given.repr == Repr::Str => {
                    self.check_not_null(node, &given);
                    text = given.expr;
                }
                Some(capacity) => {
                    self.throw_when(node, is_negative(&capacity.expr), "NegativeArraySizeException")
                }
                None => {}
            }
        }
        Ok(self.computed(node, Repr::Builder, Routine::NewBuilder.of([text])))
    }
}
