//! The interpreter's state and its steps.

use index_vec::IndexVec;

use super::code::Op;
use super::library::Library;
use super::recurrence::Watcher;
use super::runner::{LONG_INPUT, Semantics};
use super::trace::Tracer;
use super::{
    Cell, Choice, Failure, FailureKind, Heap, Outcome, Record, Run, Runner, Snapshot, StackFrame, Status,
    Stop, Value,
};
use crate::ir::{
    ClassId, Expr, Fault, FieldId, LogicalId, ProcId, ProcKind, Span, Stmt, StmtKind, Type, VarId,
};
use crate::system::limits;

/// The most variables that all frames may have together.
const STACK_SLOTS: usize = 4_000_000;

/// The further steps that a run gets for each cell of a long input.
const STEPS_PER_CELL: u64 = 200;

/// A step either lets the run go on or ends it.
pub type Step<T = ()> = Result<T, Box<Outcome>>;

/// The value of a variable, and whether it comes from a guess.
#[derive(Clone, Copy, Default)]
pub struct Word {
    pub value: Value,
    pub guessed: bool,
}

impl Word {
    pub fn sure(value: Value) -> Word {
        Word { value, guessed: false }
    }
}

/// What a statement does with a cell.
#[derive(Clone, Copy)]
enum Use {
    Read(FieldId),
    Write(FieldId),
    Test,
    Free,
}

#[derive(Clone, Copy)]
pub struct Call<'r> {
    pub proc: ProcId,
    /// Where its variables start.
    pub base: usize,
    next: usize,
    /// The statement that it is at.
    pub span: Span,
    /// The caller's variables that take its results.
    targets: &'r [Option<VarId>],
    activation: Option<usize>,
}

pub struct Machine<'r> {
    pub runner: &'r Runner<'r>,
    pub args: &'r [Value],
    pub logicals: &'r IndexVec<LogicalId, Value>,
    points: &'r [usize],
    /// Whether the run ends at the first of the points.
    pauses: bool,
    pub heap: Heap,
    pub words: Vec<Word>,
    /// The running call, and those that wait for it.
    pub call: Call<'r>,
    callers: Vec<Call<'r>>,
    pub steps: u64,
    /// The steps that it may take.
    budget: u64,
    /// The steps that checks of annotations and of callees' preconditions may still take, if the input is long.
    pub allowance: Option<u64>,
    /// The choices of the input, and those that have been made.
    pub wishes: &'r [Value],
    pub choices: Vec<Choice>,
    pub library: Library,
    pub watcher: Watcher,
    /// Whether a guess has reached a branch, the heap or a formula.
    pub relied_on_guess: bool,
    pub tracer: Tracer,
    snapshots: Vec<Snapshot>,
    pub semantics: Semantics,
    pub int_overflow: Option<Span>,
    outs: Option<Vec<Value>>,
}

pub fn stop<T>(why: Stop) -> Step<T> {
    Err(Box::new(Outcome::Inconclusive(why)))
}

impl<'r> Machine<'r> {
    pub fn new(
        runner: &'r Runner<'r>,
        heap: Heap,
        args: &'r [Value],
        logicals: &'r IndexVec<LogicalId, Value>,
        record: &'r Record,
    ) -> Machine<'r> {
        let entry = &runner.program.procedures[runner.entry];
        let is_long = heap.cells.len() > LONG_INPUT;
        let further = if is_long { STEPS_PER_CELL * heap.cells.len() as u64 } else { 0 };
        Machine {
            runner,
            args,
            logicals,
            points: &record.points,
            pauses: false,
            heap,
            words: vec![Word::default(); entry.vars.len()],
            call: Call {
                proc: runner.entry,
                base: 0,
                next: 0,
                span: entry.span,
                targets: &[],
                activation: None,
            },
            callers: Vec::new(),
            steps: 0,
            budget: runner.options.steps + further,
            allowance: if is_long { Some(further / 8) } else { None },
            wishes: &[],
            choices: Vec::new(),
            library: Library::default(),
            watcher: Watcher::default(),
            relied_on_guess: false,
            tracer: Tracer::new(record.activations),
            snapshots: Vec::new(),
            semantics: runner.semantics(),
            int_overflow: None,
            outs: None,
        }
    }

    /// Sets up the entry's parameters and ghosts.
    pub fn start(&mut self) -> Step {
        let entry = &self.runner.program.procedures[self.call.proc];
        for (&param, &value) in entry.params.iter().zip(self.args) {
            self.set(param, Word::sure(value));
        }
        self.call.activation =
            self.tracer.begin(self.call.proc, None, entry.span, self.args, Vec::new(), &self.heap);
        self.bind_entry_ghosts();
        if entry.body.is_none() { self.bodiless() } else { Ok(()) }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.words.iter_mut().zip(&snapshot.vars).for_each(|(word, &value)| *word = Word::sure(value));
        let starts = &self.runner.code[self.call.proc].starts;
        self.call.next = starts[snapshot.before.min(starts.len() - 1)];
    }

    /// Runs to the end, unless the start has already failed.
    pub fn finish(mut self, started: Step) -> Run {
        let ended = started.and_then(|()| self.execute()).and_then(|()| self.check_postcondition());
        Run {
            outcome: ended.map_or_else(|outcome| *outcome, |()| Outcome::Passed),
            activations: self.tracer.finish(),
            snapshots: self.snapshots,
            int_overflow: self.int_overflow,
            heap: self.heap,
            outs: self.outs,
            choices: self.choices,
            approximated: self.library.approximated,
            steps: self.steps,
        }
    }

    /// Runs to the first of the recorded points. A run that ends before it gives its outcome.
    pub fn pause(mut self) -> Result<Snapshot, Outcome> {
        self.pauses = true;
        self.execute().map_err(|outcome| *outcome)?;
        let ended =
            |machine: &mut Self| machine.check_postcondition().map_or_else(|it| *it, |()| Outcome::Passed);
        self.snapshots.pop().ok_or_else(|| ended(&mut self))
    }

    fn execute(&mut self) -> Step {
        loop {
            limits::poll();
            self.steps += 1;
            if self.steps > self.budget {
                return stop(Stop::Steps);
            }
            let op = self.runner.code[self.call.proc].ops[self.call.next];
            self.call.next += 1;
            match op {
                Op::Do(stmt) => self.perform(stmt)?,
                Op::Branch { condition, span, otherwise } => {
                    self.call.span = span;
                    if self.value(condition)? == 0 {
                        self.call.next = otherwise;
                    }
                }
                Op::Jump(target) => self.call.next = target,
                Op::Point(before) => {
                    self.snapshot(before);
                    if self.pauses && !self.snapshots.is_empty() {
                        return Ok(());
                    }
                }
                Op::Return if self.leave()? => {}
                Op::Return => return Ok(()),
            }
        }
    }

    fn perform(&mut self, stmt: &'r Stmt) -> Step {
        self.call.span = stmt.span;
        match &stmt.kind {
            StmtKind::Assign { target, value: value @ Expr::Apply(_) } => {
                let word = self.evaluate(value)?;
                self.receive(*target, word)?;
            }
            StmtKind::Assign { target, value } | StmtKind::Havoc { target, witness: Some(value) } => {
                let word = self.evaluate(value)?;
                self.set(*target, word);
            }
            StmtKind::Havoc { target, witness: None } => {
                let is_ref = self.runner.program.procedures[self.call.proc].vars[*target].ty.is_ref();
                self.set(*target, Word { value: (!is_ref).into(), guessed: true });
            }
            StmtKind::Load { target, object, class, field } => {
                let value = self.access(object, *class, Use::Read(*field))?.fields[*field];
                self.receive(*target, Word::sure(value))?;
            }
            StmtKind::InstanceOf { target, object, of, class } => {
                let (tag, program) = (self.access(object, *of, Use::Test)?.class, self.runner.program);
                if let Some(what) = program.untestable(tag) {
                    return stop(Stop::Unsupported(what, stmt.span));
                }
                self.set(*target, Word::sure(program.admits(Type::Ref(*class), tag).into()));
            }
            StmtKind::Store { object, class, field, value } => {
                let value = self.value(value)?;
                let held = &mut self.access(object, *class, Use::Write(*field))?.fields[*field];
                if std::mem::replace(held, value) != value {
                    self.tracer.heap_changed();
                }
            }
            StmtKind::Free { .. } | StmtKind::Assert(_) if !self.runner.monitored => {}
            StmtKind::Free { object, class } => {
                self.access(object, *class, Use::Free)?.status = Status::Freed;
                self.tracer.heap_changed();
            }
            StmtKind::New { target, class, fields } => self.allocate(*target, *class, fields)?,
            StmtKind::Call { callee, args, targets } => self.enter(*callee, args, targets)?,
            StmtKind::Fail(fault) => return self.raise(fault),
            StmtKind::Assert(assertion) => self.check_assertion(assertion)?,
            StmtKind::Assume { condition, .. } if self.value(condition)? == 0 => {
                return stop(Stop::FalseAssumption(stmt.span));
            }
            StmtKind::Unsupported(what) => return stop(Stop::Unsupported(what.clone(), stmt.span)),
            // A true assumption does nothing, and control flow has operations of its own.
            _ => {}
        }
        Ok(())
    }

    fn allocate(&mut self, target: VarId, class: ClassId, fields: &[Expr]) -> Step {
        if self.heap.cells.len() >= self.runner.options.cells {
            return stop(Stop::Memory);
        }
        let fields = fields.iter().map(|field| self.value(field)).collect::<Step<_>>()?;
        let address = self.heap.allocate(Cell { class, status: Status::Owned, fields });
        self.tracer.heap_changed();
        self.set(target, Word::sure(address));
        Ok(())
    }

    /// The owned cell at `object`.
    fn access(&mut self, object: &Expr, class: ClassId, purpose: Use) -> Step<&mut Cell> {
        let (address, program) = (self.value(object)?, self.runner.program);
        let cell = self.heap.get(address).filter(|cell| program.admits(Type::Ref(class), cell.class));
        let status = cell.map(|cell| cell.status);
        if status.is_some() {
            self.tracer.touch(address as usize);
        }
        let is_static = program.is_static(Type::Ref(class));
        let (kind, what) = match (status, purpose) {
            (Some(status), _) if status == Status::Owned || !self.runner.monitored && !is_static => {
                return Ok(&mut self.heap.cells[address as usize - 1]);
            }
            // A class never changes, so asking for it is no fault of the program. Only a proof needs to own the cell.
            (Some(status), Use::Test) if status != Status::Freed => {
                return Ok(&mut self.heap.cells[address as usize - 1]);
            }
            // Nothing says what the field holds on a JVM, where the access does not fail.
            _ if is_static => {
                let name = &program.classes[class].name;
                let what =
                    format!("the static field `{name}`, for which the precondition lacks `{name} |-> _`");
                return stop(Stop::Unsupported(what, self.call.span));
            }
            (Some(Status::Freed), Use::Free) => (FailureKind::DoubleFree, "an object that was already freed"),
            (Some(Status::Freed), _) => (FailureKind::UseAfterFree, "an object that was freed"),
            (_, Use::Free) if address == 0 => (FailureKind::FreeOfNull, "null"),
            _ if address == 0 => (FailureKind::NullDereference, "null"),
            _ => (FailureKind::UnownedAccess, "an object that the precondition does not give"),
        };
        if program.classes[class].contents().is_some() && matches!(purpose, Use::Read(_) | Use::Write(_)) {
            let role = if program.classes[class].array().is_some() { "an array" } else { "a collection" };
            return self.fail(kind, format!("{what} is used as {role}"));
        }
        let fields = &program.classes[class].fields;
        let action = match purpose {
            Use::Read(field) => format!("read of field `{}`", fields[field].name),
            Use::Write(field) => format!("write of field `{}`", fields[field].name),
            Use::Test => "test of the class".into(),
            Use::Free => "free".into(),
        };
        self.fail(kind, format!("{action} of {what}"))
    }

    fn raise(&self, fault: &Fault) -> Step {
        match fault {
            Fault::NullDereference => self.fail(FailureKind::NullDereference, "null is dereferenced".into()),
            Fault::DivisionByZero => self.fail(FailureKind::DivisionByZero, "division by zero".into()),
            Fault::Assertion => self.fail(FailureKind::Assertion, "the assertion is false".into()),
            Fault::Throw(class) => {
                self.fail(FailureKind::Throw(class.clone()), format!("`{class}` is thrown and not caught"))
            }
        }
    }

    fn enter(&mut self, proc: ProcId, args: &[Expr], targets: &'r [Option<VarId>]) -> Step {
        let callee = &self.runner.program.procedures[proc];
        let base = self.words.len();
        if self.callers.len() >= self.runner.options.depth || base > STACK_SLOTS {
            return stop(Stop::Memory);
        }
        self.words.resize(base + callee.vars.len(), Word::default());
        for (param, arg) in callee.params.iter().zip(args) {
            self.words[base + param.index()] = self.evaluate(arg)?;
        }
        let span = self.call.span;
        let activation = self.call.activation.and_then(|caller| {
            let args: Vec<Value> = callee.params.iter().map(|p| self.words[base + p.index()].value).collect();
            let frame = if proc == self.call.proc { &[] } else { &self.words[self.call.base..base] };
            let caller_vars = frame.iter().map(|word| word.value).collect();
            self.tracer.begin(proc, Some(caller), span, &args, caller_vars, &self.heap)
        });
        self.check_precondition(proc, base)?;
        let call = Call { proc, base, next: 0, span, targets, activation };
        self.callers.push(std::mem::replace(&mut self.call, call));
        if callee.body.is_none() {
            return self.choose_results();
        }
        if self.runner.watchful && !self.relied_on_guess {
            self.watch_for_recurrence()?;
            self.watch_for_recurrent_set()?;
        }
        Ok(())
    }

    /// How many calls wait for the running one.
    pub fn depth(&self) -> usize {
        self.callers.len()
    }

    /// Returns from the running call; `false` if that was the entry's.
    fn leave(&mut self) -> Step<bool> {
        let done = self.call;
        let outs = &self.runner.program.procedures[done.proc].outs;
        let values = |machine: &Self| outs.iter().map(|&out| machine.get(out).value).collect();
        if let Some(index) = done.activation {
            self.tracer.end(index, values(self), &self.heap);
        }
        self.watcher.leave(self.depth());
        let Some(caller) = self.callers.pop() else {
            self.outs = Some(values(self));
            return Ok(false);
        };
        self.call = caller;
        for (out, target) in outs.iter().zip(done.targets) {
            if let Some(target) = target {
                self.receive(*target, self.words[done.base + out.index()])?;
            }
        }
        self.words.truncate(done.base);
        Ok(true)
    }

    fn snapshot(&mut self, before: usize) {
        if self.callers.is_empty() && self.points.contains(&before) {
            let vars = self.words.iter().map(|word| word.value).collect();
            let (heap, args, logicals) = (self.heap.clone(), self.args.to_vec(), self.logicals.clone());
            self.snapshots.push(Snapshot { before, heap, vars, args, logicals });
        }
    }

    pub fn get(&self, var: VarId) -> Word {
        self.words[self.call.base + var.index()]
    }

    pub fn set(&mut self, var: VarId, word: Word) {
        self.words[self.call.base + var.index()] = word;
    }

    /// Sets a variable to a field, an element or a result. That may be declared generic, and so hold a value
    /// of the input which the type that it has here does not.
    fn receive(&mut self, var: VarId, word: Word) -> Step {
        let domain = self.runner.program.procedures[self.call.proc].vars[var].domain;
        let is_real = word.guessed || word.value == 0 || domain.contains(word.value);
        if self.semantics != Semantics::Model && !is_real {
            return stop(Stop::Unreal(self.call.span));
        }
        self.set(var, word);
        Ok(())
    }

    /// Ends the run at the current statement.
    pub fn fail<T>(&self, kind: FailureKind, message: String) -> Step<T> {
        if self.relied_on_guess {
            return stop(Stop::Guessed(self.call.span));
        }
        let calls = [&self.call].into_iter().chain(self.callers.iter().rev());
        let mut stack: Vec<_> = calls.map(|call| StackFrame { proc: call.proc, span: call.span }).collect();
        let is_loop = |proc: ProcId| matches!(self.runner.program.procedures[proc].kind, ProcKind::Loop(_));
        stack.dedup_by(|outer, inner| {
            let is_part = is_loop(inner.proc);
            if is_part {
                inner.proc = outer.proc;
            }
            is_part
        });
        Err(Box::new(Outcome::Failed(Failure { kind, span: self.call.span, stack, message })))
    }
}
