//! The entry of a task: it starts the program as a JVM does, and claims only that no `assert` fails.

use super::repr::default_value;
use super::{Loader, MethodId, TypeId, statics};
use crate::front::Diagnostic;
use crate::ir::{
    BinOp, ClassKind, Contract, Decl, Domain, Expr, FileId, Formula, ProcId, ProcKind, Procedure, Span, Stmt,
    StmtKind, VarId,
};

/// The class whose methods make the choices of a task.
const VERIFIER: &str = "org.sosy_lab.sv_benchmarks.Verifier";

pub struct Launcher {
    class: TypeId,
    main: ProcId,
}

/// A contract that asks for nothing.
pub fn contract(ensures: Formula, span: Span) -> Contract {
    Contract {
        logicals: Default::default(),
        requires: Formula::emp(),
        ensures,
        exact: false,
        decreases: Vec::new(),
        ghosts: Vec::new(),
        within: None,
        span,
    }
}

/// The contract of a method that makes a choice: any value, but not null.
pub fn choice(result: VarId, decl: &Decl, span: Span) -> Contract {
    let mut ensures = Formula::emp();
    if decl.domain == Domain::Units {
        ensures.cases[0].pure.push(Expr::binary(BinOp::Eq, Expr::Var(result), Expr::Null).negated());
    }
    contract(ensures, span)
}

impl Loader {
    /// Whether this is a method of the task's `Verifier` whose name starts so.
    pub(super) fn is_of_verifier(&self, method: MethodId, prefix: &str) -> bool {
        let method = &self.methods[method];
        self.is_task && self.types[method.owner].qualified == VERIFIER && method.name.starts_with(prefix)
    }

    pub(super) fn start_task(&mut self) -> Result<Launcher, Diagnostic> {
        (self.program.strict, self.program.may_diverge) = (true, true);
        let file = FileId::new(0);
        if let Some(class) = self.top_level(file, "Main") {
            for method in self.types[class].methods.get("main").cloned().unwrap_or_default() {
                let signature = self.signature(method);
                if self.is_launchable(method, &signature) {
                    self.static_initialiser(class);
                    return Ok(Launcher { class, main: self.proc_id(method) });
                }
            }
        }
        Err(Diagnostic::of_file(
            &self.program.files[file].path,
            "a task starts at `Main.main(String[])`, which is not here",
        ))
    }

    /// Adds the entry. It makes the cells of the static fields, initialises `Main`, and calls its `main`.
    pub(super) fn finish_task(&mut self, Launcher { class, main }: Launcher) {
        // Annotations are comments to a task.
        for procedure in self.program.procedures.iter_mut().filter(|it| it.body.is_some()) {
            (procedure.contracts, procedure.unread) = (Vec::new(), Vec::new());
        }
        self.steps.clear();
        self.exceptions.signals.clear();
        self.program.procedures[main].is_derived = true;
        let Procedure { name, class: id, span, params, vars, .. } = self.program.procedures[main].clone();
        let mut entry = Procedure::new(name, id, ProcKind::Static, span);
        let args = entry.vars.push(vars[params[0]].clone());
        entry.params.push(args);
        entry.contracts.push(contract(Formula::emp(), span));

        let mut body = Vec::new();
        for (class, decl) in
            self.program.classes.iter_enumerated().filter(|it| it.1.kind == ClassKind::Static)
        {
            let target = entry.vars.push(statics::address(&self.program, class));
            body.push(StmtKind::New { target, class, fields: vec![default_value(decl.fields.raw[0].ty)] });
        }
        // When a class that has only literals is initialised makes no difference.
        let call = |callee, args| StmtKind::Call { callee, args, targets: Vec::new() };
        for (other, initialiser) in self.statics.initialisers.clone() {
            if other != class && !self.needs_initialising(other) {
                body.push(call(initialiser, Vec::new()));
            }
        }
        body.push(call(self.statics.initialisers[&class], Vec::new()));
        body.push(call(main, vec![Expr::Var(args)]));
        entry.body = Some(body.into_iter().map(|kind| Stmt { kind, span }).collect());
        self.program.procedures.push(entry);
    }
}
