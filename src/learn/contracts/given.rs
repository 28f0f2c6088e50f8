//! Learns the postcondition of a procedure whose precondition is given.

use super::draft::{Draft, Setback};
use super::shape::{Shape, Shaper};
use crate::ir::{Atom, Contract, Expr, Learned, ProcId, SymbolicHeap};
use crate::learn::shape::{Column, Sketch, Term};
use crate::prove::{Job, Proof};
use crate::tables::{Call, GraphId, Match};

impl Shaper<'_> {
    /// The one shape that starts from the first case of a given precondition. If the given postcondition has
    /// atoms, the shape ends in those, with a new value for each of their logical variables.
    pub fn given(&self, contract: &Contract, calls: &[&Call]) -> Option<Vec<Shape>> {
        let (heap, tables) = (contract.requires.cases.first()?, self.point.entry.tables);
        let mut pre =
            Sketch { heap: heap.clone(), logicals: contract.logicals.clone(), ..self.parameters(calls) };
        pre.claimed = calls.iter().map(|call| tables.owned_cells(call.entry)).collect();
        for (id, decl) in contract.logicals.iter_enumerated() {
            let term =
                Term::exact(Expr::Logical(id), decl.ty, calls.iter().map(|call| call.logicals[id.index()]));
            let tightest = heap.atoms.iter().find_map(|atom| {
                let Atom::Instance { pred, args } = atom else { return None };
                let index = args.iter().position(|arg| *arg == term.expr)?;
                Some(self.palette.theory.summary(*pred).variance[index].tightest())
            });
            pre.terms.push(Term { tightest: tightest.unwrap_or(0), ..term });
        }
        for atom in &heap.atoms {
            let Atom::Cell { root, fields, .. } = atom else { continue };
            let index = |expr: &Expr| pre.terms.iter().position(|term| term.expr == *expr);
            let Some(name) = index(root).and_then(|at| pre.names_of(at).next()) else { continue };
            let paths = fields
                .iter()
                .filter_map(|(field, value)| Some((tables.vocabulary.child(name, *field)?, index(value)?)));
            pre.names.extend(paths.collect::<Vec<_>>());
        }
        match contract.ensures.cases.first().filter(|case| !case.atoms.is_empty()) {
            Some(promised) => Some(vec![self.ending_in(&promised.atoms, calls, pre)?]),
            None => Some(vec![self.complete(calls, pre)?]),
        }
    }

    fn ending_in(&self, atoms: &[Atom], calls: &[&Call], pre: Sketch) -> Option<Shape> {
        let exits: Vec<GraphId> = calls.iter().map(|call| call.exit).collect::<Option<_>>()?;
        let pattern = SymbolicHeap { atoms: atoms.to_vec(), pure: Vec::new() };
        let matches = self.point.exit.tables.matches(&pattern, pre.logicals.len(), &exits);
        let matches: Vec<Match> = matches.into_iter().collect::<Option<_>>()?;
        let mut post = self.results(exits, &pre).0;
        let mut renamed = Vec::new();
        let mut open = Vec::new();
        for (id, decl) in pre.logicals.iter_enumerated() {
            let tightest = pre.terms.iter().find(|term| term.expr == Expr::Logical(id))?.tightest;
            let value = |found: &Match| match found.logicals[id.index()] {
                range if tightest > 0 => range.upper(),
                range if tightest < 0 => range.lower(),
                range => range.value(),
            };
            let values: Column = matches.iter().map(value).collect();
            // A reference that an empty instance leaves open may still be tied to another of its arguments.
            let is_open = values.contains(&None);
            let known = if decl.ty.is_ref() { post.alias(decl.ty, &values, post.terms.len()) } else { None };
            if let Some((expr, _)) = known.filter(|(expr, _)| !is_open || *expr == Expr::Null) {
                renamed.push(expr);
                continue;
            }
            let at = post.introduce(decl, values);
            post.terms[at].tightest = tightest;
            renamed.push(post.terms[at].expr.clone());
            if is_open || tightest != 0 {
                open.push(at);
            }
        }
        post.heap = pattern.map(&mut |expr| expr.with_logicals(&renamed));
        for at in open {
            post.terms[at].vacuous = post.heap.atoms.iter().find_map(|atom| match atom {
                Atom::Instance { pred, args } if args.contains(&post.terms[at].expr) => {
                    Some(self.palette.theory.summary(*pred).emptiness.as_ref()?.with_logicals(args))
                }
                _ => None,
            });
        }
        Some(Shape::new(self.proc, pre, vec![post], false, 0))
    }
}

impl Draft<'_> {
    /// The contracts with all their facts, and their proof.
    pub fn unabridged(&self, job: &Job) -> Result<(Learned, Proof), Setback> {
        let learned = self.contracts(job, |_| true);
        match (Job { theory: self.theory, learned: &learned, ..*job }).prove() {
            Ok(proof) => Ok((learned, proof)),
            Err(failure) => Err(Setback { failure, learned }),
        }
    }

    /// The contract of the procedure whose precondition was given, with those facts of its postcondition
    /// that `keep` accepts. `keep` also sees the contract without facts.
    pub fn promised(
        &self,
        job: &Job,
        proc: ProcId,
        keep: impl Fn(&Contract, &Expr) -> bool,
    ) -> Option<Contract> {
        let index = self.shapes.iter().position(|shape| shape.proc == proc)?;
        let bare = self.contracts(job, |_| false).contracts.swap_remove(index).1;
        let mut learned = self.contracts(job, |guess| {
            let is_promise = guess.site.contract == index && guess.site.case.is_some();
            is_promise && keep(&bare, &self.places[&guess.site].facts_in_use()[guess.index])
        });
        let mut contract = learned.contracts.swap_remove(index).1;
        contract.decreases.clear();
        self.tidy(index, &mut contract);
        Some(contract)
    }
}
