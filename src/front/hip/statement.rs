//! Statements.

use std::collections::BTreeMap;

use super::ast::{Spec, Statement, StatementKind, Term};
use super::contract::{Path, paths};
use super::enclosing::{Enclosing, Loop};
use super::formula::Bindings;
use super::procedure::{Builder, Variable};
use crate::front::loops::LoopSpec;
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, mistake};
use crate::ir::{Decl, Expr, Label, Stmt, StmtKind, Type, VarId};

impl Builder<'_, '_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> Result<(), Mistake> {
        let at = statement.at;
        match &statement.kind {
            StatementKind::Block(body) => {
                let names = self.frame.scope.len();
                body.iter().try_for_each(|inner| self.statement(inner))?;
                self.frame.scope.truncate(names);
                Ok(())
            }
            StatementKind::Declare(ty, names) => {
                names.iter().try_for_each(|(name, value)| self.local(ty, name, value, at))
            }
            StatementKind::Evaluate(term) => self.evaluate(term),
            StatementKind::If(condition, then, otherwise) => {
                self.branch(condition, then, otherwise.as_deref(), at)
            }
            StatementKind::While { name, condition, specs, body } => {
                self.repeat(name.as_ref(), condition, specs, body, at)
            }
            StatementKind::Break(name) => self.jump(name.as_ref(), |target| target.on_break, at),
            StatementKind::Continue(name) => self.jump(name.as_ref(), |target| target.on_continue, at),
            StatementKind::Return(value) => self.give_back(value.as_ref(), at),
            StatementKind::Bind { object, names, body } => self.bind(object, names, body, at),
            StatementKind::Check { label, asserted, assumed } => {
                self.check(label.as_deref(), asserted.as_ref(), assumed.as_ref(), at)
            }
        }
    }

    /// Without an initial value, a local may hold anything.
    fn local(&mut self, ty: &Word, name: &Word, value: &Option<Term>, at: Place) -> Result<(), Mistake> {
        let decl = self.unit.declare(ty, &name.text)?;
        let witness = Some(match decl.ty {
            Type::Bool => Expr::Bool(false),
            Type::Ref(_) => Expr::Null,
            Type::Int | Type::Opaque | Type::Collection(_) => Expr::Int(0),
        });
        let value = value.as_ref().map(|value| self.expect(value, decl.ty)).transpose()?;
        let target = self.introduce(decl);
        match value {
            Some(value) => self.set(target, value, at),
            None => self.emit(StmtKind::Havoc { target, witness }, at),
        }
        Ok(())
    }

    fn introduce(&mut self, decl: Decl) -> VarId {
        let name = decl.name.clone();
        let current = self.frame.vars.push(decl);
        self.frame.scope.push((name, Variable { current, entry: None, fixed: false }));
        current
    }

    fn branch(
        &mut self,
        test: &Term,
        then: &Statement,
        otherwise: Option<&Statement>,
        at: Place,
    ) -> Result<(), Mistake> {
        let condition = self.expect(test, Type::Bool)?;
        let then = self.nested(|builder| builder.statement(then))?;
        let otherwise = self.nested(|builder| otherwise.map_or(Ok(()), |inner| builder.statement(inner)))?;
        self.emit(StmtKind::If { condition, then, otherwise }, at);
        Ok(())
    }

    fn repeat(
        &mut self,
        name: Option<&Word>,
        test: &Term,
        specs: &[Spec],
        body: &Statement,
        at: Place,
    ) -> Result<(), Mistake> {
        let paths = paths(specs)?;
        let at_head = if paths.is_empty() { None } else { Some(self.specify_loop(&paths)?) };
        let (on_break, on_continue) = (self.label(), self.label());
        self.frame.enclosing.push(Enclosing::Loop(Loop {
            name: name.map(|name| name.text.clone()),
            on_break,
            on_continue,
            specified: at_head.is_some(),
            first_local: self.frame.vars.next_idx(),
            at_head: BTreeMap::new(),
        }));
        let mut round = self.nested(|builder| {
            let condition = builder.expect(test, Type::Bool)?.negated();
            let leave = Stmt { kind: StmtKind::Break(on_break), span: builder.unit.span(test.at) };
            match condition {
                Expr::Bool(false) => {}
                _ => builder
                    .emit(StmtKind::If { condition, then: vec![leave], otherwise: Vec::new() }, test.at),
            }
            let inner = builder.nested(|builder| builder.statement(body))?;
            builder.emit(StmtKind::Block { label: on_continue, body: inner }, body.at);
            Ok(())
        })?;
        let span = self.unit.span(at);
        if let Some(Enclosing::Loop(done)) = self.frame.enclosing.pop() {
            let copy =
                |(var, target)| Stmt { kind: StmtKind::Assign { target, value: Expr::Var(var) }, span };
            round.splice(..0, done.at_head.into_iter().map(copy));
        }
        if let Some(at_head) = at_head {
            let contracts = self.frame.specified.pop().map(|specified| specified.into_contracts());
            self.frame.loops.insert(
                span,
                LoopSpec { contracts: contracts.unwrap_or_default(), at_head, decreases: Vec::new() },
            );
        }
        let body = vec![Stmt { kind: StmtKind::Loop { body: round }, span }];
        self.emit(StmtKind::Block { label: on_break, body }, at);
        Ok(())
    }

    /// Reads a loop's specification. Gives the variables that stand for values at its head.
    fn specify_loop(&mut self, paths: &[Path]) -> Result<BTreeMap<VarId, VarId>, Mistake> {
        let (mut before, mut after, mut at_head) = (Bindings::new(), Bindings::new(), BTreeMap::new());
        for name in paths.iter().flat_map(Path::names).collect::<std::collections::BTreeSet<_>>() {
            let Some(Variable { current, .. }) = self.variable(name.trim_end_matches('\'')) else { continue };
            let mut at_exit = current;
            if !name.ends_with('\'') {
                at_exit = self.temporary(self.frame.vars[current].ty);
                at_head.insert(at_exit, current);
            }
            before.insert(name.into(), self.binding(current));
            after.insert(name.into(), self.binding(at_exit));
        }
        self.specify(paths, &before, &after)?;
        Ok(at_head)
    }

    fn jump(&mut self, name: Option<&Word>, label: fn(&Loop) -> Label, at: Place) -> Result<(), Mistake> {
        let target =
            self.frame.enclosing.iter().enumerate().rev().find_map(|(depth, enclosing)| match enclosing {
                Enclosing::Loop(target)
                    if name.is_none_or(|name| target.name.as_ref() == Some(&name.text)) =>
                {
                    Some((depth, label(target)))
                }
                _ => None,
            });
        let Some((depth, label)) = target else { return mistake(at, "a jump with no such loop around it") };
        self.leave(depth + 1, StmtKind::Break(label), at)
    }

    fn give_back(&mut self, value: Option<&Term>, at: Place) -> Result<(), Mistake> {
        match (self.frame.result, value) {
            (Some(target), Some(value)) => {
                let value = self.expect(value, self.frame.vars[target].ty)?;
                self.set(target, value, at);
            }
            (Some(_), None) => return mistake(at, "a `return` that lacks its value"),
            (None, Some(value)) => self.evaluate(value)?,
            (None, None) => {}
        }
        self.leave(0, StmtKind::Return, at)
    }

    /// Jumps out of the enclosing statements from `depth` on, writing back what each `bind` holds.
    fn leave(&mut self, depth: usize, jump: StmtKind, at: Place) -> Result<(), Mistake> {
        for enclosing in self.frame.enclosing[depth..].iter().rev() {
            match enclosing {
                Enclosing::Bind(stores) => self.frame.code.extend_from_slice(stores),
                Enclosing::Loop(Loop { specified: true, .. }) => {
                    return mistake(at, "a jump past the end of a loop that has a specification");
                }
                Enclosing::Loop(_) => {}
            }
        }
        self.emit(jump, at);
        Ok(())
    }

    /// Copies the fields to variables, runs the body, and stores those that it has changed.
    fn bind(
        &mut self,
        object: &Term,
        names: &[Option<Word>],
        body: &Statement,
        at: Place,
    ) -> Result<(), Mistake> {
        let (value, class) = self.object(object)?;
        let fields = self.unit.program.classes[class].fields.clone();
        if names.len() != fields.len() || names.is_empty() {
            return mistake(
                object.at,
                format!("a `bind` of {} names to {} fields", names.len(), fields.len()),
            );
        }
        super::check_distinct(names.iter().flatten())?;
        let head = Place { start: at.start, end: body.at.start };
        let cell = self.temporary(Type::Ref(class));
        self.emit(StmtKind::Assign { target: cell, value }, head);
        let (outer, mut stores) = (self.frame.scope.len(), Vec::new());
        for ((field, decl), name) in fields.into_iter_enumerated().zip(names) {
            let target = match name {
                Some(name) => self.introduce(Decl { name: name.text.clone(), ..decl.clone() }),
                None => self.temporary(decl.ty),
            };
            self.emit(StmtKind::Load { target, object: Expr::Var(cell), class, field }, head);
            if name.as_ref().is_some_and(|name| self.unit.may_assign(&name.text, body.at)) {
                let (object, span) = (Expr::Var(cell), self.unit.span(head));
                let (old, now) = (self.temporary(decl.ty), self.temporary(decl.ty));
                self.emit(StmtKind::Assign { target: old, value: Expr::Var(target) }, head);
                let is_old = |var| Expr::equal(decl.ty, Expr::Var(var), Expr::Var(old));
                // A copy that is unchanged must not undo a direct write. Without one, the test does not branch.
                let condition = Expr::any([is_old(now), is_old(target).negated()]);
                let kind = StmtKind::Store { object: object.clone(), class, field, value: Expr::Var(target) };
                let store =
                    StmtKind::If { condition, then: vec![Stmt { kind, span }], otherwise: Vec::new() };
                stores.extend(
                    [StmtKind::Load { target: now, object, class, field }, store]
                        .map(|kind| Stmt { kind, span }),
                );
            } else if let Some((_, variable)) = self.frame.scope.last_mut().filter(|_| name.is_some()) {
                variable.fixed = true;
            }
        }
        self.frame.enclosing.push(Enclosing::Bind(stores.clone()));
        self.statement(body)?;
        self.frame.enclosing.pop();
        self.frame.scope.truncate(outer);
        self.frame.code.extend(stores);
        Ok(())
    }
}
