//! Rewrites a contract over the twins of its stock predicates, without changing what it says.
//!
//! `list(x, ?n) && i < n` becomes `keys(x, ?s) && i < \size(s)`.

use index_vec::IndexVec;

use super::usage::Usage;
use crate::front::stock::{Library, Offer, is_stock};
use crate::ir::{Atom, BinOp, Contract, Decl, Expr, Function, LogicalId, PredId, Program, SymbolicHeap};
use crate::tables::Field;

/// Takes formulas over the predicates of `from` to a program that has their twins.
pub struct Twins<'a> {
    /// The program as it was read.
    pub base: &'a Program,
    pub from: &'a Program,
    pub usage: &'a Usage,
}

impl Twins<'_> {
    /// The twin of a predicate, and the field of its elements. Of several fields, that is the first one that the
    /// method reads, or else writes.
    pub fn of(&self, pred: PredId) -> Option<(Offer<'static>, Field)> {
        let predicate = &self.from.predicates[pred];
        if !is_stock(self.from, predicate) {
            return None;
        }
        let twins = Library::stock().named(self.base, &predicate.name).first()?.twins(self.base);
        let Usage { loaded, stored, .. } = self.usage;
        twins.into_iter().min_by_key(|(_, data)| (!loaded.contains(data), !stored.contains(data), *data))
    }

    /// The contract over the predicates of `into`, to which the twins are added. `None` if that lacks some other.
    pub fn contract(&self, contract: &Contract, into: &mut Program) -> Option<Contract> {
        let mut new = contract.clone();
        let mut sizes = Vec::new();
        for case in &mut new.requires.cases {
            self.rewrite(case, &[], &mut new.logicals, &mut sizes, into)?;
        }
        let given: Vec<LogicalId> = contract.requires.exprs().flat_map(Expr::logicals).collect();
        for case in &mut new.ensures.cases {
            self.rewrite(case, &given, &mut new.logicals, &mut sizes, into)?;
        }
        Some(new)
    }

    /// Where the length of an instance is a new variable, that variable becomes the sequence and is added to
    /// `sizes`. Any other length gets an equation. `given` are the variables that are not new.
    fn rewrite(
        &self,
        heap: &mut SymbolicHeap,
        given: &[LogicalId],
        logicals: &mut IndexVec<LogicalId, Decl>,
        sizes: &mut Vec<(Expr, Expr)>,
        into: &mut Program,
    ) -> Option<()> {
        let mut seen = given.to_vec();
        let mut sequences = Vec::new();
        for (at, atom) in heap.atoms.iter_mut().enumerate() {
            let mentioned: Vec<LogicalId> = atom.exprs().into_iter().flat_map(Expr::logicals).collect();
            if let Atom::Instance { pred, args } = atom {
                if let Some((twin, _)) = self.of(*pred) {
                    *pred = twin.define(into);
                    let (decl, length) = (into.predicates[*pred].params().last()?, args.pop()?);
                    let size = |id| Some(decl.ty.collection()?.apply(Function::Size, [Expr::Logical(id)]));
                    let id = match length {
                        Expr::Logical(id) if !seen.contains(&id) => {
                            logicals[id] = decl.clone();
                            sizes.push((length, size(id)?));
                            id
                        }
                        _ => {
                            // The variable is new, so that the substitution below leaves it alone.
                            let id = logicals.push(decl.clone());
                            heap.pure.push(Expr::binary(BinOp::Eq, length, size(id)?));
                            id
                        }
                    };
                    sequences.push((at, id));
                } else if pred.index() >= self.base.predicates.len() {
                    *pred =
                        into.predicates.position(|other| other.name == self.from.predicates[*pred].name)?;
                }
            }
            seen.extend(mentioned);
        }
        let mut as_size = |part: &Expr| Some(sizes.iter().find(|(length, _)| length == part)?.1.clone());
        *heap = heap.map(&mut |expr| expr.substitute(&mut as_size));
        for (at, id) in sequences {
            if let Atom::Instance { args, .. } = &mut heap.atoms[at] {
                args.push(Expr::Logical(id));
            }
        }
        Some(())
    }
}
