//! The theory of sequences, bags and sets, on top of linear arithmetic.
//!
//! An [`Examination`] takes a model of the arithmetic, in which the functions on collections have arbitrary values,
//! and adds *lemmas* that this model may break. Then the solver is asked again. Each lemma is true of collections
//! whatever the model, apart from naming values that exist, so a contradiction is one of the original facts. The
//! model only decides which lemmas are worth adding. When none is left, the facts count as satisfiable.
//!
//! | File | Job |
//! |---|---|
//! | [`word`] | Writes a collection as a row of pieces: single elements, and variables with filters and maps |
//! | [`equations`] | Solves the equations that hold, and tries to prove those that are denied |
//! | [`claims`] | Pushes each function down to the pieces |
//! | [`measures`] | The counts, sums and order of one variable, as integers |
//! | [`points`] | Says of each element of interest what holds of all elements |

mod claims;
mod equations;
mod measures;
mod points;
#[cfg(test)]
mod tests;
mod word;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::claims::Claim;
use self::measures::Measures;
use self::points::Points;
use self::word::Normal;
use super::applied::Applied;
use super::budget::Limit;
use super::engine::Engine;
use super::facts::Origin;
use super::site::Support;
use super::state::State;
use super::terms::Namer;
use crate::arith::{Constraint, Contents, Int, Linear, Model, Term, Var};
use crate::ir::{Collection, Function, Type};

/// The rounds of lemmas for one question, and the solver's steps in all of them. After those the facts count as
/// satisfiable.
const ROUNDS: usize = 200;
const SOLVER_STEPS: u64 = 3_000_000;

/// The steps that are left at most once lemmas about sizes are needed. Those rarely lead to a contradiction, and
/// to meet them all, the solver has to fit elements into collections like pigeons into holes.
const LATE_SOLVER_STEPS: u64 = 40_000;

/// How many steps of the solver count as one of a proof.
const SOLVER_STEPS_PER_STEP: u64 = 100;

/// A model in which no lemma fails.
pub(super) struct Examined {
    pub model: Rc<Model>,
    /// The vague literals that are false in it, as far as they matter to the facts.
    pub denied: Vec<Constraint>,
}

impl Engine<'_> {
    /// **Contents.** Like [`Engine::solve`], but with all that is known of collections. The values of `watched`
    /// agree with the model, even if no fact mentions them.
    pub(super) fn examine(
        &mut self,
        state: &State,
        extra: Constraint,
        watched: &[Term],
        support: &mut Support,
    ) -> Result<Option<Examined>, Limit> {
        if state.registry.is_none() {
            let model = self.solve(state, extra, support)?;
            return Ok(model.map(|model| Examined { model, denied: Vec::new() }));
        }
        let state = state.with(extra);
        for case in state.cases_of_last_fact() {
            if let Some(examined) = self.add_lemmas(Examination::new(state.with(case), watched), support)? {
                return Ok(Some(examined));
            }
        }
        Ok(None)
    }

    /// Adds lemmas until they contradict the facts, or a model meets them all.
    fn add_lemmas(
        &mut self,
        mut examination: Examination,
        support: &mut Support,
    ) -> Result<Option<Examined>, Limit> {
        let mut last = None;
        for _ in 0..ROUNDS {
            if std::mem::take(&mut examination.is_stale) {
                examination.state.model = None;
            }
            let before = self.solver.steps();
            let answer =
                self.solve_within(&examination.state, Constraint::True, examination.steps_left, support);
            let spent = self.solver.steps() - before;
            examination.steps_left = examination.steps_left.saturating_sub(spent);
            self.budget.spend(1 + spent / SOLVER_STEPS_PER_STEP)?;
            let model = match answer {
                Ok(Some(model)) => model,
                Ok(None) => return Ok(None),
                Err(Limit::Arithmetic) if last.is_some() => break,
                Err(limit) => return Err(limit),
            };
            examination.state.model = Some(model.clone());
            let literals = examination.literals();
            last = Some(Examined { model, denied: literals.iter().map(Constraint::negated).collect() });
            if !examination.add_lemmas(&literals) {
                break;
            }
        }
        last.map(Some).ok_or(Limit::Arithmetic)
    }
}

impl State {
    /// Cases that cover the newest fact. That is mostly a denied conjunction, whose parts need different lemmas.
    fn cases_of_last_fact(&self) -> Vec<Constraint> {
        let Some(Constraint::Or(parts)) = self.facts.iter().next().map(|fact| &fact.constraint) else {
            return vec![Constraint::True];
        };
        let (mut plain, mut vague) = (Vec::new(), Vec::<(Option<Constraint>, Vec<Constraint>)>::new());
        for part in parts {
            // That two collections differ is said of their names and of their sizes, which make one case.
            let pair = self.difference(part);
            match vague.iter_mut().find(|case| pair.is_some() && case.0 == pair) {
                Some(case) => case.1.push(part.clone()),
                None if pair.is_some() || self.is_vague(part) => vague.push((pair, vec![part.clone()])),
                None => plain.push(part.clone()),
            }
        }
        [plain].into_iter().chain(vague.into_iter().map(|case| case.1)).map(Constraint::any).collect()
    }

    /// That the names of two collections differ, if a literal says so, or says that their sizes do.
    pub(super) fn difference(&self, literal: &Constraint) -> Option<Constraint> {
        let registry = self.registry.as_ref()?;
        let (a, b) = match literal {
            Constraint::Distinct(a, b) => (registry.collection(*a)?, registry.collection(*b)?),
            Constraint::Ne(gap) => match (gap.terms(), gap.offset()) {
                (&[(a, 1), (b, -1)] | &[(a, -1), (b, 1)], 0) => {
                    (registry.measured_by(a)?, registry.measured_by(b)?)
                }
                _ => return None,
            },
            _ => return None,
        };
        (a.ty == b.ty).then(|| Constraint::Distinct(a.name.min(b.name), a.name.max(b.name)))
    }
}

/// The lemmas for one question so far.
struct Examination<'a> {
    /// The facts and the lemmas. Its model is that of this round, and stays even when a lemma fails in it.
    state: State,
    /// Whether a lemma has failed in that model.
    is_stale: bool,
    steps_left: u64,
    watched: &'a [Term],
    /// The facts that have a vague variable, and how many facts have been looked at for that.
    vague_facts: Vec<Constraint>,
    facts_seen: usize,
    lemmas: FxHashSet<Constraint>,
    /// What each variable equals in this round.
    solved: FxHashMap<Contents, Normal>,
    /// The claims that have been pushed down to pieces, each with the universal facts that this gave.
    expanded: FxHashMap<(Claim, Vec<Normal>), Vec<usize>>,
    measures: Measures,
    points: Points,
}

impl<'a> Examination<'a> {
    fn new(state: State, watched: &'a [Term]) -> Self {
        Examination {
            state,
            is_stale: false,
            steps_left: SOLVER_STEPS,
            watched,
            vague_facts: Vec::new(),
            facts_seen: 0,
            lemmas: FxHashSet::default(),
            solved: FxHashMap::default(),
            expanded: FxHashMap::default(),
            measures: Measures::default(),
            points: Points::default(),
        }
    }

    /// One round. The cheap and likely lemmas go first, and it ends once the model is refuted. Returns whether
    /// there was any new lemma.
    fn add_lemmas(&mut self, literals: &[Constraint]) -> bool {
        let before = self.lemmas.len();
        let applications = self.applications_in(literals);
        self.solved.clear();
        self.points.start_round();
        applications.iter().for_each(|(applied, value)| self.take_apart(applied, value));
        if self.is_stale {
            return true;
        }
        let unsolved = self.solve_equations(literals);
        if self.is_stale {
            return true;
        }
        let unproved = self.prove_equations(literals, &unsolved);
        applications.iter().for_each(|(applied, value)| self.expand(applied, value));
        unsolved.iter().for_each(|equation| self.expand_equation(equation, &applications));
        self.instantiate_at_goals();
        self.until_stale(&[&Self::equal_points_count_alike, &Self::instantiate_elsewhere]);
        if !self.is_stale {
            self.steps_left = self.steps_left.min(LATE_SOLVER_STEPS);
            let compare = |it: &mut Self| it.compare_otherwise(&unproved, &applications);
            self.until_stale(&[&Self::bound_measures, &Self::witness_measures, &compare]);
        }
        self.lemmas.len() > before
    }

    fn until_stale(&mut self, steps: &[&dyn Fn(&mut Self)]) {
        for step in steps {
            if !self.is_stale {
                step(self);
            }
        }
    }

    /// Enough vague literals, all true in the model, to make every fact true.
    fn literals(&mut self) -> Vec<Constraint> {
        let count = self.state.facts.len();
        let new = self.state.facts.iter().take(count - self.facts_seen).map(|fact| &fact.constraint);
        let new: Vec<Constraint> = new.filter(|fact| self.state.is_vague(fact)).cloned().collect();
        self.vague_facts.extend(new.into_iter().rev());
        self.facts_seen = count;
        let mut found = Vec::new();
        self.vague_facts.iter().for_each(|fact| self.reasons(fact, &mut found));
        let mut seen = FxHashSet::default();
        found.into_iter().filter(|literal| seen.insert(*literal)).cloned().collect()
    }

    /// Adds the vague literals that make a true constraint true.
    fn reasons<'c>(&self, constraint: &'c Constraint, found: &mut Vec<&'c Constraint>) {
        match constraint {
            Constraint::And(parts) => parts.iter().for_each(|part| self.reasons(part, found)),
            Constraint::Or(parts) => {
                // The one that does not mention contents, if there is one, since it asks for nothing more.
                let true_parts = parts.iter().filter(|part| self.state.seems(part));
                if let Some(part) = true_parts.min_by_key(|part| self.state.is_vague(part)) {
                    self.reasons(part, found);
                }
            }
            Constraint::Ne(_) if self.state.difference(constraint).is_some() => found.push(constraint),
            literal if self.state.is_vague(literal) => found.push(literal),
            _ => {}
        }
    }

    /// The applications on which the literals and the watched terms depend, each with its value.
    fn applications_in(&self, literals: &[Constraint]) -> Vec<(Rc<Applied>, Term)> {
        let Some(registry) = &self.state.registry else { return Vec::new() };
        let mut open = Vec::new();
        literals.iter().for_each(|literal| literal.visit_vars(&mut |var| open.push(var)));
        self.watched.iter().for_each(|term| term.visit_vars(&mut |var| open.push(var)));
        let (mut found, mut seen) = (Vec::new(), FxHashSet::<Var>::default());
        while let Some(var) = open.pop() {
            if !registry.is_vague(var) || !seen.insert(var) {
                continue;
            }
            open.extend(registry.measured_by(var).and_then(|contents| contents.name.as_var()));
            if let Some(applied) = registry.definition(var) {
                applied.visit_vars(&mut |operand| open.push(operand));
                found.extend(registry.value(applied).map(|value| (applied.clone(), value.clone())));
            }
        }
        found
    }

    /// Adds the lemma that the premises imply the conclusion.
    fn lemma(&mut self, premises: &[Constraint], conclusion: Constraint) {
        let lemma = Constraint::any(premises.iter().map(Constraint::negated).chain([conclusion]));
        if lemma != Constraint::True && self.lemmas.insert(lemma.clone()) {
            self.is_stale |= !self.state.seems(&lemma);
            self.state.facts.push(lemma, Origin::Implied);
        }
    }

    /// The value of a number in this round.
    fn value(&self, number: &Linear) -> Int {
        self.state.sample(number).unwrap_or(0)
    }

    /// The value of a function, as a term of the state.
    fn applied(&mut self, function: Function, of: Collection, operands: impl Into<Vec<Term>>) -> Term {
        self.state.apply(Applied::new(function, of, operands))
    }

    /// A collection of which nothing is known yet.
    fn some_collection(&mut self, ty: Collection) -> Term {
        self.state.fresh(Type::Collection(ty))
    }
}

/// `number >= 1`, which for a boolean says that it is true.
fn positive(number: &Linear) -> Constraint {
    Constraint::le(&Linear::constant(1), number)
}

fn implication(premise: &Constraint, conclusion: Constraint) -> Constraint {
    Constraint::any([premise.negated(), conclusion])
}

fn equivalence(a: Constraint, b: Constraint) -> Constraint {
    Constraint::all([implication(&a, b.clone()), implication(&b, a)])
}
