//! Translates statements into the body of a unit.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::jumps::{self, RETURN};
use super::{Footprint, Planner, Spec, Unit, assign, default_value};
use crate::backend::listing::Origin;
use crate::backend::{Refusal, Written, contents, formulas, refuse};
use crate::ir::liveness::{Liveness, variables};
use crate::ir::{
    Assertion, ClassId, Decl, Expr, Fault, Formula, Label, ProcId, Span, Stmt, StmtKind, Type, VarId, walk,
};

/// The most statements in one export. Copying callees into their callers can multiply them.
const STATEMENTS: usize = 5_000;

/// A cell, or null, and the current values of its fields.
pub struct View {
    pub class: ClassId,
    pub cell: VarId,
    pub fields: Vec<VarId>,
}

pub struct Body<'p, 'a> {
    pub(super) planner: &'p mut Planner<'a>,
    pub vars: IndexVec<VarId, Decl>,
    /// The statements of the innermost branch so far.
    pub done: Vec<Stmt>,
    pub views: Vec<View>,
    /// The procedures that are being copied, each with the place in `vars` at which its variables start.
    frames: Vec<(ProcId, usize)>,
}

impl<'p, 'a> Body<'p, 'a> {
    /// A body for statements of `proc`. The variables of `unit` start with those of `proc`.
    pub(super) fn new(planner: &'p mut Planner<'a>, unit: &Unit, proc: ProcId) -> Self {
        planner.plan.assumptions.extend(planner.program.procedures[proc].assumptions.iter().cloned());
        Body {
            planner,
            vars: unit.vars.clone(),
            done: Vec::new(),
            views: Vec::new(),
            frames: vec![(proc, 0)],
        }
    }

    /// Gives the body to `unit`, after a first value for each variable that needs one.
    pub fn finish(mut self, unit: &mut Unit) {
        let mut done = std::mem::take(&mut self.done);
        self.type_nulls(&mut done);
        self.done = done;
        let live = Liveness::default().before(&self.done, unit.outs.iter().copied().collect());
        let unset = live.into_iter().filter(|var| !unit.params.contains(var));
        let first = unset.map(|var| assign(var, default_value(self.vars[var].ty), unit.goal.span));
        unit.body = Some(first.chain(self.done).collect());
        unit.vars = self.vars;
    }

    pub fn declare(&mut self, name: &str, ty: Type) -> VarId {
        self.vars.push(Decl::new(name, ty))
    }

    pub fn push(&mut self, kind: StmtKind, span: Span) {
        self.done.push(Stmt { kind, span });
    }

    /// Adds statements that a `return` leaves.
    pub fn add_returning(&mut self, stmts: &[Stmt]) -> Written<()> {
        self.block(stmts, RETURN)
    }

    /// Adds the whole body of the innermost procedure. Its ghost variables may hold anything.
    pub fn add_procedure(&mut self, proc: ProcId) -> Written<()> {
        let procedure = &self.planner.program.procedures[proc];
        for ghost in ghosts(procedure) {
            self.push(StmtKind::Havoc { target: self.var(ghost), witness: None }, procedure.span);
        }
        self.add_returning(procedure.stmts())
    }

    /// The statements that `write` adds, kept apart from those so far.
    pub fn branch(&mut self, write: impl FnOnce(&mut Self) -> Written<()>) -> Written<Vec<Stmt>> {
        let before = std::mem::take(&mut self.done);
        write(self)?;
        Ok(std::mem::replace(&mut self.done, before))
    }

    fn all(&mut self, stmts: &[Stmt]) -> Written<Vec<Stmt>> {
        self.branch(|body| stmts.iter().try_for_each(|stmt| body.statement(stmt)))
    }

    fn block(&mut self, stmts: &[Stmt], label: Label) -> Written<()> {
        let (stmts, flag) = (self.all(stmts)?, self.declare("jumped", Type::Bool));
        self.done.extend(jumps::remove(stmts, label, flag));
        Ok(())
    }

    fn var(&self, var: VarId) -> VarId {
        var + self.frames.last().map_or(0, |frame| frame.1)
    }

    fn renamed(&self, expr: &Expr) -> Expr {
        expr.substitute(&mut |part| {
            if let Expr::Var(var) = part { Some(Expr::Var(self.var(*var))) } else { None }
        })
    }

    fn expr(&mut self, expr: &Expr, span: Span) -> Written<Expr> {
        self.value(&self.renamed(expr), span)
    }

    fn exprs(&mut self, exprs: &[Expr], span: Span) -> Written<Vec<Expr>> {
        exprs.iter().map(|expr| self.expr(expr, span)).collect()
    }

    fn statement(&mut self, stmt: &Stmt) -> Written<()> {
        let span = stmt.span;
        self.planner.size += 1;
        if self.planner.size > STATEMENTS {
            return refuse(
                span,
                format!("more than {STATEMENTS} statements, with callees copied into their callers"),
            );
        }
        let kind = match &stmt.kind {
            StmtKind::Assign { target, value } => {
                StmtKind::Assign { target: self.var(*target), value: self.expr(value, span)? }
            }
            StmtKind::Load { target, object, class, field } => {
                let object = self.object(self.renamed(object), Type::Ref(*class), span);
                self.load(self.var(*target), &object, (*class, *field), span).kind
            }
            StmtKind::Store { object, class, field, value } => {
                self.forget_views(span);
                let object = self.object(self.renamed(object), Type::Ref(*class), span);
                StmtKind::Store { object, class: *class, field: *field, value: self.expr(value, span)? }
            }
            StmtKind::Free { object, class } => {
                self.forget_views(span);
                StmtKind::Free {
                    object: self.object(self.renamed(object), Type::Ref(*class), span),
                    class: *class,
                }
            }
            StmtKind::New { target, class, fields } => {
                let (target, fields) = (self.var(*target), self.exprs(fields, span)?);
                let is_read = variables(&fields).contains(&target);
                let cell = if is_read { self.declare("cell", Type::Ref(*class)) } else { target };
                self.push(StmtKind::New { target: cell, class: *class, fields }, span);
                self.done.extend(is_read.then(|| assign(target, Expr::Var(cell), span)));
                return Ok(());
            }
            StmtKind::Call { callee, args, targets } => {
                let targets: Vec<_> = targets.iter().map(|target| target.map(|var| self.var(var))).collect();
                let args = self.exprs(args, span)?;
                return self.call(*callee, &args, &targets, span);
            }
            StmtKind::If { condition, then, otherwise } => {
                let condition = self.expr(condition, span)?;
                StmtKind::If { condition, then: self.all(then)?, otherwise: self.all(otherwise)? }
            }
            StmtKind::Block { label, body } => return self.block(body, *label),
            StmtKind::Return => StmtKind::Break(RETURN),
            StmtKind::Assert(assertion) => self.assertion(assertion, span)?,
            StmtKind::Assume { condition, reason } => {
                self.planner.plan.assumptions.extend(reason.clone());
                StmtKind::Assume { condition: self.expr(condition, span)?, reason: None }
            }
            StmtKind::Havoc { target, .. } => StmtKind::Havoc { target: self.var(*target), witness: None },
            StmtKind::InstanceOf { .. } => return refuse(span, "a test of an object's class"),
            StmtKind::Loop { .. } => return refuse(span, "this loop"),
            StmtKind::Unsupported(what) => {
                self.planner.plan.unsupported.get_or_insert_with(|| Refusal { span, what: what.clone() });
                stmt.kind.clone()
            }
            StmtKind::Break(_) | StmtKind::Fail(_) => stmt.kind.clone(),
        };
        self.push(kind, span);
        Ok(())
    }

    /// Copies a callee that has no contract. A recursive call of it is one that no run may get to.
    pub fn inline(
        &mut self,
        callee: ProcId,
        args: &[Expr],
        targets: &[Option<VarId>],
        span: Span,
    ) -> Written<()> {
        let procedure = &self.planner.program.procedures[callee];
        if procedure.body.is_none() || self.frames.iter().any(|frame| frame.0 == callee) {
            let what = format!("this call of `{}`, which has no contract", procedure.name);
            self.push(StmtKind::Unsupported(what), span);
            return Ok(());
        }
        self.planner.plan.assumptions.extend(procedure.assumptions.iter().cloned());
        self.frames.push((callee, self.vars.len()));
        self.vars.extend(procedure.vars.iter().cloned());
        for (&param, arg) in procedure.params.iter().zip(args) {
            self.done.push(assign(self.var(param), arg.clone(), span));
        }
        self.add_procedure(callee)?;
        for (&out, target) in procedure.outs.iter().zip(targets) {
            self.done.extend(target.map(|target| assign(target, Expr::Var(self.var(out)), span)));
        }
        self.frames.pop();
        Ok(())
    }

    /// A test if the formula is pure, and else a call that borrows it. The targets' own `assert` means
    /// something else.
    fn assertion(&mut self, assertion: &Assertion, span: Span) -> Written<StmtKind> {
        let formula = assertion.formula.map(&mut |expr| self.renamed(expr));
        contents::refuse_in_assertion(&assertion.logicals.raw, &formula, &self.vars, span)?;
        if formula.cases.iter().all(|case| case.atoms.is_empty())
            && formulas::logicals(formula.exprs()).is_empty()
        {
            let holds = Expr::any(formula.cases.into_iter().map(|case| Expr::all(case.pure)));
            let then = vec![Stmt { kind: StmtKind::Fail(Fault::Assertion), span }];
            return Ok(StmtKind::If {
                condition: self.value(&holds, span)?.negated(),
                then,
                otherwise: Vec::new(),
            });
        }
        let params: Vec<VarId> = variables(formula.exprs()).into_iter().collect();
        let (logicals, args) = (assertion.logicals.clone(), params.iter().copied().map(Expr::Var).collect());
        let callee = self.planner.plan.units.push(Unit {
            name: ("assertion".into(), format!("_line{}", span.line)),
            goal: Origin::new(span, "the assertion"),
            vars: self.vars.clone(),
            params,
            outs: Vec::new(),
            specs: vec![Spec {
                logicals,
                requires: formula,
                ensures: Formula::emp(),
                footprint: Footprint::Borrowed,
            }],
            body: Some(Vec::new()),
            source: None,
        });
        Ok(StmtKind::Call { callee, args, targets: Vec::new() })
    }
}

/// The ghost variables that the body of a procedure reads.
pub fn ghosts(procedure: &crate::ir::Procedure) -> BTreeSet<VarId> {
    let mut read = BTreeSet::new();
    walk(procedure.stmts(), &mut |stmt| read.extend(variables(stmt.kind.exprs())));
    let ghosts = procedure.contracts.iter().flat_map(|contract| &contract.ghosts);
    ghosts.map(|ghost| ghost.1).filter(|ghost| read.contains(ghost)).collect()
}
