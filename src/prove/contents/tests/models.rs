//! Values for the variables, and the search for some that make formulas true. [`Expr::evaluate`] is the judge.

use index_vec::IndexVec;

use super::random::Random;
use super::vocabulary::Vocabulary;
use crate::ir::{BinOp, Expr, LogicalId, Type, arranged, words};

/// The word of each variable.
#[derive(Clone)]
pub struct Assignment(pub IndexVec<LogicalId, i64>);

impl Assignment {
    /// Its collections have at most `longest` elements. The fewer values they have, the more of them coincide.
    pub fn random(random: &mut Random, longest: usize) -> Assignment {
        let (low, high) = random.pick(&[(0, 1), (0, 2), (1, 2), (-1, 2), (-2, 3 + longest as i64)]);
        let rng = &mut random.rng;
        let mut values = IndexVec::new();
        for decl in &random.vocabulary.variables {
            // References are never negative.
            let low_for = |ty: Type| if ty.is_ref() { low.max(0) } else { low };
            values.push(match decl.ty {
                Type::Bool => rng.i64(0..=1),
                Type::Collection(of) => {
                    let length = rng.usize(..=longest);
                    let mut all: Vec<i64> =
                        (0..length).map(|_| rng.i64(low_for(of.element.ty())..=high)).collect();
                    if rng.u8(..3) == 0 {
                        all.sort_unstable();
                    }
                    words::word(&arranged(of.kind, all)).unwrap()
                }
                ty => rng.i64(low_for(ty)..=high),
            });
        }
        Assignment(values)
    }

    pub fn value(&self, term: &Expr) -> i64 {
        let word = |variable: &Expr| match variable {
            Expr::Logical(variable) => Some(self.0[*variable]),
            _ => None,
        };
        term.evaluate(&word).expect("the term is closed, and its numbers are small")
    }

    pub fn elements(&self, collection: &Expr) -> Vec<i64> {
        words::elements(self.value(collection)).unwrap()
    }

    pub fn satisfies(&self, facts: &[Expr]) -> bool {
        facts.iter().all(|fact| self.value(fact) != 0)
    }

    /// Makes most of the facts of the form `variable == term` true, which chance alone seldom does.
    pub fn adjust(&mut self, facts: &[Expr], random: &mut Random) {
        for fact in facts {
            let Expr::Binary(BinOp::Eq | BinOp::Same, a, b) = fact else { continue };
            let (a, b) = if random.rng.bool() { (a, b) } else { (b, a) };
            if let (Expr::Logical(variable), term) | (term, Expr::Logical(variable)) = (&**a, &**b)
                && !random.one_in(5)
            {
                self.0[*variable] = self.value(term);
            }
        }
    }

    /// The values of the variables that the facts mention.
    pub fn show(&self, vocabulary: &Vocabulary, facts: &[Expr]) -> String {
        let mut shown = Vec::new();
        for (variable, decl) in vocabulary.variables.iter_enumerated() {
            let variable = Expr::Logical(variable);
            if facts.iter().any(|fact| fact.mentions(&variable)) {
                shown.push(match decl.ty {
                    Type::Collection(_) => format!("{} = {:?}", decl.name, self.elements(&variable)),
                    _ => format!("{} = {}", decl.name, self.value(&variable)),
                });
            }
        }
        shown.join(", ")
    }
}

/// A small assignment, if it happens to make the facts true.
pub fn try_model(facts: &[Expr], random: &mut Random) -> Option<Assignment> {
    let longest = random.pick(&[1, 2, 2, 3, 4]);
    let mut assignment = Assignment::random(random, longest);
    assignment.adjust(facts, random);
    assignment.satisfies(facts).then_some(assignment)
}

pub fn find_model(facts: &[Expr], tries: usize, random: &mut Random) -> Option<Assignment> {
    (0..tries).find_map(|_| try_model(facts, random))
}
