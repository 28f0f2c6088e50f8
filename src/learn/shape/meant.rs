//! The user's features in a sketch: as shapes to build it from, and as facts about its terms.
//!
//! A feature's table says for which variables it is worth trying. Its meaning says what a formula makes of it.

use super::sketch::Sketch;
use super::space::{INSTANCE, Space};
use crate::ir::{Assertion, Atom, BinOp, Expr, SymbolicHeap, Type};
use crate::tables::{Advice, Holding};

/// The cost of an atom that a meaning asks for, which is below that of any other.
const MEANT: u32 = INSTANCE / 4;

/// A feature as an expression over the terms of a sketch.
#[derive(Clone)]
pub struct Meant {
    pub expr: Expr,
    pub ty: Type,
}

impl Space<'_> {
    /// The features that hold in all samples and mean one shape, each with that shape and its terms in `sketch`.
    pub fn shapes_that_hold(&self, sketch: &Sketch) -> Vec<(&SymbolicHeap, Vec<usize>)> {
        let mut found = Vec::new();
        for feature in self.advice.features() {
            let terms: Option<Vec<usize>> =
                feature.terms.iter().map(|&name| sketch.term_named(name)).collect();
            if let (Some(meaning), Some(terms)) = (&feature.meaning, terms)
                && let [shape] = &meaning.formula.cases[..]
                && !shape.atoms.is_empty()
                && self.samples.iter().all(|sample| feature.values.contains_key(&sample.graph))
            {
                found.push((shape, terms));
            }
        }
        found
    }

    /// The sketch with each of those shapes that starts at a term.
    pub(super) fn meant_shapes(&self, sketch: &Sketch, at: usize) -> Vec<Sketch> {
        let build = |(shape, terms): (&SymbolicHeap, Vec<usize>)| {
            let mut longer = sketch.clone();
            for atom in &shape.atoms {
                longer = self.meant_atom(&longer, atom, &terms)?;
                longer.cost = sketch.cost + MEANT;
            }
            let rooted = longer.rooted.clone();
            longer.open.retain(|(open, _)| !rooted.contains(open));
            rooted.contains(&at).then_some(longer)
        };
        self.shapes_that_hold(sketch).into_iter().filter_map(build).collect()
    }

    /// `terms` stand for the first logical variables of the atom.
    fn meant_atom(&self, sketch: &Sketch, atom: &Atom, terms: &[usize]) -> Option<Sketch> {
        let term = |expr: &Expr| match expr {
            Expr::Null => Some(None),
            Expr::Logical(id) => terms.get(id.index()).copied().map(Some),
            _ => None,
        };
        match atom {
            Atom::Cell { root, class, .. } => self.cell(sketch, term(root)??, *class, 0),
            Atom::Instance { pred, args } => {
                let inputs = self.palette.definitions.inputs(*pred).iter();
                let chosen: Vec<_> = inputs.map(|&input| term(&args[input])).collect::<Option<_>>()?;
                // A predicate that takes no reference says nothing about the variables of a point.
                if chosen.is_empty() { None } else { self.instance(sketch, *pred, &chosen) }
            }
        }
    }
}

impl Sketch {
    /// The user's features that can be said of this sketch's terms. One whose table differs from its meaning in
    /// some row is left out, with a warning.
    pub fn features(&self, advice: &Advice) -> Vec<Meant> {
        let (mut found, mut faulty) = (Vec::new(), Vec::new());
        for feature in advice.features() {
            let Some(meant) = self.feature(feature) else { continue };
            let differs = |&row: &usize| {
                let (said, derived) =
                    (self.evaluate(&meant.expr, row), feature.values.get(&self.graphs[row]));
                match said {
                    Some(value) if feature.is_number => derived != Some(&value),
                    Some(truth) => derived.is_some() != (truth != 0),
                    None => false,
                }
            };
            match (0..self.graphs.len()).find(differs) {
                Some(row) => {
                    advice.warn_of_difference(feature, self.graphs[row]);
                    faulty.push(feature.relation);
                }
                None => found.push((feature.relation, meant)),
            }
        }
        found.retain(|(relation, meant)| {
            !faulty.contains(relation) && !self.terms.iter().any(|it| it.expr == meant.expr)
        });
        found.into_iter().map(|(_, meant)| meant).filter(|meant| meant.expr != Expr::Bool(true)).collect()
    }

    /// The meaning of a feature, if the sketch has the atoms that it speaks of.
    fn feature(&self, feature: &Holding) -> Option<Meant> {
        let Assertion { logicals, formula } = feature.meaning.as_ref()?;
        let mut values: Vec<Option<Expr>> = vec![None; logicals.len()];
        for (value, &name) in values.iter_mut().zip(&feature.terms) {
            *value = Some(self.terms[self.term_named(name)?].expr.clone());
        }
        if feature.is_number {
            let [case] = &formula.cases[..] else { return None };
            self.overlay(case, &mut values)?;
            return Some(Meant { expr: values[feature.terms.len()].clone()?, ty: Type::Int });
        }
        let cases = formula.cases.iter().map(|case| self.overlay(case, &mut values.clone()).map(Expr::all));
        Some(Meant { expr: Expr::any(cases.collect::<Option<Vec<_>>>()?), ty: Type::Bool })
    }

    /// Finds each atom of `meant` among the sketch's own, which gives `values` to its logical variables. Returns
    /// what is left to say.
    fn overlay(&self, meant: &SymbolicHeap, values: &mut [Option<Expr>]) -> Option<Vec<Expr>> {
        let (mut facts, mut unused) = (meant.pure.clone(), Vec::from_iter(&self.heap.atoms));
        let mut equations = Vec::new();
        for atom in &meant.atoms {
            let fits = |own: &&Atom| self.pairs(atom, own, values).is_some();
            let own = unused.remove(unused.iter().position(fits)?);
            for (wanted, found) in self.pairs(atom, own, values)? {
                match wanted {
                    Expr::Logical(id) if values[id.index()].is_none() => {
                        values[id.index()] = Some(found.clone())
                    }
                    _ => equations.push((wanted, found)),
                }
            }
        }
        // A variable that no atom has may be defined by an equation.
        facts.retain(|fact| {
            let Expr::Binary(BinOp::Eq, a, b) = fact else { return true };
            for (open, other) in [(a, b), (b, a)] {
                if let Expr::Logical(id) = **open
                    && values[id.index()].is_none()
                    && let Some(value) = instantiated(other, values)
                {
                    values[id.index()] = Some(value);
                    return false;
                }
            }
            true
        });
        let mut left = facts.iter().map(|fact| instantiated(fact, values)).collect::<Option<Vec<_>>>()?;
        for (wanted, found) in equations {
            let wanted = instantiated(wanted, values)?;
            if wanted != *found {
                let op = if self.is_reference(found) { BinOp::Same } else { BinOp::Eq };
                left.push(Expr::binary(op, found.clone(), wanted));
            }
        }
        Some(left)
    }

    /// The expressions of two atoms that correspond, if they are of one kind and their references may agree.
    fn pairs<'e>(
        &self,
        meant: &'e Atom,
        own: &'e Atom,
        values: &[Option<Expr>],
    ) -> Option<Vec<(&'e Expr, &'e Expr)>> {
        let pairs: Vec<_> = match (meant, own) {
            (Atom::Instance { pred, args }, Atom::Instance { pred: other, args: found }) if pred == other => {
                args.iter().zip(found).collect()
            }
            (Atom::Cell { root, fields, .. }, Atom::Cell { root: at, fields: found, .. }) => {
                let pair =
                    |(field, value): &'e (_, Expr)| Some((value, &found.iter().find(|it| it.0 == *field)?.1));
                [Some((root, at))].into_iter().chain(fields.iter().map(pair)).collect::<Option<_>>()?
            }
            _ => return None,
        };
        let (wanted, root) = pairs.iter().find(|(_, found)| self.is_reference(found))?;
        (instantiated(wanted, values)? == **root).then_some(pairs)
    }

    fn is_reference(&self, expr: &Expr) -> bool {
        *expr == Expr::Null || self.terms.iter().any(|term| term.expr == *expr && term.ty.is_ref())
    }
}

/// The expression with a value for each logical variable, if each has one.
fn instantiated(expr: &Expr, values: &[Option<Expr>]) -> Option<Expr> {
    if expr.logicals().iter().any(|id| values[id.index()].is_none()) {
        return None;
    }
    Some(expr.substitute(&mut |part| {
        if let Expr::Logical(id) = part { values[id.index()].clone() } else { None }
    }))
}
