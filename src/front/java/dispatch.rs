//! Calls whose callee depends on the class of the object.
//!
//! Such a call goes to a *dispatcher*, which tests the class of the cell and calls the method of that class. The
//! tests need the cell, and a formula that owns a cell names its exact class. So a dispatcher takes nothing for
//! granted about classes that are not at hand: no proof gets to it with an object of one.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::typing::Ty;
use super::{Loader, MethodId, TypeId};
use crate::ir::{
    BinOp, Decl, Expr, ProcId, ProcKind, Procedure, Span, Stmt, StmtKind, Type, VarId, walk_mut,
};

#[derive(Default)]
pub struct Dispatch {
    dispatchers: Vec<Dispatcher>,
    /// The methods with a body in a class that are called on some object, and may turn out to be overridden.
    called: Vec<MethodId>,
    /// The calls through `super`, which go to the very method that they name.
    direct: FxHashSet<(Span, ProcId)>,
}

struct Dispatcher {
    method: MethodId,
    proc: ProcId,
    /// The method that runs for each class so far; `None` where that is not sure.
    targets: BTreeMap<TypeId, Option<MethodId>>,
}

impl Dispatch {
    pub fn note_call(&mut self, method: MethodId) {
        if !self.called.contains(&method) {
            self.called.push(method);
        }
    }

    pub fn note_direct_call(&mut self, call: Span, callee: ProcId) {
        self.direct.insert((call, callee));
    }
}

impl Loader {
    /// Whether every call of the method goes to a dispatcher. That of any other does so only if it is overridden.
    pub(super) fn is_dispatched(&self, method: MethodId) -> bool {
        let (method, owner) = (&self.methods[method], &self.types[self.methods[method].owner]);
        let is_in_interface = owner.is_interface() && !method.node.has_modifier("private");
        owner.has_cells
            && method.kind == ProcKind::Instance
            && (is_in_interface || self.is_library(method.owner) || method.node.has_modifier("abstract"))
    }

    /// The dispatcher for calls of `method` that pass and get values of these types. They may be those that the type
    /// arguments of the receiver give, so an `Iterator<Node>` can hand out cells.
    pub(super) fn dispatcher(&mut self, method: MethodId, params: &[Ty], result: &Ty) -> ProcId {
        let declared = self.methods[method].clone();
        let class = self.class_id(declared.owner);
        let span = if self.is_library(declared.owner) { Span::NONE } else { declared.node.span };
        let mut procedure = Procedure::new(declared.name, Some(class), ProcKind::Instance, span);
        procedure.is_derived = true;
        procedure.is_dispatcher = true;
        procedure.params.push(procedure.vars.push(Decl::new("this", Type::Ref(class))));
        for (param, ty) in declared.params.iter().zip(params) {
            let repr = self.repr(ty);
            procedure.params.push(procedure.vars.push(self.decl(&param.name, &repr, param.written())));
        }
        if *result != Ty::Void {
            let repr = self.repr(result);
            procedure.outs.push(procedure.vars.push(self.decl("\\result", &repr, String::new())));
        }
        let mut known = self.dispatch.dispatchers.iter().filter(|it| it.method == method);
        if let Some(known) = known.find(|it| self.program.procedures[it.proc].vars == procedure.vars) {
            return known.proc;
        }
        let proc = self.program.procedures.push(procedure);
        self.dispatch.dispatchers.push(Dispatcher { method, proc, targets: BTreeMap::new() });
        if !self.is_library(declared.owner) {
            self.proc_id(method);
        }
        proc
    }

    /// Finds the method for each class that has become known, and queues its translation.
    pub(super) fn extend_dispatch(&mut self) {
        for method in std::mem::take(&mut self.dispatch.called) {
            let (owner, name) = (self.methods[method].owner, self.methods[method].name.clone());
            let mut is_overridden = self.is_overridden(owner, &name);
            for class in self.classes_under(owner).into_iter().filter(|&class| class != owner) {
                is_overridden |= self.implementation(class, method).is_some_and(|found| found != method);
            }
            if is_overridden {
                let signature = self.signature(method);
                self.dispatcher(method, &signature.params, &signature.result);
            } else {
                self.dispatch.called.push(method);
            }
        }
        for index in 0..self.dispatch.dispatchers.len() {
            let method = self.dispatch.dispatchers[index].method;
            for class in self.classes_under(self.methods[method].owner) {
                if self.dispatch.dispatchers[index].targets.contains_key(&class) {
                    continue;
                }
                let target = self.implementation(class, method);
                if let Some(target) = target.filter(|&it| !self.is_library(self.methods[it].owner)) {
                    self.proc_id(target);
                }
                self.dispatch.dispatchers[index].targets.insert(class, target);
            }
        }
    }

    /// The classes of the IR that can have objects, and are `owner` or below it.
    pub(super) fn classes_under(&mut self, owner: TypeId) -> Vec<TypeId> {
        let id = self.class_id(owner);
        let is_under = |class| self.program.admits(Type::Ref(id), class);
        let under = self.types.iter_enumerated().filter(|(_, decl)| decl.class.is_some_and(is_under));
        under.filter(|(_, decl)| !decl.is_abstract()).map(|(ty, _)| ty).collect()
    }

    /// Sends the calls of overridden methods to their dispatchers, and gives each dispatcher its body.
    pub(super) fn finish_dispatch(&mut self) {
        let dispatchers = std::mem::take(&mut self.dispatch.dispatchers);
        let mut overridden = BTreeMap::new();
        for dispatcher in dispatchers.iter().filter(|it| !self.is_dispatched(it.method)) {
            overridden.extend(self.methods[dispatcher.method].proc.map(|own| (own, dispatcher.proc)));
        }
        // The contract of a constructor is about an object of its own class, and not about a part of another.
        let is_specified = |it: &Procedure| it.kind == ProcKind::Constructor && it.written().next().is_some();
        let specified: Vec<bool> = self.program.procedures.iter().map(is_specified).collect();
        let mut redirect = |stmt: &mut Stmt| {
            let StmtKind::Call { callee, .. } = &mut stmt.kind else { return };
            if !self.dispatch.direct.contains(&(stmt.span, *callee)) {
                *callee = overridden.get(callee).copied().unwrap_or(*callee);
            } else if specified[callee.index()] {
                stmt.kind =
                    StmtKind::Unsupported("a call of a superclass's constructor that has a contract".into());
            }
        };
        for body in self.program.procedures.iter_mut().filter_map(|it| it.body.as_mut()) {
            walk_mut(body, &mut redirect);
        }
        self.exceptions.bodies_mut().for_each(|body| walk_mut(body, &mut redirect));
        for dispatcher in &dispatchers {
            self.program.procedures[dispatcher.proc].body = Some(self.dispatch_body(dispatcher));
        }
        self.dispatch.dispatchers = dispatchers;
    }

    fn dispatch_body(&mut self, dispatcher: &Dispatcher) -> Vec<Stmt> {
        let Dispatcher { method, proc, targets } = dispatcher;
        let (name, owner) = (self.methods[*method].name.clone(), self.methods[*method].owner);
        let span = self.program.procedures[*proc].span;
        let at = |kind| Stmt { kind, span };
        // An abstract method with a contract is an assumption, as every method without a body is.
        if let Some(own) =
            self.methods[*method].proc.filter(|&own| self.program.procedures[own].body.is_none())
        {
            return vec![at(self.forward(*proc, own))];
        }
        let classes = self.lowest_first(targets.keys().copied().collect());
        let is_match = self.program.procedures[*proc].vars.push(Decl::new("$is", Type::Bool));
        let mut body = Vec::new();
        for class in classes {
            // A `Stack` shares its class of cells with the lists, and cannot stand for one.
            let target =
                targets[&class].filter(|&target| self.returns_stack(*method) || !self.returns_stack(target));
            let call = match target.map(|target| (target, self.methods[target].proc)) {
                Some((_, Some(callee))) => Some(self.forward(*proc, callee)),
                Some((target, None)) => self.method_of_root(*proc, target, class),
                None => None,
            };
            let call = call.unwrap_or_else(|| {
                StmtKind::Unsupported(format!("a call of `{name}` on a `{}`", self.types[class].name))
            });
            let (of, class) = (self.class_id(owner), self.class_id(class));
            body.push(at(StmtKind::InstanceOf {
                target: is_match,
                object: Expr::Var(VarId::new(0)),
                of,
                class,
            }));
            let then = vec![at(call), at(StmtKind::Return)];
            body.push(at(StmtKind::If { condition: Expr::Var(is_match), then, otherwise: Vec::new() }));
        }
        body.push(at(StmtKind::Unsupported(format!(
            "a call of `{name}` on an object whose class is not at hand"
        ))));
        body
    }

    /// Puts each class before its superclass, whose test it would pass too.
    pub(super) fn lowest_first(&mut self, mut classes: Vec<TypeId>) -> Vec<TypeId> {
        classes.sort_by_cached_key(|&class| std::cmp::Reverse(self.superclasses(class).len()));
        classes
    }

    /// What a dispatcher does for an object of `class`, whose method is that of `Object` itself.
    fn method_of_root(&mut self, dispatcher: ProcId, method: MethodId, class: TypeId) -> Option<StmtKind> {
        let is_lambda = self.types[class].local.as_ref().is_some_and(|it| it.lambda.is_some());
        if !self.is_root(self.methods[method].owner) || is_lambda {
            return None;
        }
        let Procedure { params, outs, vars, .. } = &self.program.procedures[dispatcher];
        let value = match (self.methods[method].name.as_str(), &params[..]) {
            ("equals", &[this, other]) if vars[other].ty.is_ref() => {
                Expr::binary(BinOp::Same, Expr::Var(this), Expr::Var(other))
            }
            // Only `==` between two such results reads the number.
            ("getClass", _) => Expr::Int(class.index() as i64 + 1),
            _ => return None,
        };
        Some(StmtKind::Assign { target: *outs.first()?, value })
    }

    fn returns_stack(&mut self, method: MethodId) -> bool {
        let signature = self.signature(method);
        self.is_named(&signature.result, "java.util.Stack")
    }

    /// The call with which a dispatcher hands its parameters on.
    fn forward(&mut self, dispatcher: ProcId, callee: ProcId) -> StmtKind {
        let [from, to] = [dispatcher, callee].map(|proc| &self.program.procedures[proc]);
        let decls = |it: &Procedure| -> Vec<Decl> {
            it.params.iter().skip(1).chain(&it.outs).map(|&var| it.vars[var].clone()).collect()
        };
        let pairs: Vec<(Decl, Decl)> = decls(from).into_iter().zip(decls(to)).collect();
        // A type parameter that stands for several classes is wider than its argument.
        let is_wider =
            |(given, own): &(Decl, Decl)| own.ty != given.ty && self.program.accepts(own.ty, given.ty);
        if !pairs.iter().all(|pair| self.program.accepts(pair.0.ty, pair.1.ty) || is_wider(pair)) {
            return StmtKind::Unsupported(format!(
                "a call of `{}` that takes a cell for a generic value",
                to.name
            ));
        }
        // The JVM would test the class of such an argument.
        let params = &pairs[..from.params.len() - 1];
        if params.iter().any(|(given, own)| !self.program.accepts(own.ty, given.ty)) {
            return StmtKind::Unsupported(format!("a call of `{}` through a generic supertype", to.name));
        }
        let is_narrowed =
            params.iter().any(|(given, own)| given.written != own.written && own.ty == Type::Opaque)
                || pairs.iter().any(is_wider);
        let args = from.params.iter().map(|&param| Expr::Var(param)).collect();
        let call = StmtKind::Call { callee, args, targets: from.outs.iter().copied().map(Some).collect() };
        let assumptions = &mut self.program.procedures[dispatcher].assumptions;
        if is_narrowed && assumptions.is_empty() {
            assumptions.push(super::body::WELL_TYPED.into());
        }
        call
    }
}
