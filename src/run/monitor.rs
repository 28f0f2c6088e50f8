//! Checking contracts and assertions during a run.

use super::machine::{Machine, Step, Word, stop};
use super::{FailureKind, Satisfaction, Status, Stop, Value};
use crate::ir::{Assertion, Contract, Expr, Formula, ProcId, ProcKind, VarId};

/// How many elements of collections a check computes for one step of the run. Their number grows with the square
/// of a list's length, so without this price an endless run that checks a growing list would fill the memory.
const ELEMENTS_PER_STEP: usize = 8;

impl Machine<'_> {
    /// Checks `formula` against the variables of the frame at `base`. That takes a step for each cell.
    pub fn check(
        &mut self,
        formula: &Formula,
        known: &[Option<Value>],
        base: usize,
        exact: bool,
    ) -> Satisfaction {
        let word = |var: VarId| self.words[base + var.index()];
        if self.words[base..].iter().any(|word| word.guessed) {
            let mut reads_guess = false;
            let mut note = |part: &Expr| reads_guess |= matches!(*part, Expr::Var(var) if word(var).guessed);
            formula.exprs().for_each(|expr| expr.visit(&mut note));
            self.relied_on_guess |= reads_guess;
        }
        let (answer, elements) =
            self.runner.checker.satisfy_counting(&self.heap, formula, known, &|var| word(var).value, exact);
        let cost = match &answer {
            Satisfaction::Holds { footprint, .. } => 1 + footprint.count_ones(..) as u64,
            Satisfaction::Fails => 1 + self.heap.cells.len() as u64,
            Satisfaction::Undecided => self.runner.options.steps / 8,
        };
        let cost = cost + (elements / ELEMENTS_PER_STEP) as u64;
        self.steps += cost;
        self.allowance = self.allowance.map(|left| left.saturating_sub(cost));
        answer
    }

    /// Whether the run goes on without checks, as a JVM does. One for each cell of a long input would take quadratic
    /// time. To leave them out can hide a failure, but cannot cause one.
    fn skips_checks(&self) -> bool {
        self.allowance == Some(0)
    }

    /// Gives the entry's ghosts their values. Under a contract that is not the entry's own, those of its
    /// written contracts are read off the heap.
    pub fn bind_entry_ghosts(&mut self) {
        let runner = self.runner;
        let entry = &runner.program.procedures[runner.entry];
        for contract in entry.written().filter(|own| own.ghosts != runner.contract.ghosts) {
            self.bind_ghosts(contract, 0);
        }
        for &(logical, ghost) in &runner.contract.ghosts {
            self.set(ghost, Word::sure(self.logicals[logical]));
        }
    }

    /// Checks the precondition of `contract`. If it does not hold, its ghosts count as guessed.
    pub fn bind_ghosts(&mut self, contract: &Contract, base: usize) -> Satisfaction {
        let answer = self.check(&contract.requires, &[], base, false);
        for &(logical, ghost) in &contract.ghosts {
            self.words[base + ghost.index()] = match &answer {
                Satisfaction::Holds { logicals, .. } => {
                    Word::sure(logicals.get(logical).copied().unwrap_or(0))
                }
                _ => Word { value: 0, guessed: true },
            };
        }
        answer
    }

    /// Checks that a callee, whose variables start at `base`, is entered under one of its written contracts.
    pub fn check_precondition(&mut self, proc: ProcId, base: usize) -> Step {
        let callee = &self.runner.program.procedures[proc];
        let ignored =
            (self.runner.options.ignore_contracts || !self.runner.monitored) && callee.body.is_some();
        let skipped = self.skips_checks() && callee.body.is_some();
        let (mut undecided, mut refused) = (None, false);
        for contract in callee.written().filter(|contract| !ignored || !contract.ghosts.is_empty()) {
            for &(_, ghost) in callee.written().flat_map(|other| &other.ghosts) {
                self.words[base + ghost.index()].guessed = true;
            }
            if skipped {
                break;
            }
            match self.bind_ghosts(contract, base) {
                Satisfaction::Holds { footprint, .. } => {
                    if !ignored {
                        self.tracer.touch_all(&footprint);
                    }
                    return Ok(());
                }
                Satisfaction::Fails => refused = true,
                Satisfaction::Undecided => undecided = Some(contract.span),
            }
        }
        match undecided {
            _ if ignored => Ok(()),
            Some(span) => stop(Stop::Undecided(span)),
            None if refused && self.has_undescribed_receiver(proc, base) => {
                let what = format!(
                    "a call of `{}` on an object of a subclass, which its contract does not describe",
                    callee.name
                );
                stop(Stop::Unsupported(what, self.call.span))
            }
            None if refused => {
                let message = format!("`{}` is called outside its precondition", callee.name);
                self.fail(FailureKind::Precondition(proc), message)
            }
            None => Ok(()),
        }
    }

    /// Whether a method is inherited by a class of which its preconditions own no cell, though they own one of its own.
    fn has_undescribed_receiver(&self, proc: ProcId, base: usize) -> bool {
        let (program, callee) = (self.runner.program, &self.runner.program.procedures[proc]);
        let this = callee.params.first().filter(|_| callee.kind != ProcKind::Static);
        let Some(cell) = this.and_then(|this| self.heap.get(self.words[base + this.index()].value)) else {
            return false;
        };
        let atoms =
            callee.written().flat_map(|contract| &contract.requires.cases).flat_map(|case| &case.atoms);
        let classes: Vec<_> = atoms.flat_map(|atom| program.classes_in(atom)).collect();
        callee.class.is_some_and(|own| classes.contains(&own)) && !classes.contains(&cell.class)
    }

    pub fn bodiless(&self) -> Step {
        stop(Stop::Bodiless(self.call.span))
    }

    pub fn check_assertion(&mut self, assertion: &Assertion) -> Step {
        if self.skips_checks() {
            return Ok(());
        }
        match self.check(&assertion.formula, &[], self.call.base, false) {
            Satisfaction::Holds { footprint, .. } => {
                self.tracer.touch_all(&footprint);
                Ok(())
            }
            Satisfaction::Fails => {
                self.fail(FailureKind::Annotation, "the asserted formula does not hold".into())
            }
            Satisfaction::Undecided => stop(Stop::Undecided(self.call.span)),
        }
    }

    /// Checks the postcondition once the entry has returned. Parameters and ghosts get their first values back.
    pub fn check_postcondition(&mut self) -> Step {
        let runner = self.runner;
        if !runner.monitored {
            return if self.relied_on_guess { stop(Stop::Guessed(self.call.span)) } else { Ok(()) };
        }
        let contract = &runner.contract;
        let params = runner.program.procedures[runner.entry].params.iter().copied().zip(self.args);
        let logicals = self.logicals;
        for (var, &value) in params.chain(contract.ghosts.iter().map(|&(id, ghost)| (ghost, &logicals[id]))) {
            self.set(var, Word::sure(value));
        }

        let known = runner.known(logicals);
        match self.check(&contract.ensures, &known, 0, contract.exact) {
            Satisfaction::Holds { footprint, .. } => {
                self.tracer.touch_all(&footprint);
                Ok(())
            }
            Satisfaction::Undecided => stop(Stop::Undecided(self.call.span)),
            Satisfaction::Fails => self.explain_postcondition(&known),
        }
    }

    /// Tells a leak from a postcondition that holds of no part of the heap.
    fn explain_postcondition(&mut self, known: &[Option<Value>]) -> Step {
        let contract = &self.runner.contract;
        if contract.exact
            && let Satisfaction::Holds { footprint, .. } = self.check(&contract.ensures, known, 0, false)
        {
            let owned = self.heap.cells.iter().filter(|cell| cell.status == Status::Owned).count();
            let subject = match owned - footprint.count_ones(..) {
                1 => "1 object is".to_owned(),
                leaked => format!("{leaked} objects are"),
            };
            return self.fail(FailureKind::Leak, format!("{subject} neither freed nor in the postcondition"));
        }
        self.fail(FailureKind::Postcondition, "the postcondition does not hold".into())
    }
}
