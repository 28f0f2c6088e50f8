//! `==` between references.
//!
//! Equal opaque values may be one object or two. Of boxed integers more is known where both stand in variables that
//! are never assigned again: a copy is the same object, and so are two boxes of one small number.

use rustc_hash::{FxHashMap, FxHashSet};

use super::class::NOT_OVERRIDDEN;
use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Meaning, Typed};
use crate::ir::{BinOp, Expr, VarId};

/// Where the boxes in the variables of a method come from.
#[derive(Default)]
pub struct Boxes {
    /// The names that the code assigns to, apart from declarations; `None` until it has been read.
    assigned: Option<FxHashSet<String>>,
    /// For a variable that is a copy, the first one that held the object.
    sources: FxHashMap<VarId, VarId>,
    /// The variables whose initialisers box a number.
    boxed: FxHashSet<VarId>,
}

impl Boxes {
    pub fn of(code: &Syntax) -> Boxes {
        let mut assigned = FxHashSet::default();
        code.walk(&mut |node| {
            if let ("assignment_expression" | "update_expression", Some(target)) =
                (node.kind, node.parts().next())
            {
                assigned.insert(target.unbracketed().text().to_string());
            }
        });
        Boxes { assigned: Some(assigned), ..Boxes::default() }
    }

    /// Whether no variable of this name is assigned after its declaration.
    pub fn is_fixed(&self, name: &str) -> bool {
        self.assigned.as_ref().is_some_and(|names| !names.contains(name))
    }

    fn source(&self, value: &Value) -> Option<VarId> {
        let Expr::Var(var) = value.expr else { return None };
        Some(self.sources.get(&var).copied().unwrap_or(var))
    }
}

impl Body<'_> {
    /// Notes that a new variable starts with `initial`, which has not been converted yet.
    pub(super) fn note_initial_value(&mut self, var: VarId, initial: &Value) {
        let is_fixed = |var: VarId| {
            let name = &self.vars[var].name;
            !name.starts_with('$') && self.boxes.is_fixed(name)
        };
        match (&initial.repr, &initial.expr, self.boxes.source(initial)) {
            _ if !matches!(self.reprs[var], Repr::Boxed(_)) || !is_fixed(var) => {}
            (Repr::Int(_), ..) => _ = self.boxes.boxed.insert(var),
            (Repr::Boxed(_), &Expr::Var(other), Some(source))
                if is_fixed(other) && self.reprs[other] == self.reprs[var] =>
            {
                self.boxes.sources.insert(var, source);
            }
            _ => {}
        }
    }

    pub(super) fn identical(&mut self, node: &Syntax, left: Operand, right: Operand) -> Lowered<Expr> {
        let are_classes = self.is_class_of_cell(left.node) && self.is_class_of_cell(right.node);
        let (a, b) = self.pair(left, right);
        match (&a.repr, &b.repr) {
            _ if are_classes => Ok(Expr::binary(BinOp::Eq, a.expr, b.expr)),
            (Repr::Caught, Repr::Null) | (Repr::Null, Repr::Caught) => Ok(Expr::Bool(false)),
            (_, Repr::Null) => Ok(is_null(&a)),
            (Repr::Null, _) => Ok(is_null(&b)),
            // A JVM may give one object for many evaluations of a lambda.
            (&Repr::Cell(x), &Repr::Cell(y))
                if self.loader.may_be_lambda(x) && self.loader.may_be_lambda(y) =>
            {
                unsupported(node, "`==` between objects that may be lambdas")
            }
            (Repr::Cell(_), Repr::Cell(_)) => Ok(Expr::binary(BinOp::Same, a.expr, b.expr)),
            (x, y) if self.loader.are_like_arrays(x, y) || self.loader.are_like_containers(x, y) => {
                Ok(Expr::binary(BinOp::Same, a.expr, b.expr))
            }
            (x, y) if x == y && self.loader.enum_of(x).is_some() => {
                Ok(Expr::binary(BinOp::Eq, a.expr, b.expr))
            }
            (x, y) if x.is_opaque() && y.is_opaque() => self.identical_values(node, a, b),
            (x, y) => {
                self.loader.note_erasure(x, y);
                unsupported(
                    node,
                    format!("comparing {} with {}", self.loader.describe(x), self.loader.describe(y)),
                )
            }
        }
    }

    /// Whether this is a call of `getClass()` on a cell, whose result is the number of that class.
    fn is_class_of_cell(&mut self, node: &Syntax) -> bool {
        let node = node.unbracketed();
        let Ok(Typed { meaning: Meaning::Call(call), .. }) = self.typed(node) else { return false };
        let method = &self.loader.methods[call.method];
        method.name == "getClass" && self.loader.is_root(method.owner) && self.is_call_on_cell(node)
    }

    /// `a.equals(b)` of two cells, if that is the method of `Object`. It is `None` for any other call.
    pub(super) fn inherited_equals(&mut self, node: &Syntax, call: &Call) -> Lowered<Option<Value>> {
        let method = &self.loader.methods[call.method];
        let (Some(object), Some(arg)) = (node.optional("object"), node.get("arguments").parts().next())
        else {
            return Ok(None);
        };
        if method.name != "equals" || !self.loader.is_root(method.owner) || node.of_kind("super").is_some() {
            return Ok(None);
        }
        let (own, other) = (self.typed(object)?.ty, self.typed(arg)?.ty);
        let (Repr::Cell(class), Repr::Cell(_) | Repr::Null) =
            (self.loader.repr(&own), self.loader.repr(&other))
        else {
            return Ok(None);
        };
        if !self.loader.has_identity_only(class) {
            return Ok(None);
        }
        if self.loader.is_open_class(class) {
            self.assuming(NOT_OVERRIDDEN);
        }
        let (object, arg) = (self.operand(object)?, self.operand(arg)?);
        let (a, b) = self.pair(object, arg);
        self.check_not_null(node, &a);
        Ok(Some(Value::boolean(Expr::binary(BinOp::Same, a.expr, b.expr))))
    }

    fn identical_values(&mut self, node: &Syntax, a: Value, b: Value) -> Lowered<Expr> {
        let sources =
            self.boxes.source(&a).zip(self.boxes.source(&b)).filter(|_| matches!(a.repr, Repr::Boxed(_)));
        if sources.is_some_and(|(x, y)| x == y) {
            return Ok(Expr::Bool(true));
        }
        let are_boxed = a.repr == b.repr
            && sources.is_some_and(|(x, y)| [x, y].iter().all(|it| self.boxes.boxed.contains(it)));
        let (a, b) = (self.atomic(node, a), self.atomic(node, b));
        let equal = Expr::binary(BinOp::Eq, a.expr.clone(), b.expr);
        let mut open = vec![equal.clone(), is_null(&a).negated()];
        let mut witness = None;
        if are_boxed {
            // A JVM may share the boxes of larger numbers too, and does not unless it is told to.
            let [low, high] = [-128, 127].map(|n| boxing::boxed(Expr::Int(n)));
            open.push(Expr::any([
                Expr::binary(BinOp::Lt, a.expr.clone(), low),
                Expr::binary(BinOp::Lt, high, a.expr),
            ]));
            witness = Some(Expr::Bool(false));
        }
        let (stmts, value) = self.apart(|body| Ok(body.unknown(node, Repr::Bool, witness)))?;
        let decided = Operand::ready(node, Value::boolean(equal));
        Ok(self.either(node, Expr::all(open), Operand { node, stmts, value }, decided)?.expr)
    }
}
