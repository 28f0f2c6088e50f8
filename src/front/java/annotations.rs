//! The annotations of a file, sorted by what they belong to.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::declarations::is_type_declaration;
use super::invariants;
use super::syntax::Syntax;
use super::{Loader, rankings};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Place, Role, Unread};
use crate::front::spec::comments::Annotation;
use crate::front::spec::{Gap, Mistake, class_invariant};
use crate::ir::Span;

#[derive(Default)]
pub struct Annotations {
    /// The `pred` and `lemma` clauses.
    pub definitions: Vec<Rc<Clause>>,
    /// The invariants of classes, each with the offset of its class.
    pub invariants: Vec<(usize, Rc<Clause>)>,
    /// Whether the definitions have been checked.
    pub are_defined: bool,
    /// The other clauses, by the offset of the token that they stand before.
    before: BTreeMap<usize, Vec<Rc<Clause>>>,
    /// The keys of `before` that have been dealt with.
    taken: FxHashSet<usize>,
    /// The unread clauses, by the offset of the token that they stand before and then by their own. A definition
    /// belongs to no token, and has its own offset twice.
    dropped: BTreeMap<(usize, usize), Dropped>,
}

/// An unread clause.
pub struct Dropped {
    pub at: Place,
    pub role: Role,
    pub gap: Gap,
}

impl Annotations {
    pub fn new(text: &str, root: &Syntax, found: Vec<Annotation>) -> Annotations {
        let mut annotations = Annotations::default();
        for annotation in found {
            annotations.add(text, root, annotation);
        }
        annotations
    }

    fn add(&mut self, text: &str, root: &Syntax, Annotation { mut clauses, lookalikes, before }: Annotation) {
        let around = nodes_around(root, before);
        let is_in_code = around.iter().rev().find_map(|node| match node.kind {
            "block" | "constructor_body" | "switch_block" => Some(true),
            "class_body" | "interface_body" | "enum_body" => Some(false),
            _ => None,
        });
        let unread = |role, gap| ClauseKind::Unread(Unread { role, gap });
        if describes_throw(text, &around, &clauses, before) {
            let cause =
                "after `throws` it describes only the exit by that exception, so it holds if there is none";
            let advice =
                "Every exception counts as a failure, so rule it out with `requires`, and delete the clause.";
            clauses[0].kind = unread(Role::Exceptional, Gap::new(cause, advice));
        }
        rankings::refuse_misplaced(root, before, &mut clauses);
        let has_jml = clauses.iter().any(|it| {
            matches!(
                it.kind,
                ClauseKind::Decreases(_) | ClauseKind::Unread(Unread { role: Role::Method, .. })
            )
        });
        let mut is_step = false;
        for clause in &mut clauses {
            is_step |= matches!(clause.kind, ClauseKind::Within { .. });
            if is_in_code == Some(false)
                && matches!(&clause.kind, ClauseKind::Invariant(term) if !invariants::describes_heap(term))
            {
                clause.kind = unread(Role::Invariant, class_invariant());
            } else if is_in_code == Some(true) && has_jml && !is_step && clause.kind.is_part_of_contract() {
                let gap = Gap::new(
                    "heaplore does not check the contracts of statements",
                    "Write `assert` before and after.",
                );
                clause.kind = unread(Role::Method, gap);
            }
        }

        let has_lost = has_jml || !lookalikes.is_empty();
        let mut kept = Vec::new();
        for clause in clauses.into_iter().chain(lookalikes) {
            let at = clause.at;
            match clause.kind {
                ClauseKind::Pred { .. } | ClauseKind::Lemma(_) => self.definitions.push(Rc::new(clause)),
                ClauseKind::Invariant(_) if is_in_code == Some(false) => {
                    let class = around
                        .iter()
                        .rfind(|node| matches!(node.kind, "class_body" | "interface_body" | "enum_body"));
                    self.invariants.push((class.map_or(0, |body| body.start()), Rc::new(clause)));
                }
                ClauseKind::Unread(Unread { role, gap }) => {
                    _ = self.dropped.insert((before, at.start), Dropped { at, role, gap })
                }
                _ => kept.push(Rc::new(clause)),
            }
        }
        if has_lost {
            kept = without_empty_cases(kept);
        }
        if !kept.is_empty() {
            self.before.insert(before, kept);
        }
    }

    /// Adds a clause that parses and has no meaning.
    pub fn drop_clause(&mut self, dropped: Dropped) {
        let start = dropped.at.start;
        let token = match self.before.range(start..).next() {
            Some((&token, _)) if !matches!(dropped.role, Role::Remark | Role::Invariant) => token,
            _ => start,
        };
        self.dropped.insert((token, start), dropped);
    }

    /// The unread clauses before the tokens that start in `offsets`.
    pub fn dropped_before(&self, offsets: Range<usize>) -> impl Iterator<Item = &Dropped> {
        self.dropped.range((offsets.start, 0)..(offsets.end, 0)).map(|(_, dropped)| dropped)
    }

    /// The clauses before the tokens that start in `offsets`, in one list for each token.
    pub fn take(&mut self, offsets: Range<usize>) -> Vec<Vec<Rc<Clause>>> {
        self.taken.extend(self.before.range(offsets.clone()).map(|(&offset, _)| offset));
        self.before.range(offsets).map(|(_, clauses)| clauses.clone()).collect()
    }

    /// Whether a written contract or a class invariant stands before a token that starts in `offsets`.
    pub fn has_contract(&self, offsets: Range<usize>) -> bool {
        let is_written = |clause: &Rc<Clause>| !matches!(clause.kind, ClauseKind::Within { .. });
        let mut firsts = self
            .before
            .range(offsets.clone())
            .filter_map(|(_, clauses)| clauses.iter().find(|it| it.kind.is_part_of_contract()));
        firsts.any(is_written) || self.invariants.iter().any(|(class, _)| offsets.contains(class))
    }

    /// Gives the clauses before the tokens in `offsets`, and forgets them.
    pub fn remove(&mut self, offsets: Range<usize>) -> Vec<Rc<Clause>> {
        let found: Vec<usize> = self.before.range(offsets).map(|(&offset, _)| offset).collect();
        found.iter().filter_map(|offset| self.before.remove(offset)).flatten().collect()
    }

    /// The first clause before each token in `offsets` whose clauses nothing has taken yet.
    pub fn take_rest(&mut self, offsets: Range<usize>) -> Vec<Rc<Clause>> {
        let rest = self.before.range(offsets).filter(|(offset, _)| self.taken.insert(**offset));
        rest.map(|(_, clauses)| clauses[0].clone()).collect()
    }
}

/// The nodes that start before `offset` and end after it, outermost first.
pub fn nodes_around(root: &Syntax, offset: usize) -> Vec<&Syntax> {
    let mut around = vec![root];
    loop {
        let children = &around[around.len() - 1].children;
        let earlier = children.partition_point(|child| child.start() < offset);
        match children[..earlier].last() {
            Some(child) if offset < child.span.end as usize => around.push(child),
            _ => return around,
        }
    }
}

/// Whether the first clause is VeriFast's postcondition for a thrown class. That is an `ensures` in a comment of
/// its own after the class, which another class follows, or else a whole contract.
fn describes_throw(text: &str, around: &[&Syntax], clauses: &[Clause], before: usize) -> bool {
    let is_ensures = |clause: &Clause| matches!(clause.kind, ClauseKind::Ensures { exact: false, .. });
    let (Some(node), [first, rest @ ..]) = (around.last(), clauses) else { return false };
    if node.kind == "throws" {
        return is_ensures(first) && rest.is_empty();
    }
    let Some(second) = rest.first() else { return false };
    let is_after_throws = node.of_kind("throws").is_some_and(|throws| throws.start() < before);
    is_after_throws
        && is_ensures(first)
        && matches!(second.kind, ClauseKind::Requires(_))
        && rest.iter().any(is_ensures)
        && text[first.at.end..second.at.start].contains('/')
}

/// Leaves out each `also` and `within` that has lost all its clauses.
fn without_empty_cases(clauses: Vec<Rc<Clause>>) -> Vec<Rc<Clause>> {
    let mut kept: Vec<Rc<Clause>> = Vec::new();
    for clause in clauses {
        let is_open = kept.last().is_some_and(|last| starts_case(last));
        if !(is_open && matches!(clause.kind, ClauseKind::Also)) {
            kept.push(clause);
        }
    }
    while kept.pop_if(|last| starts_case(last)).is_some() {}
    kept
}

pub fn starts_case(clause: &Clause) -> bool {
    matches!(clause.kind, ClauseKind::Also | ClauseKind::Within { .. })
}

impl Loader {
    /// Reports an annotation that belongs to nothing, in the file that was asked for or in a method that is used.
    /// In code that is never translated it is only a warning.
    pub(super) fn refuse_misplaced(&mut self) -> Result<(), Diagnostic> {
        let mut warnings = Vec::new();
        for (file, unit) in self.units.iter_enumerated() {
            let inside =
                |span: Span, at: usize| span.file == file && (span.start..span.end).contains(&(at as u32));
            let used = || self.methods.iter().filter(|method| method.proc.is_some() && !method.is_implicit());
            let matters = |at| file == 0 || used().any(|method| inside(method.node.span, at));
            for (at, clauses) in &unit.annotations.before {
                if unit.annotations.taken.contains(at) || !matters(*at) {
                    continue;
                }
                if let Some(clause) = clauses.iter().find(|clause| !clause.kind.is_ranking())
                    && !is_never_translated(&unit.root, *at)
                {
                    return Err(self.error(file, misplaced(clause)));
                }
                warnings.push((file, unchecked(&clauses[0])));
            }
        }
        for (file, warning) in warnings {
            self.warn(file, warning);
        }
        Ok(())
    }
}

/// Whether the token at `offset` is part of code that becomes no procedure.
fn is_never_translated(root: &Syntax, offset: usize) -> bool {
    // The second list has the nodes that start with the token, and lacks those that end with it.
    let lists = [nodes_around(root, offset), nodes_around(root, offset + 1)];
    lists.iter().flat_map(|around| around.windows(2)).any(|pair| match pair[1].kind {
        "static_initializer" | "compact_constructor_declaration" | "lambda_expression" => true,
        "class_body" => matches!(pair[0].kind, "object_creation_expression" | "enum_constant"),
        "block" => pair[0].kind == "enum_body_declarations",
        _ if is_type_declaration(pair[1]) => {
            matches!(pair[0].kind, "block" | "constructor_body" | "switch_block_statement_group")
        }
        _ => false,
    })
}

/// The warning for a clause in unsupported code.
pub fn unchecked(clause: &Clause) -> Mistake {
    let what = if clause.kind.is_part_of_contract() { "contract" } else { "clause" };
    let message = format!("this {what} is not checked: it stands in code outside the supported Java");
    Mistake { at: clause.at, message }
}

pub fn misplaced(clause: &Clause) -> Mistake {
    let message = match clause.kind {
        ClauseKind::Invariant(_) => "`invariant` must stand before a loop",
        ClauseKind::Assert(_) | ClauseKind::Free(_) => "this annotation must stand where a statement can",
        _ => "a contract must stand before a method; a loop takes `invariant`, or a contract after `within`",
    };
    Mistake { at: clause.at, message: message.into() }
}
