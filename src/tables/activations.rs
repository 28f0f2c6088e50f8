//! The graphs at the entries and exits of recursive procedures and loops.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::store::{GraphId, Tables};
use crate::facts::{Cells, Held, MAX_CELLS, TermId, Vocabulary, cells_of};
use crate::ir::{Contract, Decl, Expr, LogicalId, ProcId, Program, Span, Type, VarId, print};
use crate::rules::RuleSet;
use crate::run::{Activation, Checker, Exit, Heap, Input, Outcome, Run, Stop, Value, references};

/// Activations of one procedure that are taken from one run, so that a long run cannot crowd out others.
const PER_RUN: usize = 6;

/// The most elements of arrays in a graph that is learned from.
const MAX_ELEMENTS: usize = 2048;

/// The most references of callers that a point has.
const MAX_OUTER: usize = 8;

/// A reference that a caller holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outer {
    Variable(ProcId, VarId),
    /// A logical variable of the goal that both its precondition and its postcondition mention.
    Promised(LogicalId),
}

/// One activation that did not fail.
#[derive(Clone)]
struct Recorded {
    origin: Span,
    args: Vec<Value>,
    outer: BTreeMap<Outer, Value>,
    logicals: Vec<Value>,
    before: Arc<Heap>,
    touched: Cells,
    exit: Option<Exit>,
}

/// One call of a procedure, or one iteration of a loop with all that follow it.
pub struct Call {
    /// The call from outside that this one, or the recursion that it is part of, began with.
    pub origin: Span,
    /// It needs the cells that the call touched.
    pub entry: GraphId,
    /// It needs the cells that the rest of the run used. There is none if the run ended before the call did.
    pub exit: Option<GraphId>,
    /// The values of the precondition's logical variables, if the precondition was given.
    pub logicals: Vec<Value>,
    /// Its index among the procedure's activations.
    recorded: usize,
}

/// The two points of one procedure. A cell has the same address at both.
pub struct Calls<'p> {
    /// The roots are the parameters, and then the references that callers hold.
    pub entries: Tables<'p>,
    /// The roots are the parameters as they were at entry, the results, and then the other references that the
    /// entry had, such as `old(x.next)`.
    pub exits: Tables<'p>,
    /// Those references, each with its name at the exit.
    pub old: Vec<(TermId, TermId)>,
    pub calls: Vec<Call>,
}

/// The distinct activations that runs have shown, by procedure.
#[derive(Clone)]
pub struct Activations {
    goal: Contract,
    of: BTreeMap<ProcId, Vec<Recorded>>,
    seen: FxHashSet<u64>,
    held: Held,
}

impl Activations {
    /// None yet. The runs will be those of an entry with this contract.
    pub fn new(goal: &Contract) -> Activations {
        Activations {
            goal: goal.clone(),
            of: BTreeMap::new(),
            seen: FxHashSet::default(),
            held: Held::default(),
        }
    }

    /// Takes the activations of `procs` from a run, and returns how many were new. `logicals` are the values
    /// of the goal's logical variables, as far as they are known.
    pub fn add(&mut self, program: &Program, run: &Run, logicals: &[Value], procs: &[ProcId]) -> usize {
        let known = self.seen.len();
        let is_endless = matches!(run.outcome, Outcome::Inconclusive(Stop::Steps | Stop::Memory));
        for &proc in procs {
            let own: Vec<&Activation> = run.activations.iter().filter(|it| it.proc == proc).collect();
            let stride = own.len().div_ceil(PER_RUN).max(1);
            let chosen = own.iter().enumerate().filter(|(at, _)| at % stride == 0 || at + 1 == own.len());
            for (_, &activation) in chosen {
                let heap = activation.exit.as_ref().map_or(&activation.before, |exit| &exit.after);
                let is_small = heap.cells.len() <= MAX_CELLS && heap.element_count(program) <= MAX_ELEMENTS;
                if is_small && (activation.exit.is_some() || is_endless) {
                    self.record(program, run, logicals, activation);
                }
            }
        }
        self.seen.len() - known
    }

    /// Takes the first activation of a run, which started in the goal's precondition and has to keep all cells.
    pub fn add_entry(&mut self, input: &Input, run: &Run) {
        let Some(first) = run.activations.first() else { return };
        if first.exit.as_ref().is_some_and(|exit| exit.after.cells.len() <= MAX_CELLS) {
            let whole =
                Recorded { touched: Cells::MAX, logicals: input.logicals.raw.clone(), ..recorded(first) };
            self.of.entry(first.proc).or_default().push(whole);
        }
    }

    fn record(&mut self, program: &Program, run: &Run, logicals: &[Value], activation: &Activation) {
        let (mut origin, mut outer) = (activation.site, BTreeMap::new());
        let mut inner = activation;
        while let Some(caller) = inner.caller.map(|index| &run.activations[index]) {
            if caller.proc == activation.proc {
                origin = caller.site;
            }
            for &var in self.held.during(program, caller.proc, inner.site) {
                if let Some(&value) = inner.caller_vars.get(var.index()) {
                    outer.entry(Outer::Variable(caller.proc, var)).or_insert(value);
                }
            }
            inner = caller;
        }
        for ((id, decl), &value) in self.goal.logicals.iter_enumerated().zip(logicals) {
            let name = Expr::Logical(id);
            if decl.ty.is_ref() && self.goal.requires.mentions(&name) && self.goal.ensures.mentions(&name) {
                outer.insert(Outer::Promised(id), value);
            }
        }
        if self.seen.insert(FxBuildHasher.hash_one((origin, local_view(program, activation)))) {
            self.of.entry(activation.proc).or_default().push(Recorded {
                origin,
                outer,
                ..recorded(activation)
            });
        }
    }

    /// The heap and the arguments with which a call began. The learner is never given the activations.
    pub fn entry(&self, proc: ProcId, call: &Call) -> Option<(Heap, Vec<Value>)> {
        let recorded = self.of.get(&proc)?.get(call.recorded)?;
        Some(((*recorded.before).clone(), recorded.args.clone()))
    }

    /// The points of each procedure, with about `limit` calls for each origin, or fewer if there are many.
    pub fn tables<'p>(
        &self,
        program: &'p Program,
        checker: &'p Checker<'p>,
        rules: &'p RuleSet,
        limit: usize,
    ) -> BTreeMap<ProcId, Calls<'p>> {
        let mut points = BTreeMap::new();
        for (&proc, all) in &self.of {
            let outer: BTreeSet<Outer> = all.iter().flat_map(|it| it.outer.keys()).copied().collect();
            // A run may have started in a procedure that was made for it.
            let is_known = |it: &Outer| !matches!(it, Outer::Variable(caller, _) if *caller >= program.procedures.next_idx());
            let outer: Vec<Outer> = outer.into_iter().filter(is_known).take(MAX_OUTER).collect();
            let ([at_entry, at_exit], old) = self.vocabularies(program, proc, &outer);
            let mut point = Calls {
                entries: Tables::new(program, checker, rules, at_entry),
                exits: Tables::new(program, checker, rules, at_exit),
                old,
                calls: Vec::new(),
            };
            let mut origins: BTreeMap<Span, Vec<usize>> = BTreeMap::new();
            for (index, recorded) in all.iter().enumerate() {
                origins.entry(recorded.origin).or_default().push(index);
            }
            let limit = (2 * limit / origins.len()).clamp(8, limit);
            let kept: BTreeSet<usize> =
                origins.into_values().flat_map(|indices| thinned(indices, limit)).collect();
            for index in kept {
                point.add(index, &all[index], &outer);
            }
            points.insert(proc, point);
        }
        points
    }

    fn vocabularies(
        &self,
        program: &Program,
        proc: ProcId,
        outer: &[Outer],
    ) -> ([Vocabulary; 2], Vec<(TermId, TermId)>) {
        let procedure = &program.procedures[proc];
        let names = print::variables(procedure);
        let root = |&var: &VarId| (Expr::Var(var), names[var].clone());
        let mut at_entry: Vec<(Expr, Decl)> = procedure.params.iter().map(root).collect();
        let mut at_exit: Vec<(Expr, Decl)> =
            procedure.params.iter().chain(&procedure.outs).map(root).collect();
        for reference in outer {
            let (owner, decl) = match *reference {
                Outer::Variable(caller, var) => {
                    (&*program.procedures[caller].name, &program.procedures[caller].vars[var])
                }
                Outer::Promised(id) => ("goal", &self.goal.logicals[id]),
            };
            let mut name = format!("{owner}:{}", decl.name);
            while at_entry.iter().any(|(_, other)| other.name == name) {
                name.push('\'');
            }
            // No expression of the callee stands for it.
            at_entry.push((Expr::Null, Decl::new(name, decl.ty)));
        }
        let at_entry = Vocabulary::through_holders(program, at_entry, procedure.params.len());
        let (own, mut old) = (at_exit.len(), Vec::new());
        for (id, term) in at_entry.terms.iter_enumerated().skip(procedure.params.len()) {
            if term.ty.class().is_some_and(|class| program.is_linked(class)) {
                old.push((id, TermId::new(at_exit.len())));
                at_exit.push((Expr::Null, Decl::new(format!("old({})", term.name), term.ty)));
            }
        }
        ([at_entry, Vocabulary::through_holders(program, at_exit, own)], old)
    }
}

impl Calls<'_> {
    fn add(&mut self, index: usize, recorded: &Recorded, outer: &[Outer]) {
        let held = outer.iter().map(|reference| recorded.outer.get(reference).copied().unwrap_or(0));
        let roots: Vec<Value> = recorded.args.iter().copied().chain(held).collect();
        let entry = self.entries.add_as_run(recorded.before.clone(), &roots, recorded.touched);
        let exit = recorded.exit.as_ref().map(|exit| {
            let mut roots = [&recorded.args[..], &exit.outs].concat();
            roots.extend(self.old.iter().map(|&(term, _)| self.entries.value(entry, term).unwrap_or(0)));
            self.exits.add_as_run(exit.after.clone(), &roots, cells_of(&exit.needed))
        });
        self.calls.push(Call {
            origin: recorded.origin,
            entry,
            exit,
            logicals: recorded.logicals.clone(),
            recorded: index,
        });
    }
}

fn recorded(activation: &Activation) -> Recorded {
    Recorded {
        origin: activation.site,
        args: activation.args.clone(),
        outer: BTreeMap::new(),
        logicals: Vec::new(),
        before: activation.before.clone(),
        touched: cells_of(&activation.touched),
        exit: activation.exit.clone(),
    }
}

/// Keeps about `limit` items: the first, which are the smallest, the latest, which come from
/// counterexamples, and an even choice of the others.
pub fn thinned<T>(mut items: Vec<T>, limit: usize) -> Vec<T> {
    let (count, mut at) = (items.len(), 0);
    items.retain(|_| {
        at += 1;
        at <= limit / 4 || at + limit / 8 > count || at % count.div_ceil(limit * 3 / 4) == 0
    });
    items
}

/// The arguments and the cells that they lead to, with addresses numbered in the order of discovery.
fn local_view(program: &Program, activation: &Activation) -> Vec<Value> {
    let procedure = &program.procedures[activation.proc];
    let params = procedure.params.iter().map(|&param| &procedure.vars[param]);
    let mut values: Vec<(Type, Value)> =
        params.map(|decl| decl.ty).zip(activation.args.iter().copied()).collect();
    let (mut addresses, mut view) = (vec![0], Vec::new());
    while let Some(&(ty, value)) = values.get(view.len()) {
        if let Type::Collection(of) = ty {
            values.extend(references(ty, value).into_iter().map(|address| (of.element.ty(), address)));
        }
        if ty.is_ref() && !addresses.contains(&value) {
            addresses.push(value);
            if let Some(cell) = activation.before.get(value) {
                let types = program.classes[cell.class].fields.iter().map(|decl| decl.ty);
                values.extend(types.zip(cell.fields.iter().copied()));
            }
        }
        let number = addresses.iter().position(|&address| address == value).filter(|_| ty.is_ref());
        view.push(number.map_or(value, |number| number as Value));
    }
    view
}
