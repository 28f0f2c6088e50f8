//! The part of Java's library that is modelled: arithmetic, boxing, comparing, strings and printing.

use super::emit::{Operand, is_null};
use super::integer::{self, folded};
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};
use crate::ir::{BinOp, Expr, MachineOp, StmtKind};

const ORDER: &str = "`compareTo` is a total order on keys, and it neither fails nor touches a cell";
const ITEMS: &str = "`toString` and `equals` of generic values neither fail, return null nor touch a cell";

impl Body<'_> {
    pub(super) fn call_library(&mut self, node: &Syntax, class: &str, name: &str) -> Lowered<Value> {
        let refuse = || unsupported(node, format!("a call of `{class}.{name}`"));
        let args: Vec<&Syntax> = node.get("arguments").parts().map(|arg| &**arg).collect();
        match (class, name, &args[..], Width::boxed_by(class)) {
            ("System.out" | "System.err", "println", [], _) => Ok(Value::VOID),
            ("System.out" | "System.err", "print" | "println", [arg], _) => {
                let text = self.piece_of_text(arg)?;
                self.stringify(text, name == "print").map(|()| Value::VOID)
            }
            ("String", "valueOf", [arg], _) => {
                let text = self.piece_of_text(arg)?;
                if matches!(text.value.ty, Ty::Class(..) | Ty::Null) || text.value.ty.is_item() {
                    return refuse();
                }
                self.show(text).map(|()| self.some_object(node, Ty::Str))
            }
            ("Math", "abs", [_], _) | ("Math", "min" | "max" | "floorDiv" | "floorMod", [_, _], _) => {
                self.math(node, name, Width::Int)
            }
            (_, "min" | "max" | "compare", [_, _], Some(width @ (Width::Int | Width::Long))) => {
                self.math(node, name, width)
            }
            (_, "valueOf", [arg], Some(width)) => match self.value(arg)? {
                value if value.ty.width().is_some() => {
                    let value = self.convert(arg, value, &Ty::Int(width))?;
                    self.convert(arg, value, &Ty::Boxed(width))
                }
                _ => refuse(),
            },
            ("Objects", "requireNonNull", [arg, message @ ..], _)
                if message.iter().all(|m| m.kind == "string_literal") =>
            {
                let value = self.value(arg)?;
                if value.ty.is_primitive() {
                    return refuse();
                }
                self.check_not_null(node, &value);
                Ok(value)
            }
            ("Objects", "isNull" | "nonNull", [arg], _) => match self.value(arg)? {
                value if value.ty.is_primitive() => refuse(),
                value => Ok(Value::boolean(if name == "isNull" {
                    is_null(&value)
                } else {
                    is_null(&value).negated()
                })),
            },
            ("Objects", "equals", [a, b], _) => {
                let first = self.value(a)?;
                let (a, b) = self.two_items(a, first, b)?;
                self.equality(node, a, b)
            }
            _ => refuse(),
        }
    }

    /// The arguments are widened to `least`, or to the widest of them.
    fn math(&mut self, node: &Syntax, name: &str, least: Width) -> Lowered<Value> {
        let args = self.arguments(node)?;
        let widths: Option<Vec<Width>> = args.iter().map(|arg| arg.value.ty.width()).collect();
        let Some(width) = widths.map(|widths| widths.into_iter().fold(least, Width::max)) else {
            return unsupported(node, format!("`{name}` of values that are not integers"));
        };
        let last = args.last().and_then(|arg| arg.value.ty.width()).map_or(width, |own| own.max(least));
        let args = args.into_iter().map(|arg| self.coerced(arg, &Ty::Int(width))).collect::<Lowered<_>>()?;
        let values = self.sequence(args);
        let (a, b) = (values[0].clone(), values[values.len() - 1].clone());
        Ok(match name {
            "min" => Value::integer(folded(BinOp::Min, a.expr, b.expr), width),
            "max" => Value::integer(folded(BinOp::Max, a.expr, b.expr), width),
            "floorDiv" => {
                Value::integer(self.integer(node, MachineOp::FloorDiv, a.expr, b.expr, width), width)
            }
            "floorMod" => {
                Value::integer(self.integer(node, MachineOp::FloorRem, a.expr, b.expr, width), last)
            }
            "compare" => {
                Value::integer(sign(self.atomic(node, a).expr, self.atomic(node, b).expr), Width::Int)
            }
            _ => Value::integer(integer::absolute(self.atomic(node, a).expr, width), width),
        })
    }

    pub(super) fn call_on_opaque(&mut self, node: &Syntax, object: Value, name: &str) -> Lowered<Value> {
        let args: Vec<&Syntax> = node.get("arguments").parts().map(|arg| &**arg).collect();
        let builder = object.ty.is_library("StringBuilder");
        let plain = object.ty.is_item() || matches!(object.ty, Ty::Str | Ty::Boxed(_));
        match (name, &args[..], object.ty.clone()) {
            ("compareTo", [arg], _) if plain => {
                let (a, b) = self.two_items(node, object, arg)?;
                Ok(self.order(node, a, b))
            }
            ("equals", [arg], _) if plain => {
                let (a, b) = self.two_items(node, object, arg)?;
                self.check_not_null(node, &a);
                self.equality(node, a, b)
            }
            ("intValue", [], Ty::Boxed(Width::Int)) => self.convert(node, object, &Ty::Int(Width::Int)),
            ("charValue", [], Ty::Boxed(Width::Char)) => self.convert(node, object, &Ty::Int(Width::Char)),
            ("longValue", [], Ty::Boxed(_)) => self.convert(node, object, &Ty::Int(Width::Long)),
            ("toString", [], ty) if plain || builder => {
                self.check_not_null(node, &object);
                self.show(Operand { node, stmts: Vec::new(), value: object })?;
                Ok(if ty.is_item() {
                    self.unknown(node, Ty::Str, None)
                } else {
                    self.some_object(node, Ty::Str)
                })
            }
            ("append", [arg], _) if builder => {
                let text = self.piece_of_text(arg)?;
                let (object, value) = self.pair(Operand { node, stmts: Vec::new(), value: object }, text);
                self.check_not_null(node, &object);
                self.show(Operand { node: arg, stmts: Vec::new(), value }).map(|()| object)
            }
            (_, _, ty) => unsupported(node, format!("a call of `{name}` on {}", self.loader.describe(&ty))),
        }
    }

    pub(super) fn create_library(&mut self, node: &Syntax, ty: Ty) -> Lowered<Value> {
        let literal = node.get("arguments").parts().all(|arg| arg.kind == "string_literal");
        if literal && (ty.is_library("StringBuilder") || ty.is_library("Object")) {
            return Ok(self.some_object(node, ty));
        }
        unsupported(node, format!("an object of the class {}", self.loader.describe(&ty)))
    }

    /// `first`, which has been evaluated, and then `second`, both as opaque values.
    fn two_items(&mut self, node: &Syntax, first: Value, second: &Syntax) -> Lowered<(Value, Value)> {
        let (first, second) = (Operand { node, stmts: Vec::new(), value: first }, self.operand(second)?);
        let as_item = |ty: &Ty| match ty {
            Ty::Int(width) => Ty::Boxed(*width),
            ty if ty.is_opaque() => ty.clone(),
            _ => Ty::Unknown,
        };
        let (x, y) = (as_item(&first.value.ty), as_item(&second.value.ty));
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
        let witness = match a.ty {
            Ty::Str | Ty::Boxed(Width::Byte | Width::Short | Width::Char) => {
                Expr::binary(BinOp::Sub, boxing::unboxed(x), boxing::unboxed(y))
            }
            Ty::Boxed(_) => sign(x, y),
            _ => integer::compared(x, y),
        };
        let result = self.unknown(node, Ty::Int(Width::Int), Some(witness));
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
        match &a.ty {
            Ty::Str | Ty::Boxed(_) if a.ty == b.ty => return Ok(Value::boolean(equal)),
            Ty::Str | Ty::Boxed(_) | Ty::Null => {}
            ty if ty.is_item() => self.assuming(ITEMS),
            ty => return unsupported(node, format!("a call of `equals` on {}", self.loader.describe(ty))),
        }
        // Values of two classes can have one rank, and only a type parameter keeps them apart.
        let witness = (a.ty == b.ty && matches!(a.ty, Ty::Parameter(..))).then(|| equal.clone());
        let (stmts, value) = self.apart(|body| Ok(body.unknown(node, Ty::Bool, witness)))?;
        let decided = Operand { node, stmts: Vec::new(), value: Value::boolean(equal) };
        self.either(node, Expr::any([is_null(&a), is_null(&b)]), decided, Operand { node, stmts, value })
    }

    pub(super) fn concatenate(&mut self, left: Operand, right: Operand) -> Lowered<()> {
        let (node, pure) = (left.node, right.stmts.is_empty());
        self.out.extend(left.stmts);
        let (calls, ()) =
            self.apart(|body| body.show(Operand { node, stmts: Vec::new(), value: left.value }))?;
        // Compilers differ on whether `toString` runs before the next operand is evaluated.
        if !calls.is_empty() && !pure {
            return unsupported(node, "an implicit `toString` before an operand with effects");
        }
        self.out.extend(calls);
        self.show(right)
    }

    fn show(&mut self, operand: Operand) -> Lowered<()> {
        self.stringify(operand, false)
    }

    /// Evaluates the operand and turns it into text, which calls the `toString` of a program's class. For
    /// `print`, which is `strict`, that must not return null.
    fn stringify(&mut self, Operand { node, stmts, value }: Operand, strict: bool) -> Lowered<()> {
        self.out.extend(stmts);
        let refuse = |body: &Self| {
            unsupported(node, format!("the implicit `toString` of {}", body.loader.describe(&value.ty)))
        };
        let class = match &value.ty {
            Ty::Class(class, _) => &self.loader.types[*class],
            ty if ty.is_item() => {
                self.assuming(ITEMS);
                return Ok(());
            }
            ty @ Ty::Foreign(_)
                if !["StringBuilder", "Double", "Float", "Boolean"]
                    .iter()
                    .any(|name| ty.is_library(name)) =>
            {
                return refuse(self);
            }
            _ => return Ok(()),
        };
        let own = class
            .methods
            .get("toString")
            .into_iter()
            .flatten()
            .find(|&&m| self.loader.methods[m].params.is_empty());
        let Some(&method) = own else {
            let extended = self
                .loader
                .units
                .iter()
                .flat_map(|unit| &unit.subclasses)
                .any(|sub| sub.parent == class.name);
            let standard = !extended
                && class.node.optional("superclass").is_none()
                && !class.methods.contains_key("hashCode");
            return if standard { Ok(()) } else { refuse(self) };
        };
        let (then, ()) = self.apart(|body| {
            let text = body.invoke(node, method, &value.ty, vec![value.clone()])?;
            if strict {
                body.check_not_null(node, &text);
            } else {
                body.redirect(&text.expr, None);
            }
            Ok(())
        })?;
        self.emit(node, StmtKind::If { condition: is_null(&value).negated(), then, otherwise: Vec::new() });
        Ok(())
    }
}

/// -1, 0 or 1 as `a` is less than, equal to or greater than `b`.
fn sign(a: Expr, b: Expr) -> Expr {
    let choose = |op, n, rest| {
        Expr::Ite(Box::new(Expr::binary(op, a.clone(), b.clone())), Box::new(Expr::Int(n)), Box::new(rest))
    };
    choose(BinOp::Lt, -1, choose(BinOp::Eq, 0, Expr::Int(1)))
}
