//! Symbolic execution of statements, depth first.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::Limit;
use super::consume::{Match, Purpose, Stuck, Target};
use super::engine::Engine;
use super::facts::Origin;
use super::failure::{Failure, Obligation};
use super::guess::{Guesses, Probe};
use super::path::{Path, invariant_env};
use super::site::{Guess, Site};
use super::state::{Cell, Chunk, State};
use super::task::{Job, Task, Triple, Usage};
use super::terms::{Env, Namer};
use crate::arith::{Constraint, Reference, Term};
use crate::ir::{
    ClassId, Expr, FieldId, Formula, Function, Language, MachineOp, ProcId, Span, Stmt, StmtKind, Type, VarId,
};

pub(super) type Outcome<T = ()> = Result<T, Box<Failure>>;

/// What a proof shows of the runs that start in a precondition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// They meet the contract. In a strict program they also end.
    Usual,
    /// The same, by executing all of them.
    Finite,
    /// They meet the contract if they end, however large the heap gets.
    Partial,
}

pub(super) struct Executor<'a, 'g> {
    pub job: Job<'a>,
    pub task: Task,
    pub claim: Claim,
    /// The procedures whose calls have to lower the rank.
    pub cycle: Vec<ProcId>,
    /// Whether the bound on the heap may be assumed.
    is_bounded: bool,
    /// The steps that the budget has been charged for the solver's work.
    pub charged: u64,
    pub triple: Triple<'a>,
    pub engine: Engine<'a>,
    pub usage: Usage,
    /// When searching for inputs: how deep recursive calls are executed in place. Deeper paths are dropped.
    pub unrolling: Option<usize>,
    /// The paths that are still to be followed.
    pub paths: Vec<Path<'a>>,
    pub read_only: FxHashMap<ProcId, bool>,
    pub guesses: Option<&'g mut dyn Guesses>,
}

impl<'a, 'g> Executor<'a, 'g> {
    pub fn new(job: Job<'a>, task: Task, guesses: Option<&'g mut dyn Guesses>) -> Self {
        Executor::claiming(Claim::Usual, job, task, guesses)
    }

    pub fn claiming(claim: Claim, job: Job<'a>, task: Task, guesses: Option<&'g mut dyn Guesses>) -> Self {
        let (triple, engine) = (job.triple(task), Engine::new(job.theory, job.budget));
        let program = job.theory.program;
        let is_total = program.must_end() && claim != Claim::Partial;
        let cycle = if is_total { program.cycle(triple.proc) } else { Vec::new() };
        let is_java = program.files[program.procedures[triple.proc].span.file].language == Language::Java;
        // No cycle goes round through a written contract without a rank.
        let is_outermost = triple.learned().is_none() && job.ranking(triple.id).is_empty();
        let is_bounded =
            is_total && is_java && (is_outermost || job.theory.has_bound(job.entry, triple.proc));
        Executor {
            job,
            task,
            claim,
            cycle,
            is_bounded,
            charged: 0,
            triple,
            engine,
            usage: Usage::default(),
            unrolling: None,
            paths: Vec::new(),
            read_only: FxHashMap::default(),
            guesses,
        }
    }

    /// Follows every path to its end.
    pub fn run(mut self) -> Outcome<Usage> {
        let task = self.task;
        self.paths = self.starts().map_err(|failure| Box::new(Failure { task, ..*failure }))?;
        while let Some(path) = self.paths.pop() {
            if let Err(failure) = self.step(path) {
                return Err(Box::new(Failure { task, learned: self.usage.learned, ..*failure }));
            }
        }
        self.usage.rests_on_bound = self.engine.solver.has_used_bound;
        Ok(Usage { support: self.engine.support, predicates: self.engine.introduced, ..self.usage })
    }

    /// Executes one statement of a path, and queues the paths that follow from it.
    pub fn step(&mut self, mut path: Path<'a>) -> Outcome {
        let stmt = path.advance();
        let span =
            stmt.map_or_else(|| self.job.theory.program.procedures[path.frame.proc].span, |stmt| stmt.span);
        let feasible = self.job.budget.step().and_then(|()| self.engine.feasible(&mut path.state));
        if !feasible.map_err(|limit| limited(limit, span))? {
            return Ok(());
        }
        match (stmt, self.triple.to) {
            (Some(stmt), _) => match self.opened_for(&mut path, stmt) {
                states if states.is_empty() => self.statement(path, stmt),
                states => states.into_iter().try_for_each(|state| self.statement(path.in_state(state), stmt)),
            },
            (None, Some((index, invariant))) if path.callers.is_empty() => {
                let span = self.triple.stmts.last().map_or(span, |last| last.span);
                self.readable(&invariant.assertion.formula, span)?;
                let targets = Target::cases(&invariant.assertion.formula, &invariant_env(&path, invariant));
                self.conclude(&path, &targets, Obligation::Invariant(index), span).map(drop)
            }
            (None, _) => self.leave(path, span),
        }
    }

    /// For a statement that reads or writes an element, the states in which `\each` is open at its index, if any.
    fn opened_for(&self, path: &mut Path<'a>, stmt: &Stmt) -> Vec<State> {
        let (StmtKind::Assign { value: Expr::Apply(access), .. }
        | StmtKind::Store { value: Expr::Apply(access), .. }) = &stmt.kind
        else {
            return Vec::new();
        };
        if !matches!(access.function, Function::At | Function::Update)
            || path.state.instances().next().is_none()
        {
            return Vec::new();
        }
        let sequence = path.term(&access.operands[0], Type::Collection(access.of)).contents(access.of);
        let position = path.term(&access.operands[1], Type::Int).number();
        self.job.theory.open_each(&path.state, sequence, &position)
    }

    fn statement(&mut self, mut path: Path<'a>, stmt: &'a Stmt) -> Outcome {
        let (span, vars) = (stmt.span, &self.job.theory.program.procedures[path.frame.proc].vars);
        match &stmt.kind {
            StmtKind::Assign { target, value } => {
                path.frame.env.assign(*target, value, &mut path.state);
                // An element of an array, or its length, lies in the range of its type.
                if matches!(value, Expr::Apply(_)) {
                    let value = path.frame.env.var(*target, &mut path.state);
                    path.state.assume_range(&vars[*target], &value);
                }
            }
            StmtKind::Havoc { target, witness } => {
                let value = match witness {
                    Some(Expr::Machine(operation)) if operation.op != MachineOp::Compare => {
                        self.operate(&mut path, operation).map_err(|limit| limited(limit, span))?
                    }
                    _ => path.state.any(&vars[*target]),
                };
                path.frame.env.set(*target, value);
            }
            StmtKind::Assume { condition, reason } => {
                let condition = path.frame.env.truth(condition, &mut path.state);
                path.state.assume(condition, Origin::Stated);
                self.usage.assumptions.extend(reason.clone());
            }
            StmtKind::New { target, class, fields } => self.allocate(&mut path, *target, *class, fields),
            StmtKind::Load { target, object, class, field } => {
                let address = path.reference(object);
                let is_bounded = self.is_bounded;
                let load = |path: &mut Path, _, cell: &Cell| {
                    if is_bounded {
                        path.state.assume_length_bound(&cell.fields[field.index()]);
                    }
                    // A generic field has a range only where it is read at a boxed type.
                    if vars[*target].ty == Type::Opaque {
                        path.state.assume_range(&vars[*target], &cell.fields[field.index()]);
                    }
                    path.frame.env.set(*target, cell.fields[field.index()].clone())
                };
                match path
                    .state
                    .views
                    .iter()
                    .find(|view| {
                        view.root == address && self.job.theory.program.admits(Type::Ref(*class), view.class)
                    })
                    .cloned()
                {
                    Some(view) => load(&mut path, 0, &view),
                    None => return self.access(path, object, *class, span, load),
                }
            }
            StmtKind::InstanceOf { target, object, of, class } => {
                return self.test_class(path, *target, object, (*of, *class), span);
            }
            StmtKind::Store { object, class, field, value } => {
                self.forget_views(&mut path.state, *class, *field);
                let ty = self.job.theory.program.classes[*class].fields[*field].ty;
                return self.access(path, object, *class, span, |path, at, cell| {
                    let mut cell = cell.clone();
                    cell.fields[field.index()] = path.term(value, ty);
                    path.state.heap[at] = Chunk::Cell(Rc::new(cell));
                });
            }
            StmtKind::Free { object, class } => {
                path.state.views.clear();
                return self
                    .access(path, object, *class, span, |path, at, _| drop(path.state.heap.remove(at)));
            }
            StmtKind::Call { callee, args, targets } => return self.call(path, *callee, args, targets, span),
            StmtKind::If { condition, then, otherwise } => {
                let condition = path.frame.env.truth(condition, &mut path.state);
                path.decisions += u32::from(!matches!(condition, Constraint::True | Constraint::False));
                for (condition, body) in [(condition.negated(), otherwise), (condition, then)] {
                    if condition != Constraint::False {
                        let mut branch = path.in_state(path.state.with(condition));
                        branch.enter(body, None);
                        self.paths.push(branch);
                    }
                }
                return Ok(());
            }
            StmtKind::Block { label, body } => path.enter(body, Some(*label)),
            StmtKind::Break(label) if path.leave_block(*label) => {}
            StmtKind::Break(_) => {
                return self.refute(&path, Obligation::Supported("a jump out of a procedure".into()), span);
            }
            StmtKind::Return => return self.leave(path, span),
            StmtKind::Assert(assertion) => {
                self.readable(&assertion.formula, span)?;
                let targets =
                    Target::cases(&assertion.formula, &path.frame.env.with_logicals(&assertion.logicals.raw));
                self.establish(&path, &targets, Purpose::Part, Obligation::Assertion, span)?;
            }
            StmtKind::Fail(fault) => return self.refute(&path, Obligation::Avoid(fault.clone()), span),
            StmtKind::Unsupported(what) => {
                return self.refute(&path, Obligation::Supported(what.clone()), span);
            }
            StmtKind::Loop { .. } => {
                return self.refute(&path, Obligation::Supported("this loop".into()), span);
            }
        }
        self.paths.push(path);
        Ok(())
    }

    pub fn bound_heap(&self, state: &mut State) {
        if self.is_bounded {
            state.assume_heap_bound();
        }
    }

    /// **Allocate.** A new cell is separate from the heap, and no variable or new field refers to it yet.
    fn allocate(&mut self, path: &mut Path<'a>, target: VarId, class: ClassId, fields: &[Expr]) {
        let program = self.job.theory.program;
        let fields = path.frame.env.terms(fields, &program.classes[class].fields.raw, &mut path.state);
        let root = path.state.fresh(Type::Ref(class)).reference();
        let envs = path.callers.iter().chain([&path.frame]).map(|frame| &frame.env).chain([&*path.entry]);
        let older = envs.flat_map(Env::bound).filter(|(decl, _)| program.admits(decl.ty, class));
        let mut older: Vec<Reference> = older.map(|(_, value)| value.reference()).collect();
        older.retain(|old| old.as_var().is_some());
        older.sort();
        older.dedup();
        let distinct = Constraint::all(older.into_iter().map(|old| Constraint::distinct(root, old)));
        path.state.assume(distinct, Origin::Implied);
        path.frame.env.set(target, Term::Reference(root));
        self.job.theory.add(&mut path.state, Chunk::Cell(Rc::new(Cell { root, class, fields })));
        self.bound_heap(&mut path.state);
    }

    /// A store may go to the cell of any view that its type admits, so that field of theirs is no longer known.
    fn forget_views(&self, state: &mut State, class: ClassId, field: FieldId) {
        for mut view in std::mem::take(&mut state.views) {
            if self.job.theory.program.admits(Type::Ref(class), view.class) {
                let unknown = state.any(&self.job.theory.program.classes[class].fields[field]);
                Rc::make_mut(&mut view).fields[field.index()] = unknown;
            }
            state.views.push(view);
        }
    }

    /// **Access.** A statement may read, write or free only a cell that the state owns.
    fn access(
        &mut self,
        mut path: Path<'a>,
        object: &Expr,
        class: ClassId,
        span: Span,
        effect: impl Fn(&mut Path<'a>, usize, &Cell),
    ) -> Outcome {
        let address = path.reference(object);
        let located = self.engine.locate(std::mem::take(&mut path.state), address, class);
        for (state, at) in located.map_err(|stuck| path.failure(Obligation::Access, span, stuck))? {
            let mut path = path.in_state(state);
            if let Chunk::Cell(cell) = path.state.heap[at].clone() {
                effect(&mut path, at, &cell);
            }
            self.paths.push(path);
        }
        Ok(())
    }

    /// **Class test.** A cell keeps the class that it was allocated with, so whoever owns it knows the answer. The class
    /// of a vague cell is not the object's own, and gives none.
    fn test_class(
        &mut self,
        mut path: Path<'a>,
        target: VarId,
        object: &Expr,
        (of, class): (ClassId, ClassId),
        span: Span,
    ) -> Outcome {
        let (program, address) = (self.job.theory.program, path.reference(object));
        let mut found = Vec::new();
        if let Some(view) = path.state.views.iter().find(|view| view.root == address) {
            found.push((path.state.clone(), view.class));
        } else {
            let located = self.engine.locate(std::mem::take(&mut path.state), address, of);
            for (state, at) in located.map_err(|stuck| path.failure(Obligation::Access, span, stuck))? {
                let tag = state.heap[at].as_cell().map_or(of, |cell| cell.class);
                found.push((state, tag));
            }
        }
        for (state, tag) in found {
            let mut path = path.in_state(state);
            if let Some(what) = program.untestable(tag) {
                self.refute(&path, Obligation::Supported(what), span)?;
                continue;
            }
            path.frame.env.assign(
                target,
                &Expr::Bool(program.admits(Type::Ref(class), tag)),
                &mut path.state,
            );
            self.paths.push(path);
        }
        Ok(())
    }

    /// Returns to the caller that executes this procedure in place, or checks the postcondition.
    fn leave(&mut self, mut path: Path<'a>, span: Span) -> Outcome {
        let procedure = &self.job.theory.program.procedures[path.frame.proc];
        if let Some(caller) = path.callers.pop() {
            let mut callee = std::mem::replace(&mut path.frame, caller);
            let results = procedure.outs.iter().map(|&out| callee.env.var(out, &mut path.state)).collect();
            path.receive(callee.targets, results);
            self.paths.push(path);
            return Ok(());
        }
        let mut env = Env::clone(&path.entry);
        for var in procedure.vars.indices().filter(|var| !procedure.params.contains(var)) {
            env.vars[var.index()].clone_from(&path.frame.env.vars[var.index()]);
        }
        let targets = Target::cases(&self.triple.contract.ensures, &env);
        for found in self.conclude(&path, &targets, Obligation::Postcondition, span)? {
            let site = self.triple.learned().map(|contract| Site { contract, case: Some(found.target) });
            self.report(site, &found, span)?;
        }
        Ok(())
    }

    /// Establishes what a path ends in, with nothing left over if the contract is exact.
    fn conclude(
        &mut self,
        path: &Path<'a>,
        targets: &[Target<'a>],
        goal: Obligation,
        span: Span,
    ) -> Outcome<Vec<Match<'a>>> {
        let exact = self.triple.contract.exact;
        if exact && path.state.leaky {
            return self.refute(path, Obligation::NoLeak, span).map(|()| Vec::new());
        }
        self.establish(path, targets, if exact { Purpose::Whole } else { Purpose::Part }, goal, span)
    }

    pub fn establish(
        &mut self,
        path: &Path<'a>,
        targets: &[Target<'a>],
        purpose: Purpose,
        obligation: Obligation,
        span: Span,
    ) -> Outcome<Vec<Match<'a>>> {
        let matches = self.engine.consume(path.state.clone(), targets, purpose);
        matches.map_err(|stuck: Stuck| path.failure(obligation, span, stuck))
    }

    /// Ends a path by proving that no run takes it.
    pub fn refute(&mut self, path: &Path<'a>, obligation: Obligation, span: Span) -> Outcome {
        self.establish(path, &[], Purpose::Part, obligation, span).map(drop)
    }

    /// Refuses a formula that needs a predicate which the front end could not read.
    pub fn readable(&self, formula: &Formula, span: Span) -> Outcome {
        match self.job.theory.unsupported(formula.predicates()) {
            Some(what) => Err(Failure::bare(Obligation::Supported(what), span)),
            None => Ok(()),
        }
    }

    pub fn assume_guesses(&self, site: Option<Site>, state: &mut State, env: &mut Env) {
        let (Some(site), Some(guesses)) = (site, &self.guesses) else { return };
        for (index, fact) in guesses.facts(site).iter().enumerate() {
            let fact = env.truth(fact, state);
            state.assume(fact, Origin::Guessed(Guess { site, index }));
        }
    }

    /// Tells the learner, if there is one, that a path has reached one of its sites.
    pub fn report(&mut self, site: Option<Site>, found: &Match<'a>, span: Span) -> Outcome {
        let (Some(site), Some(guesses)) = (site, &mut self.guesses) else { return Ok(()) };
        let mut probe = Probe::new(&mut self.engine, found.state.clone(), found.env.clone());
        guesses.reached(site, &mut probe).map_err(|limit| limited(limit, span))
    }
}

fn limited(limit: Limit, span: Span) -> Box<Failure> {
    Failure::bare(Obligation::Within(limit), span)
}
