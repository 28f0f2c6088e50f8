//! Annotations that stand among statements.

use std::rc::Rc;

use super::{Body, Lowered};
use crate::front::java::annotations::{misplaced, unchecked};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::loops::LoopSpec;
use crate::front::spec::ast::{Clause, ClauseKind, Role, Term, TermKind};
use crate::front::spec::{Gap, Logicals, Mistake, Variable};
use crate::ir::{Assertion, Decl, Expr, Stmt, StmtKind, Type};

impl Body<'_> {
    pub(super) fn clauses_before(&mut self, token: usize) -> Vec<Rc<Clause>> {
        self.loader.units[self.site.file].annotations.take(token..token + 1).concat()
    }

    /// Emits the annotations before a token that starts no loop.
    pub(super) fn annotations_before(&mut self, token: usize) -> Lowered<()> {
        let clauses = self.clauses_before(token);
        self.annotations(clauses, None).map(drop)
    }

    /// Emits the clauses that are statements. Before a loop, puts its contracts aside and returns the clauses
    /// that speak of its head.
    pub(super) fn annotations(
        &mut self,
        clauses: Vec<Rc<Clause>>,
        next_loop: Option<&Syntax>,
    ) -> Lowered<Vec<Rc<Clause>>> {
        let (mut at_head, mut contracts) = (Vec::new(), Vec::new());
        for clause in clauses {
            match (&clause.kind, next_loop) {
                (ClauseKind::Assert(_), _) => self.assert_clause(&clause)?,
                (ClauseKind::Free(term), _) => self.free(&clause, term)?,
                (ClauseKind::Invariant(_), Some(_)) => at_head.push(clause),
                (ClauseKind::Within { .. }, Some(_)) => contracts.push(clause),
                _ if !contracts.is_empty() => contracts.push(clause),
                (ClauseKind::Decreases(_), Some(_)) => at_head.push(clause),
                _ => return Err(self.loader.error(self.site.file, misplaced(&clause)).into()),
            }
        }
        if let Some(node) = next_loop {
            self.loader.sections(self.site, node.span, &[contracts])?;
        }
        Ok(at_head)
    }

    /// Emits the invariants of a loop, and records its ranking function.
    pub(super) fn loop_head(&mut self, node: &Syntax, clauses: &[Rc<Clause>]) -> Lowered<()> {
        for clause in clauses {
            match &clause.kind {
                ClauseKind::Decreases(terms) => {
                    if let Some(Mistake { message, .. }) =
                        terms.iter().find_map(|it| self.add_ghosts(it).err())
                    {
                        let gap = Gap::new(message, "Write the ranking function without that name.");
                        self.loader.leave_unread(self.site.file, clause.at, Role::Contract, gap);
                        return Ok(());
                    }
                }
                _ => self.assert_clause(clause)?,
            }
        }
        let variables = [&self.ghosts[..], &self.scope].concat();
        let decreases =
            self.loader.ranking(self.site, clauses, &variables, &mut Logicals::default(), None)?;
        if !decreases.is_empty() {
            self.loops.insert(node.span, LoopSpec { decreases, ..LoopSpec::default() });
        }
        Ok(())
    }

    fn assert_clause(&mut self, clause: &Clause) -> Lowered<()> {
        let Some(term) = clause.kind.term() else { return Ok(()) };
        let (variables, mut logicals) = (self.nameable(term)?, Logicals::default());
        self.loader.warn_of_lone_names(self.site, &[term]);
        let formula = self.loader.join(self.site, [clause].into_iter(), &variables, &mut logicals, None)?;
        self.emit_clause(clause, StmtKind::Assert(Assertion { logicals: logicals.decls, formula }));
        Ok(())
    }

    fn free(&mut self, clause: &Clause, term: &Term) -> Lowered<()> {
        let variables = self.nameable(term)?;
        let checked = self
            .loader
            .checking(self.site, &variables, &mut Logicals::default(), |checker| checker.term(term))?;
        let Ok((object @ Expr::Var(_), Type::Ref(class))) = checked else {
            let message = "`free` takes a variable that refers to an object of one of the program's classes";
            return Err(self
                .loader
                .error(self.site.file, Mistake { at: term.at, message: message.into() })
                .into());
        };
        self.emit_clause(clause, StmtKind::Free { object, class });
        Ok(())
    }

    fn emit_clause(&mut self, clause: &Clause, kind: StmtKind) {
        self.out.push(Stmt { kind, span: self.loader.span(self.site.file, clause.at) });
    }

    /// The variables in scope, and a ghost for each name of the precondition that `term` uses.
    fn nameable(&mut self, term: &Term) -> Lowered<Vec<Variable>> {
        self.add_ghosts(term).map_err(|mistake| self.loader.error(self.site.file, mistake))?;
        Ok([&self.ghosts[..], &self.scope].concat())
    }

    fn add_ghosts(&mut self, term: &Term) -> Result<(), Mistake> {
        let visible =
            |logicals: &Logicals| logicals.visible.iter().map(|&id| logicals.decls[id].clone()).collect();
        let offered: Vec<Vec<Decl>> = self.drafts.iter().map(|draft| visible(&draft.logicals)).collect();
        for decl in offered.iter().flatten() {
            let Decl { name, ty, .. } = decl;
            let names_it = |kind: &TermKind| match kind {
                TermKind::Name(path) => path.split('.').next() == Some(name),
                TermKind::Fresh(word) => word.text == *name,
                _ => false,
            };
            let problem = if !term.contains(&names_it) {
                continue;
            } else if self.scope.iter().any(|variable| variable.name == *name) {
                "is both a local variable and a name of the precondition"
            } else if !offered
                .iter()
                .all(|decls| decls.iter().any(|other| other.name == *name && other.ty == *ty))
            {
                if self.loader.is_in_unread_clause(self.site, name) {
                    continue;
                }
                "is not introduced by every contract of this method"
            } else {
                self.add_ghost(decl);
                continue;
            };
            return Err(Mistake { at: term.at, message: format!("`{name}` {problem}") });
        }
        Ok(())
    }

    fn add_ghost(&mut self, decl: &Decl) {
        if !self.ghosts.iter().any(|ghost| ghost.name == decl.name) {
            self.reprs.push(Repr::ANY);
            self.ghosts.push(Variable {
                name: decl.name.clone(),
                id: self.vars.push(decl.clone()),
                ty: decl.ty,
            });
        }
    }

    /// Leaves out the annotations inside unsupported code. No verdict speaks of them, so they get a warning.
    pub(super) fn pass_over_annotations(&mut self, node: &Syntax) {
        let inside = node.start() + 1..(node.span.end as usize).max(node.start() + 1);
        let unread = self.loader.units[self.site.file].annotations.take_rest(inside);
        for clause in unread {
            self.loader.warn(self.site.file, unchecked(&clause));
        }
    }
}
