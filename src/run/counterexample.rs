//! Counterexamples: inputs that were checked against the precondition and seen to fail.

use super::runner::Semantics;
use super::{Checker, Failure, Input, Record, Run, Runner, Satisfaction, Status, Value, references};
use crate::ir::{Contract, Decl, Domain, ProcId, ProcKind, Type, VarId};

/// With how many patterns of rounding errors a run has to fail, if JVMs may differ in those.
const ERROR_PATTERNS: u8 = 32;

/// An input that satisfies the precondition and fails. Only [`replay`] makes one.
#[derive(Clone, Debug)]
pub struct Counterexample {
    entry: ProcId,
    input: Input,
    failure: Failure,
    run: Run,
}

impl Counterexample {
    pub fn entry(&self) -> ProcId {
        self.entry
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    pub fn failure(&self) -> &Failure {
        &self.failure
    }

    /// The failing run, with its final heap and results.
    pub fn run(&self) -> &Run {
        &self.run
    }
}

/// Checks that `input` is well typed and satisfies the precondition with exactly its owned cells, then runs
/// it from the entry. Returns a counterexample if a JVM fails, and so does the model unless the program is strict.
/// Its input has the choices that the run made.
pub fn replay(runner: &Runner, input: &Input) -> Option<Counterexample> {
    if !runner.is_well_formed(input) || !runner.meets(input) {
        return None;
    }
    let run = runner.real_failure(input)?;
    Some(Counterexample {
        entry: runner.entry,
        input: Input { choices: run.choices.iter().map(|choice| choice.value).collect(), ..input.clone() },
        failure: run.outcome.failure()?.clone(),
        run,
    })
}

impl Checker<'_> {
    /// `input` with the collections that its heap gives to the logical variables of a precondition. Its other
    /// values stay. It is `None` if the model checker finds none under which the precondition holds.
    pub fn with_contents(&self, proc: ProcId, contract: &Contract, mut input: Input) -> Option<Input> {
        let is_collection = |decl: &Decl| decl.ty.collection().is_some();
        if !contract.logicals.iter().any(is_collection) {
            return Some(input);
        }
        let mut known = Vec::new();
        for (decl, &value) in contract.logicals.iter().zip(&input.logicals) {
            known.push(if is_collection(decl) { None } else { Some(value) });
        }
        let Satisfaction::Holds { logicals, .. } = self.precondition(proc, contract, &input, &known) else {
            return None;
        };
        input.logicals = logicals;
        Some(input)
    }

    fn precondition(
        &self,
        proc: ProcId,
        contract: &Contract,
        input: &Input,
        logicals: &[Option<Value>],
    ) -> Satisfaction {
        let params = &self.program.procedures[proc].params;
        let value =
            |var: VarId| params.iter().zip(&input.args).find(|(p, _)| **p == var).map_or(0, |(_, v)| *v);
        self.satisfy(&input.heap, &contract.requires, logicals, &value, true)
    }
}

impl Runner<'_> {
    /// The run that a JVM makes on a well-formed input, if both that and the run that proofs are about fail.
    pub fn real_failure(&self, input: &Input) -> Option<Run> {
        let failing = |semantics| {
            let run = self.run_as(semantics, input, &Record::default());
            run.outcome.failure().is_some().then_some(run)
        };
        if !self.program.strict {
            failing(Semantics::Model)?;
        }
        if failing(Semantics::JvmWithDifferences)?.approximated {
            (0..ERROR_PATTERNS)
                .try_for_each(|pattern| failing(Semantics::JvmWithErrors(pattern)).map(drop))?;
        }
        failing(Semantics::Jvm)
    }

    /// `input` with logical variables under which it satisfies the precondition, the tightest where there is a
    /// choice. `None` if the model checker finds none.
    pub fn admit(&self, input: &Input) -> Option<Input> {
        match self.precondition(input, &vec![None; self.contract.logicals.len()]) {
            Satisfaction::Holds { logicals, .. } => Some(Input { logicals, ..input.clone() }),
            _ => None,
        }
    }

    /// Whether the owned cells of `input` are a model of the precondition.
    pub(super) fn precondition(&self, input: &Input, logicals: &[Option<Value>]) -> Satisfaction {
        self.checker.precondition(self.entry, &self.contract, input, logicals)
    }

    /// Whether each value fits its type, and the program's language can make such a call.
    pub fn is_well_formed(&self, input: &Input) -> bool {
        let entry = &self.program.procedures[self.entry];
        let fits = |decl: &Decl, value: Value| match decl.ty {
            Type::Ref(_) if value == 0 => decl.domain != Domain::Arguments,
            Type::Ref(_) => input.heap.has_type(self.program, value, decl.ty),
            Type::Bool => value == 0 || value == 1,
            Type::Int | Type::Opaque => decl.domain.contains(value),
            Type::Collection(_) => input.heap.has_collection(self.program, value, decl),
        };
        let cells_fit = input.heap.cells.iter().all(|cell| {
            let fields = &self.program.classes[cell.class].fields;
            cell.status != Status::Freed
                && fields.len() == cell.fields.len()
                && fields.iter().zip(&cell.fields).all(|(decl, &value)| fits(decl, value))
        });
        let needs_this = matches!(entry.kind, ProcKind::Instance | ProcKind::Constructor);
        // Nothing else leads to the object that a constructor is about to fill in.
        let is_new = |this: &Value| {
            let args = entry.params.iter().map(|&param| &entry.vars[param]).zip(&input.args).skip(1);
            let fields = input
                .heap
                .cells
                .iter()
                .flat_map(|cell| self.program.classes[cell.class].fields.iter().zip(&cell.fields));
            args.chain(fields).all(|(decl, &value)| !references(decl.ty, value).contains(this))
        };
        let logicals = self.contract.logicals.iter().zip(&input.logicals);
        let mut collections = logicals.filter(|(decl, _)| decl.ty.collection().is_some());
        cells_fit
            && (entry.kind != ProcKind::Constructor || input.args.first().is_some_and(is_new))
            && input.args.len() == entry.params.len()
            && input.logicals.len() == self.contract.logicals.len()
            && collections.all(|(decl, &word)| fits(decl, word))
            && entry.params.iter().zip(&input.args).all(|(&param, &value)| fits(&entry.vars[param], value))
            && !(needs_this && input.args.first() == Some(&0))
    }
}
