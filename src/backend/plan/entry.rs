//! The entry, as a sequence of calls of one procedure for each triple.

use std::collections::BTreeSet;

use super::body::{Body, ghosts};
use super::callees::copies_of_parameters;
use super::{Planner, Spec, Unit, assign, assigned};
use crate::backend::listing::Origin;
use crate::backend::{Written, formulas};
use crate::ir::liveness::{Liveness, VarSet, variables};
use crate::ir::{Assertion, Atom, Expr, Formula, Invariant, LogicalId, Span, Stmt, StmtKind, VarId, walk};

/// Statements of the entry, and what holds after them.
struct Part {
    stmts: Vec<Stmt>,
    post: Assertion,
    goal: Origin,
}

impl<'a> Planner<'a> {
    pub fn add_entry(&mut self) -> Written<()> {
        let (entry, goal) = (self.job.entry, self.job.goal());
        let procedure = &self.program.procedures[entry];
        let mut unit = self.unit(entry, &[goal]);
        unit.goal.span = goal.span;
        let mut start = copies_of_parameters(procedure, &unit);
        let cuts = self.cuts();
        let values = self.pass_logicals(&mut unit, &cuts);
        for ghost in ghosts(procedure) {
            let value = goal.ghosts.iter().find(|own| own.1 == ghost).map(|own| &values[own.0.index()]);
            start.push(match value {
                Some(value @ Expr::Var(_)) => assign(ghost, value.clone(), goal.span),
                _ => Stmt { kind: StmtKind::Havoc { target: ghost, witness: None }, span: goal.span },
            });
        }
        let parts = self.parts(&unit, start, &cuts, &values);
        if let [whole] = &parts[..] {
            let mut body = Body::new(self, &unit, entry);
            body.add_returning(&whole.stmts)?;
            body.finish(&mut unit);
        } else {
            self.add_triples(&mut unit, &parts)?;
        }
        self.plan.units.push(unit);
        Ok(())
    }

    /// The invariants in their order, as far as no `return` comes before them.
    fn cuts(&self) -> Vec<&'a Invariant> {
        let stmts = self.program.procedures[self.job.entry].stmts();
        let returns = |stmt: &Stmt| {
            let mut found = false;
            walk(std::slice::from_ref(stmt), &mut |stmt| found |= stmt.kind == StmtKind::Return);
            found
        };
        let end = stmts.iter().position(returns).unwrap_or(stmts.len());
        let mut cuts: Vec<_> = self.job.learned.invariants.iter().filter(|cut| cut.before <= end).collect();
        cuts.sort_by_key(|cut| cut.before);
        cuts
    }

    /// Makes parameters of the precondition's logical variables where statements need them. They stand for
    /// every value either way. Returns what each logical variable is from now on.
    fn pass_logicals(&self, unit: &mut Unit, cuts: &[&Invariant]) -> Vec<Expr> {
        let goal = self.job.goal();
        let read = ghosts(&self.program.procedures[self.job.entry]);
        let is_needed = |logical: LogicalId| {
            let mut later = cuts.iter().flat_map(|cut| [&cut.assertion.formula, &unit.specs[0].ensures]);
            goal.requires.mentions(&Expr::Logical(logical))
                && (later.any(|formula| formula.mentions(&Expr::Logical(logical)))
                    || goal.ghosts.iter().any(|ghost| ghost.0 == logical && read.contains(&ghost.1)))
        };
        let mut values: Vec<Expr> = goal.logicals.indices().map(Expr::Logical).collect();
        for logical in goal.logicals.indices().filter(|&logical| is_needed(logical)).collect::<Vec<_>>() {
            let param = unit.vars.push(goal.logicals[logical].clone());
            unit.params.push(param);
            values[logical.index()] = Expr::Var(param);
        }
        let spec = &mut unit.specs[0];
        for formula in [&mut spec.requires, &mut spec.ensures] {
            *formula = formula.map(&mut |expr| expr.with_logicals(&values));
        }
        values
    }

    fn parts(&self, unit: &Unit, mut stmts: Vec<Stmt>, cuts: &[&Invariant], values: &[Expr]) -> Vec<Part> {
        let (body, spec) = (self.program.procedures[self.job.entry].stmts(), &unit.specs[0]);
        let (mut parts, mut from) = (Vec::new(), 0);
        for cut in cuts {
            stmts.extend_from_slice(&body[std::mem::replace(&mut from, cut.before)..cut.before]);
            let formula = cut.assertion.formula.map(&mut |expr| expr.with_logicals(values));
            let goal = Origin::new(
                stmts.last().map_or(unit.goal.span, |last| last.span),
                "the invariant after this line",
            );
            let post = Assertion { logicals: cut.assertion.logicals.clone(), formula };
            parts.push(Part { stmts: std::mem::take(&mut stmts), post, goal });
        }
        stmts.extend_from_slice(&body[from..]);
        let post = Assertion { logicals: spec.logicals.clone(), formula: spec.ensures.clone() };
        parts.push(Part { stmts, post, goal: unit.goal.clone() });
        parts
    }

    /// The pure consequences of the precondition that speak only of parameters. They hold throughout.
    fn lasting_facts(&self, spec: &Spec) -> Vec<Expr> {
        let [case] = &spec.requires.cases[..] else { return Vec::new() };
        let mut facts: Vec<Expr> = case.pure.iter().flat_map(formulas::conjuncts).collect();
        for atom in &case.atoms {
            if let Atom::Instance { pred, args } = atom {
                facts.extend(
                    self.job.theory.summary(*pred).always.iter().map(|fact| fact.with_logicals(args)),
                );
            }
        }
        facts.retain(|fact| formulas::logicals([fact]).is_empty() && !variables([fact]).is_empty());
        facts
    }

    fn add_triples(&mut self, entry: &mut Unit, parts: &[Part]) -> Written<()> {
        let facts = self.lasting_facts(&entry.specs[0]);
        let mut pre =
            Assertion { logicals: entry.specs[0].logicals.clone(), formula: entry.specs[0].requires.clone() };
        let mut set: VarSet = entry.params.iter().copied().collect();
        let mut calls = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let (mut unit, args, mut stmts) = triple(entry, &pre, &parts[index..], &set);
            unit.name.1 = format!("_triple{}", index + 1);
            stmts.extend_from_slice(&part.stmts);
            let mut body = Body::new(self, &unit, self.job.entry);
            body.add_returning(&stmts)?;
            body.finish(&mut unit);
            set.extend(&unit.outs);
            let targets: Vec<_> = unit.outs.iter().copied().map(Some).collect();
            let span: Span = part.stmts.first().map_or(part.goal.span, |first| first.span);
            calls.push((self.plan.units.push(unit), args, targets, span));
            pre = part.post.clone();
            for case in &mut pre.formula.cases {
                case.pure.extend(
                    facts.iter().filter(|fact| !case.pure.contains(fact)).cloned().collect::<Vec<_>>(),
                );
            }
        }
        let mut body = Body::new(self, entry, self.job.entry);
        for (callee, args, targets, span) in calls {
            body.call_unit(callee, &args, &targets, span);
        }
        body.finish(entry);
        Ok(())
    }
}

/// The unit for the first of `parts`, the arguments of its call, and the statements that start its body.
/// Variables that are not yet `set` still have their first values, and need not be passed.
fn triple(entry: &Unit, pre: &Assertion, parts: &[Part], set: &VarSet) -> (Unit, Vec<Expr>, Vec<Stmt>) {
    let (part, changed) = (&parts[0], assigned(&parts[0].stmts));
    let at_return: VarSet = entry.outs.iter().copied().collect();
    let mut liveness = Liveness { at_return: at_return.clone(), ..Liveness::default() };
    let mut live = parts[1..].iter().rev().fold(at_return, |mut live, later| {
        live.extend(variables(later.post.formula.exprs()));
        liveness.before(&later.stmts, live)
    });
    live.extend(variables(part.post.formula.exprs()));
    let outs: VarSet = &live & &changed;
    let mut inputs: BTreeSet<VarId> = &liveness.before(&part.stmts, outs.clone()) & set;
    inputs.extend(variables(pre.formula.exprs()));
    inputs.extend(&variables(part.post.formula.exprs()) - &changed);

    let (mut vars, mut requires) = (entry.vars.clone(), pre.formula.clone());
    let (mut params, mut start) = (Vec::new(), Vec::new());
    for &var in &inputs {
        let param = if changed.contains(&var) { vars.push(vars[var].clone()) } else { var };
        requires = requires.map(&mut |expr| formulas::replace(expr, &Expr::Var(var), &Expr::Var(param)));
        start.extend((param != var).then(|| assign(var, Expr::Var(param), part.goal.span)));
        params.push(param);
    }
    let mut logicals = pre.logicals.clone();
    let own: Vec<Expr> =
        part.post.logicals.iter().map(|decl| Expr::Logical(logicals.push(decl.clone()))).collect();
    let ensures: Formula = part.post.formula.map(&mut |expr| expr.with_logicals(&own));
    let unit = Unit {
        name: entry.name.clone(),
        goal: part.goal.clone(),
        vars,
        params,
        outs: outs.into_iter().collect(),
        specs: vec![Spec { logicals, requires, ensures, footprint: entry.specs[0].footprint }],
        body: None,
        source: None,
    };
    (unit, inputs.into_iter().map(Expr::Var).collect(), start)
}
