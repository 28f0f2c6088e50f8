//! The search for collections that propagation leaves unknown, such as `u` and `v` in `s == u ++ [key] ++ v`.
//!
//! A branch point lists every value that a slot can have, or is not taken at all. So if each branch is
//! impossible, the facts have no solution.

use super::Value;
use super::invert::{length, remainder};
use super::residue::Solution;
use super::store::{Fact, Frame, Slot, Store};
use crate::ir::{Application, BinOp, Expr, Function, Kind, arranged, words};

/// The most values that one branch point lists.
const BRANCHES: usize = 2048;
/// The work that all branches together may take.
const SPLITTING_STEPS: u64 = 200_000;
/// How many branch points may lie on one path.
const DEPTH: usize = 200;

/// One of the ways to go on from a branch point.
enum Branch<'a> {
    Value(Slot, Value),
    /// One side of the disjunction that is the fact with this number.
    Side(usize, &'a Expr, Frame),
}

impl<'a> Store<'a> {
    /// What [`Store::complete`] does where open facts speak of collections.
    pub fn complete_contents(&mut self, wanted: &[Slot]) -> Solution {
        self.split(wanted, self.steps + SPLITTING_STEPS, 0)
    }

    fn split(&mut self, wanted: &[Slot], limit: u64, depth: usize) -> Solution {
        let Some(branches) = self.branch_point() else { return self.complete_numbers(wanted) };
        let mut answer = Solution::Impossible;
        for branch in branches {
            if self.steps > limit || depth == DEPTH {
                return Solution::Unknown;
            }
            let mark = self.mark();
            let is_consistent = match branch {
                Branch::Value(slot, value) => self.try_value(slot, value),
                Branch::Side(fact, side, frame) => {
                    self.close(fact);
                    self.assume(side, frame) && self.propagate()
                }
            };
            if is_consistent {
                match self.split(wanted, limit, depth + 1) {
                    Solution::Found => return Solution::Found,
                    Solution::Unknown => answer = Solution::Unknown,
                    Solution::Impossible => {}
                }
            }
            self.undo(mark);
        }
        answer
    }

    fn branch_point(&self) -> Option<Vec<Branch<'a>>> {
        for fact in self.open_facts() {
            if let Some((slot, values)) = self.choices(fact) {
                return Some(values.into_iter().map(|value| Branch::Value(slot, value)).collect());
            }
        }
        // An equation inside a disjunction is of no use until its side is chosen.
        let unknown = self.unknown_collections();
        for (number, fact) in self.numbered_open_facts() {
            if let (Expr::Binary(BinOp::Or, a, b), None) = (fact.expr, fact.equals)
                && self.slots_of(fact).iter().any(|slot| unknown.contains_key(slot))
            {
                return Some(vec![Branch::Side(number, a, fact.frame), Branch::Side(number, b, fact.frame)]);
            }
        }
        None
    }

    /// A slot without a value, and all the values that `fact` leaves to it.
    fn choices(&self, fact: Fact) -> Option<(Slot, Vec<Value>)> {
        let word = |expr: &Expr| self.range(expr, fact.frame).value();
        match (fact.expr, fact.equals) {
            (Expr::Apply(term), Some(slot)) => self.parts(term, self.get(slot).value()?, fact.frame),
            (Expr::Binary(BinOp::Eq, a, b), None) => match (&**a, &**b) {
                (Expr::Apply(term), whole) if word(whole).is_some() => {
                    self.parts(term, word(whole)?, fact.frame)
                }
                (whole, Expr::Apply(term)) => self.parts(term, word(whole)?, fact.frame),
                _ => None,
            },
            (Expr::Apply(term), None) if term.function == Function::Subset => {
                let slot = self.open_variable(term.operands.first()?, fact.frame)?;
                let whole = words::elements(word(term.operands.get(1)?)?)?;
                Some((slot, subbags(&[], &whole)?))
            }
            _ => None,
        }
    }

    /// The choices for one variable of `term`, which joins parts to the collection `word`.
    fn parts(&self, term: &Application, word: Value, frame: Frame) -> Option<(Slot, Vec<Value>)> {
        if term.function != Function::Join {
            return None;
        }
        let whole = words::elements(word)?;
        let parts: Vec<&Expr> = term.operands.iter().flat_map(joined).collect();
        let known = |variable: &Expr| self.known(variable, frame);

        // An element has fewer choices than a part has.
        for element in parts.iter().flat_map(|part| literal_elements(part)) {
            if let Some(slot) = self.open_variable(element, frame) {
                return Some((slot, arranged(Kind::Set, whole)));
            }
        }
        let position = parts.iter().position(|part| self.open_variable(part, frame).is_some())?;
        let slot = self.open_variable(parts[position], frame)?;
        if term.of.kind == Kind::Seq {
            let start = parts[..position].iter().map(|part| length(part, &known)).sum();
            return Some((slot, slices(&whole, start)?));
        }

        // If the other parts are known, this one has at least the elements that they lack.
        let others = parts.iter().enumerate().filter(|(other, _)| *other != position);
        let others: Option<Vec<Vec<Value>>> = others.map(|(_, part)| part.elements(&known)).collect();
        let Some(others) = others else { return Some((slot, subbags(&[], &whole)?)) };
        let others = arranged(term.of.kind, others.concat());
        match remainder(&whole, &others) {
            Some(lacking) => Some((slot, subbags(&lacking, &others)?)),
            None => Some((slot, Vec::new())),
        }
    }

    /// The slot of `expr`, if that is a variable without a value.
    fn open_variable(&self, expr: &Expr, frame: Frame) -> Option<Slot> {
        self.variable(expr, frame).filter(|&slot| !self.get(slot).is_point())
    }
}

/// The parts of `a ++ b ++ c` or `a + b + c`. Any other term is its own only part.
pub fn joined(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Apply(term) if term.function == Function::Join => {
            term.operands.iter().flat_map(joined).collect()
        }
        _ => vec![expr],
    }
}

fn literal_elements(expr: &Expr) -> &[Expr] {
    match expr {
        Expr::Apply(term) if term.function == Function::Literal => &term.operands,
        _ => &[],
    }
}

/// The words of the slices of `whole` that begin at `start`, or anywhere if that is not known.
fn slices(whole: &[Value], start: Option<usize>) -> Option<Vec<Value>> {
    let starts = match start {
        Some(start) => start..=start,
        None => 0..=whole.len(),
    };
    if starts.clone().count() * whole.len() > BRANCHES {
        return None;
    }
    let mut found = vec![0];
    for start in starts {
        for end in start + 1..=whole.len() {
            found.push(words::word(&whole[start..end])?);
        }
    }
    Some(found)
}

/// The words of the bags that have all of `required` and some of `optional`, which is in ascending order.
fn subbags(required: &[Value], optional: &[Value]) -> Option<Vec<Value>> {
    let mut bags = vec![required.to_vec()];
    for equal in optional.chunk_by(|a, b| a == b) {
        let before = bags.len();
        if before * (equal.len() + 1) > BRANCHES {
            return None;
        }
        for count in 1..=equal.len() {
            for index in 0..before {
                bags.push([&bags[index], &equal[..count]].concat());
            }
        }
    }
    bags.into_iter().map(|bag| words::word(&arranged(Kind::Bag, bag))).collect()
}
