//! The spatial parts of a procedure's contracts, from the heaps at its entries and exits.

use super::fields::End;
use super::needs::Needs;
use super::points::Point;
use super::repair::{Repair, Repairs};
use crate::facts::{Cells, TermId, cell};
use crate::ir::{
    Atom, BinOp, ClassId, Decl, Expr, LogicalId, PredId, ProcId, ProcKind, Procedure, SymbolicHeap, Type,
};
use crate::learn::shape::{
    self, Aim, BURIED, Case, Column, INSTANCE, Kind, Palette, Sample, Sketch, Space, Term, Use,
};
use crate::tables::{Call, GraphId};

/// Preconditions of which the postcondition is worked out, to find the cheapest pair.
const PRECONDITIONS: usize = 6;

/// A contract without its arithmetic.
#[derive(Clone)]
pub(super) struct Shape {
    pub proc: ProcId,
    pub pre: Sketch,
    /// Each case's terms start with those of `pre`, and its logical variables with those of the case before.
    pub posts: Vec<Sketch>,
    pub exact: bool,
    pub cost: u32,
}

impl Shape {
    /// Joins cases that were described on their own, numbering their logical variables apart.
    pub fn new(proc: ProcId, pre: Sketch, mut posts: Vec<Sketch>, exact: bool, cost: u32) -> Shape {
        let mut logicals = pre.logicals.clone();
        for post in &mut posts {
            let renumber = |(id, decl): (LogicalId, &Decl)| {
                if id.index() < pre.logicals.len() { id } else { logicals.push(decl.clone()) }
            };
            let ids: Vec<Expr> = post.logicals.iter_enumerated().map(renumber).map(Expr::Logical).collect();
            post.heap = post.heap.map(&mut |expr| expr.with_logicals(&ids));
            for term in &mut post.terms {
                (term.expr, term.vacuous) = (
                    term.expr.with_logicals(&ids),
                    term.vacuous.as_ref().map(|test| test.with_logicals(&ids)),
                );
            }
            post.logicals = logicals.clone();
        }
        Shape { proc, pre, posts, exact, cost }
    }

    /// Whether a reference that is used points into the middle of an instance.
    pub fn buries_pointer(&self) -> bool {
        self.posts.iter().chain([&self.pre]).any(|sketch| sketch.cost >= BURIED)
    }
}

pub(super) struct Shaper<'a> {
    pub palette: &'a Palette<'a>,
    pub needs: &'a Needs,
    pub repairs: &'a Repairs,
    pub proc: ProcId,
    pub point: &'a Point<'a>,
    /// Whether the entry may not leak.
    pub exact: bool,
}

impl Shaper<'_> {
    fn procedure(&self) -> &Procedure {
        &self.palette.theory.program.procedures[self.proc]
    }

    /// Shapes that together cover the calls, in the order in which a call should try them.
    pub fn shapes(&self, calls: &[&Call]) -> Option<Vec<Shape>> {
        let (advice, mut start) = (&self.point.entry, self.parameters(calls));
        let sample = |call: &&Call| {
            let available = advice.tables.owned_cells(call.entry);
            Sample { graph: call.entry, available, required: advice.tables.needed(call.entry) & available }
        };
        let mut samples: Vec<Sample> = calls.iter().map(sample).collect();
        let references: Vec<usize> =
            (0..start.terms.len()).filter(|&at| start.terms[at].ty.is_ref()).collect();
        let mut aim = Aim {
            expose: self.repairs.has(Repair::ExposeArguments),
            frugal: true,
            dead: self.needs.dead.at(self.proc, End::Entry),
            used: references.iter().map(|&at| (at, self.needs.access_to(self.proc, at))).collect(),
            backward: self.repairs.has(Repair::Backward),
            meanings: self.repairs.has(Repair::Meanings),
            slack: 4 * INSTANCE,
            ..Aim::default()
        };
        let space = Space { palette: self.palette, advice, samples: &samples, aim: &aim };
        let mut kept = space.open_holders(&mut start, |class| self.opens(class));
        let variables = [&kept[..], &references].concat();
        if self.repairs.has(Repair::OwnArguments) {
            require(&variables, &start, &mut samples);
        }
        if self.repairs.has(Repair::Landmarks) {
            kept = variables;
            let space = Space { palette: self.palette, advice, samples: &samples, aim: &aim };
            aim.landmarks = landmarks(space, &start);
            if aim.backward {
                withhold(&aim.landmarks, self.point, &mut samples);
            }
        }
        aim.kept = kept;
        let space = Space { palette: self.palette, advice, samples: &samples, aim: &aim };
        let always = self.repairs.has(Repair::CaseForNull).then_some(Kind::Null);
        shape::cases(space, &start, always)?.into_iter().map(|case| self.cheapest(calls, case)).collect()
    }

    /// A sketch whose terms are the parameters.
    pub fn parameters(&self, calls: &[&Call]) -> Sketch {
        let (procedure, tables) = (self.procedure(), self.point.entry.tables);
        let mut sketch = Sketch::blank(calls.iter().map(|call| call.entry).collect());
        for (at, &param) in procedure.params.iter().enumerate() {
            let values = calls.iter().map(|call| tables.value(call.entry, at.into())).collect();
            sketch.add_variable(at.into(), Expr::Var(param), procedure.vars[param].ty, values);
        }
        sketch
    }

    /// A holder that has a predicate of its own is opened only as a repair.
    fn opens(&self, class: ClassId) -> bool {
        let describes = |&(pred, _): &(PredId, u32)| {
            let params = self.palette.theory.program.predicates[pred].params();
            self.palette
                .definitions
                .inputs(pred)
                .first()
                .is_some_and(|&root| params[root].ty == Type::Ref(class))
        };
        self.repairs.has(Repair::OpenHolders) || !self.palette.offered.iter().any(describes)
    }

    /// A precondition that describes more than is touched can pay for itself with a simpler postcondition.
    fn cheapest(&self, calls: &[&Call], case: Case) -> Option<Shape> {
        let calls: Vec<&Call> = case.rows.iter().map(|&row| calls[row]).collect();
        let mut best: Option<Shape> = None;
        for pre in case.sketches.into_iter().take(PRECONDITIONS) {
            if best.as_ref().is_some_and(|best| best.cost <= pre.cost + INSTANCE / 2) {
                break;
            }
            best = best.into_iter().chain(self.complete(&calls, pre)).min_by_key(|shape| shape.cost);
        }
        best
    }

    /// Adds the postcondition, which is `false` if no call returned.
    pub fn complete(&self, calls: &[&Call], pre: Sketch) -> Option<Shape> {
        let returned = calls.iter().enumerate().filter_map(|(row, call)| Some((row, call.exit?)));
        let (rows, exits): (Vec<usize>, Vec<GraphId>) = returned.unzip();
        let (posts, exact, cost) = if rows.is_empty() {
            (Vec::new(), self.exact, 0)
        } else {
            self.postcondition(exits, &pre.select(&rows))?
        };
        let cost = pre.cost + cost;
        Some(Shape::new(self.proc, pre, posts, exact, cost))
    }

    /// The cases, whether they are exact, and their cost.
    fn postcondition(&self, exits: Vec<GraphId>, pre: &Sketch) -> Option<(Vec<Sketch>, bool, u32)> {
        let mut samples: Vec<Sample> =
            exits.iter().enumerate().map(|(row, &exit)| self.exit(exit, pre, row)).collect();
        self.leave_out_visited(pre, &mut samples);
        let (mut start, used) = self.results(exits, pre);
        let mut aim = Aim {
            expose: self.repairs.has(Repair::ExposeResults),
            used,
            dead: self.needs.dead.at(self.proc, End::Exit),
            meanings: self.repairs.has(Repair::Meanings),
            ..Aim::default()
        };
        let space = Space { palette: self.palette, advice: &self.point.exit, samples: &samples, aim: &aim };
        if let Some(posts) = self.unchanged(space, pre, &start) {
            let is_reshaped =
                |post: &Sketch| post.heap.atoms != pre.heap.atoms && post.heap.predicates().next().is_some();
            let exact = self.exact && posts.iter().any(is_reshaped);
            return Some((posts, exact, pre.cost));
        }
        let mut kept = space.open_holders(&mut start, |class| self.opens(class));
        if self.repairs.has(Repair::Landmarks) {
            let is_kept = |&&(name, at): &&(TermId, usize)| {
                self.is_held(name, pre) && !pre.hides(&pre.terms[at].values)
            };
            kept.extend(pre.names.iter().filter(is_kept).map(|named| named.1));
            aim.keeps_fields = true;
        }
        aim.kept = kept;
        let describe = |aim: &Aim| {
            let space = Space { palette: self.palette, advice: &self.point.exit, samples: &samples, aim };
            shape::cases(space, &start, self.repairs.has(Repair::CaseForEachFlag).then_some(Kind::Flag))
        };
        let mut cases = describe(&aim)?;
        if self.repairs.has(Repair::Convert) {
            // A procedure that does not convert its structure keeps the predicates that it started with.
            let converted = describe(&Aim { avoided: self.needs.spent.clone(), ..aim });
            cases = converted.filter(|converted| converted.len() <= cases.len()).unwrap_or(cases);
        }
        let cost = shape::cost(&cases);
        let posts = cases.into_iter().filter_map(|case| case.sketches.into_iter().next()).collect();
        Some((posts, self.exact, cost))
    }

    /// Whether a caller may still have a reference of the entry when the call has returned. A loop's caller has
    /// the landmarks. A recursive one may have any argument, in a field of its own cell.
    fn is_held(&self, name: TermId, pre: &Sketch) -> bool {
        let (advice, procedure) = (&self.point.entry, self.procedure());
        if !advice.tables.vocabulary.terms[name].ty.is_ref() {
            return false;
        }
        let is_parameter = name.index() < procedure.params.len();
        let meets = |&landmark: &TermId| {
            let mut values =
                pre.graphs.iter().map(|&graph| [name, landmark].map(|it| advice.tables.value(graph, it)));
            values.any(|[own, other]| own == other && own != Some(0))
        };
        advice.landmarks().contains(&name)
            || is_parameter
                && (!matches!(procedure.kind, ProcKind::Loop(_)) || advice.landmarks().iter().any(meets))
    }

    /// A sketch whose terms are the precondition's and then the results, and what is done with those.
    pub fn results(&self, exits: Vec<GraphId>, pre: &Sketch) -> (Sketch, Vec<(usize, Use)>) {
        let (procedure, tables) = (self.procedure(), self.point.exit.tables);
        let mut start = Sketch {
            inherited: pre.terms.len(),
            terms: pre.terms.clone(),
            logicals: pre.logicals.clone(),
            settings: pre.settings.clone(),
            ..Sketch::blank(exits)
        };
        for &(name, at) in &pre.names {
            let old = self.point.calls.old.iter().find(|old| old.0 == name).map(|old| old.1);
            let name = if name.index() < procedure.params.len() { Some(name) } else { old };
            start.names.extend(name.map(|name| (name, at)));
        }
        let mut used = Vec::new();
        for (index, &out) in procedure.outs.iter().enumerate() {
            let (name, ty) = (TermId::new(procedure.params.len() + index), procedure.vars[out].ty);
            let values = start.graphs.iter().map(|&exit| tables.value(exit, name)).collect();
            let at = start.add_variable(name, Expr::Var(out), ty, values);
            if ty.is_ref() {
                // A result that is only compared is a landmark for the code that compares it.
                let usage = self.needs.use_of(self.proc, index);
                let is_landmark = usage == Use::Ignored && self.repairs.has(Repair::Landmarks);
                used.push((at, if is_landmark { Use::Owned } else { usage }));
            }
        }
        (start, used)
    }

    /// The graph at an exit. The procedure has what it was given and what it allocated.
    fn exit(&self, graph: GraphId, pre: &Sketch, row: usize) -> Sample {
        let tables = self.point.exit.tables;
        let older = self.point.entry.tables.cells(pre.graphs[row]);
        let available = tables.owned_cells(graph) & (pre.claimed[row] | !older);
        Sample {
            graph,
            available,
            required: if self.exact { available } else { available & tables.needed(graph) },
        }
    }

    /// A loop over a worklist cannot give back the nodes that it has visited. If it leaves them unchanged and none
    /// is left to visit, it need not: the caller keeps them.
    fn leave_out_visited(&self, pre: &Sketch, samples: &mut [Sample]) {
        let (program, tables) = (self.palette.theory.program, self.point.exit.tables);
        let worklists = pre.heap.predicates().filter(|&pred| program.predicates[pred].is_each());
        let mut classes: Vec<ClassId> = worklists.flat_map(|pred| program.classes_under(pred)).collect();
        classes.retain(|&class| program.is_linked(class) && !program.may_change(self.proc, class));
        let visited = |sample: &Sample| tables.cells_of(sample.graph, |class| classes.contains(&class));
        if self.exact || classes.is_empty() {
            return;
        }
        let waiting = |sample: &Sample| tables.elements_of(sample.graph, sample.required) & visited(sample);
        let is_done = samples.iter().all(|sample| waiting(sample) == 0);
        let procedure = self.procedure();
        for sample in samples {
            if is_done {
                sample.available &= !visited(sample);
            }
            // Otherwise a loop around this one goes on with what is waiting, or with a result.
            let outs = procedure.outs.iter().enumerate().filter(|(_, out)| procedure.vars[**out].ty.is_ref());
            let results =
                outs.filter_map(|(at, _)| tables.value(sample.graph, (procedure.params.len() + at).into()));
            let roots = results.fold(waiting(sample), |set, address| set | cell(address));
            sample.required &= sample.available & (!visited(sample) | tables.reached(sample.graph, roots));
        }
    }

    /// The postcondition of a procedure that only reads, unless callers need a result carved out of the heap.
    fn unchanged(&self, space: Space, pre: &Sketch, start: &Sketch) -> Option<Vec<Sketch>> {
        if !self.palette.theory.program.is_read_only(self.proc) {
            return None;
        }
        let is_inside = |at: usize| {
            let term = &start.terms[at];
            let mut rows = term.values.iter().zip(&pre.claimed);
            rows.any(|(value, claimed)| cell(value.unwrap_or(0)) & claimed != 0)
                && start.alias(term.ty, &term.values, pre.terms.len()).is_none()
        };
        let has_result =
            |(_, terms): &(_, Vec<usize>)| terms.iter().any(|&at| at >= start.inherited && is_inside(at));
        if space.aim.meanings && space.shapes_that_hold(start).iter().any(has_result) {
            return None;
        }
        let used: Vec<_> =
            space.aim.used.iter().filter(|&&(at, usage)| usage != Use::Ignored && is_inside(at)).collect();
        match used[..] {
            [] if !self.repairs.has(Repair::CaseForEachFlag) => {
                Some(vec![self.tightened(pre, start.clone())])
            }
            [&(at, Use::Read)] if !space.aim.expose => Some(self.pointed_out(start, at)),
            _ => None,
        }
    }

    /// The precondition's atoms, but with a new variable for each bound that a result turns out to be.
    fn tightened(&self, pre: &Sketch, mut post: Sketch) -> Sketch {
        post.heap.atoms.clone_from(&pre.heap.atoms);
        let results: Vec<Term> = post.terms[pre.terms.len()..]
            .iter()
            .filter(|term| matches!(term.ty, Type::Int | Type::Opaque))
            .cloned()
            .collect();
        for bound in pre.terms.iter().filter(|term| term.tightest != 0) {
            let is_bound = |result: &Term| {
                let pairs = bound.values.iter().zip(result.values.iter());
                let gaps: Vec<i64> = pairs
                    .filter_map(|(&tight, &value)| {
                        Some(tight?.saturating_sub(value?).signum() * bound.tightest)
                    })
                    .collect();
                gaps.contains(&0) && !gaps.contains(&-1)
            };
            if let (Expr::Logical(old), true) = (&bound.expr, results.iter().any(is_bound)) {
                let at = post.introduce(&pre.logicals[*old], bound.values.clone());
                let new = post.terms[at].expr.clone();
                post.terms[at] = Term { expr: new.clone(), ..bound.clone() };
                post.heap =
                    post.heap.map(&mut |expr| if *expr == bound.expr { new.clone() } else { expr.clone() });
            }
        }
        post
    }

    /// The cases "the result is null" and "the result is a cell", as far as they occur.
    fn pointed_out(&self, start: &Sketch, at: usize) -> Vec<Sketch> {
        let result = &start.terms[at];
        let Type::Ref(class) = result.ty else { return Vec::new() };
        let (null, found): (Vec<usize>, Vec<usize>) =
            (0..start.graphs.len()).partition(|&row| result.values[row] == Some(0));
        let (mut absent, mut present) = (start.select(&null), start.select(&found));
        absent.heap = SymbolicHeap {
            atoms: Vec::new(),
            pure: vec![Expr::binary(BinOp::Same, result.expr.clone(), Expr::Null)],
        };
        let mut fields = Vec::new();
        for (field, decl) in self.palette.theory.program.classes[class].fields.iter_enumerated() {
            let values = found
                .iter()
                .map(|&row| self.point.exit.tables.field(start.graphs[row], result.values[row]?, field))
                .collect();
            let term = present.introduce(decl, values);
            fields.push((field, present.terms[term].expr.clone()));
        }
        present.heap.atoms.push(Atom::Cell { root: result.expr.clone(), class, fields });
        [absent, present].into_iter().filter(|case| !case.claimed.is_empty()).collect()
    }
}

/// The landmarks that the terms of `start` lead to in some sample, and that are not among them.
fn landmarks(space: Space, start: &Sketch) -> Vec<TermId> {
    let tables = space.advice.tables;
    let mut found: Vec<(TermId, Column)> = Vec::new();
    for &name in space.advice.landmarks() {
        let (ty, values) = (tables.vocabulary.terms[name].ty, space.column(name));
        let is_reached = |(row, sample): (usize, &Sample)| {
            let references = start.terms.iter().filter(|term| term.ty.is_ref());
            let from = references.fold(0, |set, term| set | cell(term.values[row].unwrap_or(0)));
            let target = cell(values[row].unwrap_or(0));
            target & !from != 0 && tables.connects(sample.graph, from, target, sample.available)
        };
        if ty.class().is_some_and(|class| tables.program.is_linked(class))
            && start.alias(ty, &values, start.terms.len()).is_none()
            && found.iter().all(|other| other.1 != values)
            && space.samples.iter().enumerate().any(is_reached)
        {
            found.push((name, values));
        }
    }
    found.into_iter().map(|(name, _)| name).collect()
}

/// Makes the shapes own the cells of these terms, where they may.
fn require(terms: &[usize], sketch: &Sketch, samples: &mut [Sample]) {
    for (row, sample) in samples.iter_mut().enumerate() {
        for &at in terms {
            sample.required |= cell(sketch.terms[at].values[row].unwrap_or(0)) & sample.available;
        }
    }
}

/// Keeps each landmark that is never touched out of the shapes, which cuts a ring open there.
fn withhold(landmarks: &[TermId], point: &Point, samples: &mut [Sample]) {
    for &name in landmarks {
        let own =
            |sample: &Sample| -> Cells { cell(point.entry.tables.value(sample.graph, name).unwrap_or(0)) };
        if samples.iter().all(|sample| sample.required & own(sample) == 0) {
            samples.iter_mut().for_each(|sample| sample.available &= !own(sample));
        }
    }
}
