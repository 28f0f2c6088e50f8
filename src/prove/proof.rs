//! Proofs, and the verdicts that follow from them. No other module can build either.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::Budget;
use super::consume::Purpose;
use super::engine::Engine;
use super::execute::{Claim, Executor};
use super::failure::Failure;
use super::guess::Guesses;
use super::state::{Lineage, State};
use super::task::{Job, Task, Usage};
use super::terms::Env;
use super::theory::Theory;
use crate::ir::{Decl, Formula, PredId, ProcId, Program, closure};

/// One written contract holds, provided that the written contracts which it relies on do.
#[derive(Clone, Debug)]
pub struct Proof {
    of: (ProcId, usize),
    learned: BTreeSet<usize>,
    written: BTreeSet<(ProcId, usize)>,
    predicates: BTreeSet<PredId>,
    assumptions: BTreeSet<String>,
    rests_on_bound: bool,
    /// Those of `written` whose own proofs may not rest on the bound on the heap.
    unbounded: BTreeSet<(ProcId, usize)>,
}

impl Proof {
    /// The indices of the learned contracts that were used, each of which was proved.
    pub fn learned(&self) -> &BTreeSet<usize> {
        &self.learned
    }

    /// Predicates that the proof went through, though no contract may mention them.
    pub fn predicates(&self) -> &BTreeSet<PredId> {
        &self.predicates
    }

    /// The written contracts that were used, by procedure and index.
    pub fn relies_on(&self) -> &BTreeSet<(ProcId, usize)> {
        &self.written
    }
}

impl Theory<'_> {
    /// Whether a formula over these program variables and logical variables is proved to have no model.
    pub fn refutes(&self, formula: &Formula, vars: &[Decl], logicals: &[Decl], budget: &Budget) -> bool {
        let mut engine = Engine::new(self, budget);
        self.unsupported(formula.predicates()).is_none()
            && formula.cases.iter().all(|case| {
                let mut state = State::default();
                state.strict = self.program.strict;
                let mut env = Env::new(vars, logicals);
                self.produce(&mut state, case, &mut env, &Lineage::default());
                env.bound().for_each(|(decl, value)| state.assume_range(decl, value));
                engine.consume(state, &[], Purpose::Part).is_ok()
            })
    }
}

impl Job<'_> {
    /// Executes one task with guessed facts. This proves nothing, since the guesses are not checked.
    pub fn explore(&self, task: Task, guesses: &mut dyn Guesses) -> Result<Usage, Box<Failure>> {
        Executor::new(*self, task, Some(guesses)).run()
    }

    /// Whether one task goes through, taking the contracts that it uses for granted.
    pub fn accepts(&self, task: Task) -> bool {
        Executor::new(*self, task, None).run().is_ok()
    }

    /// A proof that rests on the precondition's having no model.
    pub fn prove_vacuous(&self) -> Option<Proof> {
        let (goal, vars) = (self.goal(), &self.theory.program.procedures[self.entry].vars.raw);
        let refuted = self.theory.refutes(&goal.requires, vars, &goal.logicals.raw, self.budget);
        refuted.then(|| self.proof(Usage::default()))
    }

    /// Proves every part of the entry's body, and every learned contract that one of the proofs uses.
    pub fn prove(&self) -> Result<Proof, Box<Failure>> {
        Ok(self.proof(self.prove_all(Claim::Usual, self.segments().collect())?))
    }

    /// The same, but loops and recursive callees without a contract are executed for as long as they go on. That
    /// ends within the budget only if the entry has few runs.
    pub fn prove_by_executing(&self) -> Option<Proof> {
        Some(self.proof(self.prove_all(Claim::Finite, self.segments().collect()).ok()?))
    }

    /// **Recurrent set.** Whether no run ends, or fails, that starts in the precondition of this learned contract.
    /// Its postcondition has to be `false`, and the proof may rest on nothing that could cut a real run short.
    pub fn prove_endless(&self, index: usize) -> bool {
        let (proc, contract) = &self.learned.contracts[index];
        contract.ensures.cases.is_empty()
            && !self.theory.program.may_assume(*proc)
            && self
                .prove_all(Claim::Partial, vec![Task::Contract(index)])
                .is_ok_and(|it| it.written.is_empty())
    }

    fn prove_all(&self, claim: Claim, mut tasks: Vec<Task>) -> Result<Usage, Box<Failure>> {
        let mut usage = Usage::default();
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            let used = Executor::claiming(claim, *self, task, None).run()?;
            tasks.extend(
                used.learned.into_iter().filter(|&index| usage.learned.insert(index)).map(Task::Contract),
            );
            usage.written.extend(used.written);
            usage.predicates.extend(used.predicates);
            usage.assumptions.extend(used.assumptions);
            usage.rests_on_bound |= used.rests_on_bound;
        }
        Ok(usage)
    }

    fn proof(&self, usage: Usage) -> Proof {
        let unbounded = self.needed_unbounded(&usage);
        let Usage { learned, written, predicates, assumptions, rests_on_bound, .. } = usage;
        let of = (self.entry, self.contract);
        Proof { of, learned, written, predicates, assumptions, rests_on_bound, unbounded }
    }
}

/// Why the proofs do not add up to a verdict.
#[derive(Debug)]
pub enum Gap {
    /// A contract of this procedure is needed, and has no proof.
    Unproved(ProcId),
    /// A cycle that may allocate for ever calls this procedure, whose proof assumes a bound on the heap.
    Bounded(ProcId),
}

/// Every written contract of a procedure is proved, and so is every contract that those proofs use.
#[derive(Debug)]
pub struct Verified {
    assumptions: BTreeSet<String>,
}

impl Verified {
    /// What the proofs take for granted, beyond what every proof does.
    pub fn assumptions(&self) -> impl Iterator<Item = &String> {
        self.assumptions.iter()
    }
}

/// The proofs of a program's written contracts.
#[derive(Default)]
pub struct Proofs(BTreeMap<(ProcId, usize), Proof>);

impl Proofs {
    pub fn add(&mut self, proof: Proof) {
        self.0.insert(proof.of, proof);
    }

    /// The verdict on `entry`. Contracts may rely on each other in a cycle, as a recursive procedure does on its own.
    pub fn conclude(&self, program: &Program, entry: ProcId) -> Result<Verified, Gap> {
        let contracts = program.procedures[entry].contracts.iter().enumerate();
        let own: Vec<_> = contracts
            .filter(|(_, contract)| contract.within.is_none())
            .map(|(index, _)| (entry, index))
            .collect();
        if own.is_empty() {
            return Err(Gap::Unproved(entry));
        }
        let relied_on = |of| self.0.get(&of).into_iter().flat_map(Proof::relies_on).copied().collect();
        let needed = closure(own, relied_on);
        let unbounded = needed.iter().filter_map(|of| self.0.get(of)).flat_map(|proof| &proof.unbounded);
        for of in closure(unbounded.copied(), relied_on) {
            if self.0.get(&of).is_some_and(|proof| proof.rests_on_bound) {
                return Err(Gap::Bounded(of.0));
            }
        }
        let mut assumptions = BTreeSet::new();
        for (proc, index) in needed {
            let procedure = &program.procedures[proc];
            match self.0.get(&(proc, index)) {
                Some(proof) => assumptions.extend(proof.assumptions.iter().cloned()),
                None if procedure.body.is_none() && proc != entry => {
                    let ending = if program.must_end() { " and to end" } else { "" };
                    assumptions.insert(format!(
                        "`{}` has no body and is assumed to meet its contract{ending}",
                        procedure.name
                    ));
                }
                None => return Err(Gap::Unproved(proc)),
            }
        }
        Ok(Verified { assumptions })
    }
}
