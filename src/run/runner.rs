//! What all runs of one entry against one contract have in common.

use index_vec::IndexVec;

use super::code::Code;
use super::{Activation, Checker, Heap, Input, Outcome, Satisfaction, Snapshot, Value};
use crate::ir::{Assertion, Contract, Expr, LogicalId, ProcId, Program, Span};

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
    /// What they mean in a proof: arithmetic does not overflow. The learners get such runs.
    Model,
    /// Every result wraps round, and `compareTo` of generic values gives -1, 0 or 1.
    Jvm,
    /// The same, but that `compareTo` gives the difference. A failure counts only if it needs neither.
    JvmWithDifferences,
}

/// How a run ended, and what it recorded.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    /// In the order of their calls, the entry's first.
    pub activations: Vec<Activation>,
    pub snapshots: Vec<Snapshot>,
    /// The first place where the model left the range of `int`, and a JVM would have wrapped round.
    pub int_overflow: Option<Span>,
    /// The heap when the run ended.
    pub heap: Heap,
    /// The entry's results, if it returned.
    pub outs: Option<Vec<Value>>,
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
        Runner::new(self.program, self.entry, &self.contract, options)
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
