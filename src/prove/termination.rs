//! That every run ends: each call within a cycle of calls lowers a ranking function.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::Limit;
use super::consume::Match;
use super::engine::Engine;
use super::execute::{Executor, Outcome};
use super::facts::Origin;
use super::failure::{Failure, Obligation};
use super::path::Path;
use super::site::Support;
use super::sizes::total;
use super::state::State;
use super::task::{Job, Task};
use super::terms::{Env, Values};
use crate::arith::{Constraint, Linear, Model};
use crate::ir::{Atom, Contract, Expr, ProcId, Span, SymbolicHeap, Type};

/// A contract that a proof may go through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ContractId {
    /// An index in `Learned::contracts`.
    Learned(usize),
    /// An index in the contracts of this procedure.
    Written(ProcId, usize),
}

impl<'a> Job<'a> {
    pub fn contract_at(&self, id: ContractId) -> (ProcId, &'a Contract) {
        match id {
            ContractId::Learned(index) => (self.learned.contracts[index].0, &self.learned.contracts[index].1),
            ContractId::Written(proc, index) => {
                (proc, &self.theory.program.procedures[proc].contracts[index])
            }
        }
    }

    /// The ranking function of a contract. It is empty if there is none.
    pub fn ranking(&self, id: ContractId) -> &'a [Expr] {
        let (proc, contract) = self.contract_at(id);
        self.theory.program.procedures[proc].ranking(contract)
    }

    /// Whether a term may be part of the ranking function of a contract.
    ///
    /// An opaque value is a number only by its place among the finitely many others of a run. A cycle that makes new
    /// ones may find room between two of them for ever, as between the strings `"a"` and `"b"`. So there a rank has to
    /// count cells, or be made of numbers that the run itself has.
    pub fn may_rank(&self, id: ContractId, term: &Expr) -> bool {
        let (proc, contract) = self.contract_at(id);
        self.theory.counts_cells(contract, term)
            || self.is_concrete(proc, contract, term)
            || !self.theory.program.may_make_opaque(proc)
    }

    fn is_concrete(&self, proc: ProcId, contract: &Contract, term: &Expr) -> bool {
        let program = self.theory.program;
        let holds_it = |atom: &Atom| {
            let Atom::Cell { class, fields, .. } = atom else { return false };
            let decls = &program.classes[*class].fields;
            fields.iter().any(|(field, value)| value == term && decls[*field].ty != Type::Opaque)
        };
        let is_field = contract.requires.cases.iter().all(|case| case.atoms.iter().any(holds_it));
        match term {
            _ if is_field => true,
            Expr::Cells(_) => true,
            Expr::Var(var) => program.procedures[proc].vars[*var].ty != Type::Opaque,
            Expr::Logical(_) | Expr::Apply(_) => false,
            _ => {
                let mut all = true;
                term.map_operands(|operand| {
                    all &= self.is_concrete(proc, contract, operand);
                    Expr::Null
                });
                all
            }
        }
    }
}

/// One term falls, from a value that is not negative.
fn falls(before: &Linear, after: &Linear) -> Constraint {
    Constraint::all([Constraint::lt(after, before), Constraint::le(&Linear::constant(0), before)])
}

/// Some term falls, and none before it rises. A term that is missing is above all numbers, so a contract without a
/// ranking function may call any that has one, and may be called by none.
fn is_lower(before: &[Linear], after: &[Linear]) -> Constraint {
    match (before, after) {
        (_, []) => Constraint::False,
        ([], _) => Constraint::True,
        ([old, before @ ..], [new, after @ ..]) => {
            let later = Constraint::all([Constraint::le(new, old), is_lower(before, after)]);
            Constraint::any([falls(old, new), later])
        }
    }
}

impl<'a> Executor<'a, '_> {
    /// **Decrease.** A call that can lead back to the procedure under proof has a lower rank than that started with.
    ///
    /// A run without end would make an endless chain of calls through contracts, since code that is executed in
    /// place has no cycle. From some point on all of them lie in one cycle of the call graph, and so each has a lower
    /// rank than the last. No such chain exists: the first term that changes for ever would fall below 0.
    ///
    /// `found` is the match of `case`, of the callee's precondition. An exploration only notes the call.
    pub fn decrease(
        &mut self,
        path: &Path<'a>,
        to: ContractId,
        case: &SymbolicHeap,
        found: &Match<'a>,
        span: Span,
    ) -> Outcome {
        let (from, callee) = (self.triple.id, self.job.contract_at(to).0);
        if !self.cycle.contains(&callee) {
            return Ok(());
        }
        let chunks_of = |atom: usize| {
            found.owners.iter().filter(move |owner| owner.1 == atom).map(|owner| &found.state.heap[owner.0])
        };
        let sizes: Vec<Linear> = (0..case.atoms.len()).map(|atom| total(chunks_of(atom))).collect();
        let (mut state, mut before, mut after) =
            (found.state.clone(), Env::clone(&path.entry), found.env.clone());
        after.cells = self.job.theory.count_cells(case, &sizes);
        if self.guesses.is_some() {
            let ends = [before.into_values(), after.into_values()];
            self.usage.descents.push(Rc::new(Descent { from, to, task: self.task, span, state, ends }));
            return Ok(());
        }
        if ![from, to].iter().all(|&id| self.job.ranking(id).iter().all(|term| self.job.may_rank(id, term))) {
            return self.refute(&path.in_state(state), Obligation::Termination(callee), span);
        }
        let mut rank = |env: &mut Env, id| -> Vec<Linear> {
            self.job.ranking(id).iter().map(|term| env.value(term, &mut state).number()).collect()
        };
        let lower = is_lower(&rank(&mut before, from), &rank(&mut after, to));
        self.refute(&path.in_state(state.with(lower.negated())), Obligation::Termination(callee), span)
    }
}

/// A path to a call that has to lower the rank, as an exploration met it.
pub struct Descent {
    pub from: ContractId,
    pub to: ContractId,
    task: Task,
    span: Span,
    state: State,
    /// The variables of the two contracts.
    ends: [Values; 2],
}

impl Descent {
    /// What a proof would say if this call did not lower the rank.
    pub fn failure(&self, job: &Job) -> Box<Failure> {
        let obligation = Obligation::Termination(job.contract_at(self.to).0);
        Box::new(Failure { task: self.task, ..*Failure::bare(obligation, self.span) })
    }

    pub fn gauge<'a>(&self, job: &Job<'a>) -> Gauge<'a> {
        let env = |id, values: &Values| {
            let (proc, contract) = job.contract_at(id);
            Env::from_values(&job.theory.program.procedures[proc].vars.raw, &contract.logicals.raw, values)
        };
        Gauge {
            engine: Engine::new(job.theory, job.budget),
            state: self.state.clone(),
            envs: [env(self.from, &self.ends[0]), env(self.to, &self.ends[1])],
            terms: Default::default(),
            models: Vec::new(),
        }
    }
}

/// Tells a learner how terms change along one [`Descent`]. It yields no proof.
///
/// Each answer is the guesses from which the claim follows, if it does. Of two terms, the first is over the
/// caller's contract and the second over the callee's.
pub struct Gauge<'a> {
    engine: Engine<'a>,
    state: State,
    envs: [Env<'a>; 2],
    terms: [FxHashMap<Expr, Linear>; 2],
    /// Counterexamples to earlier claims. They refute most later ones without the solver.
    models: Vec<Rc<Model>>,
}

type Answer = Result<Option<Support>, Limit>;

impl Gauge<'_> {
    pub fn never_rises(&mut self, terms: [&Expr; 2]) -> Answer {
        let [before, after] = self.values(terms);
        self.proves(Constraint::le(&after, &before))
    }

    /// Whether the term always falls, from a value of at least `-offset`.
    pub fn always_falls(&mut self, terms: [&Expr; 2], offset: i64) -> Answer {
        let [before, after] = self.values(terms).map(|value| value.shifted(offset));
        self.proves(falls(&before, &after))
    }

    pub fn may_fall(&mut self, terms: [&Expr; 2]) -> Result<bool, Limit> {
        let [before, after] = self.values(terms);
        Ok(self.proves(falls(&before, &after).negated())?.is_none())
    }

    /// Leaves only the runs along this path on which the term does not fall.
    pub fn exclude_fall(&mut self, terms: [&Expr; 2], offset: i64) {
        let [before, after] = self.values(terms).map(|value| value.shifted(offset));
        self.state.assume(falls(&before, &after).negated(), Origin::Stated);
        self.models.clear();
    }

    fn values(&mut self, terms: [&Expr; 2]) -> [Linear; 2] {
        [0, 1].map(|end| {
            if let Some(value) = self.terms[end].get(terms[end]) {
                return value.clone();
            }
            let known = self.state.facts.len();
            let value = self.envs[end].value(terms[end], &mut self.state).number();
            if self.state.facts.len() > known {
                // The term needed a variable of its own, which older models lack.
                self.models.clear();
            }
            self.terms[end].insert(terms[end].clone(), value.clone());
            value
        })
    }

    fn proves(&mut self, claim: Constraint) -> Answer {
        if self.models.iter().any(|model| model.holds(&claim) == Some(false)) {
            return Ok(None);
        }
        let mut support = Support::new();
        let Some(examined) = self.engine.examine(&self.state, claim.negated(), &[], &mut support)? else {
            return Ok(Some(support));
        };
        self.models.push(examined.model);
        Ok(None)
    }
}
