//! The only contracts there are when none is learned: the triples between the invariants, as they stand.
//!
//! A triple loses its frame, and the arguments of its call become the callee's parameters. It then has to
//! serve as its own induction hypothesis. All of this is a guess, which the prover checks as it does any other.

use index_vec::IndexVec;

use super::triples::{Triple, triple};
use crate::ir::{
    Contract, Decl, Expr, Formula, Invariant, Learned, LogicalId, ProcId, Span, StmtKind, VarId, walk,
};
use crate::prove::{Job, Task};

/// Steps allowed for trying one contract, or one order of the contracts.
const STEPS: u64 = 50_000;

/// The invariants, and a contract for each triple that calls one of the `recursive` procedures.
pub(super) fn of(job: &Job, recursive: &[ProcId], invariants: Vec<Invariant>) -> Learned {
    let mut learned = Learned { invariants, ..Learned::default() };
    let cut = Job { learned: &learned, ..*job };
    let mut contracts = Vec::new();
    for found in (0..=learned.invariants.len()).filter_map(|index| hypothesis(&cut, recursive, index)) {
        contracts.extend((!contracts.contains(&found)).then_some(found));
    }
    learned.contracts = contracts;
    // A call takes the first contract that fits, which matters if two triples have one callee.
    if (Job { learned: &learned, budget: &job.budget.part(STEPS), ..*job }).prove().is_err() {
        learned.contracts.reverse();
    }
    learned
}

/// The contract of one triple, without the largest frame that leaves it provable.
fn hypothesis(job: &Job, recursive: &[ProcId], index: usize) -> Option<(ProcId, Contract)> {
    let whole = triple(job, index);
    let unframed = whole.unframed(job).unwrap_or_else(|| whole.clone());
    let is_last = index == job.learned.invariants.len();
    let versions = [without_common_facts(&unframed), unframed, whole];
    let contracts: Vec<_> =
        versions.iter().filter_map(|triple| contract(job, recursive, triple, is_last)).collect();
    let is_provable = |&contract: &&(ProcId, Contract)| {
        let learned = &Learned { contracts: vec![contract.clone()], ..job.learned.clone() };
        let job = Job { learned, budget: &job.budget.part(STEPS), ..*job };
        job.accepts(Task::Segment(index)) && job.accepts(Task::Contract(0))
    };
    contracts.iter().find(is_provable).or(contracts.first()).cloned()
}

/// A pure fact that stands on both sides may belong to the frame.
fn without_common_facts<'a>(triple: &Triple<'a>) -> Triple<'a> {
    let cases = || triple.pre.cases.iter().chain(&triple.post.cases);
    let mut smaller = triple.clone();
    for case in smaller.pre.cases.iter_mut().chain(&mut smaller.post.cases) {
        case.pure.retain(|fact| !cases().all(|case| case.pure.contains(fact)));
    }
    smaller
}

/// The triple in the words of its first recursive callee. The last triple ends in the entry's postcondition,
/// where a parameter means its value at entry.
fn contract(job: &Job, recursive: &[ProcId], triple: &Triple, is_last: bool) -> Option<(ProcId, Contract)> {
    let procedures = &job.theory.program.procedures;
    let entry = &procedures[job.entry];
    let mut logicals = triple.logicals.clone();
    let initial: IndexVec<VarId, Expr> = entry.vars.iter().map(|decl| fresh(&mut logicals, decl)).collect();
    let (mut values, mut call) = (initial.clone(), None);
    walk(triple.stmts, &mut |stmt| match &stmt.kind {
        StmtKind::Assign { target, value } => values[*target] = with_values(value, &values),
        StmtKind::Call { callee, args, targets } if call.is_none() && recursive.contains(callee) => {
            call = Some((*callee, args.iter().map(|arg| with_values(arg, &values)).collect::<Vec<_>>()));
            for (target, &out) in targets.iter().zip(&procedures[*callee].outs) {
                target.iter().for_each(|&target| values[target] = Expr::Var(out));
            }
        }
        other => {
            other.targets().into_iter().for_each(|var| values[var] = fresh(&mut logicals, &entry.vars[var]))
        }
    });
    let (callee, args) = call?;
    entry.params.iter().filter(|_| is_last).for_each(|&param| values[param] = initial[param].clone());
    let mut contract = Contract {
        logicals,
        requires: triple.pre.map(&mut |expr| with_values(expr, &initial)),
        ensures: triple.post.map(&mut |expr| with_values(expr, &values)),
        exact: job.goal().exact,
        decreases: Vec::new(),
        ghosts: Vec::new(),
        within: Some(job.entry),
        span: Span::NONE,
    };
    name_parameters(&mut contract, job, callee, &args);
    Some((callee, contract))
}

/// An argument that is a variable becomes its parameter. Any other is said to equal it.
fn name_parameters(contract: &mut Contract, job: &Job, callee: ProcId, args: &[Expr]) {
    let procedure = &job.theory.program.procedures[callee];
    let mut names: Vec<Expr> = contract.logicals.indices().map(Expr::Logical).collect();
    for (&param, arg) in procedure.params.iter().zip(args) {
        match arg {
            Expr::Logical(logical) if names[logical.index()] == *arg => {
                names[logical.index()] = Expr::Var(param)
            }
            _ => {
                let fact = Expr::equal(procedure.vars[param].ty, Expr::Var(param), arg.clone());
                contract.requires.cases.iter_mut().for_each(|case| case.pure.push(fact.clone()));
            }
        }
    }
    let renamed = |formula: &Formula| formula.map(&mut |expr| expr.with_logicals(&names));
    (contract.requires, contract.ensures) = (renamed(&contract.requires), renamed(&contract.ensures));
}

fn fresh(logicals: &mut IndexVec<LogicalId, Decl>, like: &Decl) -> Expr {
    let name = if like.name.chars().all(char::is_alphanumeric) { &like.name } else { "v" };
    Expr::Logical(logicals.push(Decl::new(name, like.ty)))
}

fn with_values(expr: &Expr, values: &IndexVec<VarId, Expr>) -> Expr {
    expr.substitute(&mut |part| if let Expr::Var(var) = part { Some(values[*var].clone()) } else { None })
}
