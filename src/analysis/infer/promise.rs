//! Learns a strong postcondition for a method, given its precondition and tests that pass.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::effort::RUNS;
use super::readable::{is_readable, thinned, tidy_contents};
use super::usage::{Usage, is_linked};
use crate::analysis::present;
use crate::analysis::shared::Extension;
use crate::facts::{Graph, Vocabulary};
use crate::front::default_value;
use crate::ir::{
    Atom, Contract, Expr, Formula, Learned, PredId, ProcId, ProcKind, Procedure, Program, Stmt, StmtKind,
    SymbolicHeap, Type, VarId, closure, words,
};
use crate::learn::contracts::{Draft, Effort, Failed, Needs, Sources, points, search};
use crate::prove::{Budget, Job, Obligation, Theory};
use crate::rules::RuleSet;
use crate::run::{Input, Record, Run, Runner, Status, Value};
use crate::tables::{Activations, Field, Graphs, Match};

/// Steps allowed for leaving out the facts that follow from others.
const THINNING: u64 = 2_000;

/// A method with a precondition, over the predicates of `source`.
pub struct Task<'a> {
    /// The program as it was read.
    pub base: &'a Program,
    pub source: &'a Program,
    pub method: ProcId,
    pub usage: &'a Usage,
    pub rules: &'a RuleSet,
    pub pre: &'a Contract,
    /// Predicates for the structures that the method builds.
    pub built: &'a [PredId],
    pub inputs: &'a [Input],
    /// Whether the postcondition is to say what becomes of the elements.
    pub wants_contents: bool,
}

/// What a postcondition is to describe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promise {
    /// All that the caller can still reach, in the cheapest shape.
    Reachable,
    /// The shape of the precondition again, as the invariant of a class would.
    SameShape,
    /// Only what the method's own recursive calls need.
    Needed,
    Nothing,
}

/// Why no postcondition was learned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The proof did not get to the end of the method, so another postcondition would fare no better.
    Safety,
    Other,
}

/// What the tests leave to the caller.
pub struct Remains {
    /// Whether `this`, a parameter or the result still leads to an owned cell in some test.
    has_cells: bool,
    /// Whether the shape of the precondition holds again after each test.
    pub has_same_shape: bool,
    /// Whether that shape also has all those cells.
    pub is_covered: bool,
}

impl Remains {
    /// A warning if a postcondition that promises less than all that is reachable costs the caller some cells.
    pub fn omission(&self, promise: Promise) -> Option<&'static str> {
        match promise {
            _ if !self.has_cells => None,
            Promise::SameShape if self.is_covered => None,
            Promise::Nothing if self.is_covered => Some(
                "only safety is proved: the tests show that the structure is kept, but no postcondition that says so \
                 was proved",
            ),
            Promise::Nothing => Some(
                "only safety is proved: the caller still has cells, but no postcondition for them was proved",
            ),
            _ => Some("the postcondition leaves out cells that the caller can still reach"),
        }
    }
}

impl Task<'_> {
    pub fn remains(&self) -> Remains {
        let procedure = &self.source.procedures[self.method];
        let runner = Runner::new(self.source, self.method, self.pre, RUNS);
        let variables = procedure.params.iter().chain(&procedure.outs);
        let roots = variables.map(|&var| (Expr::Var(var), procedure.vars[var].clone()));
        let mut graphs =
            Graphs::new(self.source, runner.checker(), self.rules, Vocabulary::new(self.source, roots, 0));
        let mut ids = Vec::new();
        for input in self.inputs {
            let run = runner.run(input, &Record::default());
            if let Some(outs) = run.outs {
                ids.push(graphs.add(Graph { heap: run.heap, roots: [&input.args[..], &outs].concat() }));
            }
        }
        let matches = graphs.matches(&Self::same_shape(self.pre), self.pre.logicals.len(), &ids);
        let is_whole = |(found, &id): (&Option<Match>, _)| {
            found.as_ref().is_some_and(|it| it.size() == graphs.owned(id))
        };
        Remains {
            has_cells: ids.iter().any(|&id| graphs.owned(id) > 0),
            has_same_shape: !self.pre.requires.cases[0].atoms.is_empty()
                && matches.iter().all(Option::is_some),
            is_covered: matches.iter().zip(&ids).all(is_whole),
        }
    }

    fn same_shape(pre: &Contract) -> SymbolicHeap {
        SymbolicHeap { atoms: pre.requires.cases[0].atoms.clone(), pure: Vec::new() }
    }

    /// Programs in which the method has a contract that is worth proving, the most readable first.
    pub fn learn(&self, promise: Promise, budget: &Budget) -> Result<Vec<Program>, Obstacle> {
        if promise == Promise::Nothing {
            return Ok(vec![self.annotated(self.source, self.pre.clone(), self.built)]);
        }
        let hints = self.built.iter().map(|&pred| Atom::Instance { pred, args: Vec::new() }).collect();
        let ensures = SymbolicHeap { atoms: hints, pure: Vec::new() }.into();
        let (mut program, mut hinted) =
            excerpt(self.base, self.source, Contract { ensures, ..self.pre.clone() });
        let pre = Contract { ensures: Formula::emp(), ..hinted.clone() };
        let entry = program.procedures.push(caller(&program.procedures[self.method], self.method, &pre));

        let runner = Runner::new(&program, self.method, &pre, RUNS);
        let record = Record { activations: true, points: Vec::new() };
        let mut runs: Vec<Run> = self.inputs.iter().map(|input| runner.run(input, &record)).collect();
        let kept = if promise == Promise::Needed { Vec::new() } else { self.keep(&program, &pre, &mut runs) };
        hinted.ensures.cases[0].pure.extend(kept.into_iter().map(Expr::Var));
        let mut needs = Needs::of(&program, entry, &hinted, false).with_unknown_caller(&program, entry);
        if self.usage.repeats && !self.wants_contents {
            needs = needs.about_sizes(&program);
        }
        let others: Vec<ProcId> =
            needs.procedures.iter().copied().filter(|&proc| proc != self.method).collect();
        let mut activations = Activations::new(&pre);
        for (input, run) in self.inputs.iter().zip(&runs) {
            activations.add_entry(input, run);
            activations.add(&program, run, &input.logicals.raw, &others);
        }
        let rules = self.rules;
        let tables = activations.tables(&program, runner.checker(), rules, Effort::Likely.calls());

        let (theory, segments, extended) =
            (Theory::until(&program, budget.deadline()), Extension::default(), OnceLock::new());
        let job = Job {
            theory: &theory,
            entry,
            contract: 0,
            learned: &Default::default(),
            ignore_contracts: false,
            budget,
        };
        let extended = &|| extended.get_or_init(|| segments.theory(&theory));
        let ensures =
            if promise == Promise::SameShape { Self::same_shape(&pre).into() } else { Formula::emp() };
        let (points, given) = (&points(&tables), Some((self.method, &Contract { ensures, ..pre.clone() })));
        let sources = Sources {
            job,
            needs: &needs,
            extended,
            further: None,
            rules,
            points,
            given,
            effort: Effort::Likely,
        };
        let mut contracts = Vec::new();
        let procedure = &program.procedures[self.method];
        let mut prove = |draft: &Draft| {
            let draft = draft.cut_at(&job, &[])?;
            let readable = draft.promised(&job, self.method, |bare, fact| is_readable(procedure, bare, fact));
            if self.wants_contents {
                let tidy = |contract| tidy_contents(draft.theory, procedure, contract, budget);
                contracts = readable.into_iter().map(tidy).collect();
                return draft.unabridged(&job);
            }
            let inductive =
                draft.promised(&job, self.method, |_, _| true).filter(|_| self.usage.is_recursive);
            let thin = |contract| thinned(draft.theory, procedure, contract, &budget.part(THINNING));
            contracts = readable.into_iter().chain(inductive).map(thin).collect();
            draft.unabridged(&job)
        };
        let outcome = search(&sources, &mut prove, &mut Failed::default());
        let (learned, _) = outcome.map_err(|setback| match setback.map(|it| it.failure.obligation) {
            Some(Obligation::Access | Obligation::Avoid(_) | Obligation::Supported(_)) => Obstacle::Safety,
            _ => Obstacle::Other,
        })?;
        let source = if learned.predicates.is_empty() { &program } else { extended().program };
        contracts.dedup();
        let built: Vec<PredId> = hinted.ensures.predicates().collect();
        Ok(contracts.into_iter().map(|contract| self.annotated(source, contract, &built)).collect())
    }

    /// The program that results from writing a contract before the method. A proof can use only the stock
    /// predicates that the file names, so an empty instance stands for a structure that never leaves the method.
    fn annotated(&self, source: &Program, mut contract: Contract, built: &[PredId]) -> Program {
        let named =
            source.predicates_under(contract.requires.predicates().chain(contract.ensures.predicates()));
        let is_missing = |pred: &&PredId| pred.index() >= self.base.predicates.len() && !named.contains(pred);
        for &pred in built.iter().filter(is_missing).filter(|_| self.usage.repeats) {
            let args = source.predicates[pred].params().iter().map(|param| default_value(param.ty)).collect();
            let empty = Atom::Instance { pred, args };
            contract.ensures.cases.iter_mut().for_each(|case| case.atoms.push(empty.clone()));
        }
        let span = self.base.procedures[self.method].span;
        let (mut program, contract) = excerpt(self.base, source, Contract { within: None, span, ..contract });
        program.procedures[self.method].contracts.push(contract);
        program
    }

    /// Marks as needed what the caller can reach at the end, and returns the variables that it hangs from.
    /// Wrappers come first, then the result, then the nodes that were passed. One whose cells an earlier
    /// one has taken is left out, as the argument of a method that reverses a list is.
    fn keep(&self, program: &Program, pre: &Contract, runs: &mut [Run]) -> Vec<VarId> {
        let procedure = &program.procedures[self.method];
        let followed = self.followed(program, pre);
        let results = procedure.outs.iter().filter(|_| !program.is_read_only(self.method));
        let mut roots: Vec<(usize, VarId)> =
            procedure.params.iter().chain(results).copied().enumerate().collect();
        roots.sort_by_key(|&(at, var)| {
            let is_node = procedure.vars[var].ty.class().is_some_and(|class| is_linked(program, class));
            (is_node, (at < procedure.params.len()) == is_node)
        });
        let (mut kept, mut taken) = (Vec::new(), vec![BTreeSet::new(); runs.len()]);
        for (at, var) in roots.into_iter().filter(|(_, var)| procedure.vars[*var].ty.is_ref()) {
            let root = |(input, run): (&Input, &Run)| {
                input.args.iter().chain(run.outs.iter().flatten()).nth(at).copied()
            };
            let reached =
                |pair: (&Input, &Run)| reachable(program, pair.1, root(pair).unwrap_or(0), &followed);
            let cells: Vec<BTreeSet<Value>> = self.inputs.iter().zip(&*runs).map(reached).collect();
            if cells.iter().zip(&taken).all(|(cells, taken)| cells.is_disjoint(taken)) {
                taken.iter_mut().zip(cells).for_each(|(taken, cells)| taken.extend(cells));
                kept.push(var);
            }
        }
        for (run, taken) in runs.iter_mut().zip(taken) {
            for exit in run.activations.iter_mut().filter_map(|activation| activation.exit.as_mut()) {
                let existing = taken.iter().filter(|&&address| exit.after.get(address).is_some());
                exit.needed.extend(existing.map(|&address| address as usize));
            }
        }
        kept
    }

    /// The references that hold structures together: those that the predicates name, those at which the
    /// precondition puts an atom, and those that the method sets in objects that no predicate describes.
    fn followed(&self, program: &Program, pre: &Contract) -> BTreeSet<Field> {
        let extra = program.predicates.indices().skip(self.base.predicates.len());
        let mut fields = program.fields_under(pre.requires.predicates().chain(extra));
        let described: BTreeSet<_> = fields.iter().map(|field| field.0).collect();
        let is_link = |&(class, field): &Field| program.classes[class].fields[field].ty.is_ref();
        fields
            .extend(self.usage.stored.iter().filter(|field| is_link(field) && !described.contains(&field.0)));
        let atoms = &pre.requires.cases[0].atoms;
        for atom in atoms {
            if let Atom::Cell { class, fields: values, .. } = atom {
                let is_root = |value: &Expr| atoms.iter().any(|other| other.exprs().first() == Some(&value));
                fields.extend(
                    values.iter().filter(|(_, value)| is_root(value)).map(|(field, _)| (*class, *field)),
                );
            }
        }
        fields.retain(|&(class, field)| program.classes[class].fields[field].ty.referent().is_some());
        fields
    }
}

/// `base` with those further predicates of `source` that a contract uses, and the contract in its terms.
fn excerpt(base: &Program, source: &Program, contract: Contract) -> (Program, Contract) {
    let own = base.predicates.len();
    let predicates = source.predicates.raw[own..].to_vec();
    let learned = Learned { predicates, contracts: vec![(ProcId::new(0), contract)], ..Learned::default() };
    let (mut kept, _) = present::with_used_predicates(learned, [], own);
    let mut program = base.clone();
    program.predicates.extend(kept.predicates);
    (program, kept.contracts.swap_remove(0).1)
}

/// An entry that calls the method and does nothing else.
pub fn caller(procedure: &Procedure, callee: ProcId, pre: &Contract) -> Procedure {
    let args = procedure.params.iter().map(|&param| Expr::Var(param)).collect();
    let kind = StmtKind::Call { callee, args, targets: procedure.outs.iter().copied().map(Some).collect() };
    let body = Some(vec![Stmt { kind, span: procedure.span }]);
    Procedure { kind: ProcKind::Static, body, contracts: vec![pre.clone()], ..procedure.clone() }
}

/// The owned cells that these fields lead to from `root` at the end of a run.
fn reachable(program: &Program, run: &Run, root: Value, fields: &BTreeSet<Field>) -> BTreeSet<Value> {
    let owned = |address: Value| run.heap.get(address).filter(|cell| cell.status == Status::Owned);
    let next = |address| {
        let Some(cell) = owned(address) else { return Vec::new() };
        let held = |&(class, field): &Field| match program.classes[class].fields[field].ty {
            Type::Collection(_) => words::elements(cell.fields[field]).unwrap_or_default(),
            _ => vec![cell.fields[field]],
        };
        fields.iter().filter(|field| field.0 == cell.class).flat_map(held).collect()
    };
    closure([root], next).into_iter().filter(|&address| owned(address).is_some()).collect()
}
