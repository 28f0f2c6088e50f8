//! Checks the terms of a `decreases` clause.
//!
//! The clause is JML's too, where it may say much that has no meaning here. So nothing in it is an error: a
//! clause that cannot be checked is unread.

use super::ast::{Place, Term, Word};
use super::formula::check_arity;
use super::term::Typed;
use super::{Checked, Checker, Gap, Objection, unread, wrong};
use crate::ir::{Expr, Formula, SymbolicHeap, Type};

pub(super) const CELLS: &str = "\\cells";

const IN_CONTRACT: &str =
    "Write integer terms over the parameters and the names of `requires`, or leave the clause out.";

pub(super) const ALONE: &str = "Outside a contract, write integer terms over variables, `\\cells` and \
    `\\cells(x)`, or leave the clause out.";

impl Gap {
    /// For a `decreases` clause that the grammar rejects.
    pub(super) fn of_ranking_syntax() -> Gap {
        let advice = "Write integer terms with `,` between them, as in `decreases n - i, \\cells(x);`.";
        Gap::new("what follows its keyword is not a list of terms", advice)
    }

    /// For a `decreases` clause that belongs to no contract, method or loop.
    pub fn of_misplaced_ranking() -> Gap {
        let advice = "Put it beside a `requires` or `ensures`, before a loop, or alone before a method \
                      that has no contract.";
        Gap::new("a ranking function cannot stand here", advice)
    }

    /// For each `decreases` clause after the first in one place.
    pub fn of_second_ranking() -> Gap {
        let advice = "Write one clause, as in `decreases a, b;`, whose terms are compared in that order.";
        Gap::new("there is a ranking function already", advice)
    }
}

impl Checker<'_> {
    /// The terms of a ranking function. That of a contract is checked right after its precondition `requires`,
    /// which gets the fields that it reads.
    pub fn ranking(&mut self, terms: &[Term], requires: Option<&mut Formula>) -> Result<Vec<Expr>, Gap> {
        let before = self.logicals.clone();
        let advice = if requires.is_some() { IN_CONTRACT } else { ALONE };
        self.logicals.is_ranking = true;
        if requires.is_some() {
            // It speaks of the state at entry, as if it all stood under `\old`.
            self.logicals.start_postcondition(self.variables.iter().map(|variable| variable.id).collect());
            self.logicals.reads.is_inside_old = true;
        }
        match self.integers(terms, requires) {
            Ok(ranking) => {
                self.logicals.is_ranking = false;
                self.logicals.reads = before.reads;
                Ok(ranking)
            }
            Err(objection) => {
                *self.logicals = before;
                Err(match objection {
                    Objection::Gap(_, gap) => gap,
                    Objection::Mistake(mistake) => Gap::new(mistake.message, advice),
                })
            }
        }
    }

    fn integers(&mut self, terms: &[Term], requires: Option<&mut Formula>) -> Checked<Vec<Expr>> {
        let pure = terms.iter().map(|term| self.expect(term, Type::Int)).collect::<Checked<_>>()?;
        // The reads of fields are resolved in a formula, so the terms stand in for its facts.
        let mut holder: Formula = SymbolicHeap { atoms: Vec::new(), pure }.into();
        if let Some((at, gap)) = self.logicals.finish_formula(&mut holder, requires).into_iter().next() {
            return unread(at, gap);
        }
        Ok(holder.cases.swap_remove(0).pure)
    }

    /// `\cells`.
    pub(super) fn all_cells(&self, at: Place) -> Checked<Typed> {
        if !self.logicals.is_ranking {
            let advice = "A parameter of a `pred` can count the cells of a structure.";
            return unread(at, Gap::new("`\\cells` stands only in `decreases`", advice));
        }
        Ok((Expr::Cells(None), Type::Int))
    }

    /// `\cells(x)`.
    pub(super) fn cells_under(&mut self, name: &Word, args: &[Term]) -> Checked<Typed> {
        self.all_cells(name.at)?;
        check_arity(name, 1, args)?;
        match self.term(&args[0])? {
            (root @ (Expr::Var(_) | Expr::Logical(_)), Type::Ref(_)) => {
                Ok((Expr::Cells(Some(Box::new(root))), Type::Int))
            }
            _ => wrong(args[0].at, "`\\cells` takes the name of a reference to an object of the program"),
        }
    }
}
