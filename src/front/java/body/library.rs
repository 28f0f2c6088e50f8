//! What the calls of Java's library do: arithmetic, boxing, comparing and strings.

use super::computed::result_of;
use super::emit::{Operand, is_null};
use super::integer::{self, folded};
use super::random::RANDOM;
use super::text::ITEMS;
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Primitive, Ty};
use crate::ir::{BinOp, Expr, MachineOp, ProcKind, StmtKind, Width};

const ORDER: &str =
    "`compareTo` is a total order on keys that does not change, and it neither fails nor touches a cell";

impl Body<'_> {
    /// A call of a method that stock/jdk.signatures declares, whose result has the type `result`.
    pub(super) fn call_library(&mut self, node: &Syntax, call: &Call, result: &Ty) -> Lowered<Value> {
        if let Some(value) = self.call_computed(node, call, result)? {
            return Ok(value);
        }
        if let Some(value) = self.call_random(node, call, result)? {
            return Ok(value);
        }
        let method = self.loader.methods[call.method].clone();
        let class = self.loader.types[method.owner].name.clone();
        let name = method.name.as_str();
        let args = node.arguments();
        let refuse = || unsupported(node, format!("a call of `{class}.{name}`"));
        // An overload for `char[]` reads the array, and so fails on null.
        if self.loader.signature(call.method).params.iter().any(|param| matches!(param, Ty::Array(_))) {
            return refuse();
        }
        let receiver = self.receiver(node)?;
        if method.kind != ProcKind::Static {
            return match receiver {
                Some(object) => self.call_on_opaque(node, object, name, &args),
                None => match call.holder.filter(|&class| self.loader.types[class].is_enum()) {
                    Some(class) => {
                        let object = self.enclosing_object(node, class)?;
                        self.call_on_opaque(node, object, name, &args)
                    }
                    None => unsupported(node, format!("the inherited method `{name}`")),
                },
            };
        }
        let result = self.loader.repr(result);
        let on_integers = call.params.iter().all(|param| matches!(param, Ty::Primitive(Primitive::Int(_))));
        match (class.as_str(), name, &args[..]) {
            ("String", "valueOf", [arg]) => {
                let text = self.kept_text(arg)?;
                let witness = self.text_of(&text.value);
                match text.value.repr {
                    // The result is what `toString` gives, which may be null.
                    Repr::Item(_) if self.loader.is_task => {
                        self.show(text).map(|()| self.unknown(node, Repr::Str, Some(witness)))
                    }
                    Repr::Cell(_) | Repr::Item(_) | Repr::Caught => refuse(),
                    _ => self.show(text).map(|()| self.computed(node, Repr::Str, witness)),
                }
            }
            ("Math", "abs" | "min" | "max" | "floorDiv" | "floorMod", _)
            | ("Integer" | "Long", "min" | "max" | "compare", _) => match result {
                Repr::Int(width) if on_integers => self.math(node, call, name, width),
                _ => unsupported(node, format!("`{name}` of values that are not integers")),
            },
            (_, "valueOf", [_]) if on_integers => {
                let value = self.pass(node, call, None)?.remove(0);
                self.convert(node, value, &result)
            }
            ("Objects", "requireNonNull", [arg, message @ ..]) if self.are_constants(message) => {
                let value = self.value_as(arg, &result)?;
                self.check_not_null(node, &value);
                Ok(value)
            }
            ("Objects", "isNull" | "nonNull", [arg]) => match self.value(arg)? {
                value if value.repr.is_primitive() || value.repr == Repr::Caught => refuse(),
                value if name == "isNull" => Ok(Value::boolean(is_null(&value))),
                value => Ok(Value::boolean(is_null(&value).negated())),
            },
            ("Objects", "equals", [a, b]) => {
                let first = self.value(a)?;
                let (a, b) = self.two_items(a, first, b)?;
                self.equality(node, a, b)
            }
            _ => refuse(),
        }
    }

    fn are_constants(&self, args: &[&Syntax]) -> bool {
        args.iter().all(|arg| self.typed(arg).is_ok_and(|typed| typed.constant.is_some()))
    }

    /// A function of one or two integers, whose result has the width `result`.
    fn math(&mut self, node: &Syntax, call: &Call, name: &str, result: Width) -> Lowered<Value> {
        let values = self.pass(node, call, None)?;
        let (a, b) = (values[0].clone(), values[values.len() - 1].clone());
        let width = a.repr.width().unwrap_or(result);
        Ok(match name {
            "min" => Value::integer(folded(BinOp::Min, a.expr, b.expr), width),
            "max" => Value::integer(folded(BinOp::Max, a.expr, b.expr), width),
            "floorDiv" => {
                Value::integer(self.integer(node, MachineOp::FloorDiv, a.expr, b.expr, width), width)
            }
            "floorMod" => {
                Value::integer(self.integer(node, MachineOp::FloorRem, a.expr, b.expr, width), result)
            }
            "compare" => {
                Value::integer(sign(self.atomic(node, a).expr, self.atomic(node, b).expr), Width::Int)
            }
            _ => Value::integer(integer::absolute(self.atomic(node, a).expr, width), width),
        })
    }

    fn call_on_opaque(
        &mut self,
        node: &Syntax,
        object: Value,
        name: &str,
        args: &[&Syntax],
    ) -> Lowered<Value> {
        if let Some(class) = self.loader.enum_of(&object.repr) {
            return self.call_on_enum(node, class, object, name, args);
        }
        let builder = object.repr == Repr::Builder;
        let plain = matches!(object.repr, Repr::Item(_) | Repr::Str | Repr::Boxed(_));
        match (name, args, object.repr.clone()) {
            ("compareTo", [arg], _) if plain => {
                let (a, b) = self.two_items(node, object, arg)?;
                Ok(self.order(node, a, b))
            }
            ("equals", [arg], _) if plain => {
                let (a, b) = self.two_items(node, object, arg)?;
                self.check_not_null(node, &a);
                self.equality(node, a, b)
            }
            ("intValue", [], Repr::Boxed(Width::Int)) => self.convert(node, object, &Repr::Int(Width::Int)),
            ("charValue", [], Repr::Boxed(Width::Char)) => {
                self.convert(node, object, &Repr::Int(Width::Char))
            }
            ("longValue", [], Repr::Boxed(_)) => self.convert(node, object, &Repr::Int(Width::Long)),
            ("toString", [], repr) if plain || builder => {
                self.check_not_null(node, &object);
                let witness = self.text_of(&object);
                self.show(Operand::ready(node, object))?;
                Ok(if repr.is_item() {
                    self.unknown(node, Repr::Str, self.loader.is_task.then_some(witness))
                } else {
                    self.computed(node, Repr::Str, witness)
                })
            }
            ("printStackTrace" | "getMessage" | "toString", [], Repr::Caught) => {
                self.inspect(node, &object);
                Ok(if name == "printStackTrace" { Value::VOID } else { self.unknown(node, Repr::Str, None) })
            }
            // What the call does is not known, but it does not get that far on null.
            (_, [], repr @ Repr::Other(_)) => {
                self.check_not_null(node, &object);
                let what = format!("a call of `{name}` on {}", self.loader.describe(&repr));
                self.emit(node, StmtKind::Unsupported(what));
                let result = self.typed(node)?.ty;
                let repr = self.loader.repr(&result);
                Ok(if repr == Repr::Void { Value::VOID } else { self.unknown(node, repr, None) })
            }
            (_, _, repr) => self.refuse_call_on(node, &repr, name),
        }
    }

    pub(super) fn create_library(&mut self, node: &Syntax, call: &Call, ty: &Ty) -> Lowered<Value> {
        let repr = self.loader.repr(ty);
        if let Some(value) = self.call_computed(node, call, ty)? {
            return Ok(value);
        }
        if self.loader.is_named(ty, RANDOM) {
            self.pass(node, call, None)?;
            return Ok(self.some_object(node, repr));
        }
        if let (Repr::Boxed(_), [Ty::Primitive(_)]) = (&repr, &call.params[..]) {
            let number = self.pass(node, call, None)?.remove(0);
            return self.convert(node, number, &repr);
        }
        let takes_text = node.get("arguments").parts().all(|arg| arg.kind == "string_literal");
        if takes_text && matches!(repr, Repr::Item(Ty::Class(..))) {
            self.loader.note_generic_use(&repr);
            return Ok(self.some_object(node, repr));
        }
        unsupported(node, format!("an object of the class {}", self.loader.describe(&repr)))
    }

    /// `first`, which has been evaluated, and then `second`, both as opaque values.
    fn two_items(&mut self, node: &Syntax, first: Value, second: &Syntax) -> Lowered<(Value, Value)> {
        let (first, second) = (Operand::ready(node, first), self.operand(second)?);
        let as_item = |repr: &Repr| match repr {
            Repr::Int(width) => Repr::Boxed(*width),
            repr if repr.is_opaque() && *repr != Repr::Builder => repr.clone(),
            _ => Repr::ANY,
        };
        let (x, y) = (as_item(&first.value.repr), as_item(&second.value.repr));
        let (first, second) = (self.coerced(first, &x)?, self.coerced(second, &y)?);
        let (a, b) = self.pair(first, second);
        Ok((self.atomic(node, a), self.atomic(node, b)))
    }

    /// `a.compareTo(b)`: some integer whose sign is the order of `a` and `b`.
    fn order(&mut self, node: &Syntax, a: Value, b: Value) -> Value {
        self.check_not_null(node, &a);
        self.check_not_null(node, &b);
        self.assuming(ORDER);
        let (x, y) = (a.expr.clone(), b.expr.clone());
        let witness = match a.repr {
            Repr::Str | Repr::Boxed(Width::Byte | Width::Short | Width::Char) => {
                Expr::binary(BinOp::Sub, boxing::unboxed(x), boxing::unboxed(y))
            }
            Repr::Boxed(_) => sign(x, y),
            _ => integer::compared(x, y),
        };
        let result = self.unknown(node, Repr::Int(Width::Int), Some(witness));
        let (a, b, r, zero) = (&a.expr, &b.expr, &result.expr, &Expr::Int(0));
        let cases = [
            (BinOp::Lt, [(a, b), (r, zero)]),
            (BinOp::Eq, [(a, b), (r, zero)]),
            (BinOp::Lt, [(b, a), (zero, r)]),
        ];
        let case = |(op, pairs): (BinOp, [(&Expr, &Expr); 2])| {
            Expr::all(pairs.map(|(x, y)| Expr::binary(op, x.clone(), y.clone())))
        };
        self.emit(node, StmtKind::Assume { condition: Expr::any(cases.map(case)), reason: None });
        result
    }

    /// `Objects.equals(a, b)`. For strings and boxed integers it agrees with the order; for generic values it need not.
    fn equality(&mut self, node: &Syntax, a: Value, b: Value) -> Lowered<Value> {
        let equal = Expr::binary(BinOp::Eq, a.expr.clone(), b.expr.clone());
        match &a.repr {
            Repr::Str | Repr::Boxed(_) if a.repr == b.repr => return Ok(Value::boolean(equal)),
            Repr::Str | Repr::Boxed(_) | Repr::Null => {}
            repr if repr.is_item() => self.assuming(ITEMS),
            repr => {
                return unsupported(node, format!("a call of `equals` on {}", self.loader.describe(repr)));
            }
        }
        // Values of two classes can have one rank. A type variable keeps them apart, unless the code mixes them.
        self.loader.mixing.note_equality(node.span);
        let witness = match a.repr {
            Repr::Str if self.loader.is_task => {
                Some(result_of("String.equals(Object)", [a.expr.clone(), b.expr.clone()]))
            }
            Repr::Item(Ty::Variable(_)) if a.repr == b.repr => Some(equal.clone()),
            _ => None,
        };
        let (stmts, value) = self.apart(|body| Ok(body.unknown(node, Repr::Bool, witness)))?;
        let decided = Operand::ready(node, Value::boolean(equal));
        self.either(node, Expr::any([is_null(&a), is_null(&b)]), decided, Operand { node, stmts, value })
    }
}

/// -1, 0 or 1 as `a` is less than, equal to or greater than `b`.
fn sign(a: Expr, b: Expr) -> Expr {
    let choose = |op, n, rest| {
        Expr::Ite(Box::new(Expr::binary(op, a.clone(), b.clone())), Box::new(Expr::Int(n)), Box::new(rest))
    };
    choose(BinOp::Lt, -1, choose(BinOp::Eq, 0, Expr::Int(1)))
}
