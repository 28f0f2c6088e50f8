//! The search for chunks that satisfy a goal, guided by a model of the state.
//!
//! The model decides which choices are tried, never what is proved: each choice records its conditions,
//! and [`super::consume`] goes on with the part of the state that they leave out.

use std::rc::Rc;
use std::sync::Arc;

use super::engine::Engine;
use super::goal::{Goal, Want, is_ground, is_known};
use super::rule::Rule;
use super::state::{Instance, Rank, State};
use super::terms::Env;
use crate::arith::{Constraint, Linear, Reference, Term};
use crate::ir::{Atom, ClassId, FieldId, Lemma, PredId, Type};

/// Steps allowed for one search.
const FUEL: u32 = 4000;

/// Foldings in a row that may take no cell.
const IDLE_FOLDS: u32 = 6;

/// What the search that got furthest could not find.
#[derive(Clone)]
pub(super) enum Lack {
    Atom(Want),
    Fact(Box<Constraint>),
    /// The chunk at this position is left over.
    Leak(usize),
}

/// An instance whose unfolding may let a search succeed.
pub(super) struct Hint {
    pub at: usize,
    pub speculative: bool,
    /// A lemma to rewrite it with, in the place of its definition.
    pub lemma: Option<Arc<Lemma>>,
}

pub(super) struct Search<'a, 'e> {
    pub engine: &'a Engine<'e>,
    pub state: &'a mut State,
    /// Whether every chunk that is not taken must be empty.
    pub exact: bool,
    /// Whether a view can be the cell wanted, which is so if that is the only atom and is not consumed.
    pub views: bool,
    /// At a call, the integer arguments: a bound that nothing limits is put beyond them and the heap's values.
    pub arguments: Option<Vec<Linear>>,
    pub hints: Vec<Hint>,
    pub lack: Option<(usize, Lack)>,
    fuel: u32,
}

impl<'a, 'e> Search<'a, 'e> {
    pub fn new(engine: &'a Engine<'e>, state: &'a mut State, exact: bool) -> Self {
        Search { engine, state, exact, views: false, arguments: None, hints: Vec::new(), lack: None, fuel: 0 }
    }

    /// A way to finish `goal` that holds in the state's model.
    pub fn run(&mut self, goal: Goal) -> Option<Goal> {
        self.fuel = FUEL;
        self.solve(goal)
    }

    pub(super) fn solve(&mut self, mut goal: Goal) -> Option<Goal> {
        self.settle(&mut goal)?;
        match self.next_want(&mut goal) {
            Some(Want::Cell { root, class, fields }) => self.cell(goal, root, class, &fields),
            Some(Want::Instance { pred, args, idle }) => self.instance(goal, pred, &args, idle),
            None => self.finish(goal),
        }
    }

    pub(super) fn settle(&mut self, goal: &mut Goal) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        self.engine.budget.step().ok()?;
        goal.settle(self.state).map_err(|fact| self.note(goal, Lack::Fact(fact))).ok()
    }

    pub(super) fn note(&mut self, goal: &Goal, lack: Lack) {
        let progress = goal.taken.count_ones(..);
        if !goal.speculative && self.lack.as_ref().is_none_or(|(best, _)| progress > *best) {
            self.lack = Some((progress, lack));
        }
    }

    /// Takes out the want with the fewest choices: a cell at a known address, else an instance with a
    /// known root. Cells also go first once there are clearly too few of them, which ends the folding of a
    /// definition that recurs at its root.
    fn next_want(&self, goal: &mut Goal) -> Option<Want> {
        let wanted = goal.wants.iter().filter(|want| matches!(want, Want::Cell { .. })).count();
        let free = || goal.taken.zeroes().filter(|&at| self.state.heap[at].as_cell().is_some()).count();
        let is_short = wanted > 1 && wanted > free() + 1;
        let choices =
            |want: &Want| match want {
                Want::Cell { root, .. } if is_short || is_known(goal.resolve_reference(*root)) => 0,
                Want::Cell { .. } => 3,
                Want::Instance { pred, args, .. }
                    if self.engine.theory.program.predicates[*pred].is_each() =>
                {
                    if is_ground(&goal.resolve(&args[0])) { 2 } else { 5 }
                }
                Want::Instance { pred, args, .. } => match self.engine.theory.root(*pred) {
                    Some(root) if is_known(goal.resolve_reference(args[root].reference())) => 1,
                    None => 2,
                    Some(_) => 4,
                },
            };
        let at = (0..goal.wants.len()).rev().min_by_key(|&at| choices(&goal.wants[at]))?;
        Some(match goal.turn_to(at) {
            Want::Cell { root, class, fields } => {
                Want::Cell { root: goal.resolve_reference(root), class, fields }
            }
            Want::Instance { pred, args, idle } => {
                Want::Instance { pred, args: args.iter().map(|arg| goal.resolve(arg)).collect(), idle }
            }
        })
    }

    fn may_be(&self, wanted: Reference, found: Reference) -> bool {
        !is_known(wanted) || self.state.seem_aliased(wanted, found)
    }

    /// **Match cell.** `a |-> C{f: v}` entails `b |-> C{f: w}` where `a == b` and `v == w`.
    fn cell(
        &mut self,
        goal: Goal,
        root: Reference,
        class: ClassId,
        fields: &[(FieldId, Term)],
    ) -> Option<Goal> {
        let chunks = goal.taken.zeroes().filter_map(|at| Some((Some(at), self.state.heap[at].as_cell()?)));
        let views = self.state.views.iter().filter(|_| self.views).map(|cell| (None, cell));
        let fitting =
            views.chain(chunks).filter(|(_, cell)| cell.class == class && self.may_be(root, cell.root));
        let fitting: Vec<_> = fitting.map(|(at, cell)| (at, cell.clone())).collect();
        for (at, cell) in &fitting {
            let mut goal = goal.clone();
            if let Some(at) = at {
                goal.take(*at, self.state);
            }
            goal.pending.push(Constraint::same(root, cell.root));
            for (field, value) in fields {
                goal.equate(value, &cell.fields[field.index()]);
            }
            if let Some(done) = self.solve(goal) {
                return Some(done);
            }
        }
        if fitting.is_empty() || !is_known(root) {
            self.hint_at_cell(&goal, root, class);
        }
        None
    }

    /// Suggests the instances that may hide the cell at `root`.
    fn hint_at_cell(&mut self, goal: &Goal, root: Reference, class: ClassId) {
        self.note(goal, Lack::Atom(Want::Cell { root, class, fields: Vec::new() }));
        let theory = self.engine.theory;
        for (at, instance) in self.free_instances(goal) {
            let params = theory.program.predicates[instance.pred].params();
            for (index, arg) in instance.args.iter().enumerate() {
                if !theory.program.admits(params[index].ty, class) || !self.may_be(root, arg.reference()) {
                    continue;
                }
                let is_root = theory.root(instance.pred).is_none_or(|root| root == index);
                let lemma = if is_root { None } else { self.engine.exposing(&instance, index) };
                let speculative = goal.speculative || !is_root && lemma.is_none();
                self.hints.push(Hint { at, speculative, lemma });
            }
        }
    }

    fn free_instances(&self, goal: &Goal) -> Vec<(usize, Rc<Instance>)> {
        let free = self.state.instances().filter(|(at, _)| !goal.taken[*at]);
        free.map(|(at, instance)| (at, instance.clone())).collect()
    }

    fn instance(&mut self, mut goal: Goal, pred: PredId, args: &[Term], idle: u32) -> Option<Goal> {
        if idle < IDLE_FOLDS
            && let Some(done) = self.close_each(&goal, pred, args, idle)
        {
            return Some(done);
        }
        let theory = self.engine.theory;
        let mut rooted = self.free_instances(&goal);
        rooted.retain(|(_, have)| match (theory.root(pred), theory.root(have.pred)) {
            (Some(wanted), Some(found)) => {
                self.may_be(args[wanted].reference(), have.args[found].reference())
            }
            _ => have.pred == pred,
        });
        // The definition says more of an empty instance than its arguments do: its bounds can be any.
        let is_loose = theory.summaries[pred].variance.iter().any(|variance| variance.tightest() != 0);
        let is_empty = |have: &Instance| {
            have.pred == pred && self.state.seems(&have.empty) && self.state.states(&have.empty)
        };
        if is_loose
            && idle < IDLE_FOLDS
            && rooted.iter().any(|(_, have)| is_empty(have))
            && let Some(done) = self.fold(&Goal { speculative: true, ..goal.clone() }, pred, args, idle)
        {
            return Some(done);
        }
        let mut fitted = false;
        for (at, have) in rooted.iter().filter(|(_, have)| have.pred == pred) {
            let mut direct = goal.clone();
            self.match_instance(&mut direct, *at, have, args);
            if self.settle(&mut direct).is_some() {
                fitted = true;
                if let Some(done) = self.solve(direct) {
                    return Some(done);
                }
            }
        }
        if rooted.is_empty()
            && theory.root(pred).is_some_and(|root| !self.is_cell_or_null(&goal, args[root].reference()))
        {
            self.note(&goal, Lack::Atom(Want::Instance { pred, args: args.to_vec(), idle }));
        }
        goal.speculative |= fitted;
        for (at, have) in &rooted {
            for rule in self.engine.rules(have, pred) {
                if let Some(done) = self.apply(&goal, &rule, *at, have, args) {
                    return Some(done);
                }
            }
            if have.pred != pred {
                self.note(&goal, Lack::Atom(Want::Instance { pred, args: args.to_vec(), idle }));
            }
            self.hints.push(Hint {
                at: *at,
                speculative: goal.speculative,
                lemma: self.engine.converting(have, pred),
            });
        }
        if idle < IDLE_FOLDS { self.fold(&goal, pred, args, idle) } else { None }
    }

    fn is_cell_or_null(&self, goal: &Goal, address: Reference) -> bool {
        let mut cells = goal.taken.zeroes().filter_map(|at| self.state.heap[at].as_cell());
        !is_known(address)
            || self.state.seems_null(address)
            || cells.any(|cell| self.may_be(address, cell.root))
    }

    /// **Match instance.** `p(a)` entails `p(b)` where each `b` equals its `a`, or differs in a direction in
    /// which that parameter is proved to vary.
    fn match_instance(&self, goal: &mut Goal, at: usize, have: &Instance, args: &[Term]) {
        let theory = self.engine.theory;
        goal.take(at, self.state);
        for (index, (wanted, found)) in args.iter().zip(&have.args).enumerate() {
            goal.pending.push(theory.summaries[have.pred].variance[index].allows(found, wanted));
        }
    }

    /// **Fold.** Any case of a definition entails the predicate. Cases that own something go first.
    fn fold(&mut self, goal: &Goal, pred: PredId, args: &[Term], idle: u32) -> Option<Goal> {
        let theory = self.engine.theory;
        let cases = &theory.program.predicates[pred].body.cases;
        let (bare, owning): (Vec<_>, Vec<_>) = cases.iter().partition(|case| case.atoms.is_empty());
        owning.into_iter().chain(bare).find_map(|case| {
            let mut goal = goal.clone();
            goal.add(theory, case, &mut theory.parameters(pred, args), idle + 1);
            self.solve(goal)
        })
    }

    /// **Apply lemma.** The premise of a lemma entails its conclusion. Its first atom has to be the chunk at
    /// `at`, which for an induction hypothesis is a smaller one, so every use takes a chunk.
    fn apply(&mut self, goal: &Goal, rule: &Rule, at: usize, have: &Instance, args: &[Term]) -> Option<Goal> {
        let theory = self.engine.theory;
        let (pred, concluded) = rule.concludes()?;
        let mut goal = goal.clone();
        let mut env = Env::new(&[], &rule.lemma.logicals.raw);
        goal.add(theory, &rule.lemma.premise, &mut env, 0);
        let last = goal.wants.len().checked_sub(1)?;
        let Want::Instance { args: first, .. } = goal.turn_to(last) else { return None };
        goal.take(at, self.state);
        first.iter().zip(&have.args).for_each(|(wanted, found)| goal.equate(wanted, found));
        for (index, param) in theory.program.predicates[pred].params().iter().enumerate() {
            let found = env.term(&concluded[index], param.ty, &mut goal);
            goal.pending.push(theory.summaries[pred].variance[index].allows(&found, &args[index]));
        }
        if let Some(outside) = rule.outside {
            let address = env.logical(outside, &mut goal).reference();
            goal.pending.push(self.lies_outside(address, rule.lemma.logicals[outside].ty, at, have));
        }
        self.solve(goal)
    }

    /// A condition under which `address` is no cell of the instance at `at`.
    fn lies_outside(&self, address: Reference, ty: Type, at: usize, instance: &Instance) -> Constraint {
        let mut reasons = vec![Constraint::same(address, Reference::Null), instance.empty.clone()];
        reasons.extend(instance.lineage.avoids.map(|avoided| Constraint::same(address, avoided)));
        for (_, chunk) in self.state.heap.iter().enumerate().filter(|(other, _)| *other != at) {
            let theory = self.engine.theory;
            let owned = theory.owned(chunk).filter(|owned| theory.program.may_alias(owned.ty, ty));
            reasons.extend(owned.map(|owned| {
                Constraint::all([chunk.empty().negated(), Constraint::same(address, owned.address)])
            }));
        }
        Constraint::any(reasons)
    }

    /// **Exact.** Where nothing may be left over, every chunk that was not taken is empty.
    fn finish(&mut self, mut goal: Goal) -> Option<Goal> {
        if self.exact {
            for at in goal.taken.clone().zeroes() {
                let empty = self.state.heap[at].empty();
                if !self.state.seems(&empty) {
                    self.note(&goal, Lack::Leak(at));
                    return None;
                }
                goal.conditions.push(empty);
            }
        }
        self.choose_witnesses(goal)
    }
}

impl Engine<'_> {
    /// The lemmas that may be used on `have`: the proved ones, and hypotheses if it is a smaller instance.
    fn lemmas_for(&self, have: &Instance, conjectured: impl FnOnce() -> Vec<Rule>) -> Vec<Rule> {
        let hypotheses = self.hypotheses.iter().filter(|_| have.lineage.rank == Rank::Smaller);
        let mut rules: Vec<Rule> = hypotheses.cloned().collect();
        if self.use_lemmas {
            rules.extend(self.theory.stated.iter().cloned().chain(conjectured()));
        }
        rules.retain(|rule| rule.starts_with(have.pred));
        rules
    }

    /// Lemmas that build an instance of `wanted` from `have` and perhaps more.
    fn rules(&self, have: &Instance, wanted: PredId) -> Vec<Rule> {
        let mut rules = self.lemmas_for(have, || self.theory.conjectured(have.pred, wanted));
        rules.retain(|rule| rule.concludes().is_some_and(|(pred, _)| pred == wanted));
        rules
    }

    /// A lemma that rewrites `have` to something with an instance of `wanted`, and cannot be used backwards.
    fn converting(&self, have: &Instance, wanted: PredId) -> Option<Arc<Lemma>> {
        let rules = self.lemmas_for(have, || self.theory.conjectured(have.pred, wanted));
        let helps = |rule: &Rule| {
            rule.rewrites()
                && rule.concludes().is_none()
                && rule.lemma.conclusion.predicates().any(|p| p == wanted)
        };
        rules.into_iter().find(helps).filter(|_| have.pred != wanted).map(|rule| rule.lemma)
    }

    /// A lemma that rewrites `have` to something with a cell at its argument `index`.
    fn exposing(&self, have: &Instance, index: usize) -> Option<Arc<Lemma>> {
        let exposes = |rule: &Rule| {
            let Some(Atom::Instance { args, .. }) = rule.lemma.premise.atoms.first() else { return false };
            let mut atoms = rule.lemma.conclusion.cases.iter().flat_map(|case| &case.atoms);
            rule.rewrites()
                && atoms.any(|atom| matches!(atom, Atom::Cell { root, .. } if *root == args[index]))
        };
        let rules = self.lemmas_for(have, || self.theory.reversed(have.pred, index));
        rules.into_iter().find(exposes).map(|rule| rule.lemma)
    }
}
