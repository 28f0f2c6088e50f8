//! Opening `(\each x \in s; F)` at one position, and closing it again.
//!
//! The parts stay *stretches* of the sequence that was opened, so all that has to be proved is arithmetic on positions.

use super::applied::Applied;
use super::goal::{Goal, is_ground};
use super::lookup::is_inside;
use super::matching::Search;
use super::state::State;
use super::terms::{Env, Namer};
use super::theory::Theory;
use crate::arith::{Constraint, Contents, Linear, Term};
use crate::ir::{Each, Function, PredId, SymbolicHeap};

/// The most elements that one instance is put together from, besides whole stretches.
const ELEMENTS: usize = 12;

/// Those elements of `whole` whose positions are at least `start` and below `end`.
#[derive(Clone)]
struct Stretch {
    whole: Contents,
    start: Linear,
    end: Linear,
}

impl Stretch {
    fn covers(&self, position: &Linear) -> Constraint {
        Constraint::all([Constraint::le(&self.start, position), Constraint::lt(position, &self.end)])
    }

    /// That it ends within `outer`, and that none of `stores` goes into it.
    fn is_untouched_in(&self, outer: &Stretch, stores: &[Linear]) -> Constraint {
        let ends = [Constraint::le(&self.start, &self.end), Constraint::le(&self.end, &outer.end)];
        Constraint::all(stores.iter().map(|store| self.covers(store).negated()).chain(ends))
    }
}

impl State {
    /// The operands of the function that gave a sequence, if it is this one.
    fn made_by(&self, function: Function, sequence: Contents) -> Option<&[Term]> {
        let applied = self.registry.as_ref()?.definition(sequence.name.as_var()?)?;
        (applied.function == function).then_some(&applied.operands[..])
    }

    fn stretch(&self, sequence: Contents) -> Stretch {
        let cut = |function, of: Contents| {
            let operands = self.made_by(function, of)?;
            Some((operands[0].contents(of.ty), operands[1].number()))
        };
        let (front, start) = cut(Function::Drop, sequence).unwrap_or((sequence, Linear::constant(0)));
        let (whole, end) = cut(Function::Take, front).unwrap_or((front, self.size(front)));
        Stretch { whole, start, end }
    }

    fn sequence(&mut self, Stretch { whole, start, end }: Stretch) -> Term {
        let front = self.apply(Applied::new(Function::Take, whole.ty, [whole.into(), Term::Integer(end)]));
        self.apply(Applied::new(Function::Drop, whole.ty, [front, Term::Integer(start)]))
    }

    fn element(&mut self, whole: Contents, position: &Linear) -> Term {
        self.apply(Applied::new(Function::At, whole.ty, [whole.into(), Term::Integer(position.clone())]))
    }

    /// Goes back from `newer` through the stores that made it, up to a sequence that `is_wanted` or that no store made.
    /// Gives that one, and the positions of the stores.
    fn before_stores(
        &self,
        mut newer: Contents,
        is_wanted: impl Fn(Contents) -> bool,
    ) -> (Contents, Vec<Linear>) {
        let mut stores = Vec::new();
        while let Some(operands) = self.made_by(Function::Update, newer).filter(|_| !is_wanted(newer)) {
            stores.push(operands[1].number());
            newer = operands[0].contents(newer.ty);
        }
        (newer, stores)
    }

    /// The positions of the stores that lead from one sequence to another, if they do.
    fn stores_between(&self, older: Contents, newer: Contents) -> Option<Vec<Linear>> {
        let (found, stores) = self.before_stores(newer, |it| it == older);
        (found == older).then_some(stores)
    }
}

impl<'p> Theory<'p> {
    /// **Open each.** If a stretch has the position `i`, its instance is that of the stretch before `i`, `F` of the
    /// element at `i`, and that of the stretch after `i`. This follows from the definition by induction on `i`.
    ///
    /// It is applied to the stretches of `sequence` and of its earlier versions. The states cover the given one. There
    /// is none if it has no such stretch.
    pub(super) fn open_each(&self, state: &State, sequence: Contents, position: &Linear) -> Vec<State> {
        let (mut states, mut rest) = (Vec::new(), None);
        for (at, instance) in state.instances() {
            let Some(each) = self.program.predicates[instance.pred].each() else { continue };
            let stretch = state.stretch(instance.args[0].contents(each.of));
            if state.stores_between(stretch.whole, sequence).is_none() {
                continue;
            }
            let has_it =
                Constraint::all([stretch.covers(position), is_inside(position, &state.size(stretch.whole))]);
            let outside: State = rest.unwrap_or_else(|| state.clone());
            rest = Some(outside.with(has_it.negated()));
            if has_it == Constraint::False {
                continue;
            }
            let mut inside = outside.with(has_it);
            let mut env =
                self.for_element(instance.pred, &instance.args, inside.element(stretch.whole, position));
            env.logicals[0] = Some(inside.sequence(Stretch { end: position.clone(), ..stretch.clone() }));
            env.logicals[each.element + 1] =
                Some(inside.sequence(Stretch { start: position.shifted(1), ..stretch }));
            let mut parts = each.body.clone();
            for case in &mut parts.cases {
                case.atoms.extend([0, each.element + 1].map(|side| each.instance(instance.pred, side)));
            }
            states.extend(self.replace(&inside, at, &parts, &env));
        }
        states.extend(rest);
        states
    }

    /// The environment in which `F` speaks of an element.
    fn for_element(&self, pred: PredId, args: &[Term], element: Term) -> Env<'p> {
        let mut env = self.parameters(pred, args);
        env.logicals[args.len()] = Some(element);
        env
    }
}

/// An instance that is being put together.
struct Closing<'c> {
    pred: PredId,
    each: Each,
    args: &'c [Term],
    idle: u32,
}

impl Search<'_, '_> {
    /// **Close each.** Instances over adjacent stretches make one over both. A stretch is covered from left to right:
    /// by a chunk over a stretch that no store has changed since, by nothing where `F` of a repeated element needs no
    /// cell, or by `F` of a single element. The instance over `a ++ b` is those over `a` and over `b`.
    pub(super) fn close_each(&mut self, goal: &Goal, pred: PredId, args: &[Term], idle: u32) -> Option<Goal> {
        let each = self.engine.theory.program.predicates[pred].each().filter(|_| is_ground(&args[0]))?;
        let sequence = args[0].contents(each.of);
        if let Some(parts) = self.state.made_by(Function::Join, sequence) {
            let mut goal = goal.clone();
            for part in parts.iter().rev() {
                let mut env =
                    self.engine.theory.parameters(pred, &[std::slice::from_ref(part), &args[1..]].concat());
                let heap = SymbolicHeap { atoms: vec![each.instance(pred, 0)], pure: Vec::new() };
                goal.add(self.engine.theory, &heap, &mut env, idle);
            }
            if let Some(done) = self.solve(goal) {
                return Some(done);
            }
        }
        let wanted = self.state.stretch(sequence);
        self.cover_stretch(goal.clone(), &Closing { pred, each, args, idle }, wanted, ELEMENTS)
    }

    fn cover_stretch(
        &mut self,
        mut goal: Goal,
        closing: &Closing,
        mut wanted: Stretch,
        left: usize,
    ) -> Option<Goal> {
        while let Some(end) = self.take_stretch(&mut goal, closing, &wanted) {
            wanted.start = end;
        }
        let is_empty = Constraint::any([
            Constraint::le(&wanted.end, &wanted.start),
            Constraint::le(&self.state.size(wanted.whole), &wanted.start),
        ]);
        if self.state.seems(&is_empty) {
            goal.pending.push(is_empty);
            return self.solve(goal);
        }
        let left = left.checked_sub(1)?;
        if let Some(start) = self.skip_repeated(&mut goal, closing, &wanted) {
            return self.cover_stretch(goal, closing, Stretch { start, ..wanted }, left);
        }
        goal.pending.extend([is_empty.negated(), Constraint::le(&Linear::constant(0), &wanted.start)]);
        let (theory, element) = (self.engine.theory, self.state.element(wanted.whole, &wanted.start));
        let rest = Stretch { start: wanted.start.shifted(1), ..wanted };
        closing.each.body.cases.iter().find_map(|case| {
            let mut goal = goal.clone();
            goal.add(
                theory,
                case,
                &mut theory.for_element(closing.pred, closing.args, element.clone()),
                closing.idle + 1,
            );
            self.settle(&mut goal)?;
            self.cover_stretch(goal, closing, rest.clone(), left)
        })
    }

    /// Takes a chunk whose stretch starts where the wanted one does, and gives its end.
    fn take_stretch(&mut self, goal: &mut Goal, closing: &Closing, wanted: &Stretch) -> Option<Linear> {
        let state = &*self.state;
        let mut fitting = Vec::new();
        for (at, have) in state.instances().filter(|(at, have)| have.pred == closing.pred && !goal.taken[*at])
        {
            let own = state.stretch(have.args[0].contents(closing.each.of));
            let Some(stores) = state.stores_between(own.whole, wanted.whole) else { continue };
            let fits = Constraint::all([
                Constraint::equal(&own.start, &wanted.start),
                own.is_untouched_in(wanted, &stores),
            ]);
            if state.seems(&fits) {
                fitting.push((at, have, own, fits));
            }
        }
        // One that starts at the very same term fits in more states.
        let (at, have, own, fits) = fitting.into_iter().min_by_key(|it| it.2.start != wanted.start)?;
        goal.take(at, state);
        goal.pending.push(fits);
        closing.args.iter().zip(&have.args).skip(1).for_each(|(wanted, found)| goal.equate(wanted, found));
        Some(own.end)
    }

    /// In a sequence that started as one repeated element, goes on to the next store, and gives that position.
    fn skip_repeated(&mut self, goal: &mut Goal, closing: &Closing, wanted: &Stretch) -> Option<Linear> {
        let (first, stores) = self.state.before_stores(wanted.whole, |_| false);
        let element = self.state.made_by(Function::Repeat, first)?[0].clone();
        let ends = stores.iter().filter(|store| self.state.seems(&wanted.covers(store))).chain([&wanted.end]);
        let end = ends.min_by_key(|end| self.state.sample(end))?.clone();
        if !self.state.seems(&Constraint::lt(&wanted.start, &end)) || !closing.args.iter().all(is_ground) {
            return None;
        }
        let theory = self.engine.theory;
        let without_cells = closing.each.body.cases.iter().find_map(|case| {
            let mut alone = Goal { speculative: true, ..Goal::new(self.state) };
            alone.taken.insert_range(..);
            alone.add(
                theory,
                case,
                &mut theory.for_element(closing.pred, closing.args, element.clone()),
                closing.idle + 1,
            );
            self.solve(alone)
        })?;
        goal.conditions.extend(without_cells.conditions);
        goal.pending.push(Stretch { end: end.clone(), ..wanted.clone() }.is_untouched_in(wanted, &stores));
        Some(end)
    }
}
