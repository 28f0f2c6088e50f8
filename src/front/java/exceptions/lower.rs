//! Turns the failures of one body into jumps, as far as something takes them.

use std::collections::{BTreeMap, BTreeSet};

use super::variants::Flags;
use super::{Handler, Mark, Marks, Thrown};
use crate::front::java::body::ENABLED;
use crate::front::java::{Loader, TypeId};
use crate::ir::{BinOp, ClassId, Decl, Expr, Fault, ProcId, Procedure, Span, Stmt, StmtKind, Type, VarId};

/// The methods of an exception that the library calls to make text of it.
const CALLBACKS: [&str; 6] =
    ["getMessage", "getLocalizedMessage", "toString", "getCause", "printStackTrace", "getStackTrace"];

pub fn body(
    loader: &mut Loader,
    original: ProcId,
    procedure: &mut Procedure,
    flags: Flags,
    body: Vec<Stmt>,
) -> Vec<Stmt> {
    let marks = loader.exceptions.marks.get(&original).cloned().unwrap_or_default();
    let (handlers, caught, received) = Default::default();
    Lowering { loader, procedure, marks, flags, handlers, caught, received }.block(body)
}

struct Lowering<'a> {
    loader: &'a mut Loader,
    procedure: &'a mut Procedure,
    marks: Marks,
    flags: Flags,
    /// Those around the statement at hand. The one that is tried first comes last.
    handlers: Vec<Handler>,
    /// The classes that may get into the variable of each handler.
    caught: BTreeMap<VarId, BTreeSet<TypeId>>,
    /// The variable that takes a callee's flag for each class.
    received: BTreeMap<TypeId, VarId>,
}

fn placed(kinds: impl IntoIterator<Item = StmtKind>, span: Span) -> Vec<Stmt> {
    kinds.into_iter().map(|kind| Stmt { kind, span }).collect()
}

fn when(condition: Expr, then: Vec<Stmt>, span: Span) -> Stmt {
    Stmt { kind: StmtKind::If { condition, then, otherwise: Vec::new() }, span }
}

impl Lowering<'_> {
    fn block(&mut self, body: Vec<Stmt>) -> Vec<Stmt> {
        let (mut out, mut stmts) = (Vec::new(), body.into_iter());
        while let Some(Stmt { kind, span }) = stmts.next() {
            let kind = match kind {
                StmtKind::Block { label, body } => match self.marks.get(&label).cloned() {
                    Some(mark) => {
                        out.extend(self.marked(mark, body, &mut stmts, span));
                        continue;
                    }
                    None => StmtKind::Block { label, body: self.block(body) },
                },
                StmtKind::Loop { body } => StmtKind::Loop { body: self.block(body) },
                StmtKind::If { condition, then, otherwise } => {
                    StmtKind::If { condition, then: self.block(then), otherwise: self.block(otherwise) }
                }
                StmtKind::Fail(fault) => {
                    out.extend(self.fault(fault, span));
                    continue;
                }
                StmtKind::Call { callee, args, targets } => {
                    out.extend(self.call(callee, args, targets, span));
                    continue;
                }
                StmtKind::Load { ref object, class, .. }
                | StmtKind::Store { ref object, class, .. }
                | StmtKind::InstanceOf { ref object, of: class, .. } => {
                    out.extend(self.null_check(object, class, span));
                    kind
                }
                kind => kind,
            };
            out.push(Stmt { kind, span });
        }
        out
    }

    /// Lowers a block that has a mark, and takes from `rest` the `Fail` that belongs to it.
    fn marked(
        &mut self,
        mark: Mark,
        body: Vec<Stmt>,
        rest: &mut impl Iterator<Item = Stmt>,
        span: Span,
    ) -> Vec<Stmt> {
        match mark {
            // A `finally` that cannot swallow an exception changes nothing about one that ends the run.
            Mark::Try { is_transparent: true, .. } if !self.is_anything_handled() => self.block(body),
            Mark::Try { handlers, .. } => {
                let depth = self.handlers.len();
                self.handlers.extend(handlers.into_iter().rev());
                let body = self.block(body);
                self.handlers.truncate(depth);
                body
            }
            Mark::Throw { class, lenient } => {
                let mut out = self.block(if self.is_anything_handled() { body } else { lenient });
                if let Some(Stmt { kind: StmtKind::Fail(fault), span }) = rest.next() {
                    out.extend(self.throw(class, fault, span));
                }
                out
            }
            Mark::Rethrow(var) => {
                rest.next();
                self.rethrow(var, span)
            }
            Mark::ThrowCell { object, of, is_match } => {
                rest.next();
                let mut out = Vec::from_iter(self.null_check(&Expr::Var(object), of, span));
                for class in self.loader.cells_under(of) {
                    let (object, id) = (Expr::Var(object), self.loader.class_id(class));
                    out.push(Stmt {
                        kind: StmtKind::InstanceOf { target: is_match, object, of, class: id },
                        span,
                    });
                    out.push(when(Expr::Var(is_match), self.throw_class(class, span), span));
                }
                out.push(Stmt {
                    kind: StmtKind::Unsupported("an exception whose class is not at hand".into()),
                    span,
                });
                out
            }
            Mark::Inspect(var) => {
                let classes = self.caught.get(&var).cloned().unwrap_or_default();
                let mut above: Vec<TypeId> =
                    classes.into_iter().flat_map(|it| self.loader.superclasses(it)).collect();
                above.retain(|&class| !self.loader.is_library(class));
                let overrides = |&class: &TypeId| {
                    CALLBACKS.iter().any(|it| self.loader.types[class].methods.contains_key(*it))
                };
                let what = "the text of an exception whose class overrides a method of `Throwable`";
                if above.iter().any(overrides) {
                    placed([StmtKind::Unsupported(what.into())], span)
                } else {
                    Vec::new()
                }
            }
        }
    }

    /// Whether an exception here could be anything but a failure.
    fn is_anything_handled(&self) -> bool {
        self.loader.is_task || !self.handlers.is_empty() || !self.flags.is_empty()
    }

    fn handler_for(&mut self, class: TypeId) -> Option<Handler> {
        let lineage = self.loader.lineage(class);
        self.handlers.iter().rfind(|handler| handler.classes.iter().any(|it| lineage.contains(it))).cloned()
    }

    /// Whether a handler here, or one of a caller, may take the exception.
    fn is_taken(&mut self, class: Thrown) -> bool {
        self.flags.iter().any(|(escaping, _)| *escaping == class)
            || class.map_or(!self.handlers.is_empty(), |class| self.handler_for(class).is_some())
    }

    /// The test that an access makes by itself, spelt out where its exception is no failure.
    fn null_check(&mut self, object: &Expr, class: ClassId, span: Span) -> Option<Stmt> {
        let is_this = matches!(object, Expr::Var(var) if self.procedure.vars[*var].name == "this");
        if !self.is_anything_handled() || is_this || self.loader.program.is_static(Type::Ref(class)) {
            return None;
        }
        let thrown = self.loader.thrown_by(&Fault::NullDereference);
        if !self.loader.is_task && !self.is_taken(thrown) {
            return None;
        }
        let then = self.throw(thrown, Fault::NullDereference, span);
        Some(when(Expr::binary(BinOp::Same, object.clone(), Expr::Null), then, span))
    }

    fn fault(&mut self, fault: Fault, span: Span) -> Vec<Stmt> {
        let class = if self.is_anything_handled() { self.loader.thrown_by(&fault) } else { None };
        self.throw(class, fault, span)
    }

    fn throw_class(&mut self, class: TypeId, span: Span) -> Vec<Stmt> {
        let is_known = !self.loader.has_foreign_ancestor(class);
        self.throw(is_known.then_some(class), Fault::Throw(self.loader.types[class].name.clone()), span)
    }

    fn throw(&mut self, class: Thrown, fault: Fault, span: Span) -> Vec<Stmt> {
        let is_violation = self.loader.is_task && fault == Fault::Assertion;
        if is_violation || !self.is_taken(class) {
            return placed([self.uncaught(fault)], span);
        }
        let Some(class) = class else {
            return placed(
                [StmtKind::Unsupported("an exception whose superclasses are not at hand".into())],
                span,
            );
        };
        if fault == Fault::Assertion && !self.procedure.assumptions.iter().any(|it| it == ENABLED) {
            self.procedure.assumptions.push(ENABLED.into());
        }
        if let Some(Handler { label, var, .. }) = self.handler_for(class) {
            self.caught.entry(var).or_default().insert(class);
            return placed(
                [StmtKind::Assign { target: var, value: number(class) }, StmtKind::Break(label)],
                span,
            );
        }
        let flag = self.flags.iter().find(|it| it.0 == Some(class)).and_then(|it| it.1);
        let raise = flag.map(|target| StmtKind::Assign { target, value: Expr::Bool(true) });
        placed(raise.into_iter().chain([StmtKind::Return]), span)
    }

    /// A task claims nothing of a run that ends with an exception.
    fn uncaught(&self, fault: Fault) -> StmtKind {
        match fault {
            _ if !self.loader.is_task => StmtKind::Fail(fault),
            Fault::Assertion => StmtKind::Fail(fault),
            Fault::Throw(name) if name == "AssertionError" => {
                StmtKind::Unsupported("an `AssertionError` that no `assert` throws".into())
            }
            _ => StmtKind::Assume { condition: Expr::Bool(false), reason: None },
        }
    }

    fn rethrow(&mut self, var: VarId, span: Span) -> Vec<Stmt> {
        let mut classes = self.caught.get(&var).cloned().unwrap_or_default();
        // With no class, nothing leads here.
        let Some(last) = classes.pop_last() else { return placed([StmtKind::Fail(Fault::Assertion)], span) };
        let mut out = Vec::new();
        for class in classes {
            let is_it = Expr::binary(BinOp::Eq, Expr::Var(var), number(class));
            out.push(when(is_it, self.throw_class(class, span), span));
        }
        out.extend(self.throw_class(last, span));
        out
    }

    /// Calls the variant that hands over what is taken here, and throws that again.
    fn call(
        &mut self,
        callee: ProcId,
        args: Vec<Expr>,
        mut targets: Vec<Option<VarId>>,
        span: Span,
    ) -> Vec<Stmt> {
        let signalled = self.loader.exceptions.signalled[callee.index()].clone();
        let mut escaping =
            Vec::from_iter(self.loader.exceptions.raised.get(&callee).into_iter().flatten().copied());
        escaping.retain(|&class| signalled.contains(&class) || self.is_taken(class));
        let mut after = Vec::new();
        for &class in escaping.iter().flatten() {
            let flag = *self
                .received
                .entry(class)
                .or_insert_with(|| self.procedure.vars.push(Decl::new("$threw", Type::Bool)));
            targets.push(Some(flag));
            after.push(when(Expr::Var(flag), self.throw_class(class, span), span));
        }
        let call = StmtKind::Call { callee: self.loader.variant(callee, escaping), args, targets };
        after.insert(0, Stmt { kind: call, span });
        after
    }
}

fn number(class: TypeId) -> Expr {
    Expr::Int(class.index() as i64)
}
