//! Proof by induction on the number of cells in the whole heap.
//!
//! No step changes the heap that a state describes. So the lemma under proof may be used on any part of
//! that heap which leaves out a cell, and a lemma with a proof of its own on any part at all.

use super::generalise::generalise;
use super::loosen::{Looser, loosened};
use super::sequent::{Bindings, Sequent};
use crate::arith::{Constraint, Term};
use crate::ir::{Atom, BinOp, Expr, Lemma, LogicalId, Type};
use crate::prove::budget::{Budget, Limit};
use crate::prove::engine::Engine;
use crate::prove::goal::{Goal, Want, is_existential};
use crate::prove::matching::{Lack, Search};
use crate::prove::site::Support;
use crate::prove::state::{Lineage, State};
use crate::prove::terms::Env;
use crate::prove::theory::Theory;

/// The unfoldings allowed on one path. Each use of the hypothesis halves what is left.
const UNFOLDINGS: u32 = 12;

/// How deep proofs of lemmas may nest.
const NESTING: u32 = 2;

/// How many instances of a premise are tried as the one to unfold first.
const STARTS: usize = 4;

/// How many models are tried for one use of a lemma.
const MODELS: usize = 6;

/// How many integers of a hypothesis are tried both as they are and lower by one.
const LOWERED: usize = 3;

/// How a lemma comes to be usable.
#[derive(Clone, Copy)]
enum Licence {
    Proved,
    /// It is the hypothesis, and this atom of its premise is to be this chunk.
    Smaller {
        atom: usize,
        chunk: usize,
    },
}

/// The states that cover one on which a lemma was used.
struct Cut {
    rewritten: Vec<State>,
    /// Where the premise was not found.
    rest: State,
}

/// Where a path of an induction stands.
#[derive(Clone, Copy)]
struct Position<'a> {
    sequent: &'a Sequent<'a>,
    /// The atom of the premise that was unfolded first.
    first: usize,
    allowance: u32,
    /// Whether the last step used the hypothesis.
    after_cut: bool,
}

pub(super) struct Inductor<'e> {
    pub engine: Engine<'e>,
    nesting: u32,
    /// The lemmas that were tried, and whether each was proved. One that is under proof counts as not.
    tried: Vec<(Lemma, bool)>,
}

impl<'e> Inductor<'e> {
    pub fn new(theory: &'e Theory, budget: &'e Budget) -> Self {
        Inductor { engine: Engine::new(theory, budget), nesting: 0, tried: Vec::new() }
    }

    pub fn doubts(&mut self, lemma: &Lemma) -> Result<bool, Limit> {
        let sequent = Sequent::new(self.engine.theory, lemma);
        self.engine.doubts(&sequent.start, &sequent.targets)
    }

    /// Proves `lemma`, by way of a looser one if that seems to hold too.
    pub fn prove(&mut self, lemma: &Lemma) -> Result<bool, Limit> {
        for guesses in loosened(self.engine.theory, lemma) {
            for Looser { lemma: general, values } in guesses {
                if self.doubts(&general)? {
                    continue;
                }
                if !self.induction(&general)? {
                    break;
                }
                let sequent = Sequent::new(self.engine.theory, lemma);
                let (mut state, mut env) = (sequent.start.clone(), sequent.env.clone());
                let values = values.iter().map(|value| Some(env.value(value, &mut state)));
                let bindings = sequent.env.logicals.iter().cloned().chain(values).collect();
                return self.follows(&sequent, &state, &general, &bindings);
            }
        }
        self.induction(lemma)
    }

    /// **Heap induction.** A lemma holds if it follows from itself for heaps with fewer cells.
    fn induction(&mut self, lemma: &Lemma) -> Result<bool, Limit> {
        if let Some((_, proved)) = self.tried.iter().find(|(known, _)| known == lemma) {
            return Ok(*proved);
        }
        let index = self.tried.len();
        self.tried.push((lemma.clone(), false));
        let sequent = Sequent::new(self.engine.theory, lemma);
        let mut start = sequent.start.clone();
        let hints = self.engine.uncovered(&mut start, &sequent.targets)?;
        let mut proved = hints.is_none();
        let mut firsts: Vec<usize> = start.instances().map(|(at, _)| at).collect();
        firsts.sort_by_key(|&at| !hints.iter().flatten().any(|hint| hint.at == at && !hint.speculative));
        for first in firsts.into_iter().take(STARTS) {
            let position = Position { sequent: &sequent, first, allowance: UNFOLDINGS, after_cut: false };
            proved = proved || self.all(self.engine.theory.unfold(&start, first), position)?;
        }
        self.tried[index].1 = proved;
        Ok(proved)
    }

    fn all(&mut self, states: Vec<State>, position: Position) -> Result<bool, Limit> {
        for state in states {
            if !self.close(state, position)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the conclusion holds throughout `state`.
    fn close(&mut self, mut state: State, position: Position) -> Result<bool, Limit> {
        let Position { sequent, after_cut, .. } = position;
        let hints = loop {
            let Some(hints) = self.engine.uncovered(&mut state, &sequent.targets)? else { return Ok(true) };
            if after_cut && self.engine.doubts(&state, &sequent.targets)? {
                return Ok(false);
            }
            match self.use_hypothesis(&state, position)? {
                Some(rest) => state = rest,
                None => break hints,
            }
        };
        let instances = state.instances().count();
        let is_first =
            |pred| sequent.start.instances().any(|(at, old)| at == position.first && old.pred == pred);
        let is_new = after_cut
            || instances < sequent.start.instances().count()
            || !state.instances().any(|(_, instance)| is_first(instance.pred));
        if is_new && instances > 0 && self.nesting < NESTING && self.use_generalisation(sequent, &state)? {
            return Ok(true);
        }
        match self.engine.open(&state, hints, position.allowance)? {
            Some((parts, allowance)) => self.all(parts, Position { allowance, after_cut: false, ..position }),
            None => Ok(false),
        }
    }

    /// Closes a part of `state` with the help of the hypothesis, and gives the rest.
    fn use_hypothesis(&mut self, state: &State, position: Position) -> Result<Option<State>, Limit> {
        let Position { sequent, first, allowance, .. } = position;
        let Atom::Instance { pred, .. } = sequent.lemma.premise.atoms[first] else { return Ok(None) };
        let parts =
            state.instances().filter(|(_, instance)| instance.pred == pred && instance.lineage.age > 0);
        for (chunk, _) in parts.filter(|_| allowance > 0) {
            for bindings in choices(sequent) {
                let licence = Licence::Smaller { atom: first, chunk };
                if let Some(cut) = self.cut(state, sequent.lemma, &bindings, licence)?
                    && self.all(
                        cut.rewritten,
                        Position { allowance: allowance / 2, after_cut: true, ..position },
                    )?
                {
                    return Ok(Some(cut.rest));
                }
            }
        }
        Ok(None)
    }

    /// Closes `state` with a lemma that says the same of more states, and gets an induction of its own.
    fn use_generalisation(&mut self, sequent: &Sequent, state: &State) -> Result<bool, Limit> {
        for with_references in [false, true] {
            let (lemma, bindings) = generalise(&mut self.engine, sequent, state, with_references)?;
            if !self.doubts(&lemma)? {
                self.nesting += 1;
                let proved = self.prove(&lemma);
                self.nesting -= 1;
                return Ok(proved? && self.follows(sequent, state, &lemma, &bindings)?);
            }
        }
        Ok(false)
    }

    /// Whether a proved lemma leads to the conclusion throughout `state`.
    fn follows(
        &mut self,
        sequent: &Sequent,
        state: &State,
        lemma: &Lemma,
        bindings: &Bindings,
    ) -> Result<bool, Limit> {
        let mut state = state.clone();
        while self.engine.feasible(&mut state)? {
            let Some(cut) = self.cut(&state, lemma, bindings, Licence::Proved)? else { return Ok(false) };
            for mut part in cut.rewritten {
                if self.engine.uncovered(&mut part, &sequent.targets)?.is_some() {
                    return Ok(false);
                }
            }
            state = cut.rest;
        }
        Ok(true)
    }

    /// **Cut.** Where some chunks satisfy the premise of a lemma, its conclusion can take their place. The
    /// hypothesis holds only of fewer cells, so for it one of the other chunks must not be empty.
    ///
    /// Only variables of the premise take their `bindings`: the others stand for some value, and get new ones.
    fn cut(
        &mut self,
        state: &State,
        lemma: &Lemma,
        bindings: &Bindings,
        licence: Licence,
    ) -> Result<Option<Cut>, Limit> {
        let mut env = Env::new(&[], &lemma.logicals.raw);
        for ((slot, value), is_universal) in env.logicals.iter_mut().zip(bindings).zip(lemma.universals()) {
            *slot = value.clone().filter(|_| is_universal);
        }
        let theory = self.engine.theory;
        let (mut state, mut goal) = (state.clone(), Goal::new(state));
        goal.add(theory, &lemma.premise, &mut env, 0);
        if let Licence::Smaller { atom, chunk } = licence {
            let want = goal.turn_to(goal.wants.len() - 1 - atom);
            let (Want::Instance { pred, args, .. }, Some(have)) = (want, state.heap[chunk].as_instance())
            else {
                return Ok(None);
            };
            goal.pending.push((have.pred == pred).into());
            args.iter().zip(&have.args).for_each(|(wanted, found)| goal.equate(wanted, found));
            goal.taken.insert(chunk);
        }
        let Some(goal) = self.find(&mut state, goal, matches!(licence, Licence::Proved))? else {
            return Ok(None);
        };
        let mut conditions = goal.conditions.clone();
        if let Licence::Smaller { .. } = licence {
            conditions.push(Constraint::any(goal.taken.zeroes().map(|at| state.heap[at].empty().negated())));
        }
        let condition = Constraint::all(conditions);
        if !state.seems(&condition) {
            return Ok(None);
        }
        env.logicals.iter_mut().flatten().for_each(|value| *value = goal.resolve(value));
        let rest = state.with(condition.negated());
        let mut frame = state.with(condition);
        frame.heap = goal.taken.zeroes().map(|at| state.heap[at].clone()).collect();
        let rewritten = lemma.conclusion.cases.iter().map(|case| {
            let mut state = frame.clone();
            theory.produce(&mut state, case, &mut env.clone(), &Lineage::default());
            state
        });
        Ok(Some(Cut { rewritten: rewritten.collect(), rest }))
    }

    /// Finishes `goal` in some model of `state`, which the state then keeps. Each model that is tried
    /// satisfies the facts at which the searches in the earlier ones failed.
    fn find(&mut self, state: &mut State, goal: Goal, exact: bool) -> Result<Option<Goal>, Limit> {
        let mut wishes = Vec::new();
        for _ in 0..MODELS {
            let mut search = Search::new(&self.engine, state, exact);
            let wish = match (search.run(goal.clone()), search.lack) {
                (None, Some((_, Lack::Fact(fact)))) => *fact,
                (found, _) => return Ok(found),
            };
            let mut is_ground = true;
            wish.visit_vars(&mut |var| is_ground &= !is_existential(var));
            wishes.push(if is_ground { wish } else { Constraint::False });
            state.model = self.engine.solve(state, Constraint::all(wishes.clone()), &mut Support::new())?;
            if state.model.is_none() {
                break;
            }
        }
        Ok(None)
    }
}

/// The values to try in the hypothesis for the variables that matching its atoms leaves open: those that
/// they have in the sequent, with some integers lower by one.
fn choices(sequent: &Sequent) -> Vec<Bindings> {
    let mut choices = vec![vec![None; sequent.lemma.logicals.len()]];
    for id in undetermined(sequent.lemma) {
        let value = &sequent.env.logicals[id.index()];
        choices.iter_mut().for_each(|bindings: &mut Bindings| bindings[id.index()] = value.clone());
        if sequent.lemma.logicals[id].ty == Type::Int && choices.len() < 1 << LOWERED {
            let mut lowered = choices.clone();
            lowered.iter_mut().for_each(|bindings| {
                bindings[id.index()] = value.as_ref().map(|v| Term::Integer(v.number().shifted(-1)))
            });
            choices.extend(lowered);
        }
    }
    choices
}

/// Variables of the premise from which, with those of its atoms, its equations give all the others.
fn undetermined(lemma: &Lemma) -> Vec<LogicalId> {
    let mut open = lemma.universals();
    lemma.premise.atoms.iter().flat_map(Atom::exprs).flat_map(Expr::logicals).for_each(|id| open[id] = false);
    let is_equation = |fact: &&Expr| matches!(fact, Expr::Binary(BinOp::Eq | BinOp::Same, a, b) if a != b);
    let equations: Vec<_> = lemma.premise.pure.iter().filter(is_equation).map(Expr::logicals).collect();
    let mut chosen = Vec::new();
    while let Some(first) = open.position(|&is_open| is_open) {
        let solved = equations.iter().find_map(|ids| {
            let mut unknown = ids.iter().filter(|&&id| open[id]);
            unknown.next().filter(|&id| unknown.all(|other| other == id)).copied()
        });
        chosen.extend(solved.is_none().then_some(first));
        open[solved.unwrap_or(first)] = false;
    }
    chosen
}
