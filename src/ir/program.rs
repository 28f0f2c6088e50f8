//! Programs and procedures.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::{
    Class, ClassId, Contract, Decl, Domain, Expr, FieldId, FileId, Lemma, PredId, Predicate, ProcId,
    SourceFile, Span, Stmt, StmtKind, Type, VarId, walk, walk_mut,
};
use crate::system::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcKind {
    Static,
    /// Its first parameter is `this`. Calls check that it is not null, and written preconditions say so.
    Instance,
    /// Its first parameter is `this`, a cell that the caller has just allocated.
    Constructor,
    /// A loop of the given method, which is never itself a loop.
    Loop(ProcId),
}

/// How the name of an out starts that is true if its procedure ended by throwing. The exception's class follows.
pub const THREW: &str = "\\threw_";

/// A clause of a specification that has no meaning here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnreadClause {
    pub span: Span,
    /// A sentence that quotes the clause and says why it is not read.
    pub message: String,
    /// What to write in its place.
    pub advice: String,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    /// The bare name as written. A loop has its method's.
    pub name: String,
    pub class: Option<ClassId>,
    pub kind: ProcKind,
    pub vars: IndexVec<VarId, Decl>,
    pub params: Vec<VarId>,
    /// The variables whose final values go back to the caller: `\result`, then by-reference parameters or
    /// what a loop assigns. None is a parameter: the body first copies such an `x` into an `x'`.
    pub outs: Vec<VarId>,
    /// `None` if there is only a contract, which is then an assumption. Variables other than parameters
    /// start as 0, `false` or `null`.
    pub body: Option<Vec<Stmt>>,
    pub contracts: Vec<Contract>,
    /// A written ranking function over the parameters, for each contract that has none of its own.
    pub decreases: Vec<Expr>,
    /// Its clauses that were not read. With any, it is an entry of which nothing is proved or refuted.
    pub unread: Vec<UnreadClause>,
    /// What the translation of this procedure takes for granted, listed with every verdict that reaches it.
    pub assumptions: Vec<String>,
    /// Whether the front end made it up, as it does to dispatch a call. It gets no verdict of its own.
    pub is_derived: bool,
    /// Whether it only hands a call on to the method of its object's class.
    pub is_dispatcher: bool,
    /// The whole declaration, or the whole loop.
    pub span: Span,
}

impl Procedure {
    /// One with no variable, body or contract.
    pub fn new(name: String, class: Option<ClassId>, kind: ProcKind, span: Span) -> Procedure {
        Procedure {
            name,
            class,
            kind,
            vars: IndexVec::new(),
            params: Vec::new(),
            outs: Vec::new(),
            body: None,
            contracts: Vec::new(),
            decreases: Vec::new(),
            unread: Vec::new(),
            assumptions: Vec::new(),
            is_derived: false,
            is_dispatcher: false,
            span,
        }
    }

    /// The class of the exception that this out says was thrown, if it is such a flag.
    pub fn exception_of(&self, out: VarId) -> Option<&str> {
        self.vars[out].name.strip_prefix(THREW)
    }

    /// The contracts that hold for every caller, as opposed to steps of one entry's proof.
    pub fn written(&self) -> impl Iterator<Item = &Contract> {
        self.contracts.iter().filter(|contract| contract.within.is_none())
    }

    /// The ranking function that counts for one of its contracts. It is empty if there is none.
    pub fn ranking<'a>(&'a self, contract: &'a Contract) -> &'a [Expr] {
        if contract.decreases.is_empty() { &self.decreases } else { &contract.decreases }
    }

    /// Whether it gets a verdict.
    pub fn is_entry(&self) -> bool {
        let is_specified = self.written().next().is_some() || !self.unread.is_empty();
        !matches!(self.kind, ProcKind::Loop(_)) && !self.is_derived && self.body.is_some() && is_specified
    }

    /// The parameter `this` of an instance method, or of a loop that uses it. No contract has to say that it is
    /// not null.
    pub fn receiver(&self) -> Option<VarId> {
        let first = *self.params.first()?;
        match self.kind {
            ProcKind::Instance => Some(first),
            ProcKind::Loop(_) if self.vars[first].name == "this" => Some(first),
            _ => None,
        }
    }

    /// For a `main` that a launcher can start, that its parameter is not null.
    pub fn launch_condition(&self) -> Option<Expr> {
        let &[param] = &self.params[..] else { return None };
        if self.kind != ProcKind::Static || self.vars[param].domain != Domain::Arguments {
            return None;
        }
        Some(Expr::equal(self.vars[param].ty, Expr::Var(param), Expr::Null).negated())
    }

    /// The statements of the outermost block; none if there is no body.
    pub fn stmts(&self) -> &[Stmt] {
        self.body.as_deref().unwrap_or_default()
    }

    /// Its first construct outside the subset. The end of a dispatcher is none, since no object of a class at hand gets
    /// there, unless there is no such class.
    pub fn first_unsupported(&self) -> Option<(String, Span)> {
        let code = match self.stmts() {
            [cases @ .., _] if self.is_dispatcher && !cases.is_empty() => cases,
            all => all,
        };
        let mut found = None;
        walk(code, &mut |stmt| {
            if let StmtKind::Unsupported(what) = &stmt.kind {
                found.get_or_insert_with(|| (what.clone(), stmt.span));
            }
        });
        found
    }

    /// The procedures that it calls directly, each once.
    pub fn callees(&self) -> Vec<ProcId> {
        let mut found = Vec::new();
        walk(self.stmts(), &mut |stmt| match stmt.kind {
            StmtKind::Call { callee, .. } if !found.contains(&callee) => found.push(callee),
            _ => {}
        });
        found
    }
}

/// One source file with everything that it refers to.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The first is the file that was asked for.
    pub files: IndexVec<FileId, SourceFile>,
    pub classes: IndexVec<ClassId, Class>,
    pub predicates: IndexVec<PredId, Predicate>,
    pub lemmas: Vec<Lemma>,
    pub procedures: IndexVec<ProcId, Procedure>,
    /// What the user should know about the sources, though they could be read.
    pub warnings: Vec<(Span, String)>,
    /// The bodies as a JVM runs them, where they differ from their models. See [`Program::set_body`].
    pub exact: BTreeMap<ProcId, Vec<Stmt>>,
    /// Whether integers wrap, in proofs and in runs alike. Runs then have to end, unless `may_diverge`.
    pub strict: bool,
    /// Whether the claim is only about assertions, as in a task of SV-COMP.
    pub may_diverge: bool,
}

impl Program {
    /// Whether a run that never ends is a failure.
    pub fn must_end(&self) -> bool {
        self.strict && !self.may_diverge
    }

    /// Gives `proc` a body that may hold machine operations. Runs and proofs get it as it is. All else gets its
    /// model, which has the same statements with mathematical operators.
    pub fn set_body(&mut self, proc: ProcId, exact: Vec<Stmt>) {
        let mut model = exact.clone();
        walk_mut(&mut model, &mut |stmt| {
            for expr in stmt.kind.code_mut() {
                *expr = expr.model();
            }
        });
        if model == exact {
            self.exact.remove(&proc);
        } else {
            self.exact.insert(proc, exact);
        }
        self.procedures[proc].body = Some(model);
    }

    /// Calls [`Program::set_body`] with each body. It is the last step of a front end that has machine operations.
    pub fn make_models(&mut self) {
        for proc in self.procedures.indices() {
            if let Some(exact) = self.procedures[proc].body.take() {
                self.set_body(proc, exact);
            }
        }
    }

    /// The statements of `proc`, with the width of each operation on integers.
    pub fn exact_body(&self, proc: ProcId) -> &[Stmt] {
        self.exact.get(&proc).map_or(self.procedures[proc].stmts(), Vec::as_slice)
    }

    /// `from` and every procedure that it may call, directly or not.
    pub fn reachable(&self, from: ProcId) -> Vec<ProcId> {
        closure([from], |proc| self.procedures[proc].callees())
    }

    /// The procedures that `proc` may call and that may call it, directly or not. There is none unless it recurs.
    pub fn cycle(&self, proc: ProcId) -> Vec<ProcId> {
        let mut callers: BTreeMap<ProcId, Vec<ProcId>> = BTreeMap::new();
        for caller in self.reachable(proc) {
            for callee in self.procedures[caller].callees() {
                callers.entry(callee).or_default().push(caller);
            }
        }
        let callers_of = |callee| callers.get(&callee).cloned().unwrap_or_default();
        closure(callers_of(proc), callers_of)
    }

    /// Whether a call of `proc` may get to a statement of which `test` holds, or to code that is not known.
    fn may_reach(&self, proc: ProcId, test: impl Fn(&Procedure, &StmtKind) -> bool) -> bool {
        self.reachable(proc).into_iter().any(|proc| {
            let mut found = self.procedures[proc].body.is_none();
            walk(self.procedures[proc].stmts(), &mut |stmt| {
                found |=
                    test(&self.procedures[proc], &stmt.kind) || matches!(stmt.kind, StmtKind::Unsupported(_));
            });
            found
        })
    }

    /// Whether a call of `proc` may get to an operation that can overflow.
    pub fn may_overflow(&self, proc: ProcId) -> bool {
        let mut found = false;
        for proc in self.reachable(proc) {
            walk(self.exact_body(proc), &mut |stmt| {
                for expr in stmt.kind.exprs() {
                    expr.visit(&mut |part| {
                        found |= matches!(part, Expr::Machine(it) if it.op.may_overflow())
                    });
                }
            });
        }
        found
    }

    /// The first statement that makes or reads an array, in `proc` or in code that it may call.
    pub fn first_use_of_array(&self, proc: ProcId) -> Option<Span> {
        let mut found = None;
        for proc in self.reachable(proc) {
            walk(self.procedures[proc].stmts(), &mut |stmt| {
                if let StmtKind::New { class, .. } | StmtKind::Load { class, .. } = stmt.kind
                    && self.classes[class].array().is_some()
                {
                    found.get_or_insert(stmt.span);
                }
            });
        }
        found
    }

    /// Whether a call of `proc` may make a cell.
    pub fn may_allocate(&self, proc: ProcId) -> bool {
        self.may_reach(proc, |_, kind| matches!(kind, StmtKind::New { .. }))
    }

    /// Whether a call of `proc` may make an opaque value that was not there before, such as a string.
    pub fn may_make_opaque(&self, proc: ProcId) -> bool {
        self.may_reach(proc, |procedure, kind| {
            matches!(kind, StmtKind::Havoc { target, .. } if procedure.vars[*target].ty == Type::Opaque)
        })
    }

    /// Whether a call of `proc` may take something for granted that a run does not check.
    pub fn may_assume(&self, proc: ProcId) -> bool {
        self.may_reach(proc, |_, kind| matches!(kind, StmtKind::Assume { reason: Some(_), .. }))
    }

    /// The given predicates and all that their definitions use.
    pub fn predicates_under(&self, from: impl IntoIterator<Item = PredId>) -> Vec<PredId> {
        closure(from, |pred| self.predicates[pred].body.predicates().collect())
    }

    /// The fields that the definitions of these predicates name, or those that they use.
    pub fn fields_under(&self, from: impl IntoIterator<Item = PredId>) -> BTreeSet<(ClassId, FieldId)> {
        let named =
            self.predicates_under(from).into_iter().flat_map(|pred| self.predicates[pred].body.fields());
        named.flat_map(|(class, field)| [(class, field), self.declared(class, field)]).collect()
    }

    /// Whether a call of `proc` may write or free a cell that is tagged with this class.
    pub fn may_change(&self, proc: ProcId, tag: ClassId) -> bool {
        self.may_reach(proc, |_, kind| {
            matches!(kind, StmtKind::Store { class, .. } | StmtKind::Free { class, .. } if self.admits(Type::Ref(*class), tag))
        })
    }

    /// Whether no call of `proc` can write, allocate or free a cell.
    pub fn is_read_only(&self, proc: ProcId) -> bool {
        use StmtKind::{Free, New, Store};
        !self.may_reach(proc, |_, kind| matches!(kind, Store { .. } | New { .. } | Free { .. }))
    }
}

/// Everything that `next` leads to from `from`, breadth first and each once.
pub fn closure<T: Copy + Eq + std::hash::Hash>(
    from: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut found: Vec<T> = from.into_iter().filter(|item| seen.insert(*item)).collect();
    let mut done = 0;
    while let Some(&item) = found.get(done) {
        limits::poll();
        found.extend(next(item).into_iter().filter(|item| seen.insert(*item)));
        done += 1;
    }
    found
}
