//! Equalities and disequalities of references: a union-find that can undo and explain.

use super::cause::{Cause, Stop};
use super::linear::Var;
use super::number::Int;

/// A reference as a member of the union-find. Null is 0, and a variable is its number plus one.
pub type Member = usize;

pub const NULL: Member = 0;

struct Entry {
    parent: Member,
    size: usize,
    /// Whether the variable is known to be a reference.
    declared: bool,
}

/// Two references and the cause of their being equal, or distinct.
struct Pair(Member, Member, Cause);

#[derive(Clone, Copy)]
pub struct Mark {
    equal: usize,
    distinct: usize,
}

/// In the model, references are equal only if they are in one class.
#[derive(Default)]
pub struct References {
    entries: Vec<Entry>,
    /// The equalities that joined two classes, which form a forest, each with the root that it absorbed.
    equal: Vec<(Pair, Member)>,
    distinct: Vec<Pair>,
}

impl References {
    pub fn declare(&mut self, var: Var) -> Member {
        let reference = var.index() + 1;
        let missing = self.entries.len()..=reference;
        self.entries.extend(missing.map(|parent| Entry { parent, size: 1, declared: false }));
        self.entries[reference].declared = true;
        reference
    }

    fn root(&self, mut reference: Member) -> Member {
        while self.entries[reference].parent != reference {
            reference = self.entries[reference].parent;
        }
        reference
    }

    pub fn are_same(&self, a: Member, b: Member) -> bool {
        a == b || self.root(a) == self.root(b)
    }

    /// Why the two must be equal, if they must.
    pub fn why_same(&self, a: Member, b: Member) -> Option<Cause> {
        self.are_same(a, b).then(|| {
            let mut cause = Cause::default();
            self.explain(a, b, self.equal.len(), &mut cause);
            cause
        })
    }

    /// Adds the causes along the path between two references that the first `count` equalities connect.
    fn explain(&self, a: Member, b: Member, count: usize, cause: &mut Cause) {
        let mut paths = smallvec::SmallVec::<[_; 8]>::from_slice(&[(a, b, count)]);
        while let Some((a, b, count)) = paths.pop() {
            if a == b {
                continue;
            }
            // The equality that connected them is the last one to absorb a root above only one of them.
            let separates = |root| self.is_below(a, root) != self.is_below(b, root);
            let index = self.equal[..count].iter().rposition(|link| separates(link.1));
            let index = index.expect("two references of one class were joined by an equality");
            let (Pair(x, y, why), absorbed) = &self.equal[index];
            cause.add(why);
            let (x, y) =
                if self.is_below(a, *absorbed) == self.is_below(*x, *absorbed) { (x, y) } else { (y, x) };
            paths.extend([(a, *x, index), (b, *y, index)]);
        }
    }

    fn is_below(&self, mut reference: Member, ancestor: Member) -> bool {
        while reference != ancestor && self.entries[reference].parent != reference {
            reference = self.entries[reference].parent;
        }
        reference == ancestor
    }

    /// Why the two must differ, if they must.
    pub fn why_distinct(&self, a: Member, b: Member) -> Option<Cause> {
        if self.are_same(a, b) {
            return None;
        }
        let roots = (self.root(a), self.root(b));
        self.distinct.iter().find_map(|Pair(x, y, why)| {
            let (x, y) = match self.root(*x) {
                root if root == roots.0 && self.root(*y) == roots.1 => (x, y),
                root if root == roots.1 && self.root(*y) == roots.0 => (y, x),
                _ => return None,
            };
            let mut cause = why.clone();
            self.explain(a, *x, self.equal.len(), &mut cause);
            self.explain(b, *y, self.equal.len(), &mut cause);
            Some(cause)
        })
    }

    pub fn assume_same(&mut self, a: Member, b: Member, cause: &Cause) -> Result<(), Stop> {
        if self.are_same(a, b) {
            return Ok(());
        }
        if let Some(why) = self.why_distinct(a, b) {
            return Err(Stop::Conflict(why.with(cause)));
        }
        let (mut small, mut large) = (self.root(a), self.root(b));
        if self.entries[small].size > self.entries[large].size {
            (small, large) = (large, small);
        }
        self.entries[small].parent = large;
        self.entries[large].size += self.entries[small].size;
        self.equal.push((Pair(a, b, cause.clone()), small));
        Ok(())
    }

    pub fn assume_distinct(&mut self, a: Member, b: Member, cause: &Cause) -> Result<(), Stop> {
        if let Some(why) = self.why_same(a, b) {
            return Err(Stop::Conflict(why.with(cause)));
        }
        self.distinct.push(Pair(a, b, cause.clone()));
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        Mark { equal: self.equal.len(), distinct: self.distinct.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.distinct.truncate(mark.distinct);
        for (_, small) in self.equal.drain(mark.equal..).rev() {
            let large = std::mem::replace(&mut self.entries[small].parent, small);
            self.entries[large].size -= self.entries[small].size;
        }
    }

    /// The value of each variable by its number: 0 for null, and one positive number for each other class.
    pub fn values(&self) -> Vec<Int> {
        let value = |reference: Member| {
            let is_cell = self.entries[reference].declared && !self.are_same(reference, NULL);
            if is_cell { self.root(reference) as Int } else { 0 }
        };
        (1..self.entries.len()).map(value).collect()
    }
}
