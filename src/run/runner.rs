//! What all runs of one entry against one contract have in common.

use std::sync::OnceLock;

use index_vec::IndexVec;

use super::code::Code;
use super::influence::Influence;
use super::{Activation, Checker, Choice, Heap, Input, Outcome, RecurrentSet, Satisfaction, Snapshot, Value};
use crate::ir::{Assertion, Contract, Expr, LogicalId, ProcId, Program, Span};

/// An input with more cells than this is *long*. No generated test is.
pub(super) const LONG_INPUT: usize = 400;

/// The budgets of a run, and how it treats callees.
#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    /// Whether a callee may be entered outside its written contracts.
    pub ignore_contracts: bool,
    pub steps: u64,
    /// The most cells that a heap may have.
    pub cells: usize,
    /// The most calls and loop iterations that may be under way at once.
    pub depth: usize,
}

impl Default for RunOptions {
    fn default() -> RunOptions {
        RunOptions { ignore_contracts: false, steps: 300_000, cells: 100_000, depth: 50_000 }
    }
}

/// What the operations on integers mean in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// What they mean in a proof that is not strict: arithmetic does not overflow.
    Model,
    /// Every result wraps round, and `compareTo` of generic values gives -1, 0 or 1.
    Jvm,
    /// The same, but that `compareTo` gives the difference. A failure counts only if it needs neither.
    JvmWithDifferences,
    /// As `Jvm`, but that functions such as `Math.sin` are off in their last bits, in the pattern with this number.
    JvmWithErrors(u8),
}

/// How a run ended, and what it recorded.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    /// In the order of their calls, the entry's first.
    pub activations: Vec<Activation>,
    pub snapshots: Vec<Snapshot>,
    /// The first place where a result left the range of its type, so that a JVM wraps it round.
    pub int_overflow: Option<Span>,
    /// The heap when the run ended.
    pub heap: Heap,
    /// The entry's results, if it returned.
    pub outs: Option<Vec<Value>>,
    /// The results that it took for methods without a body, in order.
    pub choices: Vec<Choice>,
    /// Whether it used a function such as `Math.sin`, in whose last bit JVMs may differ.
    pub approximated: bool,
    pub steps: u64,
}

/// An interpreter for one entry. The contract need not be one of the entry's own.
pub struct Runner<'p> {
    pub(super) program: &'p Program,
    pub(super) entry: ProcId,
    pub(super) contract: Contract,
    pub(super) options: RunOptions,
    pub(super) checker: Checker<'p>,
    /// Empty for the procedures that the entry cannot reach.
    pub(super) code: IndexVec<ProcId, Code<'p>>,
    /// Whether annotations and ownership are checked. A JVM knows neither.
    pub(super) monitored: bool,
    /// Whether a run fails once it is certain never to end.
    pub(super) watchful: bool,
    pub(super) recurrent_set: Option<RecurrentSet>,
    /// For each procedure that has been watched, what influences it; `None` unless it can call itself.
    influences: IndexVec<ProcId, OnceLock<Option<Influence>>>,
    /// The logical variables that the precondition fixes.
    fixed: IndexVec<LogicalId, bool>,
}

impl<'p> Runner<'p> {
    pub fn new(program: &'p Program, entry: ProcId, contract: &Contract, options: RunOptions) -> Runner<'p> {
        let mut code: IndexVec<ProcId, Code> = program.procedures.iter().map(|_| Code::default()).collect();
        for proc in program.reachable(entry) {
            code[proc] = Code::new(program.exact_body(proc), proc == entry);
        }
        let fixed =
            contract.logicals.indices().map(|id| contract.requires.mentions(&Expr::Logical(id))).collect();
        Runner {
            program,
            entry,
            contract: contract.clone(),
            options,
            checker: Checker::new(program),
            code,
            monitored: true,
            watchful: program.must_end(),
            recurrent_set: None,
            influences: program.procedures.iter().map(|_| OnceLock::new()).collect(),
            fixed,
        }
    }

    /// A runner that does what a JVM does: it skips every annotation, and any cell may be accessed.
    pub(super) fn unmonitored(&self) -> Runner<'p> {
        Runner { monitored: false, ..Runner::new(self.program, self.entry, &self.contract, self.options) }
    }

    /// The same runner with at most this many steps for a run.
    pub fn limited(&self, steps: u64) -> Runner<'p> {
        let options = RunOptions { steps: steps.min(self.options.steps), ..self.options };
        let fresh = Runner::new(self.program, self.entry, &self.contract, options);
        Runner { watchful: self.watchful, recurrent_set: self.recurrent_set.clone(), ..fresh }
    }

    /// The same runner, but that a run which never ends only uses up its steps.
    pub fn unwatchful(self) -> Runner<'p> {
        Runner { watchful: false, ..self }
    }

    /// The same runner, for which a run also fails when it reaches `set`. That has to be of the same program.
    pub fn with_recurrent_set(&self, set: RecurrentSet) -> Runner<'p> {
        Runner { recurrent_set: Some(set), ..self.limited(self.options.steps) }
    }

    /// What integers mean in the proofs about this program, and so in the runs that the learners get.
    pub(super) fn semantics(&self) -> Semantics {
        if self.program.strict { Semantics::Jvm } else { Semantics::Model }
    }

    /// What influences a loop or a recursive procedure; `None` for any other.
    pub(super) fn influence(&self, proc: ProcId) -> Option<&Influence> {
        let analyse = || {
            if self.program.cycle(proc).is_empty() { None } else { Some(Influence::of(self.program, proc)) }
        };
        self.influences[proc].get_or_init(analyse).as_ref()
    }

    /// Whether `proc` is a loop or can call itself.
    pub fn is_recursive(&self, proc: ProcId) -> bool {
        self.influence(proc).is_some()
    }

    /// Whether `input` satisfies the precondition, with the logical variables that it has.
    pub fn meets(&self, input: &Input) -> bool {
        matches!(self.precondition(input, &self.known(&input.logicals)), Satisfaction::Holds { .. })
    }

    pub fn checker(&self) -> &Checker<'p> {
        &self.checker
    }

    /// Whether a state meets an invariant, if that can be decided.
    pub fn satisfies(&self, snapshot: &Snapshot, invariant: &Assertion) -> Option<bool> {
        let mut logicals = self.known(&snapshot.logicals);
        logicals.resize(invariant.logicals.len().max(logicals.len()), None);
        let (formula, exact) = (&invariant.formula, self.contract.exact);
        match self.checker.satisfy(&snapshot.heap, formula, &logicals, &|var| snapshot.vars[var], exact) {
            Satisfaction::Undecided => None,
            found => Some(found != Satisfaction::Fails),
        }
    }

    /// Those of `logicals` that the precondition fixes.
    pub(super) fn known(&self, logicals: &IndexVec<LogicalId, Value>) -> Vec<Option<Value>> {
        logicals.iter().zip(&self.fixed).map(|(&value, &fixed)| fixed.then_some(value)).collect()
    }
}
