//! Runs that never end, because a state recurs.
//!
//! Suppose that a procedure is entered again while an earlier call of it is still open, and that both calls see the
//! same [influential](super::influence) arguments and cells, up to their addresses. Then the second call does what
//! the first has done so far, and so enters the procedure a third time, and so on.
//!
//! As in Brent's algorithm, one earlier state is kept, and for twice as many calls each time.

use rustc_hash::FxHashMap;

use super::influence::Influence;
use super::machine::{Machine, Step};
use super::{FailureKind, Value, references};
use crate::ir::{Decl, ProcId, ProcKind, Type, print, words};

/// How many values may be read for comparisons: at first, and for each step of the run.
const FIRST_CREDIT: u64 = 200;
const CREDIT_PER_STEP: u64 = 2;

/// The most cells that a message shows, and the most elements of each array.
const SHOWN_CELLS: usize = 4;
const SHOWN_ELEMENTS: usize = 8;

/// The state in which a call that is still open began.
struct Earlier {
    proc: ProcId,
    /// How many calls were waiting then.
    depth: usize,
    values: Vec<Value>,
}

#[derive(Default)]
pub struct Watcher {
    earlier: Option<Earlier>,
    /// The calls of loops and recursive procedures so far.
    calls: u64,
    /// The values that have been read.
    spent: u64,
    /// How often a state has been checked against a recurrent set.
    pub checks: usize,
}

impl Watcher {
    pub fn forget(&mut self) {
        self.earlier = None;
    }

    /// Notes that a call returns, for which `depth` others were waiting.
    pub fn leave(&mut self, depth: usize) {
        self.earlier.take_if(|earlier| earlier.depth == depth);
    }
}

/// What a call can see. References are numbered in the order in which they are met, with 0 for null.
#[derive(Default)]
struct View {
    /// The arguments, then the status and the fields of each cell.
    values: Vec<Value>,
    addresses: Vec<Value>,
    numbers: FxHashMap<Value, Value>,
}

impl View {
    fn push(&mut self, ty: Type, value: Value) {
        // The cells in a collection may change while its word stays the same.
        if let Some(class) = ty.referent().filter(|_| !ty.is_ref()) {
            let elements = references(ty, value);
            self.values.push(elements.len() as Value);
            return elements.into_iter().for_each(|element| self.push(Type::Ref(class), element));
        }
        if !ty.is_ref() || value == 0 {
            return self.values.push(value);
        }
        let number = *self.numbers.entry(value).or_insert(self.addresses.len() as Value + 1);
        if number > self.addresses.len() as Value {
            self.addresses.push(value);
        }
        self.values.push(number);
    }
}

impl Machine<'_> {
    /// Ends the run if the call that has just begun is in the same state as the one that is kept.
    pub fn watch_for_recurrence(&mut self) -> Step {
        let proc = self.call.proc;
        let Some(influence) = self.runner.influence(proc) else { return Ok(()) };
        self.watcher.calls += 1;
        let has_credit = self.watcher.spent <= FIRST_CREDIT + CREDIT_PER_STEP * self.steps;
        let is_usable = has_credit && influence.params.iter().all(|&param| !self.get(param).guessed);
        if let Some(earlier) = &self.watcher.earlier
            && earlier.proc == proc
            && is_usable
        {
            let view = self.view(influence, Some(&earlier.values));
            if view.values == earlier.values {
                return self.fail_as_endless(&self.describe(influence, &view));
            }
            self.watcher.spent += view.values.len() as u64;
        }
        if self.watcher.calls.is_power_of_two() {
            self.watcher.forget();
        }
        if self.watcher.earlier.is_none() && is_usable {
            let values = self.view(influence, None).values;
            self.watcher.spent += values.len() as u64;
            self.watcher.earlier = Some(Earlier { proc, depth: self.depth(), values });
        }
        Ok(())
    }

    /// Ends the run at the head of the running procedure.
    pub fn fail_as_endless(&mut self, evidence: &str) -> Step {
        let procedure = &self.runner.program.procedures[self.call.proc];
        self.call.span = procedure.span;
        let message = match procedure.kind {
            ProcKind::Loop(_) => format!("the loop never ends: {evidence}"),
            _ => format!("the recursion of `{}` never ends: {evidence}", procedure.name),
        };
        self.fail(FailureKind::Endless, message)
    }

    /// What the running call can see. It is cut short after the first cell at which it differs from `expected`.
    fn view(&self, influence: &Influence, expected: Option<&[Value]>) -> View {
        let program = self.runner.program;
        let mut view = View::default();
        for &param in &influence.params {
            view.push(program.procedures[self.call.proc].vars[param].ty, self.get(param).value);
        }
        let mut done = 0;
        let mut compared = 0;
        while let Some(cell) = view.addresses.get(done).and_then(|&address| self.heap.get(address)) {
            let latest = compared..view.values.len();
            compared = latest.end;
            view.values.extend([cell.class.index() as Value, cell.status as Value]);
            if expected.is_some_and(|all| all.get(latest.clone()) != view.values.get(latest)) {
                break;
            }
            for (field, decl) in program.classes[cell.class].fields.iter_enumerated() {
                if influence.has_field(cell.class, field) {
                    view.push(decl.ty, cell.fields[field]);
                }
            }
            done += 1;
        }
        view
    }

    fn describe(&self, influence: &Influence, view: &View) -> String {
        let program = self.runner.program;
        let procedure = &program.procedures[self.call.proc];
        let names = print::variables(procedure);
        let mut parts = Vec::new();
        let mut others = Vec::new();
        for &param in &procedure.params {
            let decl = &names[param];
            if influence.params.contains(&param) {
                parts.push(format!("{} = {}", decl.name, shown(decl, self.get(param).value)));
            } else if !procedure.vars[param].name.starts_with('$') {
                others.push(format!("`{}`", decl.name));
            }
        }
        for &address in view.addresses.iter().take(SHOWN_CELLS) {
            let Some(cell) = self.heap.get(address) else { continue };
            let class = &program.classes[cell.class];
            let mut fields = Vec::new();
            for (field, decl) in class.fields.iter_enumerated() {
                if influence.has_field(cell.class, field) {
                    fields.push(format!("{}: {}", decl.name, shown(decl, cell.fields[field])));
                }
            }
            if !fields.is_empty() {
                parts.push(format!("#{address} |-> {}{{{}}}", class.name, fields.join(", ")));
            }
        }
        if view.addresses.len() > SHOWN_CELLS {
            parts.push(format!("... ({} objects in all)", view.addresses.len()));
        }
        if parts.is_empty() {
            return "it repeats itself whatever the state is".into();
        }
        let state = format!("the state {} recurs", parts.join(", "));
        if others.is_empty() {
            state
        } else {
            format!("{state}, and no branch depends on {}", others.join(" or "))
        }
    }
}

fn shown(decl: &Decl, value: Value) -> String {
    match decl.ty {
        Type::Ref(_) | Type::Opaque if value == 0 => "null".into(),
        Type::Ref(_) => format!("#{value}"),
        Type::Bool => (value != 0).to_string(),
        Type::Collection(of) => {
            let (element, all) = (Decl::new("", of.element.ty()), words::elements(value).unwrap_or_default());
            let mut parts: Vec<_> = all.iter().take(SHOWN_ELEMENTS).map(|&it| shown(&element, it)).collect();
            parts.extend((all.len() > SHOWN_ELEMENTS).then(|| "...".into()));
            format!("[{}]", parts.join(", "))
        }
        _ => value.to_string(),
    }
}
