//! Withholds the verdict on what has lost a clause.
//!
//! A method with an unread clause keeps none of its contracts, since one that has lost a `requires` could be
//! refuted wrongly and one that has lost an `ensures` proved wrongly. It is an entry that is `unknown`, and its
//! callers go by its body, as if it had no annotation.

use rustc_hash::FxHashMap;

use super::annotations::Dropped;
use super::declarations::{Method, is_type_declaration, members};
use super::syntax::Syntax;
use super::{Loader, TypeId};
use crate::front::spec::Gap;
use crate::front::spec::ast::{Place, Role};
use crate::ir::{
    Expr, Fault, FileId, Formula, PredId, ProcId, ProcKind, Span, Stmt, StmtKind, UnreadClause, walk,
    walk_mut,
};

/// How many characters of a clause are quoted.
const QUOTED: usize = 80;

/// The unread clauses of a class that are part of its methods' contracts.
#[derive(Clone, Default)]
struct Shared {
    /// Its invariants, and the modifiers of its fields.
    of_objects: Vec<UnreadClause>,
    /// The static ones, and its own modifiers.
    of_class: Vec<UnreadClause>,
}

impl Loader {
    /// Records that the checker found no meaning for the clause at `at`.
    pub(super) fn leave_unread(&mut self, file: FileId, at: Place, role: Role, gap: Gap) {
        self.units[file].annotations.drop_clause(Dropped { at, role, gap });
    }

    pub(super) fn unread_clause(&self, file: FileId, dropped: &Dropped) -> UnreadClause {
        let written = dropped.at.of(&self.program.files[file].text);
        let words = written.split_whitespace().filter(|word| !["@", "//@"].contains(word));
        let mut quoted = words.collect::<Vec<_>>().join(" ");
        if let Some((end, _)) = quoted.char_indices().nth(QUOTED) {
            quoted.replace_range(end.., "...");
        }
        UnreadClause {
            span: self.span(file, dropped.at),
            message: format!("`{quoted}` is not read: {}", dropped.gap.cause),
            advice: dropped.gap.advice.clone(),
        }
    }

    /// Gives every unread clause its warning. Advice that no entry will show comes with it.
    pub(super) fn warn_of_unread(&mut self) {
        for (file, unit) in self.units.iter_enumerated() {
            for dropped in unit.annotations.dropped_before(0..usize::MAX) {
                let UnreadClause { span, message, advice } = self.unread_clause(file, dropped);
                let warning =
                    if dropped.role == Role::Remark { format!("{message}. {advice}") } else { message };
                self.program.warnings.push((span, warning));
            }
        }
        self.program.warnings.sort();
        self.program.warnings.dedup();
    }

    /// Takes the contracts from each method that has an unread clause. Loops must not be procedures yet.
    pub(super) fn withhold_verdicts(&mut self) {
        let mut shared = FxHashMap::default();
        for id in self.methods.indices() {
            let method = self.methods[id].clone();
            let Some(proc) = method.proc.filter(|_| !self.is_local(method.owner)) else { continue };
            let mut unread = self.own_clauses(&method);
            unread.extend(self.unread_predicates(proc));
            if !unread.is_empty() || !self.program.procedures[proc].contracts.is_empty() {
                unread.extend(self.exceptional_clauses(&method, proc));
                unread.extend(self.shared_clauses(&method, proc, &mut shared));
            }
            if !unread.is_empty() {
                self.withhold(&method, proc, unread);
            }
        }
    }

    /// The unread clauses before the tokens of `node` that pass a test.
    fn unread_in(&self, node: &Syntax, test: impl Fn(&Dropped) -> bool) -> Vec<UnreadClause> {
        let Span { file, start, end, .. } = node.span;
        // The JDK's classes stand in no file.
        let Some(unit) = self.units.get(file) else { return Vec::new() };
        let dropped = unit.annotations.dropped_before(start as usize..end as usize);
        dropped.filter(|dropped| test(dropped)).map(|dropped| self.unread_clause(file, dropped)).collect()
    }

    /// Those in the heading and the body of a method, and in the initialisers that a constructor runs.
    fn own_clauses(&self, method: &Method) -> Vec<UnreadClause> {
        let code = method.node.optional("body").map_or(usize::MAX, |body| body.start());
        let mut found = self.unread_in(&method.node, |dropped| match dropped.role {
            Role::Remark | Role::Exceptional => false,
            // The node of a default constructor is its class, before which only a contract is its own.
            role if method.is_implicit() => role == Role::Contract && dropped.at.start < code,
            Role::Contract | Role::Method | Role::Modifier => true,
            Role::Invariant | Role::StaticInvariant | Role::Declaration => dropped.at.start > code,
        });
        if method.kind == ProcKind::Constructor {
            for block in members(&self.types[method.owner].node).filter(|member| member.kind == "block") {
                let is_inside =
                    |dropped: &Dropped| dropped.at.start > block.start() || dropped.role == Role::Contract;
                found.extend(
                    self.unread_in(block, |dropped| is_inside(dropped) && dropped.role != Role::Remark),
                );
            }
        }
        found
    }

    /// The unread definitions that the contracts and assertions of a procedure need.
    fn unread_predicates(&self, proc: ProcId) -> Vec<UnreadClause> {
        let procedure = &self.program.procedures[proc];
        let formulas =
            procedure.contracts.iter().flat_map(|contract| [&contract.requires, &contract.ensures]);
        let mut used: Vec<PredId> = formulas.flat_map(Formula::predicates).collect();
        walk(procedure.stmts(), &mut |stmt| {
            if let StmtKind::Assert(assertion) = &stmt.kind {
                used.extend(assertion.formula.predicates());
            }
        });
        used.retain(|&pred| self.program.predicates[pred].unsupported.is_some());
        let mut found = Vec::new();
        for pred in self.program.predicates_under(used) {
            let Span { file, start, .. } = self.program.predicates[pred].span;
            let dropped = self.units[file].annotations.dropped_before(start as usize..start as usize + 1);
            found.extend(dropped.filter(|it| it.role == Role::Remark).map(|it| self.unread_clause(file, it)));
        }
        found
    }

    /// The clauses on exits by an exception, unless the method has no such exit, so that they hold.
    fn exceptional_clauses(&self, method: &Method, proc: ProcId) -> Vec<UnreadClause> {
        let mut found = self.unread_in(&method.node, |dropped| dropped.role == Role::Exceptional);
        if found.is_empty() || method.is_implicit() {
            return Vec::new();
        }
        let mut may_throw = false;
        for reached in self.program.reachable(proc) {
            let procedure = &self.program.procedures[reached];
            may_throw |= procedure.body.is_none();
            walk(procedure.stmts(), &mut |stmt| {
                may_throw |= matches!(stmt.kind, StmtKind::Fail(Fault::Throw(_)))
            });
        }
        found.retain(|_| may_throw);
        found
    }

    /// The clauses of classes that JML adds to the contracts of a method: those of its own class, and the
    /// invariants of `this` and of its parameters.
    fn shared_clauses(
        &mut self,
        method: &Method,
        proc: ProcId,
        known: &mut FxHashMap<TypeId, Shared>,
    ) -> Vec<UnreadClause> {
        let mut found = Vec::new();
        for ty in self.enclosing(Some(method.owner)) {
            found.extend(known.entry(ty).or_insert_with(|| self.shared_by(ty)).of_class.clone());
        }
        let procedure = &self.program.procedures[proc];
        let classes = procedure.params.iter().filter_map(|&param| procedure.vars[param].ty.class());
        let mut objects: Vec<TypeId> =
            classes.filter_map(|class| self.types.position(|decl| decl.class == Some(class))).collect();
        if method.kind != ProcKind::Static {
            objects.push(method.owner);
        }
        objects.sort();
        objects.dedup();
        for object in objects {
            for &ty in self.lineage(object).iter() {
                found.extend(known.entry(ty).or_insert_with(|| self.shared_by(ty)).of_objects.clone());
            }
        }
        found
    }

    fn shared_by(&self, ty: TypeId) -> Shared {
        let node = &self.types[ty].node;
        let is_in_body_of = |member: &Syntax, dropped: &Dropped| {
            let code = if member.kind == "block" {
                Some(member)
            } else {
                member.optional("body").map(|body| &**body)
            };
            code.is_some_and(|code| (code.start()..code.span.end as usize).contains(&dropped.at.start))
        };
        let is_own = |dropped: &Dropped| !members(node).any(|member| is_in_body_of(member, dropped));
        let is_in_heading = |dropped: &Dropped| dropped.at.start < node.get("body").start();
        let with_role = |role| self.unread_in(node, |it| it.role == role && !is_in_heading(it) && is_own(it));
        let mut shared =
            Shared { of_objects: with_role(Role::Invariant), of_class: with_role(Role::StaticInvariant) };
        shared.of_class.extend(self.unread_in(node, |it| it.role == Role::Modifier && is_in_heading(it)));
        for field in members(node)
            .filter(|member| !is_type_declaration(member) && member.optional("declarator").is_some())
        {
            let list =
                if field.has_modifier("static") { &mut shared.of_class } else { &mut shared.of_objects };
            list.extend(self.unread_in(field, |dropped| dropped.role == Role::Modifier));
        }
        shared
    }

    fn withhold(&mut self, method: &Method, proc: ProcId, unread: Vec<UnreadClause>) {
        let procedure = &mut self.program.procedures[proc];
        let contracts = std::mem::take(&mut procedure.contracts);
        if method.node.optional("body").is_none() {
            // Its contract was all that was known of it.
            let what = format!(
                "a call of `{}`, which has no body, and whose clause {}",
                method.name, unread[0].message
            );
            procedure.body = Some(vec![Stmt { kind: StmtKind::Unsupported(what), span: unread[0].span }]);
            return;
        }
        procedure.unread = unread;
        procedure.decreases.clear();
        self.loops.remove(&proc);
        // Callers run the body, in which no precondition now gives the ghosts their values.
        let ghosts: Vec<Expr> =
            contracts.iter().flat_map(|it| &it.ghosts).map(|ghost| Expr::Var(ghost.1)).collect();
        let predicates = &self.program.predicates;
        walk_mut(procedure.body.as_deref_mut().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Assert(assertion) = &mut stmt.kind {
                let has_ghost = ghosts.iter().any(|ghost| assertion.formula.mentions(ghost));
                if has_ghost
                    || assertion.formula.predicates().any(|pred| predicates[pred].unsupported.is_some())
                {
                    assertion.formula = Formula::emp();
                }
            }
        });
    }
}
