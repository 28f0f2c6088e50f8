//! Mode analysis: which parameters of a predicate must be given for the heap to tell the others.

use index_vec::IndexVec;

use crate::ir::{Atom, BinOp, ClassId, Expr, FieldId, LogicalId, PredId, Predicate, Program, SymbolicHeap};
use crate::system::limits;

/// The input parameters of every predicate. They steer searches and never change what holds.
#[derive(Clone, Debug)]
pub struct Modes {
    inputs: IndexVec<PredId, Vec<usize>>,
}

impl Modes {
    pub fn new(program: &Program) -> Modes {
        // The cells of `\each` are reached from its sequence.
        let given = |pred: &Predicate| if pred.is_each() { vec![0] } else { Vec::new() };
        let mut modes = Modes { inputs: program.predicates.iter().map(given).collect() };
        modes.grow(program, |modes, pred| modes.find_root(pred).into_iter().collect());
        modes.grow(program, |_, pred| references(pred).take(1).collect());
        let ends = |modes: &Modes, id: PredId| -> Vec<usize> {
            let pred = &program.predicates[id];
            let new = references(pred).filter(|param| !modes.inputs[id].contains(param));
            new.filter(|&param| modes.is_input(id, pred, param)).collect()
        };
        while let Some(id) = program.predicates.indices().find(|&id| !ends(&modes, id).is_empty()) {
            let found = ends(&modes, id);
            modes.inputs[id].extend(found);
            modes.inputs[id][1..].sort_unstable();
        }
        modes
    }

    /// The positions of the reference parameters to give: the root, then those that say where the structure
    /// ends or where another part of it starts.
    pub fn inputs(&self, pred: PredId) -> &[usize] {
        &self.inputs[pred]
    }

    /// The reference from which the cells of `atom` are reached.
    pub fn root<'a>(&self, atom: &'a Atom) -> Option<&'a Expr> {
        match atom {
            Atom::Cell { root, .. } => Some(root),
            Atom::Instance { pred, args } => self.inputs[*pred].first().map(|&root| &args[root]),
        }
    }

    /// Gives predicates that have no root the one that `find` names, until it names no more.
    fn grow(&mut self, program: &Program, find: impl Fn(&Modes, &Predicate) -> Vec<usize>) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, pred) in program.predicates.iter_enumerated() {
                if self.inputs[id].is_empty() {
                    self.inputs[id] = find(self, pred);
                    changed |= !self.inputs[id].is_empty();
                }
            }
        }
    }

    /// The parameter at which a part starts in the most cases, without being read from a field.
    fn find_root(&self, pred: &Predicate) -> Option<usize> {
        let starts = |param: usize| {
            let cases = pred.body.cases.iter().filter(|case| !is_read(case, &parameter(param)));
            cases.filter(|case| self.starts_at(case, &parameter(param))).count()
        };
        references(pred)
            .filter(|&param| starts(param) > 0)
            .min_by_key(|&param| std::cmp::Reverse(starts(param)))
    }

    fn starts_at(&self, case: &SymbolicHeap, reference: &Expr) -> bool {
        limits::poll();
        let same = |root: &Expr| {
            root == reference || matches!(root, Expr::Logical(_)) && equates(case, root, reference)
        };
        case.atoms.iter().filter_map(|atom| self.root(atom)).any(same)
    }

    /// Whether `param` decides which cells belong to an instance.
    fn is_input(&self, id: PredId, pred: &Predicate, param: usize) -> bool {
        let (root, param) = (parameter(self.inputs[id][0]), parameter(param));
        let links = self.links(pred, &root);
        pred.body.cases.iter().any(|case| {
            let needed = case.atoms.iter().any(|atom| match atom {
                Atom::Cell { root, .. } => *root == param,
                Atom::Instance { pred, args } => self.inputs[*pred].iter().any(|&input| args[input] == param),
            });
            let ends =
                fields_at(case, &root).filter(|(link, _)| links.contains(link)).map(|(_, value)| value);
            let ends: Vec<&Expr> = ends.collect();
            let stops_at_null = ends.iter().any(|end| **end == Expr::Null || equates(case, end, &Expr::Null));
            let stops_here = equates(case, &root, &param)
                || ends.iter().any(|end| **end == param || equates(case, end, &param));
            let is_last = case.predicates().next().is_none();
            needed && !is_read(case, &param) || is_last && stops_here && !stops_at_null
        })
    }

    /// The fields of the root cell that some case follows to a further part.
    fn links(&self, pred: &Predicate, root: &Expr) -> Vec<(ClassId, FieldId)> {
        let followed = pred.body.cases.iter().flat_map(|case| {
            fields_at(case, root).filter(move |(_, value)| *value != root && self.starts_at(case, value))
        });
        followed.map(|(link, _)| link).collect()
    }
}

fn references(pred: &Predicate) -> impl Iterator<Item = usize> {
    (0..pred.arity).filter(|&param| pred.params()[param].ty.is_ref())
}

fn parameter(position: usize) -> Expr {
    Expr::Logical(LogicalId::new(position))
}

/// The fields that `case` gives for the cell at `at`.
fn fields_at<'a>(case: &'a SymbolicHeap, at: &Expr) -> impl Iterator<Item = ((ClassId, FieldId), &'a Expr)> {
    let cell = case.atoms.iter().find_map(|atom| match atom {
        Atom::Cell { root, class, fields } if root == at => Some((*class, fields)),
        _ => None,
    });
    cell.into_iter().flat_map(|(class, fields)| fields.iter().map(move |(field, e)| ((class, *field), e)))
}

/// Whether `reference` is the value of a field of a cell other than its own.
fn is_read(case: &SymbolicHeap, reference: &Expr) -> bool {
    let owns = |atom: &Atom| matches!(atom, Atom::Cell { root, .. } if root == reference);
    let holds =
        |atom: &Atom| matches!(atom, Atom::Cell { fields, .. } if fields.iter().any(|f| f.1 == *reference));
    // The first cell of a case may be pointed back to, as in a ring, and is still where the case starts.
    !case.atoms.first().is_some_and(owns) && case.atoms.iter().any(|atom| holds(atom) && !owns(atom))
}

/// Whether `case` says, perhaps in one alternative only, that two references are equal.
fn equates(case: &SymbolicHeap, a: &Expr, b: &Expr) -> bool {
    fn says(fact: &Expr, a: &Expr, b: &Expr) -> bool {
        match fact {
            Expr::Binary(BinOp::And | BinOp::Or, x, y) => says(x, a, b) || says(y, a, b),
            Expr::Binary(BinOp::Same, x, y) => (&**x, &**y) == (a, b) || (&**x, &**y) == (b, a),
            _ => false,
        }
    }
    case.pure.iter().any(|fact| says(fact, a, b))
}
