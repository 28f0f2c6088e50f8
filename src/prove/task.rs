//! The parts of an entry's proof, and the states in which they start.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::consume::Purpose;
use super::engine::{Budget, Engine};
use super::execute::{Executor, Outcome};
use super::failure::{Failure, Obligation};
use super::guess::{Guesses, Site, Support};
use super::path::{Block, Frame, Path};
use super::state::{Lineage, State};
use super::terms::{Env, Namer, initial};
use super::theory::Theory;
use crate::arith::Term;
use crate::ir::{
    Contract, Decl, Expr, Formula, Invariant, Learned, PredId, ProcId, Procedure, Span, Stmt, VarId, walk,
};

/// One contract of an entry, with what was guessed for its proof.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub theory: &'a Theory<'a>,
    pub entry: ProcId,
    /// An index in the entry's contracts.
    pub contract: usize,
    /// Its predicates and lemmas have to be part of the theory's program.
    pub learned: &'a Learned,
    /// Whether calls pass over the written contracts of procedures that have a body.
    pub ignore_contracts: bool,
    pub budget: &'a Budget,
}

/// One Hoare triple of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    /// The part of the entry's body that has this many invariants before it.
    Segment(usize),
    /// The body of a procedure against the learned contract with this index.
    Contract(usize),
}

/// What a task relied on.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    pub learned: BTreeSet<usize>,
    /// Written contracts, by procedure and index.
    pub written: BTreeSet<(ProcId, usize)>,
    pub assumptions: BTreeSet<String>,
    /// Predicates that the proof went through, though no contract may mention them.
    pub predicates: BTreeSet<PredId>,
    /// The guesses that closed a path.
    pub support: Support,
}

/// A task, spelt out.
#[derive(Clone, Copy)]
pub(super) struct Triple<'a> {
    pub proc: ProcId,
    pub contract: &'a Contract,
    /// The index of `contract` among the learned ones.
    pub learned: Option<usize>,
    pub from: Option<&'a Invariant>,
    pub stmts: &'a [Stmt],
    pub to: Option<(usize, &'a Invariant)>,
}

impl<'a> Job<'a> {
    pub fn goal(&self) -> &'a Contract {
        &self.theory.program.procedures[self.entry].contracts[self.contract]
    }

    /// The tasks that make up the entry's body.
    pub fn segments(&self) -> impl Iterator<Item = Task> + use<> {
        (0..=self.learned.invariants.len()).map(Task::Segment)
    }

    /// Executes one task with guessed facts. This proves nothing, since the guesses are not checked.
    pub fn explore(&self, task: Task, guesses: &mut dyn Guesses) -> Result<Usage, Box<Failure>> {
        self.execute(task, Some(guesses))
    }

    /// Whether one task goes through, taking the contracts that it uses for granted.
    pub fn accepts(&self, task: Task) -> bool {
        self.execute(task, None).is_ok()
    }

    pub(super) fn execute(
        &self,
        task: Task,
        guesses: Option<&mut dyn Guesses>,
    ) -> Result<Usage, Box<Failure>> {
        Executor::new(*self, task, guesses).run().map_err(|failure| Box::new(Failure { task, ..*failure }))
    }

    /// **Cut.** The invariants divide the body into consecutive parts, each of which starts where the last
    /// one ends. An invariant that is out of order stands where the one before it does.
    pub(super) fn triple(&self, task: Task) -> Triple<'a> {
        let procedures = &self.theory.program.procedures;
        match task {
            Task::Contract(index) => {
                let (proc, contract) = &self.learned.contracts[index];
                Triple {
                    proc: *proc,
                    contract,
                    learned: Some(index),
                    from: None,
                    stmts: procedures[*proc].stmts(),
                    to: None,
                }
            }
            Task::Segment(index) => {
                let (invariants, body) = (&self.learned.invariants, procedures[self.entry].stmts());
                let place = |count: usize| {
                    invariants[..count].iter().map(|cut| cut.before.min(body.len())).max().unwrap_or(0)
                };
                let to = invariants.get(index).map(|invariant| (index, invariant));
                let stmts = &body[place(index)..if to.is_some() { place(index + 1) } else { body.len() }];
                Triple {
                    proc: self.entry,
                    contract: self.goal(),
                    learned: None,
                    from: invariants[..index].last(),
                    stmts,
                    to,
                }
            }
        }
    }
}

impl Theory<'_> {
    /// Whether a formula over these program variables and logical variables is proved to have no model.
    pub fn refutes(&self, formula: &Formula, vars: &[Decl], logicals: &[Decl], budget: &Budget) -> bool {
        let mut engine = Engine::new(self, budget);
        self.unsupported(formula.predicates()).is_none()
            && formula.cases.iter().all(|case| {
                let mut state = State::default();
                self.produce(&mut state, case, &mut Env::new(vars, logicals), &Lineage::default());
                engine.consume(state, &[], Purpose::Part).is_ok()
            })
    }
}

impl<'a> Executor<'a, '_> {
    /// A path for each case of the precondition, and of the invariant that the task starts from.
    pub fn starts(&mut self) -> Outcome<Vec<Path<'a>>> {
        let Triple { proc, contract, from, .. } = self.triple;
        let procedure = &self.job.theory.program.procedures[proc];
        self.readable(&contract.requires, contract.span)?;
        self.readable(&contract.ensures, contract.span)?;
        let mut paths = Vec::new();
        for case in &contract.requires.cases {
            let (mut state, mut entry) =
                (State::default(), Env::new(&procedure.vars.raw, &contract.logicals.raw));
            let args = procedure.params.iter().map(|&param| entry.var(param, &mut state)).collect();
            for logical in
                contract.logicals.indices().filter(|&l| contract.requires.mentions(&Expr::Logical(l)))
            {
                entry.logical(logical, &mut state);
            }
            let lineage = Lineage { initial: from.is_none(), ..Lineage::default() };
            self.job.theory.produce(&mut state, case, &mut entry, &lineage);
            self.assume_guesses(
                self.triple.learned.map(|contract| Site { contract, case: None }),
                &mut state,
                &mut entry,
            );
            let mut frame = self.frame(proc, args, &mut state, &[], Span::NONE)?;
            for &(logical, ghost) in &contract.ghosts {
                frame.env.set(ghost, entry.logical(logical, &mut state));
            }
            frame.blocks = vec![Block { rest: self.triple.stmts, label: None }];
            let (entry, start) = (Rc::new(entry), Rc::new(frame.env.clone()));
            let path = Path { state, frame, callers: Vec::new(), entry, start };
            match from {
                Some(invariant) => paths.extend(self.resume(path, procedure, invariant)?),
                None => paths.push(path),
            }
        }
        Ok(paths)
    }

    /// The paths that go on from an invariant. Of the precondition only pure facts stay, which speak of
    /// values at entry; every variable that the body assigns is forgotten.
    fn resume(
        &mut self,
        mut path: Path<'a>,
        procedure: &Procedure,
        invariant: &'a Invariant,
    ) -> Outcome<Vec<Path<'a>>> {
        self.readable(&invariant.assertion.formula, self.triple.contract.span)?;
        path.state.heap.clear();
        walk(procedure.stmts(), &mut |stmt| {
            for target in stmt.kind.targets() {
                path.frame.env.set(target, path.state.fresh(procedure.vars[target].ty));
            }
        });
        path.start = Rc::new(path.frame.env.clone());
        let cases = invariant.assertion.formula.cases.iter().map(|case| {
            let mut path = path.clone();
            let lineage = Lineage { initial: true, ..Lineage::default() };
            let mut env = invariant_env(&path, invariant);
            self.job.theory.produce(&mut path.state, case, &mut env, &lineage);
            path
        });
        Ok(cases.collect())
    }

    /// A frame at the start of a procedure's body. Ghost variables are unknown, other locals 0.
    pub fn frame(
        &mut self,
        proc: ProcId,
        args: Vec<Term>,
        state: &mut State,
        targets: &'a [Option<VarId>],
        call: Span,
    ) -> Outcome<Frame<'a>> {
        let procedure = &self.job.theory.program.procedures[proc];
        let Some(body) = &procedure.body else {
            return Err(Failure::bare(Obligation::Contract(proc), procedure.span));
        };
        self.usage.assumptions.extend(procedure.assumptions.iter().cloned());
        let mut env = Env::new(&procedure.vars.raw, &[]);
        env.vars = procedure.vars.iter().map(|decl| Some(initial(decl.ty))).collect();
        for &(_, ghost) in procedure.contracts.iter().flat_map(|contract| &contract.ghosts) {
            env.set(ghost, state.fresh(procedure.vars[ghost].ty));
        }
        procedure.params.iter().zip(args).for_each(|(&param, value)| env.set(param, value));
        Ok(Frame { proc, env, blocks: vec![Block { rest: body, label: None }], targets, call })
    }
}

/// The current program variables, and those logical variables that the precondition fixed.
pub(super) fn invariant_env<'a>(path: &Path<'a>, invariant: &'a Invariant) -> Env<'a> {
    let mut env = path.frame.env.with_logicals(&invariant.assertion.logicals.raw);
    env.logicals.iter_mut().zip(&path.entry.logicals).for_each(|(slot, value)| slot.clone_from(value));
    env
}
