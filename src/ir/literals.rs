//! What the text of a collection leaves open.
//!
//! `{a}` may be a bag or a set, and `[]` and `[null]` do not say what their elements are. Readers settle that
//! from the place of the term, and the printer must know where they could not.

use super::{Collection, Element, Expr, Function, Kind};

impl Expr {
    /// Whether this collection is made of `{...}` alone, so that it reads as a bag and as a set.
    pub fn has_open_kind(&self) -> bool {
        match self {
            Expr::Ite(_, a, b) => a.has_open_kind() && b.has_open_kind(),
            Expr::Apply(it) => match it.function {
                Function::Literal => it.of.kind != Kind::Seq,
                Function::Join | Function::Without => it.operands.iter().all(Expr::has_open_kind),
                _ => false,
            },
            _ => false,
        }
    }

    /// Whether this collection is written with no element but `null`.
    pub fn has_open_element(&self) -> bool {
        use Function::{Drop, Join, Literal, Map, Reverse, Take, ToBag, ToSet, Without};
        match self {
            Expr::Ite(_, a, b) => a.has_open_element() && b.has_open_element(),
            Expr::Apply(it) => match it.function {
                Literal => it.operands.iter().all(|element| *element == Expr::Null),
                Join | Without => it.operands.iter().all(Expr::has_open_element),
                Take | Drop | Reverse | ToBag | ToSet => it.operands[0].has_open_element(),
                Map(_) => it.operands[1] == Expr::Null,
                _ => false,
            },
            _ => false,
        }
    }

    /// This collection of type `found` as one of type `wanted`, if they differ only in what its text leaves open.
    pub fn settled(&self, found: Collection, wanted: Collection) -> Option<Expr> {
        if found == wanted {
            return Some(self.clone());
        }
        let kind_fits = found.kind == wanted.kind || wanted.kind != Kind::Seq && self.has_open_kind();
        // An open collection has `int` elements until a `null` shows that it cannot.
        let element_fits =
            found.element == wanted.element || wanted.element != Element::Int && self.has_open_element();
        (kind_fits && element_fits).then(|| self.retyped(wanted))
    }

    fn retyped(&self, wanted: Collection) -> Expr {
        let application = match self {
            Expr::Apply(application) => application,
            Expr::Ite(c, a, b) => {
                return Expr::Ite(c.clone(), Box::new(a.retyped(wanted)), Box::new(b.retyped(wanted)));
            }
            _ => return self.clone(),
        };
        let mut operands = application.operands.clone();
        let mut of = wanted;
        match application.function {
            Function::Literal => {}
            Function::Join | Function::Without => {
                operands = operands.iter().map(|operand| operand.retyped(wanted)).collect()
            }
            Function::Map(_) => return application.of.apply(Function::Map(wanted.element), operands),
            _ => {
                of.kind = application.of.kind;
                operands[0] = operands[0].retyped(of);
            }
        }
        of.apply(application.function, operands)
    }
}

/// The type that two collections must both have to be joined or compared. Each says what the other leaves open.
pub fn shared_type(left: (&Expr, Collection), right: (&Expr, Collection)) -> Collection {
    let mut shared = left.1;
    if left.0.has_open_kind() && right.1.kind != Kind::Seq {
        shared.kind = right.1.kind;
    }
    if left.0.has_open_element() && (shared.element == Element::Int || !right.0.has_open_element()) {
        shared.element = right.1.element;
    }
    shared
}
