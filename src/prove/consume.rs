//! Entailment with frame inference.

use fixedbitset::FixedBitSet;

use super::budget::Limit;
use super::engine::Engine;
use super::facts::Origin;
use super::goal::Goal;
use super::matching::{Hint, Lack, Search};
use super::state::{Chunk, State};
use super::terms::Env;
use crate::arith::{Constraint, Reference, Term};
use crate::ir::{Atom, ClassId, Decl, Expr, Formula, Lemma, LogicalId, SymbolicHeap, Type};

/// Unfoldings allowed on one path through an entailment.
const UNFOLDINGS: u32 = 12;

/// What an unfolding that no dead end asked for counts as.
const SPECULATION: u32 = 4;

/// One of the symbolic heaps that may be established.
pub(super) struct Target<'a> {
    pub heap: &'a SymbolicHeap,
    pub env: Env<'a>,
}

impl<'a> Target<'a> {
    pub fn cases(formula: &'a Formula, env: &Env<'a>) -> Vec<Target<'a>> {
        formula.cases.iter().map(|heap| Target { heap, env: env.clone() }).collect()
    }
}

/// What the chunks are consumed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Nothing: the target only has to hold of part of the heap.
    Part,
    /// The chunk is about to be used by a statement.
    Access,
    /// No cell may be left over.
    Whole,
    /// The others are the frame, and the existentials go on into a postcondition.
    Call,
}

/// A part of a state in which one target holds.
pub(super) struct Match<'a> {
    pub state: State,
    pub target: usize,
    /// The target's environment, with a term for each existential.
    pub env: Env<'a>,
    /// The positions of the chunks that satisfy the target.
    pub taken: FixedBitSet,
    /// In a strict state, each of those positions with the index of the atom that its chunk is part of.
    pub owners: Vec<(usize, usize)>,
}

impl Match<'_> {
    /// The chunks that the target does not describe.
    pub fn frame(&self) -> Vec<Chunk> {
        self.taken.zeroes().map(|at| self.state.heap[at].clone()).collect()
    }
}

/// What a failed search suggests, and what it lacked.
type DeadEnd = (Vec<Hint>, Option<Lack>);

/// Why an entailment was not proved.
pub(super) enum Stuck {
    Limit(Limit),
    /// A state that is not known to be impossible, and in which no target was found.
    At(Box<State>, Option<Lack>),
}

impl From<Limit> for Stuck {
    fn from(limit: Limit) -> Stuck {
        Stuck::Limit(limit)
    }
}

impl Engine<'_> {
    /// **Consume.** Splits `state` into parts that together cover it, in each of which some target holds.
    ///
    /// Each round takes a model of what is not covered yet and searches for a match that holds in it. The
    /// match's conditions are one part; their negation is what remains. Only the solver's "unsatisfiable"
    /// ends this, so with no target it proves the state impossible.
    pub fn consume<'a>(
        &mut self,
        state: State,
        targets: &[Target<'a>],
        purpose: Purpose,
    ) -> Result<Vec<Match<'a>>, Stuck> {
        let mut matches = Vec::new();
        self.cover(state, targets, purpose, UNFOLDINGS, &mut matches)?;
        Ok(matches)
    }

    fn cover<'a>(
        &mut self,
        mut state: State,
        targets: &[Target<'a>],
        purpose: Purpose,
        allowance: u32,
        matches: &mut Vec<Match<'a>>,
    ) -> Result<(), Stuck> {
        let mut remains = self.feasible(&mut state)?;
        // A model of the arithmetic is a good enough guide, until a match depends on contents or none is found.
        let mut is_examined = state.registry.is_none();
        while remains {
            let (hints, lack) = match self.search(&mut state, targets, purpose) {
                Ok((mut found, condition)) => {
                    state.assume(condition.negated(), Origin::Implied);
                    is_examined |= state.is_vague(&condition);
                    let check = if is_examined { Self::truly_feasible } else { Self::feasible };
                    remains = condition != Constraint::True && check(self, &mut state)?;
                    if remains {
                        found.state.assume(condition, Origin::Stated);
                    }
                    matches.push(found);
                    continue;
                }
                Err(dead_end) => dead_end,
            };
            self.budget.step()?;
            let lacks_fact = matches!(lack, Some(Lack::Fact(_)));
            let mut split = self.split(&state, hints);
            if let (Some((_, cost)), true) = (&mut split, lacks_fact && !state.denied.is_empty()) {
                *cost = SPECULATION;
            }
            let split = split.filter(|(_, cost)| *cost <= allowance);
            if !is_examined && (lacks_fact || split.as_ref().is_none_or(|(_, cost)| *cost == SPECULATION)) {
                (is_examined, remains) = (true, self.truly_feasible(&mut state)?);
                continue;
            }
            let Some((parts, cost)) = split else {
                return Err(Stuck::At(Box::new(state), lack));
            };
            let covered = parts
                .into_iter()
                .try_for_each(|part| self.cover(part, targets, purpose, allowance - cost, matches));
            // The state before the unfoldings is the one that a reader recognises.
            return covered.map_err(|stuck| match stuck {
                Stuck::At(..) if cost == SPECULATION || allowance < UNFOLDINGS => {
                    Stuck::At(Box::new(state), lack)
                }
                stuck => stuck,
            });
        }
        Ok(())
    }

    /// A match of the first target that has one in the state's model, and its condition.
    pub(super) fn search<'a>(
        &self,
        state: &mut State,
        targets: &[Target<'a>],
        purpose: Purpose,
    ) -> Result<(Match<'a>, Constraint), DeadEnd> {
        let mut search = Search::new(self, state, purpose == Purpose::Whole);
        for (target, Target { heap, env }) in targets.iter().enumerate() {
            if purpose == Purpose::Call {
                let numbers = env.bound().filter(|(_, value)| matches!(value, Term::Integer(_)));
                search.arguments = Some(numbers.map(|(_, value)| value.number()).collect());
            }
            search.views =
                purpose == Purpose::Part && heap.atoms.len() == 1 && heap.predicates().next().is_none();
            let (mut goal, mut env) = (Goal::new(search.state), env.clone());
            goal.start(self.theory, heap, &mut env);
            if let Some(goal) = search.run(goal) {
                env.vars
                    .iter_mut()
                    .chain(&mut env.logicals)
                    .flatten()
                    .for_each(|value| *value = goal.resolve(value));
                let found =
                    Match { state: state.clone(), target, env, taken: goal.taken, owners: goal.owners };
                return Ok((found, Constraint::all(goal.conditions)));
            }
        }
        Err((search.hints, search.lack.map(|(_, lack)| lack)))
    }

    /// Opens the most promising instance. Gives the states that cover `state`, and what that counts as.
    pub(super) fn split(&mut self, state: &State, mut hints: Vec<Hint>) -> Option<(Vec<State>, u32)> {
        let unasked = state.instances().filter(|(_, instance)| !state.seems(&instance.empty));
        hints.extend(unasked.map(|(at, _)| Hint { at, speculative: true, lemma: None }));
        let age = |hint: &Hint| state.heap[hint.at].as_instance().map(|instance| instance.lineage.age);
        let hint =
            hints.into_iter().min_by_key(|hint| (hint.speculative, hint.lemma.is_none(), age(hint)))?;
        self.introduced.extend(hint.lemma.iter().flat_map(|lemma| lemma.conclusion.predicates()));
        let rewritten = hint.lemma.and_then(|lemma| self.rewrite(state, hint.at, &lemma));
        let parts = rewritten.unwrap_or_else(|| self.theory.unfold(state, hint.at));
        Some((parts, if hint.speculative { SPECULATION } else { 1 }))
    }

    /// **Rewrite.** Where an instance satisfies the premise of a lemma, the conclusion can take its place.
    /// The lemma's premise is that one atom, and each of its variables is an argument of it.
    fn rewrite(&self, state: &State, at: usize, lemma: &Lemma) -> Option<Vec<State>> {
        let instance = state.heap[at].as_instance()?.clone();
        let [Atom::Instance { args, .. }] = &lemma.premise.atoms[..] else { return None };
        let (mut state, mut env) = (state.clone(), Env::new(&[], &lemma.logicals.raw));
        for (arg, value) in args.iter().zip(&instance.args) {
            if let Some((slot, _)) = env.slot(arg) {
                slot.get_or_insert(value.clone());
            }
        }
        let params = self.theory.program.predicates[instance.pred].params();
        let mut premise: Vec<_> = lemma.premise.pure.iter().map(|fact| env.truth(fact, &mut state)).collect();
        for ((param, arg), value) in params.iter().zip(args).zip(&instance.args) {
            premise.push(Constraint::equal_terms(&env.term(arg, param.ty, &mut state), value));
        }
        let premise = Some(Constraint::all(premise)).filter(|premise| state.may_hold(premise))?;
        let mut parts = self.theory.replace(&state.with(premise.clone()), at, &lemma.conclusion, &env);
        parts.push(state.with(premise.negated()));
        Some(parts)
    }

    /// Splits `state` into parts in each of which the cell at `address` is the chunk at the given position.
    pub fn locate(
        &mut self,
        state: State,
        address: Reference,
        class: ClassId,
    ) -> Result<Vec<(State, usize)>, Stuck> {
        let program = self.theory.program;
        let is_it = |chunk: &Chunk| {
            chunk
                .as_cell()
                .is_some_and(|cell| cell.root == address && program.admits(Type::Ref(class), cell.class))
        };
        if let Some(at) = state.heap.iter().position(is_it) {
            return Ok(vec![(state, at)]);
        }
        let decls = [Decl::new("", Type::Ref(class))];
        let mut env = Env::new(&[], &decls);
        env.logicals[0] = Some(Term::Reference(address));
        let cell = |class| Atom::Cell { root: Expr::Logical(LogicalId::new(0)), class, fields: Vec::new() };
        let heaps: Vec<SymbolicHeap> = program
            .classes_admitted(Type::Ref(class))
            .map(|class| SymbolicHeap { atoms: vec![cell(class)], pure: Vec::new() })
            .collect();
        let targets: Vec<Target> = heaps.iter().map(|heap| Target { heap, env: env.clone() }).collect();
        let matches = self.consume(state, &targets, Purpose::Access)?;
        Ok(matches.into_iter().flat_map(|found| found.taken.minimum().map(|at| (found.state, at))).collect())
    }
}
