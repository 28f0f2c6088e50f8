//! The search for the contract of one method.

use super::effort::{RUNS, STEPS};
use super::guard::Guard;
use super::promise::{Obstacle, Promise, Task};
use super::readable::speaks_of_elements;
use super::result::{Found, Origin, Quality, setback};
use super::shapes::Shaper;
use super::specimens::Specimens;
use super::usage::{Construct, Usage, is_linked, linked_from, links, signature_classes, unavoidable};
use crate::analysis::{Options, present, verify_these};
use crate::front::stock::Library;
use crate::ir::{
    Atom, BinOp, ClassId, Contract, Expr, Formula, Function, PredId, ProcId, ProcKind, Program, Span,
    SymbolicHeap, Type,
};
use crate::prove::{Budget, Theory};
use crate::report::{EntryResult, Reason, Verdict};
use crate::run::{Input, Runner};
use crate::system::limits::{self, Limits};
use crate::tables::Field;
use std::cell::{LazyCell, OnceCell, RefCell};
use std::sync::OnceLock;

/// How many shapes are tested, and for how many of them a proof is tried.
const SHAPES: usize = 16;
const PROOFS: usize = 2;

/// The first tests of a shape, unless the user gives a number.
const TESTS: usize = 48;

/// The most tests that a postcondition is learned from.
const SAMPLES: usize = 80;

/// A precondition that admits no structure of this size is partial.
const LARGE: i64 = 1 << 24;

/// What the methods of one file have in common.
pub struct File<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub libraries: &'a [Library],
    pub theory: Theory<'a>,
    pub specimens: OnceLock<Specimens>,
}

pub struct Method<'a> {
    pub file: &'a File<'a>,
    pub id: ProcId,
    pub usage: &'a Usage,
    pub limits: Limits,
    /// The best contract so far, which stands if the search for a better one meets a limit.
    pub best: &'a RefCell<Option<Found>>,
}

impl Method<'_> {
    pub fn search(&self) -> Result<Found, Box<Reason>> {
        if let Some(construct) = unavoidable(self.file.program, self.id) {
            return Err(self.unsupported(&construct));
        }
        let source = self.with_stock();
        let found = self.search_shapes(&source)?;

        // This contract stands if the attempt at one with contents meets a limit.
        self.best.replace(Some(found));
        let richer = self.best.borrow().as_ref().and_then(|found| self.with_contents(&source, found));
        richer.or_else(|| self.best.take()).ok_or_else(Box::default)
    }

    /// A contract about shapes and sizes, over the predicates of `source`.
    fn search_shapes(&self, source: &Program) -> Result<Found, Box<Reason>> {
        let options = self.file.options;
        // All methods of the file share them, so none pays for them.
        let make = || limits::rationed(u64::MAX, || Specimens::of(self.file.program, options.seed));
        let specimens = self.file.specimens.get_or_init(make);
        let shapes = Shaper::shapes(source, self.id, self.usage, specimens, &options.rules);
        let runners: Vec<OnceCell<Runner>> = (0..SHAPES).map(|_| OnceCell::new()).collect();
        let mut reserve = Vec::new();
        let mut setbacks = Vec::new();
        let mut proofs = 0;
        for (shape, runner) in shapes.iter().zip(&runners) {
            if proofs >= PROOFS || self.has(Quality::Long) || self.budget().is_late() {
                break;
            }
            let runner = runner.get_or_init(|| Runner::new(source, self.id, shape, RUNS));
            let mut guard = Guard::new(source, (self.id, shape), self.usage, runner, options);
            guard.test(options.tests.unwrap_or(TESTS));
            if guard.is_endless() {
                continue;
            }
            if guard.is_exact() || reserve.is_empty() {
                guard.refine(|guard| !guard.is_exact() && !reserve.is_empty());
            }
            if guard.is_exact() && self.is_general(&guard) {
                setbacks.extend(self.attempt(source, &guard).err());
                proofs += 1;
                // A poor postcondition may be the fault of a guard that admits inputs which damage the structure.
                if !self.has(Quality::Plain) && guard.narrow() && self.is_general(&guard) {
                    setbacks.extend(self.attempt(source, &guard).err());
                    proofs += 1;
                }
            } else if let Some(construct) = guard.unsupported() {
                setbacks.push(self.unsupported(construct));
                // The guard misses some runs that pass, but its largest part may still keep clear of the construct.
                if guard.narrow() && self.is_general(&guard) {
                    setbacks.extend(self.attempt(source, &guard).err());
                }
                break;
            } else {
                reserve.push(guard);
            }
        }
        match (self.best.take(), setbacks.into_iter().next()) {
            (Some(found), _) => Ok(found),
            (None, Some(reason)) => Err(reason),
            (None, None) => self.settle(source, reserve),
        }
    }

    /// Whether a contract has been proved that is at least this good.
    fn has(&self, quality: Quality) -> bool {
        self.best.borrow().as_ref().is_some_and(|best| best.quality <= quality)
    }

    /// Proves a contract, and keeps it if it is the best so far.
    fn attempt(&self, source: &Program, guard: &Guard) -> Result<(), Box<Reason>> {
        let found = self.prove(source, guard)?;
        if !self.has(found.quality) {
            self.best.replace(Some(found));
        }
        Ok(())
    }

    /// No guard fits the tests of any shape. Tries the one that admits most, even if it is partial.
    fn settle(&self, source: &Program, mut reserve: Vec<Guard>) -> Result<Found, Box<Reason>> {
        let reason = self.unfit(reserve.first());
        reserve.sort_by_cached_key(|guard| (!self.is_general(guard), std::cmp::Reverse(guard.share())));
        for guard in reserve.iter_mut().take(PROOFS).take_while(|_| !self.budget().is_late()) {
            guard.refine(|_| false);
            if let Ok(found) = self.prove(source, guard) {
                return Ok(found);
            }
        }
        Err(reason)
    }

    /// The program with the library predicates that could matter. One that says something of the data in a
    /// node matters only if the method reads that data.
    fn with_stock(&self) -> Program {
        let mut program = self.file.program.clone();
        let signature = signature_classes(&program, self.id);
        let reached = self.usage.classes(&program, self.id);
        let nodes = linked_from(&program, reached.iter().copied());
        // Wrappers are written out as cells, so that a contract can name their other fields.
        let own = self
            .file
            .libraries
            .iter()
            .flat_map(|library| signature.iter().map(move |class| (library, class)));
        let all = self.file.libraries.iter().chain([Library::stock()]);
        for (library, &class) in
            all.flat_map(|library| nodes.iter().map(move |class| (library, class))).chain(own)
        {
            for offer in library.offers(self.file.program, class) {
                let matters = |(class, field): Field| {
                    self.file.program.classes[class].fields[field].ty.is_ref()
                        || self.usage.loaded.contains(&(class, field))
                };
                if offer.fields().all(matters) {
                    offer.define(&mut program);
                }
            }
        }
        if reached.iter().any(|&class| program.classes[class].contents().is_some()) {
            crate::learn::shape::add_worklists(&mut program);
        }
        program
    }

    /// Whether the guard admits inputs in which all structures are large at once, and does not merely keep
    /// the method away from a structure that the shape leaves out.
    fn is_general(&self, guard: &Guard) -> bool {
        let Some(mut pure) = guard.facts().filter(|_| !guard.lacks_cells()) else { return false };
        let program = self.file.program;
        let nodes =
            guard.terms.iter().filter(|term| term.1.class().is_some_and(|class| is_linked(program, class)));
        pure.extend(nodes.map(|(term, _)| Expr::binary(BinOp::Same, term.clone(), Expr::Null).negated()));
        let instances = || {
            guard.shape.requires.cases[0].atoms.iter().filter(|atom| matches!(atom, Atom::Instance { .. }))
        };
        let is_argument = |term: &Expr| instances().flat_map(Atom::exprs).any(|arg| arg.mentions(term));
        let sizes = guard.terms.iter().filter(|(term, ty)| *ty == Type::Int && is_argument(term));
        pure.extend(sizes.map(|(size, _)| Expr::binary(BinOp::Le, Expr::Int(LARGE), size.clone())));
        for (term, ty) in &guard.terms {
            let size = ty.collection().map(|of| of.apply(Function::Size, [term.clone()]));
            pure.extend(size.map(|size| Expr::binary(BinOp::Le, Expr::Int(LARGE), size)));
        }
        let (large, vars) =
            (SymbolicHeap { atoms: Vec::new(), pure }.into(), &program.procedures[self.id].vars.raw);
        !self.file.theory.refutes(&large, vars, &guard.shape.logicals.raw, &self.budget())
    }

    /// Proves the precondition of a guard with the strongest postcondition that goes through.
    fn prove(&self, source: &Program, guard: &Guard) -> Result<Found, Box<Reason>> {
        let (base, mut pre) = (self.file.program, guard.shape.clone());
        pre.requires.cases[0].pure.extend(guard.facts().ok_or_else(|| self.unfit(Some(guard)))?);
        // A test may have a looser bound for a logical variable than the guard allows.
        let runner = Runner::new(source, self.id, &pre, RUNS);
        let inside =
            |input: &Input| if runner.meets(input) { Some(input.clone()) } else { runner.admit(input) };
        let is_ordinary = |input: &&Input| !source.strict || !input.is_extreme(source);
        let inputs: Vec<Input> =
            guard.admitted.iter().filter(is_ordinary).filter_map(inside).take(SAMPLES).collect();
        let built = self.built(source, &pre);
        let task = Task {
            base,
            source,
            method: self.id,
            usage: self.usage,
            rules: &self.file.options.rules,
            pre: &pre,
            built: &built,
            inputs: &inputs,
            wants_contents: false,
        };
        let remains = LazyCell::new(|| task.remains());
        let reachable = task.learn(Promise::Reachable, &self.budget());
        let is_unsafe =
            reachable.as_ref().is_err_and(|&it| it == Obstacle::Safety) && !self.usage.is_recursive;
        let reachable = reachable.unwrap_or_default();
        let mut promises = vec![Promise::Reachable, Promise::SameShape, Promise::Needed, Promise::Nothing];
        if reachable.first().is_some_and(|program| self.is_long(program)) && remains.is_covered {
            promises.swap(0, 1);
        }
        let mut reachable = Some(reachable);
        let mut reason = None;
        for promise in promises {
            let programs = match promise {
                Promise::Reachable => reachable.take().unwrap_or_default(),
                Promise::SameShape if is_unsafe || !remains.has_same_shape => continue,
                Promise::Needed if !self.usage.is_recursive => continue,
                _ => task.learn(promise, &self.budget()).unwrap_or_default(),
            };
            for program in programs {
                let mut result = self.confirm(&program, STEPS);
                if result.verdict != Verdict::Verified {
                    reason.get_or_insert_with(|| setback(&program, self.id, result));
                    continue;
                }
                let omission = if promise == Promise::Reachable { None } else { remains.omission(promise) };
                result.warnings.extend(self.warnings(guard).into_iter().chain(omission.map(String::from)));
                let quality = match omission {
                    Some(_) => Quality::Incomplete,
                    None if self.is_long(&program) => Quality::Long,
                    None => Quality::Plain,
                };
                let outside =
                    guard.outside().map(|(input, failure)| present::failing(base, self.id, &input, &failure));
                let origin = Origin { pre: pre.clone(), promise, built: built.clone() };
                let partial = !self.is_general(guard);
                return Ok(Found { program, result, partial, quality, outside, origin });
            }
        }
        Err(Box::new(reason.unwrap_or_default()))
    }

    /// Whether a postcondition has more atoms than the precondition, though there is no result for them to describe.
    fn is_long(&self, program: &Program) -> bool {
        let procedure = &program.procedures[self.id];
        let atoms = |formula: &Formula| formula.cases.iter().map(|case| case.atoms.len()).sum::<usize>();
        procedure.kind != ProcKind::Constructor
            && procedure.outs.iter().all(|&out| !procedure.vars[out].ty.is_ref())
            && procedure.written().any(|contract| atoms(&contract.ensures) > atoms(&contract.requires))
    }

    /// What `verify` says of the method, with less effort than it would make.
    pub fn confirm(&self, program: &Program, steps: u64) -> EntryResult {
        let Options { seed, timeout, strict, .. } = *self.file.options;
        let within = Some(self.limits);
        let rules = self.file.options.rules.clone();
        let procedure = &program.procedures[self.id];
        let sizes_only = !procedure.written().flat_map(|it| it.ensures.exprs()).any(speaks_of_elements);
        let step_ceiling = Some(steps);
        let options =
            Options { seed, timeout, strict, rules, within, step_ceiling, sizes_only, ..Options::default() };
        let results = verify_these(program, &options, vec![self.id]).results;
        // The results are in the order of the source, and the others are those of written contracts.
        let is_own =
            |result: &EntryResult| result.line == procedure.span.line && result.method == procedure.name;
        let own = results.into_iter().filter(is_own);
        own.reduce(|a, b| if a.verdict == Verdict::Verified { b } else { a }).unwrap_or_default()
    }

    /// For each class of nodes that the method allocates and the precondition has no predicate for, the
    /// first predicate that names all the links which the method sets.
    fn built(&self, source: &Program, pre: &Contract) -> Vec<PredId> {
        let described = source.fields_under(pre.requires.predicates());
        let is_new = |class: &&ClassId| !described.iter().any(|field| field.0 == **class);
        let first = |&class: &ClassId| {
            let rooted = |&pred: &PredId| {
                source.predicates[pred].params().first().is_some_and(|x| x.ty == Type::Ref(class))
            };
            source.predicates.indices().filter(rooted).find(|&pred| {
                let named = source.fields_under([pred]);
                links(source, class).all(|link| named.contains(&link) || !self.usage.stored.contains(&link))
            })
        };
        self.usage.allocated.iter().filter(is_new).filter_map(first).collect()
    }

    fn warnings(&self, guard: &Guard) -> Vec<String> {
        let avoided = guard.unsupported().into_iter().map(|(what, span)| {
            format!(
                "the precondition keeps runs away from line {}, which is not supported: {what}",
                span.line
            )
        });
        let narrow =
            (!guard.is_exact()).then(|| "the precondition also excludes some tests that pass".into());
        avoided.chain(narrow).chain(guard.warnings()).collect()
    }

    fn budget(&self) -> Budget {
        Budget::new(STEPS, self.limits.deadline).at_most(Some(STEPS))
    }

    fn reason(&self, span: Span, obligation: String, advice: &str) -> Box<Reason> {
        let file = present::other_file(self.file.program, self.id, span);
        Box::new(Reason {
            file,
            line: span.line,
            obligation,
            advice: Some(advice.into()),
            ..Reason::default()
        })
    }

    fn unsupported(&self, (what, span): &Construct) -> Box<Reason> {
        self.reason(*span, format!("not supported: {what}"), "Rewrite the construct, or move it to a caller.")
    }

    /// Why the likeliest shape has no guard.
    fn unfit(&self, guard: Option<&Guard>) -> Box<Reason> {
        let span = self.file.program.procedures[self.id].span;
        let advice = "Define a predicate for the structure that the method expects, or write its contract.";
        match guard.and_then(|guard| guard.failures().last()) {
            _ if self.budget().is_late() => {
                self.reason(span, "the search ended at the time limit".into(), "Raise --timeout.")
            }
            Some((_, failure)) => self.reason(
                failure.span,
                format!("no precondition was found that rules out this failure: {}", failure.message),
                advice,
            ),
            None if !self.file.options.rules.derives_instances => self.reason(
                span,
                "no input has a shape, since the rules for predicates are left out".into(),
                "Run without `--without predicates`.",
            ),
            None => self.reason(span, "no test of the method ran to its end".into(), advice),
        }
    }
}
