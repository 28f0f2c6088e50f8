//! The one attempt to make a proved contract say what the method does to the elements.
//!
//! The precondition keeps its meaning, but names the contents of its lists and trees. The postcondition is learned
//! again. The new contract is taken if it speaks of the elements, implies the old one, and is verified.

use super::effort::CONTENT_STEPS;
use super::method::Method;
use super::promise::{Promise, Task, caller};
use super::readable::speaks_of_elements;
use super::result::{Found, Origin, Quality};
use super::twins::Twins;
use crate::front::stock::Library;
use crate::ir::{Atom, Contract, Expr, LogicalId, PredId, ProcKind, Program};
use crate::prove::{Budget, Job};
use crate::report::{EntryResult, Verdict};
use crate::run::Generator;

/// The tests that the postcondition is learned from, unless the user gives a number.
const TESTS: usize = 40;

impl Method<'_> {
    /// A contract with contents that can take the place of `found`, which was learned over `source`.
    pub fn with_contents(&self, source: &Program, found: &Found) -> Option<Found> {
        let (base, options) = (self.file.program, self.file.options);
        let twins = Twins { base, from: source, usage: self.usage };
        if !self.is_worth_trying(&twins, found) {
            return None;
        }
        let mut source = source.clone();
        let pre = twins.contract(&found.origin.pre, &mut source)?;
        let twin_of = |&pred: &PredId| twins.of(pred).map_or(pred, |(twin, _)| twin.define(&mut source));
        let built: Vec<PredId> = found.origin.built.iter().map(twin_of).collect();
        let inputs =
            Generator::new(&source, self.id, &pre, options.seed).inputs(options.tests.unwrap_or(TESTS));
        let task = Task {
            base,
            source: &source,
            method: self.id,
            usage: self.usage,
            rules: &options.rules,
            pre: &pre,
            built: &built,
            inputs: &inputs,
            wants_contents: true,
        };
        let program = task.learn(found.origin.promise, &self.small_budget()).ok()?.pop()?;
        let contract = program.procedures[self.id].written().next()?;
        if !self.tells_of_elements(contract) || !self.implies(&program, &found.program) {
            return None;
        }
        let result = self.confirm(&program, CONTENT_STEPS);
        if result.verdict != Verdict::Verified {
            return None;
        }
        // The precondition admits the same inputs as before, so what was said about it still holds.
        let result = EntryResult { warnings: found.result.warnings.clone(), ..result };
        let origin = Origin { pre, built, ..found.origin };
        Some(Found { program, result, origin, outside: found.outside.clone(), ..*found })
    }

    /// Whether the contract gives a structure back, and the method may move or return elements of one that has a twin.
    fn is_worth_trying(&self, twins: &Twins, found: &Found) -> bool {
        let is_whole = !found.partial && found.quality != Quality::Incomplete;
        if !is_whole
            || found.origin.promise == Promise::Nothing
            || self.file.libraries.iter().any(Library::hides_twin)
        {
            return false;
        }
        let mut data = found.origin.pre.requires.predicates().filter_map(|pred| twins.of(pred));
        let has_result = !self.file.program.procedures[self.id].outs.is_empty();
        data.any(|(_, field)| self.changes_structures() || has_result && self.usage.loaded.contains(&field))
    }

    /// A constructor that only keeps a reference to a structure, as that of an iterator does, changes none.
    fn changes_structures(&self) -> bool {
        let program = self.file.program;
        match program.procedures[self.id].kind {
            ProcKind::Constructor => self.usage.repeats,
            _ => !program.is_read_only(self.id),
        }
    }

    /// Whether the postcondition has a fact about elements, or gives the contents of a structure that may have changed.
    fn tells_of_elements(&self, contract: &Contract) -> bool {
        let is_given_sequence = |id: LogicalId| {
            contract.logicals[id].ty.collection().is_some() && contract.requires.mentions(&Expr::Logical(id))
        };
        let gives_contents = |atom: &Atom| match atom {
            Atom::Instance { args, .. } => args.iter().flat_map(Expr::logicals).any(is_given_sequence),
            Atom::Cell { .. } => false,
        };
        let mut atoms = contract.ensures.cases.iter().flat_map(|case| &case.atoms);
        contract.ensures.exprs().any(speaks_of_elements)
            || self.changes_structures() && atoms.any(gives_contents)
    }

    /// Whether the method's contract in `new` implies that in `old`: a call under the one then proves the other.
    fn implies(&self, new: &Program, old: &Program) -> bool {
        let mut program = new.clone();
        let twins = Twins { base: self.file.program, from: old, usage: self.usage };
        let written = old.procedures[self.id].written().next();
        let Some(goal) = written.and_then(|contract| twins.contract(contract, &mut program)) else {
            return false;
        };
        let entry = program.procedures.push(caller(&new.procedures[self.id], self.id, &goal));
        let job = Job {
            theory: &self.file.theory.extended(&program),
            entry,
            contract: 0,
            learned: &Default::default(),
            ignore_contracts: false,
            budget: &self.small_budget(),
        };
        job.prove().is_ok()
    }

    fn small_budget(&self) -> Budget {
        Budget::new(CONTENT_STEPS, self.limits.deadline).at_most(Some(CONTENT_STEPS))
    }
}
