//! Functions on collections, read backward: what the value of a term says of its operands.
//!
//! If `[k] ++ t` is `[1, 2, 3]`, then `k` is 1 and `t` is `[2, 3]`. Only conclusions that leave no choice are
//! drawn here. [`splits`](super::splits) tries the choices.

use super::Value;
use crate::ir::{Application, Expr, Function, Kind, words};

/// The value of each variable that has one.
pub type Known<'k> = &'k dyn Fn(&Expr) -> Option<Value>;

/// Operands, each with the value that it must have for `term` to be the collection `word`. It is `None` if no
/// values make it so.
pub fn invert<'e>(term: &'e Application, word: Value, known: Known) -> Option<Vec<(&'e Expr, Value)>> {
    let mut inversion = Inversion { known, forced: Vec::new() };
    if term.ty().collection().is_some()
        && let Some(elements) = words::elements(word)
    {
        inversion.application(term, &elements)?;
    }
    Some(inversion.forced)
}

/// The length of a sequence, which may be clear before its elements are.
pub fn length(sequence: &Expr, known: Known) -> Option<usize> {
    if let Expr::Apply(term) = sequence {
        match (term.function, &term.operands[..]) {
            (Function::Literal, elements) => return Some(elements.len()),
            (Function::Join, [a, b]) => return Some(length(a, known)? + length(b, known)?),
            _ => {}
        }
    }
    Some(sequence.elements(known)?.len())
}

/// The bag `whole` less the bag `part`, if it has all of that. Both are in ascending order.
pub fn remainder(whole: &[Value], part: &[Value]) -> Option<Vec<Value>> {
    let mut rest = whole.to_vec();
    for element in part {
        rest.remove(rest.binary_search(element).ok()?);
    }
    Some(rest)
}

/// Its methods give `None` for a contradiction.
struct Inversion<'e, 'k> {
    known: Known<'k>,
    forced: Vec<(&'e Expr, Value)>,
}

impl<'e> Inversion<'e, '_> {
    fn collection(&mut self, expr: &'e Expr, elements: &[Value]) -> Option<()> {
        if let Expr::Apply(term) = expr {
            return self.application(term, elements);
        }
        if let Some(word) = words::word(elements) {
            self.forced.push((expr, word));
        }
        Some(())
    }

    fn application(&mut self, term: &'e Application, elements: &[Value]) -> Option<()> {
        match (term.function, term.of.kind, &term.operands[..]) {
            (Function::Literal, Kind::Seq, operands) | (Function::Literal, _, operands @ ([] | [_])) => {
                if operands.len() != elements.len() {
                    return None;
                }
                self.forced.extend(operands.iter().zip(elements.iter().copied()));
                Some(())
            }
            (Function::Reverse, _, [sequence]) => {
                let reversed: Vec<Value> = elements.iter().rev().copied().collect();
                self.collection(sequence, &reversed)
            }
            (Function::Join, Kind::Seq, [front, back]) => self.concatenation(front, back, elements),
            (Function::Join, Kind::Bag, [a, b]) => {
                for (part, other) in [(a, b), (b, a)] {
                    if let Some(part) = part.elements(self.known) {
                        return self.collection(other, &remainder(elements, &part)?);
                    }
                }
                Some(())
            }
            _ => Some(()),
        }
    }

    fn concatenation(&mut self, front: &'e Expr, back: &'e Expr, elements: &[Value]) -> Option<()> {
        let cut = if let Some(length) = length(front, self.known) {
            length
        } else if let Some(length) = length(back, self.known) {
            elements.len().checked_sub(length)?
        } else {
            return Some(());
        };
        let (first, second) = elements.split_at_checked(cut)?;
        self.collection(front, first)?;
        self.collection(back, second)
    }
}
