//! Emits statements, and keeps Java's order of evaluation with as few temporaries as it can.

use super::{Body, Lowered, Refusal, Value};
use crate::front::Diagnostic;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::spec::Mistake;
use crate::ir::{BinOp, Expr, Fault, Stmt, StmtKind, Type, VarId, walk};

#[derive(Default)]
pub struct Temporaries {
    named: usize,
    /// Those that no statement mentions any more.
    spare: Vec<VarId>,
}

/// An operand whose statements have not been emitted yet.
pub struct Operand<'n> {
    pub node: &'n Syntax,
    pub stmts: Vec<Stmt>,
    pub value: Value,
}

impl<'n> Operand<'n> {
    /// One that has been evaluated.
    pub fn ready(node: &'n Syntax, value: Value) -> Self {
        Operand { node, stmts: Vec::new(), value }
    }
}

impl Body<'_> {
    pub(super) fn emit(&mut self, node: &Syntax, kind: StmtKind) {
        self.out.push(Stmt { kind, span: node.span });
    }

    /// Runs `then` if `condition` holds.
    pub(super) fn emit_when(&mut self, node: &Syntax, condition: Expr, then: StmtKind) {
        match condition.evaluate(&|_| None) {
            Some(0) => {}
            Some(_) => self.emit(node, then),
            None => self.emit(
                node,
                StmtKind::If {
                    condition,
                    then: vec![Stmt { kind: then, span: node.span }],
                    otherwise: Vec::new(),
                },
            ),
        }
    }

    pub(super) fn temporary(&mut self, repr: &Repr) -> VarId {
        if let Some(id) = self.temporaries.spare.pop() {
            (self.vars[id].ty, self.reprs[id]) = (self.loader.ir_type(repr), repr.clone());
            self.vars[id].domain = self.loader.domain(repr);
            return id;
        }
        self.temporaries.named += 1;
        self.variable(&format!("${}", self.temporaries.named), repr.clone(), String::new())
    }

    /// One whose type need not be that of any value in Java.
    pub(super) fn temporary_of(&mut self, ty: Type) -> VarId {
        let id = self.temporary(&Repr::ANY);
        self.vars[id].ty = ty;
        id
    }

    fn is_temporary(&self, id: VarId) -> bool {
        self.vars[id].written.is_empty() && self.vars[id].name.starts_with('$')
    }

    pub(super) fn drop_spare_temporaries(&mut self) {
        while self.temporaries.spare.contains(&self.vars.next_idx().index().saturating_sub(1).into())
            && self.vars.pop().is_some()
        {}
    }

    /// Emits a statement that gives a new temporary its value.
    pub(super) fn produce(
        &mut self,
        node: &Syntax,
        repr: Repr,
        kind: impl FnOnce(VarId) -> StmtKind,
    ) -> Value {
        let target = self.temporary(&repr);
        self.emit(node, kind(target));
        Value { expr: Expr::Var(target), repr }
    }

    pub(super) fn copy(&mut self, node: &Syntax, Value { expr, repr }: Value) -> Value {
        self.produce(node, repr, |target| StmtKind::Assign { target, value: expr })
    }

    /// The value as a variable or constant, which is cheap to repeat.
    pub(super) fn atomic(&mut self, node: &Syntax, value: Value) -> Value {
        match value.expr {
            Expr::Int(_) | Expr::Bool(_) | Expr::Null | Expr::Var(_) => value,
            _ => self.copy(node, value),
        }
    }

    /// A value of which a proof knows nothing.
    pub(super) fn unknown(&mut self, node: &Syntax, repr: Repr, witness: Option<Expr>) -> Value {
        self.produce(node, repr, |target| StmtKind::Havoc { target, witness })
    }

    /// An opaque value of which a proof knows only that it is not null.
    pub(super) fn some_object(&mut self, node: &Syntax, repr: Repr) -> Value {
        self.object_like(node, repr, None)
    }

    /// The same, for which a run takes `witness`.
    pub(super) fn object_like(&mut self, node: &Syntax, repr: Repr, witness: Option<Expr>) -> Value {
        let any = self.unknown(node, repr.clone(), witness);
        let expr = Expr::Ite(Box::new(is_null(&any)), Box::new(Expr::Int(1)), Box::new(any.expr));
        Value { expr, repr }
    }

    pub(super) fn check_not_null(&mut self, node: &Syntax, value: &Value) {
        if self.this.is_none_or(|this| value.expr != Expr::Var(this)) {
            self.emit_when(node, is_null(value), StmtKind::Fail(Fault::NullDereference));
        }
    }

    /// Assigns `value`. If the last statement has just computed it, that statement gets `target` instead.
    pub(super) fn assign(&mut self, node: &Syntax, target: VarId, value: Expr) {
        if !self.redirect(&value, Some(target)) {
            self.emit(node, StmtKind::Assign { target, value });
        }
    }

    /// Makes the last statement put its result, which is `value`, into `target` or nowhere.
    pub(super) fn redirect(&mut self, value: &Expr, target: Option<VarId>) -> bool {
        let Expr::Var(temporary) = *value else { return false };
        // A callee that throws must leave a variable as it was, if a handler can still read that.
        let is_watched = self.attempts > 0 && target.is_some_and(|target| !self.is_temporary(target));
        let done = self.is_temporary(temporary)
            && !is_watched
            && match (&mut self.out[..], target) {
                ([.., Stmt { kind: StmtKind::Call { targets, .. }, .. }], None)
                    if *targets == [Some(temporary)] =>
                {
                    targets[0] = None;
                    true
                }
                (stmts, Some(target)) => slots(stmts, temporary, target)
                    .map(|slots| slots.into_iter().for_each(|slot| *slot = target))
                    .is_some(),
                _ => false,
            };
        if done {
            self.temporaries.spare.push(temporary);
        }
        done
    }

    /// The statements that `work` emits, kept apart from those so far.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(Vec<Stmt>, T)> {
        self.continuing(Vec::new(), work)
    }

    /// The same, after `stmts`.
    pub(super) fn continuing<T>(
        &mut self,
        stmts: Vec<Stmt>,
        work: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(Vec<Stmt>, T)> {
        let outer = std::mem::replace(&mut self.out, stmts);
        let result = work(self);
        let inner = std::mem::replace(&mut self.out, outer);
        Ok((inner, result?))
    }

    pub(super) fn operand<'n>(&mut self, node: &'n Syntax) -> Lowered<Operand<'n>> {
        let (stmts, value) = self.apart(|body| body.value(node))?;
        Ok(Operand { node, stmts, value })
    }

    /// The operand, converted as soon as it is evaluated.
    pub(super) fn coerced<'n>(
        &mut self,
        Operand { node, stmts, value }: Operand<'n>,
        repr: &Repr,
    ) -> Lowered<Operand<'n>> {
        let (stmts, value) = self.continuing(stmts, |body| body.convert(node, value, repr))?;
        Ok(Operand { node, stmts, value })
    }

    /// Emits the operands from left to right. One is copied if a later one assigns a variable in it.
    pub(super) fn sequence(&mut self, operands: Vec<Operand>) -> Vec<Value> {
        let mut last_assigned = rustc_hash::FxHashMap::default();
        for (index, operand) in operands.iter().enumerate().skip(1) {
            walk(&operand.stmts, &mut |stmt| {
                last_assigned.extend(stmt.kind.targets().into_iter().map(|var| (var, index)))
            });
        }
        let emit = |(index, Operand { node, stmts, value })| {
            let mut changes = false;
            value.expr.visit(&mut |e| {
                changes |= matches!(e, Expr::Var(var) if last_assigned.get(var) > Some(&index))
            });
            self.out.extend(stmts);
            if changes { self.copy(node, value) } else { value }
        };
        operands.into_iter().enumerate().map(emit).collect()
    }

    pub(super) fn pair(&mut self, left: Operand, right: Operand) -> (Value, Value) {
        let mut values = self.sequence(vec![left, right]);
        (values.swap_remove(0), values.swap_remove(0))
    }

    /// Runs `work`. If that meets something unsupported, one statement that says so stands for all of `node`.
    pub(super) fn guarded(
        &mut self,
        node: &Syntax,
        work: impl FnOnce(&mut Self) -> Lowered<()>,
    ) -> Result<(), Diagnostic> {
        let mark = self.out.len();
        let (span, what) = match work(self) {
            Ok(()) => return Ok(()),
            Err(Refusal::Annotation(error)) => return Err(error),
            Err(Refusal::Invalid(span, message)) => {
                return Err(self.loader.error(span.file, Mistake { at: span.into(), message }));
            }
            Err(Refusal::Unsupported(span, what)) => (span, what),
        };
        self.out.truncate(mark);
        self.out.push(Stmt { kind: StmtKind::Unsupported(what), span });
        self.pass_over_annotations(node);
        Ok(())
    }
}

pub fn is_null(value: &Value) -> Expr {
    Expr::binary(if value.repr.is_cell() { BinOp::Same } else { BinOp::Eq }, value.expr.clone(), Expr::Null)
}

/// Every mention of `temporary`, if it gets its value at the very end of `stmts` and `target` can take its place.
fn slots(stmts: &mut [Stmt], temporary: VarId, target: VarId) -> Option<Vec<&mut VarId>> {
    let (last, earlier) = stmts.split_last_mut()?;
    let slots = match (&mut last.kind, earlier.last_mut().map(|stmt| &mut stmt.kind)) {
        (
            StmtKind::Assign { target, .. }
            | StmtKind::Load { target, .. }
            | StmtKind::New { target, .. }
            | StmtKind::Havoc { target, .. },
            _,
        ) => vec![target],
        (StmtKind::Call { targets, .. }, _) if !targets.is_empty() => vec![targets[0].as_mut()?],
        // An allocation and its constructor, whose other arguments must not see the new value.
        (StmtKind::Call { args, .. }, Some(StmtKind::New { target: cell, .. })) => {
            match args.split_first_mut()? {
                (Expr::Var(this), rest) if !rest.iter().any(|arg| arg.mentions(&Expr::Var(target))) => {
                    vec![cell, this]
                }
                _ => return None,
            }
        }
        (StmtKind::If { then, otherwise, .. }, _) => {
            slots(then, temporary, target)?.into_iter().chain(slots(otherwise, temporary, target)?).collect()
        }
        _ => return None,
    };
    slots.iter().all(|slot| **slot == temporary).then_some(slots)
}
