//! Puts the variables for the fields that a formula reads into its cells.
//!
//! `x |-> Node{} && x.key > 0` becomes `x |-> Node{key: ?v} && v > 0`, in each alternative by itself. The
//! variable for `\old(x.key)` goes into the precondition in the same way. A cell is found only by the very
//! term that is its address: `x == y` does not make the cell of `y` that of `x`.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Place, Term};
use super::fields::roots;
use super::{Gap, Logicals};
use crate::ir::{Atom, ClassId, Decl, Expr, FieldId, Formula, LogicalId, SymbolicHeap, VarId};
use crate::system::limits;

/// One place where a formula reads a field.
#[derive(Clone)]
pub(super) struct Read {
    /// It may be the value of an earlier read.
    pub object: Expr,
    /// The class of `object`, and those below it.
    pub classes: Vec<ClassId>,
    pub field: FieldId,
    /// The field's value, if code never reads it since it is a constant.
    pub constant: Option<Expr>,
    pub value: LogicalId,
    pub is_old: bool,
    pub at: Place,
    /// What to say if some alternative lacks the cell.
    pub gap: Gap,
}

/// What `\old` can speak of.
#[derive(Clone)]
pub(super) struct Entry {
    pub params: Vec<VarId>,
    /// How many logical variables the precondition has.
    pub logicals: usize,
    roots: Vec<String>,
}

/// The reads of the formula that is being checked.
#[derive(Clone, Default)]
pub(super) struct Reads {
    pub all: Vec<Read>,
    /// The names before its `|->`. They tell at once most of JML's reads, which have no cell, from ours.
    roots: Vec<String>,
    /// Only a postcondition has one.
    pub entry: Option<Entry>,
    pub is_inside_old: bool,
}

impl Reads {
    fn roots(&self) -> &[String] {
        match &self.entry {
            Some(entry) if self.is_inside_old => &entry.roots,
            _ => &self.roots,
        }
    }

    pub fn names_cell(&self, name: &str) -> bool {
        self.roots().iter().any(|root| root == name)
    }

    pub fn names_any_cell(&self) -> bool {
        !self.roots().is_empty()
    }

    /// The variable of an earlier read of the same.
    pub fn variable_for(&self, object: &Expr, class: ClassId, field: FieldId) -> Option<LogicalId> {
        let mut same_state = self.all.iter().filter(|read| read.is_old == self.is_inside_old);
        let same = same_state.find(|it| it.object == *object && it.classes[0] == class && it.field == field);
        same.map(|read| read.value)
    }
}

/// The variables of reads whose fields turned out to have a name or a literal already, each with that.
type Aliases = FxHashMap<LogicalId, Expr>;

impl Logicals {
    /// Starts a formula that is made of these clauses.
    pub fn start_formula<'t>(&mut self, clauses: impl IntoIterator<Item = &'t Term>) {
        self.reads.all.clear();
        self.reads.roots = roots(clauses);
    }

    /// Goes on from a precondition to its postcondition.
    pub fn start_postcondition(&mut self, params: Vec<VarId>) {
        let roots = std::mem::take(&mut self.reads.roots);
        self.reads.entry = Some(Entry { params, logicals: self.decls.len(), roots });
    }

    /// Puts the variable of each read into its cell, which for `\old` is in `precondition`. Returns the reads
    /// that have no cell, in their order. If there is any, the formula is of no use.
    pub fn finish_formula(
        &mut self,
        formula: &mut Formula,
        precondition: Option<&mut Formula>,
    ) -> Vec<(Place, Gap)> {
        let (old, mut current): (Vec<Read>, Vec<Read>) =
            std::mem::take(&mut self.reads.all).into_iter().partition(|read| read.is_old);
        let mut lacking = Vec::new();
        if let Some(precondition) = precondition {
            let aliases = self.put_old(precondition, &old, &mut lacking);
            *formula = formula.map(&mut |expr| replaced(expr, &aliases));
            for read in &mut current {
                read.object = replaced(&read.object, &aliases);
            }
        }
        if !current.is_empty() {
            for case in &mut formula.cases {
                let needed = needed_by(case, &current);
                let aliases = put_all(case, needed, &self.decls, &mut lacking);
                *case = case.map(&mut |expr| replaced(expr, &aliases));
            }
        }
        lacking.sort_by_key(|read| read.at.start);
        lacking.dedup_by_key(|read| read.at.start);
        lacking.into_iter().map(|read| (read.at, read.gap.clone())).collect()
    }

    /// Gives each read under `\old` its value in every alternative. Returns the aliases that all of them share.
    fn put_old<'r>(&self, requires: &mut Formula, old: &'r [Read], lacking: &mut Vec<&'r Read>) -> Aliases {
        let mut by_case = Vec::new();
        for case in &mut requires.cases {
            by_case.push(put_all(case, old.iter().collect(), &self.decls, lacking));
        }
        let mut shared = by_case.first().cloned().unwrap_or_default();
        shared.retain(|id, value| by_case.iter().all(|aliases| aliases.get(id) == Some(value)));

        // Where the alternatives call a value differently, the postcondition needs the read's own variable.
        for (case, mut aliases) in requires.cases.iter_mut().zip(by_case) {
            for read in old.iter().filter(|read| !shared.contains_key(&read.value)) {
                if let Some(value) = aliases.remove(&read.value) {
                    case.pure.push(Expr::equal(self.decls[read.value].ty, Expr::Logical(read.value), value));
                }
            }
        }
        shared
    }
}

fn replaced(expr: &Expr, aliases: &Aliases) -> Expr {
    expr.substitute(&mut |variable| match variable {
        Expr::Logical(id) => aliases.get(id).cloned(),
        _ => None,
    })
}

/// The reads that occur in one alternative, with those that lead to their objects.
fn needed_by<'r>(case: &SymbolicHeap, reads: &'r [Read]) -> Vec<&'r Read> {
    let mut used: FxHashSet<LogicalId> = case.exprs().flat_map(Expr::logicals).collect();
    for read in reads.iter().rev() {
        if used.contains(&read.value) {
            used.extend(read.object.logicals());
        }
    }
    reads.iter().filter(|read| used.contains(&read.value)).collect()
}

/// Puts the reads into the cells of one alternative. Those that have none are added to `lacking`.
fn put_all<'r>(
    case: &mut SymbolicHeap,
    mut waiting: Vec<&'r Read>,
    decls: &IndexVec<LogicalId, Decl>,
    lacking: &mut Vec<&'r Read>,
) -> Aliases {
    let mut aliases = Aliases::default();
    let mut done = FxHashSet::default();
    // The address of a cell can be a read itself, so one read may have to wait for a later one.
    loop {
        let before = waiting.len();
        waiting.retain(|read| {
            if !done.contains(&read.value) && put(case, read, decls, &mut aliases) {
                done.insert(read.value);
            }
            !done.contains(&read.value)
        });
        if waiting.len() == before {
            lacking.extend(waiting);
            return aliases;
        }
    }
}

/// Ties the variable of a read to its field. Returns whether the cell was found.
fn put(
    case: &mut SymbolicHeap,
    read: &Read,
    decls: &IndexVec<LogicalId, Decl>,
    aliases: &mut Aliases,
) -> bool {
    limits::poll();
    let object = replaced(&read.object, aliases);
    let cell = case.atoms.iter_mut().find_map(|atom| match atom {
        Atom::Cell { root, class, fields }
            if read.classes.contains(class) && replaced(root, aliases) == object =>
        {
            Some(fields)
        }
        _ => None,
    });
    let Some(fields) = cell else { return false };

    let variable = Expr::Logical(read.value);
    let written = fields.iter_mut().find(|(field, _)| *field == read.field).map(|(_, value)| value);
    let value = match (&read.constant, written) {
        (Some(constant), _) => constant.clone(),
        (None, None) => {
            fields.push((read.field, variable));
            return true;
        }
        // `_` must occur only once.
        (None, Some(Expr::Logical(id))) if decls[*id].name == "_" => {
            *id = read.value;
            return true;
        }
        (None, Some(value)) => replaced(value, aliases),
    };
    match value {
        _ if value == variable => {}
        Expr::Var(_) | Expr::Logical(_) | Expr::Int(_) | Expr::Bool(_) | Expr::Null => {
            for earlier in aliases.values_mut().filter(|earlier| **earlier == variable) {
                *earlier = value.clone();
            }
            aliases.insert(read.value, value);
        }
        // A longer term may hold reads in turn, even this one, so it is not copied.
        _ => case.pure.push(Expr::equal(decls[read.value].ty, variable, value)),
    }
    true
}
