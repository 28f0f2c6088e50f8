//! A job as a small program, in which all that the built-in prover does implicitly is spelt out.
//!
//! Bodies have no jumps, never assign a parameter, and compute only sums. A callee without a contract is
//! copied into its caller. Whatever is not `Assign`, `Load`, `Store`, `New`, `Free`, `Call`, `If`, `Assume`
//! or `Havoc` must not be reached.

mod body;
mod callees;
mod entry;
mod jumps;
mod values;
mod views;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use index_vec::IndexVec;

use self::callees::Callee;
use super::listing::{Origin, place};
use super::{Refusal, Written, classes, contents, formulas, refuse};
use crate::ir::liveness::variables;
use crate::ir::{
    Atom, Decl, Expr, Fault, Formula, LogicalId, PredId, ProcId, Program, Span, Stmt, StmtKind, Type, VarId,
    closure, walk,
};
use crate::prove::Job;

/// How a procedure treats the cells that its precondition gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Footprint {
    /// It only reads them, and the caller keeps them. The postcondition is pure.
    Borrowed,
    /// The postcondition names all that is left.
    Exact,
    /// It may leave garbage.
    Leaky,
}

/// A contract. `ensures` speaks of the parameters and of the final values of the outs.
#[derive(Clone, Debug)]
pub struct Spec {
    pub logicals: IndexVec<LogicalId, Decl>,
    pub requires: Formula,
    pub ensures: Formula,
    pub footprint: Footprint,
}

impl Spec {
    /// The logical variables that the precondition fixes for the postcondition.
    pub fn fixed(&self) -> BTreeSet<Expr> {
        &formulas::logicals(self.requires.exprs()) & &formulas::logicals(self.ensures.exprs())
    }
}

/// A procedure of the export.
#[derive(Clone, Debug)]
pub struct Unit {
    /// The name in the source, and what is added to it.
    pub name: (String, String),
    /// What its postcondition is in the source.
    pub goal: Origin,
    pub vars: IndexVec<VarId, Decl>,
    pub params: Vec<VarId>,
    pub outs: Vec<VarId>,
    /// All hold, and a call may use any.
    pub specs: Vec<Spec>,
    /// `None` for written contracts, which other tasks prove. A call's targets are distinct, and only the
    /// first may be among its arguments.
    pub body: Option<Vec<Stmt>>,
    /// The procedure that it stands for, unless it stands for a part of one.
    pub source: Option<ProcId>,
}

impl Unit {
    pub fn stmts(&self) -> &[Stmt] {
        self.body.as_deref().unwrap_or_default()
    }

    /// The variables of the body that are neither parameters nor outs.
    pub fn locals(&self) -> Vec<VarId> {
        let mut used = BTreeSet::new();
        walk(self.stmts(), &mut |stmt| {
            used.extend(variables(stmt.kind.exprs()).into_iter().chain(stmt.kind.targets()))
        });
        used.into_iter().filter(|var| !self.params.contains(var) && !self.outs.contains(var)).collect()
    }

    /// A comment that tells a reader what it is there for.
    pub fn purpose(&self, program: &Program) -> String {
        let place = place(program, self.goal.span);
        match self.body {
            Some(_) => format!("{place}: proves {}.", self.goal.goal),
            None => format!("{place}: a written contract, which this task takes for granted."),
        }
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.specs.iter().flat_map(|spec| [&spec.requires, &spec.ensures])
    }

    fn callees(&self) -> Vec<ProcId> {
        let mut found = Vec::new();
        walk(self.stmts(), &mut |stmt| {
            if let StmtKind::Call { callee, .. } = stmt.kind {
                found.push(callee);
            }
        });
        found
    }
}

#[derive(Default)]
pub struct Plan {
    /// A call names its callee by its place here.
    pub units: IndexVec<ProcId, Unit>,
    pub relies_on: BTreeSet<(ProcId, usize)>,
    pub assumptions: BTreeSet<String>,
    /// The first construct outside the subset. The plan claims that no run gets to any.
    pub unsupported: Option<Refusal>,
}

struct Planner<'a> {
    job: &'a Job<'a>,
    program: &'a Program,
    plan: Plan,
    callees: BTreeMap<ProcId, Rc<Callee>>,
    /// Units whose bodies are still to be written, with the procedures that they stand for.
    waiting: Vec<(ProcId, ProcId)>,
    /// The statements so far.
    size: usize,
}

impl Plan {
    pub fn new<'a>(job: &'a Job<'a>) -> Written<Plan> {
        let program = job.theory.program;
        contents::refuse_in_contract(job.goal())?;
        let mut planner = Planner {
            job,
            program,
            plan: Plan::default(),
            callees: BTreeMap::new(),
            waiting: Vec::new(),
            size: 0,
        };
        planner.add_entry()?;
        while let Some((unit, proc)) = planner.waiting.pop() {
            planner.add_body(unit, proc)?;
        }
        let mut plan = planner.plan;
        contents::refuse_in_plan(program, &plan)?;
        classes::refuse_related(program, &plan, job.goal().span)?;
        plan.forbid_leaks()?;
        for pred in plan.predicates(program).into_iter().map(|pred| &program.predicates[pred]) {
            if let Some(what) = &pred.unsupported {
                return refuse(pred.span, what);
            }
        }
        Ok(plan)
    }

    /// A procedure that may not leak has only callees that do not. Neither verifier sees to that.
    fn forbid_leaks(&mut self) -> Written<()> {
        let is_exact = |unit: &Unit| unit.specs.iter().any(|spec| spec.footprint == Footprint::Exact);
        let exact = self
            .units
            .indices()
            .filter(|&unit| self.units[unit].body.is_some() && is_exact(&self.units[unit]));
        for unit in
            closure(exact.flat_map(|unit| self.units[unit].callees()), |unit| self.units[unit].callees())
        {
            let unit = &mut self.units[unit];
            for spec in unit.specs.iter_mut().filter(|spec| spec.footprint == Footprint::Leaky) {
                if unit.body.is_none() {
                    return refuse(
                        unit.goal.span,
                        "a contract that allows garbage, used where `ensures_exact` does not",
                    );
                }
                spec.footprint = Footprint::Exact;
            }
        }
        Ok(())
    }

    /// The predicates that the contracts need.
    pub fn predicates(&self, program: &Program) -> BTreeSet<PredId> {
        let used = self.units.iter().flat_map(Unit::formulas).flat_map(Formula::predicates);
        program.predicates_under(used).into_iter().collect()
    }

    /// The types of all variables and cells, with those in the given predicates.
    pub fn types(&self, program: &Program, preds: &BTreeSet<PredId>) -> Vec<Type> {
        let preds = || preds.iter().map(|&pred| &program.predicates[pred]);
        let mut types: Vec<Type> = preds().flat_map(|pred| &pred.logicals).map(|decl| decl.ty).collect();
        for unit in &self.units {
            types.extend(
                [&unit.params[..], &unit.outs, &unit.locals()].concat().iter().map(|&var| unit.vars[var].ty),
            );
            types.extend(unit.specs.iter().flat_map(|spec| &spec.logicals).map(|decl| decl.ty));
        }
        let formulas = self.units.iter().flat_map(Unit::formulas).chain(preds().map(|pred| &pred.body));
        for atom in formulas.flat_map(|formula| &formula.cases).flat_map(|case| &case.atoms) {
            if let Atom::Cell { class, .. } = atom {
                types.push(Type::Ref(*class));
            }
        }
        types
    }

    /// What a verifier has to prove at a statement.
    pub fn goal(&self, program: &Program, stmt: &Stmt) -> Origin {
        let goal = match &stmt.kind {
            StmtKind::Load { class, field, .. } | StmtKind::Store { class, field, .. } => {
                format!("that the access to `{}` is safe", program.classes[*class].fields[*field].name)
            }
            StmtKind::Free { .. } => "that the cell can be freed".into(),
            StmtKind::Call { callee, .. } => match &self.units[*callee] {
                Unit { source: Some(_), name, .. } => format!("the precondition of the call of `{}`", name.0),
                _ => "the formula that has to hold here".into(),
            },
            StmtKind::Fail(Fault::NullDereference) => "that the object is not null".into(),
            StmtKind::Fail(Fault::DivisionByZero) => "that the divisor is not zero".into(),
            StmtKind::Fail(Fault::Assertion) => "the assertion".into(),
            StmtKind::Fail(Fault::Throw(class)) => format!("that no {class} is thrown"),
            StmtKind::Unsupported(what) => format!("that no run gets to {what}"),
            _ => "this statement".into(),
        };
        Origin::new(stmt.span, goal)
    }
}

/// What a variable holds before it is assigned.
fn default_value(ty: Type) -> Expr {
    match ty {
        Type::Int | Type::Opaque => Expr::Int(0),
        Type::Collection(of) => of.empty(),
        Type::Bool => Expr::Bool(false),
        Type::Ref(_) => Expr::Null,
    }
}

/// The variables that some of these statements assign.
fn assigned(stmts: &[Stmt]) -> BTreeSet<VarId> {
    let mut found = BTreeSet::new();
    walk(stmts, &mut |stmt| found.extend(stmt.kind.targets()));
    found
}

fn assign(target: VarId, value: Expr, span: Span) -> Stmt {
    Stmt { kind: StmtKind::Assign { target, value }, span }
}
