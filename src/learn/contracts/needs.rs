//! What the text of a program tells about the contracts that its proof needs.

use super::fields::{DeadFields, holder_references, named_by};
use super::uses::{Scope, Uses};
use crate::ir::{
    Assertion, BinOp, Contract, Expr, PredId, ProcId, Procedure, Program, Span, StmtKind, SymbolicHeap, Type,
    closure, walk,
};
use crate::learn::contents::Template;
use crate::learn::shape::Use;
use crate::tables::Field;

/// The most facts of the goal that are tried in contracts.
const STATED: usize = 6;

pub struct Needs {
    /// The procedures that cannot be executed in place: each cycle of calls has one.
    pub procedures: Vec<ProcId>,
    /// In a strict proof, copies of the written contracts through which the entry recurs, unless all have a ranking
    /// function. The copies get theirs as learned contracts do, so one proof has the whole cycle in view.
    pub restated: Vec<(ProcId, Contract)>,
    /// The predicates of the contracts and assertions that the proof has to meet.
    pub(super) predicates: Vec<PredId>,
    /// Those that the precondition has and the postcondition does not.
    pub(super) spent: Vec<PredId>,
    /// The facts of the goal that compare more than two variables, or do more than compare.
    pub(super) stated: Vec<Assertion>,
    /// What the formulas that the proof has to meet ask of collections.
    pub(super) contents: Vec<Template>,
    /// The integers that conditions and those contracts mention.
    pub(super) constants: Vec<i64>,
    /// Whether the code reads a reference in a node that none of `predicates` names.
    pub(super) reads_undescribed: bool,
    /// Whether one of them has a collection.
    pub has_contents: bool,
    /// The integers that the code mentions anywhere, and `constants`.
    pub(super) literals: Vec<i64>,
    /// The procedures whose bodies the proof goes through.
    pub(super) executed: Vec<ProcId>,
    pub(super) dead: DeadFields,
    /// The fields that the code reads.
    pub(super) loaded: Vec<Field>,
    uses: Uses,
    accesses: Uses,
}

impl Needs {
    pub fn of(program: &Program, entry: ProcId, goal: &Contract, ignore_contracts: bool) -> Needs {
        Needs::past(program, entry, goal, |_| ignore_contracts)
    }

    /// The needs of a proof in which the entry's calls of itself get a stronger contract than its own.
    pub fn strengthened(program: &Program, entry: ProcId, goal: &Contract) -> Needs {
        let cycle = program.cycle(entry);
        let is_in_cycle = |proc: ProcId| cycle.contains(&proc);
        let mut needs = Needs::past(program, entry, goal, is_in_cycle);
        // A call of a procedure with a written contract is never executed in place.
        for proc in program.reachable(entry) {
            if is_in_cycle(proc)
                && program.procedures[proc].written().next().is_some()
                && !needs.procedures.contains(&proc)
            {
                needs.procedures.push(proc);
            }
        }
        needs
    }

    /// The needs of a proof that looks past the written contracts of the procedures which are `learned`.
    fn past(program: &Program, entry: ProcId, goal: &Contract, learned: impl Fn(ProcId) -> bool) -> Needs {
        let is_opaque = |proc: ProcId| {
            let procedure = &program.procedures[proc];
            procedure.body.is_none() || procedure.written().next().is_some() && !learned(proc)
        };
        let callees = |proc: ProcId| {
            program.procedures[proc].callees().into_iter().filter(|&c| !is_opaque(c)).collect::<Vec<_>>()
        };
        let restated = restated(program, entry, is_opaque);
        let executed = closure([entry].into_iter().chain(restated.iter().map(|it| it.0)), callees);
        let mut procedures: Vec<ProcId> =
            executed.iter().copied().filter(|&proc| callees(proc).contains(&proc)).collect();
        for &proc in &executed {
            let in_place = |from: ProcId| {
                callees(from).into_iter().filter(|c| !procedures.contains(c)).collect::<Vec<_>>()
            };
            if closure(in_place(proc), in_place).contains(&proc) {
                procedures.push(proc);
            }
        }

        let mut formulas = vec![&goal.requires, &goal.ensures];
        let mut contents = contents_in(&program.procedures[entry], goal);
        let mut exprs = Vec::new();
        let mut loaded = Vec::new();
        for &proc in &executed {
            walk(program.procedures[proc].stmts(), &mut |stmt| match &stmt.kind {
                StmtKind::Assert(Assertion { logicals, formula }) => {
                    formulas.push(formula);
                    contents.extend(Template::all_in(
                        formula,
                        &program.procedures[proc].vars.raw,
                        &logicals.raw,
                    ));
                }
                StmtKind::Call { callee, .. } if is_opaque(*callee) => {
                    for contract in program.procedures[*callee].written() {
                        formulas.extend([&contract.requires, &contract.ensures]);
                        contents.extend(contents_in(&program.procedures[*callee], contract));
                    }
                }
                StmtKind::If { condition, .. } => exprs.push(condition),
                StmtKind::Load { class, field, .. } => loaded.push((*class, *field)),
                _ => {}
            });
        }
        // The precondition, which comes first, is never due.
        let dead = DeadFields::of(program, entry, &executed, named_by(program, &formulas[1..]));
        let predicates = program.predicates_under(formulas.iter().flat_map(|formula| formula.predicates()));
        formulas.extend(predicates.iter().map(|&pred| &program.predicates[pred].body));
        for predicate in predicates.iter().map(|&pred| &program.predicates[pred]) {
            contents.extend(Template::all_in(&predicate.body, &[], &predicate.logicals.raw));
        }
        let contents = Template::distinct(contents);
        let mut constants = Vec::new();
        for expr in exprs.into_iter().chain(formulas.iter().flat_map(|formula| formula.exprs())) {
            expr.visit(&mut |part| constants.extend(if let Expr::Int(n) = part { Some(*n) } else { None }));
        }
        constants.sort_unstable();
        constants.dedup();
        let described = program.fields_under(predicates.iter().copied());
        let reads_undescribed = loaded.iter().any(|&(class, field)| {
            program.is_linked(class)
                && matches!(program.classes[class].fields[field].ty, Type::Ref(_) | Type::Opaque)
                && !described.contains(&(class, field))
        });
        let mut params = predicates.iter().flat_map(|&pred| program.predicates[pred].params());
        let has_contents = params.any(|param| param.ty.collection().is_some())
            || goal.logicals.iter().any(|decl| decl.ty.collection().is_some())
            || program.first_use_of_array(entry).is_some();
        let dead = if has_contents { dead } else { dead.with_unread_contents(program, &executed) };
        let literals = [&constants[..], &literals(program, &executed)].concat();
        let scope = Scope { program, executed: &executed, recursive: &procedures };
        let (uses, accesses) = (scope.uses(Some(goal)), scope.uses(None));
        let promised = program.predicates_under(goal.ensures.predicates());
        let mut spent = program.predicates_under(goal.requires.predicates());
        spent.retain(|pred| !promised.is_empty() && !promised.contains(pred));
        let facts = goal.ensures.cases.iter().chain(&goal.requires.cases).flat_map(|case| &case.pure);
        let stated =
            facts.filter_map(|fact| unusual(fact, &program.procedures[entry], goal)).take(STATED).collect();
        Needs {
            procedures,
            restated,
            predicates,
            spent,
            stated,
            contents,
            constants,
            reads_undescribed,
            has_contents,
            literals,
            executed,
            dead,
            loaded,
            uses,
            accesses,
        }
    }

    /// What is done with the out variable at `index` of `proc`.
    pub(super) fn use_of(&self, proc: ProcId, index: usize) -> Use {
        self.uses.outs.get(&(proc, index)).copied().unwrap_or_default()
    }

    /// The same needs, where nothing is learned of the elements of arrays and lists unless a predicate has contents.
    pub fn about_sizes(self, program: &Program) -> Needs {
        let predicates = self.predicates.iter().map(|&pred| &program.predicates[pred]);
        let mut params = predicates.filter(|it| !it.is_each()).flat_map(|it| it.params());
        if !self.has_contents || params.any(|param| param.ty.collection().is_some()) {
            return self;
        }
        Needs { has_contents: false, ..self }
    }

    /// The same needs, where unknown code goes on after the entry and may read any field.
    pub fn with_unknown_caller(self, program: &Program, entry: ProcId) -> Needs {
        let reached = program.reachable(entry);
        let dead = DeadFields::of(program, entry, &reached, holder_references(program));
        let dead = if self.has_contents { dead } else { dead.with_unread_contents(program, &reached) };
        Needs { dead, ..self }
    }

    /// What `proc` itself does with the parameter at `index`.
    pub(super) fn access_to(&self, proc: ProcId, index: usize) -> Use {
        self.accesses.params.get(&(proc, index)).copied().unwrap_or_default()
    }
}

fn restated(program: &Program, entry: ProcId, is_opaque: impl Fn(ProcId) -> bool) -> Vec<(ProcId, Contract)> {
    let mut copies = Vec::new();
    if program.must_end() {
        for proc in program.cycle(entry).into_iter().filter(|&proc| is_opaque(proc)) {
            let written = program.procedures[proc].written();
            copies.extend(
                written.map(|it| (proc, Contract { within: Some(entry), span: Span::NONE, ..it.clone() })),
            );
        }
    }
    if copies.iter().all(|(proc, contract)| !program.procedures[*proc].ranking(contract).is_empty()) {
        copies.clear();
    }
    copies
}

fn literals(program: &Program, procs: &[ProcId]) -> Vec<i64> {
    let mut found = Vec::new();
    for &proc in procs {
        walk(program.procedures[proc].stmts(), &mut |stmt| {
            for expr in stmt.kind.exprs() {
                expr.visit(&mut |part| found.extend(if let Expr::Int(n) = part { Some(*n) } else { None }));
            }
        });
    }
    found
}

fn contents_in(procedure: &Procedure, contract: &Contract) -> Vec<Template> {
    let formulas = [&contract.ensures, &contract.requires].into_iter();
    formulas
        .flat_map(|formula| Template::all_in(formula, &procedure.vars.raw, &contract.logicals.raw))
        .collect()
}

/// A fact of the goal over variables of its own, unless it is a plain comparison of two.
fn unusual(fact: &Expr, entry: &Procedure, goal: &Contract) -> Option<Assertion> {
    let (mut leaves, mut is_plain) = (Vec::new(), true);
    fact.visit(&mut |part| match part {
        Expr::Var(_) | Expr::Logical(_) if !leaves.contains(part) => leaves.push(part.clone()),
        Expr::Binary(op, ..) => {
            is_plain &=
                matches!(op, BinOp::Add | BinOp::Sub | BinOp::Eq | BinOp::Same | BinOp::Le | BinOp::Lt);
        }
        _ => {}
    });
    let decl = |leaf: &Expr| leaf.declared(&entry.vars.raw, &goal.logicals.raw).cloned();
    let fact =
        fact.substitute(&mut |part| Some(Expr::Logical(leaves.iter().position(|leaf| leaf == part)?.into())));
    let formula = SymbolicHeap { atoms: Vec::new(), pure: vec![fact] }.into();
    (!is_plain || leaves.len() > 2)
        .then(|| Assertion { logicals: leaves.iter().filter_map(decl).collect(), formula })
}
