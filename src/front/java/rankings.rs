//! Gives each `decreases` clause its place: a contract, a method or a loop.

use std::rc::Rc;

use super::annotations::{nodes_around, starts_case};
use super::syntax::Syntax;
use super::{Loader, Site};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Role, Unread};
use crate::front::spec::{Gap, Logicals, Variable};
use crate::ir::{Expr, Formula};

/// Leaves unread each `decreases` among the clauses before the token at `before` that can belong to nothing.
pub fn refuse_misplaced(root: &Syntax, before: usize, clauses: &mut [Clause]) {
    if !clauses.iter().any(|clause| clause.kind.is_ranking()) {
        return;
    }
    let is_before_code = is_before_method_or_loop(root, before);
    let mut is_step = false;
    for case in clauses.chunk_by_mut(|_, next| !starts_case(next)) {
        is_step |= matches!(case[0].kind, ClauseKind::Within { .. });
        let has_formula = case.iter().any(|clause| clause.kind.is_part_of_contract() && !starts_case(clause));
        let has_place = if is_step { has_formula } else { is_before_code };
        for clause in case {
            if clause.kind.is_ranking() && !has_place {
                let gap = Gap::of_misplaced_ranking();
                clause.kind = ClauseKind::Unread(Unread { role: Role::Method, gap });
            }
        }
    }
}

/// Whether the token at `offset` starts a loop or its label, or is in the heading of a method.
fn is_before_method_or_loop(root: &Syntax, offset: usize) -> bool {
    nodes_around(root, offset + 1).into_iter().any(|node| match node.kind {
        "method_declaration" | "constructor_declaration" => {
            node.optional("body").is_none_or(|body| offset <= body.start())
        }
        _ => node.start() == offset && is_labelled_loop(node),
    })
}

fn is_labelled_loop(mut node: &Syntax) -> bool {
    while node.kind == "labeled_statement"
        && let Some(statement) = node.parts().last()
    {
        node = statement;
    }
    is_loop(node)
}

pub fn is_loop(node: &Syntax) -> bool {
    matches!(node.kind, "while_statement" | "do_statement" | "for_statement" | "enhanced_for_statement")
}

impl Loader {
    /// The ranking function among `clauses`, which is empty if there is none or it is unread. That of a contract
    /// comes with its precondition.
    pub(super) fn ranking(
        &mut self,
        site: Site,
        clauses: &[Rc<Clause>],
        variables: &[Variable],
        logicals: &mut Logicals,
        requires: Option<&mut Formula>,
    ) -> Result<Vec<Expr>, Diagnostic> {
        let mut written = clauses.iter().filter_map(|clause| match &clause.kind {
            ClauseKind::Decreases(terms) => Some((clause.at, terms)),
            _ => None,
        });
        let Some((at, terms)) = written.next() else { return Ok(Vec::new()) };
        for (at, _) in written {
            self.leave_unread(site.file, at, Role::Contract, Gap::of_second_ranking());
        }
        let checked =
            self.checking(site, variables, logicals, |checker| Ok(checker.ranking(terms, requires)))?;
        match checked.and_then(|ranking| ranking) {
            Ok(ranking) => Ok(ranking),
            Err(gap) => {
                self.leave_unread(site.file, at, Role::Contract, gap);
                Ok(Vec::new())
            }
        }
    }
}
