//! The annotations of a file, sorted by what they belong to.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Loader;
use crate::front::Diagnostic;
use crate::front::spec::Mistake;
use crate::front::spec::ast::{Clause, ClauseKind};
use crate::front::spec::comments::Annotation;
use crate::ir::Span;

#[derive(Default)]
pub struct Annotations {
    /// The `pred` and `lemma` clauses.
    pub definitions: Vec<Rc<Clause>>,
    /// The other clauses, by the offset of the token that they stand before.
    before: BTreeMap<usize, Vec<Rc<Clause>>>,
    /// The keys of `before` that have been dealt with.
    taken: FxHashSet<usize>,
}

impl Annotations {
    pub fn new(found: Vec<Annotation>) -> Annotations {
        let mut annotations = Annotations::default();
        for annotation in found {
            for clause in annotation.clauses.into_iter().map(Rc::new) {
                match clause.kind {
                    ClauseKind::Pred { .. } | ClauseKind::Lemma(_) => annotations.definitions.push(clause),
                    _ => annotations.before.entry(annotation.before).or_default().push(clause),
                }
            }
        }
        annotations
    }

    /// The clauses before the tokens that start in `offsets`, in one list for each token.
    pub fn take(&mut self, offsets: Range<usize>) -> Vec<Vec<Rc<Clause>>> {
        self.taken.extend(self.before.range(offsets.clone()).map(|(&offset, _)| offset));
        self.before.range(offsets).map(|(_, clauses)| clauses.clone()).collect()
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

impl Loader {
    /// Reports an annotation that belongs to nothing, in the file that was asked for or in a method that is used.
    pub(super) fn refuse_misplaced(&self) -> Result<(), Diagnostic> {
        for (file, unit) in self.units.iter_enumerated() {
            let inside =
                |span: Span, at: usize| span.file == file && (span.start..span.end).contains(&(at as u32));
            let used = || self.methods.iter().filter(|method| method.proc.is_some() && !method.is_implicit());
            let matters = |at| file == 0 || used().any(|method| inside(method.node.span, at));
            for (at, clauses) in &unit.annotations.before {
                if !unit.annotations.taken.contains(at) && matters(*at) {
                    return Err(self.error(file, misplaced(&clauses[0])));
                }
            }
        }
        Ok(())
    }
}

pub fn misplaced(clause: &Clause) -> Mistake {
    let message = match clause.kind {
        ClauseKind::Invariant(_) => "`invariant` must stand before a loop",
        ClauseKind::Assert(_) | ClauseKind::Free(_) => "this annotation must stand where a statement can",
        _ => "a contract must stand before a method; a loop takes `invariant`, or a contract after `within`",
    };
    Mistake { at: clause.at, message: message.into() }
}
