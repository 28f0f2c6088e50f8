//! What the text of a method tells about the contract that it needs.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::ir::{ClassId, Expr, ProcId, Program, Span, Stmt, StmtKind, VarId, closure, walk};
use crate::tables::Field;

/// A construct outside the subset, and its place.
pub type Construct = (String, Span);

/// A variable of some procedure.
type Local = (ProcId, VarId);

/// What a method and its callees do.
#[derive(Default)]
pub struct Usage {
    pub loaded: BTreeSet<Field>,
    pub stored: BTreeSet<Field>,
    pub allocated: BTreeSet<ClassId>,
    /// The integers in conditions.
    pub constants: BTreeSet<i64>,
    /// Whether there is a loop or recursion.
    pub repeats: bool,
    pub is_recursive: bool,
    /// The first construct outside the subset.
    pub unsupported: Option<Construct>,
    /// The variables that each one is copied to.
    flows: FxHashMap<Local, Vec<Local>>,
    dereferenced: BTreeSet<Local>,
    /// The variables that are put into a field or returned by the method.
    kept: BTreeSet<Local>,
}

impl Usage {
    pub fn of(program: &Program, method: ProcId) -> Usage {
        let mut usage = Usage::default();
        for proc in program.reachable(method) {
            let callees = |proc: ProcId| program.procedures[proc].callees();
            let calls_itself = || closure(callees(proc), callees).contains(&proc);
            usage.is_recursive |= proc == method && calls_itself();
            usage.repeats = usage.repeats || calls_itself();
            usage.unsupported = usage.unsupported.or_else(|| program.procedures[proc].first_unsupported());
            walk(program.procedures[proc].stmts(), &mut |stmt| usage.add(program, proc, stmt));
        }
        usage.kept.extend(program.procedures[method].outs.iter().map(|&out| (method, out)));
        usage
    }

    fn add(&mut self, program: &Program, proc: ProcId, stmt: &Stmt) {
        let local = |expr: &Expr| if let Expr::Var(var) = expr { Some((proc, *var)) } else { None };
        match &stmt.kind {
            StmtKind::Assign { target, value } => self.flow(local(value), Some((proc, *target))),
            StmtKind::Load { object, class, field, .. } => {
                self.loaded.insert((*class, *field));
                self.dereferenced.extend(local(object));
            }
            StmtKind::InstanceOf { object, .. } => self.dereferenced.extend(local(object)),
            StmtKind::Store { object, class, field, value } => {
                self.stored.insert((*class, *field));
                self.dereferenced.extend(local(object));
                self.kept.extend(local(value));
                // What goes into an array or collection is likely to be taken out and used.
                if value.has_contents() {
                    value.visit(&mut |part| self.dereferenced.extend(local(part)));
                }
            }
            StmtKind::Free { object, .. } => self.dereferenced.extend(local(object)),
            StmtKind::New { class, fields, .. } => {
                self.allocated.insert(*class);
                self.kept.extend(fields.iter().filter_map(local));
            }
            StmtKind::Call { callee, args, targets } => {
                let procedure = &program.procedures[*callee];
                for (arg, &param) in args.iter().zip(&procedure.params) {
                    self.flow(local(arg), Some((*callee, param)));
                    self.dereferenced.extend(local(arg).filter(|_| procedure.written().next().is_some()));
                }
                for (&out, target) in procedure.outs.iter().zip(targets) {
                    self.flow(Some((*callee, out)), target.map(|target| (proc, target)));
                }
            }
            StmtKind::If { condition, .. } => condition.visit(&mut |part| {
                self.constants.extend(part.evaluate(&|_| None));
            }),
            _ => {}
        }
    }

    fn flow(&mut self, from: Option<Local>, to: Option<Local>) {
        if let Some((from, to)) = from.zip(to) {
            self.flows.entry(from).or_default().push(to);
        }
    }

    pub fn accesses(&self, field: Field) -> bool {
        self.loaded.contains(&field) || self.stored.contains(&field)
    }

    /// The classes that the method takes, gives or allocates, and those that their fields and elements lead to.
    pub fn classes(&self, program: &Program, method: ProcId) -> Vec<ClassId> {
        let own = signature_classes(program, method).into_iter().chain(self.allocated.iter().copied());
        closure(own, |class| program.classes[class].fields.iter().filter_map(|it| it.ty.referent()).collect())
    }

    /// Whether the cells at a parameter matter: the method uses them, or links them into what it builds.
    pub fn needs(&self, method: ProcId, param: VarId) -> bool {
        let copies = closure([(method, param)], |local| self.flows.get(&local).cloned().unwrap_or_default());
        let builds = !self.stored.is_empty();
        copies.iter().any(|copy| self.dereferenced.contains(copy) || builds && self.kept.contains(copy))
    }
}

/// The classes of a class's fields, and those of their fields, and so on.
fn below(program: &Program, class: ClassId) -> Vec<ClassId> {
    let next = |class: ClassId| -> Vec<ClassId> {
        program.classes[class].fields.iter().filter_map(|field| field.ty.class()).collect()
    };
    closure(next(class), next)
}

/// Whether the fields of an object can lead to another object of its class.
pub fn is_linked(program: &Program, class: ClassId) -> bool {
    below(program, class).contains(&class)
}

/// The linked classes among these and those that their fields lead to.
pub fn linked_from(program: &Program, classes: impl IntoIterator<Item = ClassId>) -> BTreeSet<ClassId> {
    let reached = classes.into_iter().flat_map(|class| below(program, class));
    reached.collect::<BTreeSet<_>>().into_iter().filter(|&class| is_linked(program, class)).collect()
}

/// The classes of `this`, the parameters and the result.
pub fn signature_classes(program: &Program, method: ProcId) -> Vec<ClassId> {
    let procedure = &program.procedures[method];
    procedure.params.iter().chain(&procedure.outs).filter_map(|&var| procedure.vars[var].ty.class()).collect()
}

/// The fields of a class that hold another object of that class.
pub fn links(program: &Program, class: ClassId) -> impl Iterator<Item = Field> {
    let fields = program.classes[class].fields.iter_enumerated();
    fields.filter(move |(_, decl)| decl.ty.class() == Some(class)).map(move |(field, _)| (class, field))
}

/// A construct outside the subset that every run which does not fail reaches.
pub fn unavoidable(program: &Program, method: ProcId) -> Option<Construct> {
    /// How many calls deep the search looks.
    const DEPTH: usize = 2;

    fn first(program: &Program, stmts: &[Stmt], depth: usize) -> Option<Construct> {
        for stmt in stmts {
            let found = match &stmt.kind {
                StmtKind::Unsupported(what) => Some((what.clone(), stmt.span)),
                StmtKind::Block { body, .. } => first(program, body, depth),
                StmtKind::If { then, otherwise, .. } => {
                    first(program, then, depth).filter(|_| first(program, otherwise, depth).is_some())
                }
                StmtKind::Call { callee, .. } if depth < DEPTH => {
                    let callee = &program.procedures[*callee];
                    let is_run = callee.written().next().is_none();
                    is_run.then(|| first(program, callee.stmts(), depth + 1)).flatten()
                }
                _ => None,
            };
            let mut may_leave = false;
            walk(std::slice::from_ref(stmt), &mut |inner| {
                may_leave |= matches!(inner.kind, StmtKind::Return | StmtKind::Break(_));
            });
            if found.is_some() || may_leave {
                return found;
            }
        }
        None
    }
    first(program, program.procedures[method].stmts(), 0)
}
