//! `throw` and `assert`.

use super::{Body, Lowered, Refusal, Value, unsupported};
use crate::front::java::exceptions::{Mark, Thrown};
use crate::front::java::qualified::simple;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Meaning, Ty};
use crate::ir::{Expr, Fault, Stmt, StmtKind, Type, VarId};

pub const ENABLED: &str = "assertions are enabled, as by `java -ea`";

impl Body<'_> {
    /// Emits a block that has a mark.
    pub(super) fn emit_marked(&mut self, node: &Syntax, mark: Mark, body: Vec<Stmt>) {
        let label = self.fresh_label();
        self.marks.insert(label, mark);
        self.emit(node, StmtKind::Block { label, body });
    }

    pub(super) fn assertion(&mut self, node: &Syntax, condition: &Syntax) -> Lowered<()> {
        if condition.may_have_effects() {
            self.assuming(ENABLED);
        }
        let condition = self.condition(condition)?.negated();
        let details: Vec<&Syntax> = node.parts().skip(1).map(|detail| &**detail).collect();
        let (then, ()) = self.apart(|body| {
            if details.is_empty() || body.loader.is_task {
                body.emit(node, StmtKind::Fail(Fault::Assertion));
                return Ok(());
            }
            let class = body.loader.library_class("java.lang.AssertionError");
            body.fail(node, (class, Fault::Assertion), &details, |body| {
                let detail = body.piece_of_text(details[0])?;
                body.show(detail)
            })
        })?;
        self.emit(node, StmtKind::If { condition, then, otherwise: Vec::new() });
        Ok(())
    }

    pub(super) fn throw(&mut self, node: &Syntax, exception: &Syntax) -> Lowered<()> {
        if exception.kind == "object_creation_expression" {
            return self.throw_new(node, exception);
        }
        let value = self.value(exception)?;
        match (&value.repr, &value.expr, self.loader.ir_type(&value.repr)) {
            (Repr::Null, ..) => self.emit(node, StmtKind::Fail(Fault::NullDereference)),
            (Repr::Caught, &Expr::Var(var), _) => self.rethrow(node, var),
            (Repr::Cell(_), _, Type::Ref(of)) => {
                let (object, is_match) = (self.temporary(&value.repr), self.temporary(&Repr::Bool));
                self.emit(node, StmtKind::Assign { target: object, value: value.expr.clone() });
                self.check_not_null(node, &value);
                self.emit_marked(node, Mark::ThrowCell { object, of, is_match }, Vec::new());
                self.emit(node, StmtKind::Fail(Fault::Throw("Throwable".into())));
            }
            _ => {
                return unsupported(
                    exception,
                    "throwing an exception of the library that was made elsewhere",
                );
            }
        }
        Ok(())
    }

    pub(super) fn rethrow(&mut self, node: &Syntax, var: VarId) {
        self.emit_marked(node, Mark::Rethrow(var), Vec::new());
        self.emit(node, StmtKind::Fail(Fault::Throw("Throwable".into())));
    }

    fn throw_new(&mut self, node: &Syntax, exception: &Syntax) -> Lowered<()> {
        let written = exception.get("type");
        let name = simple(&written.dotted().unwrap_or_default()).to_string();
        let class = match self.attribution.tested(written) {
            Ok(Ty::Class(class, _))
                if exception.of_kind("class_body").is_none() && self.loader.is_throwable(class) =>
            {
                Some(class)
            }
            _ => None,
        };
        let details = exception.arguments();
        self.fail(node, (class, Fault::Throw(name)), &details, |body| match class {
            Some(class) if body.loader.is_library(class) => body.exception_arguments(exception),
            _ => body.create(exception).map(drop),
        })
    }

    /// Evaluates the arguments for a constructor of one of the library's exceptions, which makes text of some.
    pub(super) fn exception_arguments(&mut self, call: &Syntax) -> Lowered<()> {
        let Meaning::Call(_) = self.typed(call)?.meaning else { return unsupported(call, "this call") };
        let args = call.arguments();
        for arg in &args {
            let operand = self.piece_of_text(arg)?;
            let is_only_kept = args.len() > 1 && !operand.value.repr.is_primitive();
            match operand.value.repr {
                _ if is_only_kept => self.out.extend(operand.stmts),
                // An overload for numbers may be the one, and then unboxes.
                Repr::Boxed(_) => return unsupported(arg, "a boxed integer as the detail of an exception"),
                _ => self.show(operand)?,
            }
        }
        Ok(())
    }

    /// Has the exception made by `make`, and throws it. Where nothing catches it, the run fails whatever its `details` do,
    /// and they may be outside the subset.
    fn fail(
        &mut self,
        node: &Syntax,
        (class, fault): (Thrown, Fault),
        details: &[&Syntax],
        make: impl FnOnce(&mut Self) -> Lowered<()>,
    ) -> Lowered<()> {
        let lenient = match self.apart(|body| details.iter().try_for_each(|detail| body.effect(detail))) {
            Ok((stmts, ())) => stmts,
            Err(Refusal::Unsupported(..)) => Vec::new(),
            Err(other) => return Err(other),
        };
        let whole = match self.apart(make) {
            Ok((stmts, ())) => stmts,
            Err(Refusal::Unsupported(span, what) | Refusal::Invalid(span, what)) => {
                vec![Stmt { kind: StmtKind::Unsupported(what), span }]
            }
            Err(other) => return Err(other),
        };
        self.emit_marked(node, Mark::Throw { class, lenient }, whole);
        self.emit(node, StmtKind::Fail(fault));
        Ok(())
    }

    /// Lets the library look at a caught exception.
    pub(super) fn inspect(&mut self, node: &Syntax, caught: &Value) {
        let kind = StmtKind::Unsupported("this use of a caught exception".into());
        match caught.expr {
            Expr::Var(var) if !self.vars[var].name.starts_with('$') => {
                self.emit_marked(node, Mark::Inspect(var), Vec::new())
            }
            _ => self.emit(node, kind),
        }
    }
}
