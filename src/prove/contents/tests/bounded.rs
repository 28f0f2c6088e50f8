//! Formulas as SMT-LIB, for collections of bounded size whose elements are any integers.
//!
//! A collection is a row of *slots*, each of which may hold an element. A filter empties slots, and a join puts two
//! rows together, so no function needs recursion. This shares nothing with the prover's lemmas.

use super::vocabulary::Vocabulary;
use crate::ir::{Application, BinOp, Expr, Function, Kind, LogicalId, Type};

/// The most elements of a variable.
pub const SLOTS: usize = 3;

/// Two terms of sort `Int`. Here and everywhere in the encoding, truth is 1 and falsity is 0.
#[derive(Clone)]
struct Slot {
    is_filled: String,
    element: String,
}

pub struct Encoder<'v> {
    vocabulary: &'v Vocabulary,
    script: String,
    names: usize,
    /// The values of the bound variables, the innermost last.
    binders: Vec<String>,
}

/// The constants of a variable: its value, or its length and then the element of each slot.
pub fn constants(vocabulary: &Vocabulary, variable: LogicalId) -> Vec<String> {
    let decl = &vocabulary.variables[variable];
    let slots = if decl.ty.collection().is_some() { SLOTS } else { 0 };
    (0..=slots).map(|index| format!("{}_{index}", decl.name)).collect()
}

/// The declarations and assertions that say that the facts hold.
pub fn encode(vocabulary: &Vocabulary, facts: &[Expr]) -> String {
    let mut encoder = Encoder { vocabulary, script: String::new(), names: 0, binders: Vec::new() };
    for (variable, decl) in vocabulary.variables.iter_enumerated() {
        let constants = constants(vocabulary, variable);
        for constant in &constants {
            encoder.script += &format!("(declare-const {constant} Int)\n");
        }
        match decl.ty {
            Type::Bool => encoder.script += &format!("(assert (<= 0 {} 1))\n", constants[0]),
            Type::Collection(_) => encoder.script += &format!("(assert (<= 0 {} {SLOTS}))\n", constants[0]),
            _ => {}
        }
    }
    for fact in facts {
        let truth = encoder.number(fact);
        encoder.script += &format!("(assert (= 1 {truth}))\n");
    }
    encoder.script
}

fn flag(condition: String) -> String {
    format!("(ite {condition} 1 0)")
}

fn sum(terms: impl IntoIterator<Item = String>) -> String {
    format!("(+ 0 0 {})", terms.into_iter().collect::<Vec<_>>().join(" "))
}

/// The sum of a term over the filled slots.
fn total(slots: &[Slot], mut term: impl FnMut(&Slot) -> String) -> String {
    sum(slots.iter().map(|slot| format!("(ite (= 1 {}) {} 0)", slot.is_filled, term(slot))))
}

fn size(slots: &[Slot]) -> String {
    sum(slots.iter().map(|slot| slot.is_filled.clone()))
}

fn count(slots: &[Slot], element: &str) -> String {
    total(slots, |slot| flag(format!("(= {} {element})", slot.element)))
}

/// That a condition on a slot and its index holds of all filled slots.
fn every(slots: &[Slot], mut condition: impl FnMut(usize, &Slot) -> String) -> String {
    let parts = slots.iter().enumerate();
    let parts = parts.map(|(at, slot)| format!("(=> (= 1 {}) {})", slot.is_filled, condition(at, slot)));
    format!("(and true true {})", parts.collect::<String>())
}

/// The element at a position, or 0.
fn element_at(slots: &[Slot], position: &str) -> String {
    sum(slots.iter().enumerate().map(|(at, Slot { is_filled, element })| {
        format!("(ite (and (= 1 {is_filled}) (= {position} {})) {element} 0)", size(&slots[..at]))
    }))
}

fn is_within(small: &[Slot], large: &[Slot]) -> String {
    every(small, |_, slot| format!("(<= {} {})", count(small, &slot.element), count(large, &slot.element)))
}

impl Encoder<'_> {
    /// A constant for a term, so that the script does not repeat it.
    fn named(&mut self, term: String) -> String {
        self.names += 1;
        let name = format!("term{}", self.names);
        self.script += &format!("(declare-const {name} Int)(assert (= {name} {term}))\n");
        name
    }

    fn kind(&self, term: &Expr) -> Option<Kind> {
        match term {
            Expr::Logical(variable) => self.vocabulary.variables[*variable].ty.collection().map(|of| of.kind),
            Expr::Apply(application) => application.ty().collection().map(|of| of.kind),
            Expr::Ite(_, then, _) => self.kind(then),
            _ => None,
        }
    }

    /// The value of a term that is no collection. Null is 0.
    fn number(&mut self, term: &Expr) -> String {
        let value = match term {
            Expr::Int(n) if *n < 0 => return format!("(- {})", -n),
            Expr::Int(n) => return n.to_string(),
            Expr::Bool(truth) => return u8::from(*truth).to_string(),
            Expr::Null => return "0".into(),
            Expr::Logical(variable) => return constants(self.vocabulary, *variable).remove(0),
            Expr::Bound(index) => return self.binders[self.binders.len() - 1 - *index as usize].clone(),
            Expr::Neg(a) => format!("(- {})", self.number(a)),
            Expr::Not(a) => flag(format!("(= 0 {})", self.number(a))),
            Expr::Ite(c, a, b) => {
                format!("(ite (= 1 {}) {} {})", self.number(c), self.number(a), self.number(b))
            }
            Expr::Binary(op, a, b) => match self.kind(a) {
                Some(kind) => self.equality(kind, a, b),
                None => self.operation(*op, a, b),
            },
            Expr::Apply(application) => self.measure(application),
            Expr::Var(_) | Expr::Machine(_) | Expr::Library(_) | Expr::Cells(_) => {
                panic!("{term:?} is not generated")
            }
        };
        self.named(value)
    }

    fn operation(&mut self, op: BinOp, a: &Expr, b: &Expr) -> String {
        let (a, b) = (self.number(a), self.number(b));
        match op {
            BinOp::Add => format!("(+ {a} {b})"),
            BinOp::Sub => format!("(- {a} {b})"),
            BinOp::Min => format!("(ite (< {a} {b}) {a} {b})"),
            BinOp::Max => format!("(ite (< {a} {b}) {b} {a})"),
            BinOp::Eq | BinOp::Same => flag(format!("(= {a} {b})")),
            BinOp::Lt => flag(format!("(< {a} {b})")),
            BinOp::Le => flag(format!("(<= {a} {b})")),
            BinOp::And => flag(format!("(and (= 1 {a}) (= 1 {b}))")),
            BinOp::Or => flag(format!("(or (= 1 {a}) (= 1 {b}))")),
            _ => panic!("{op:?} is not generated"),
        }
    }

    fn equality(&mut self, kind: Kind, a: &Expr, b: &Expr) -> String {
        let (a, b) = (self.slots(a), self.slots(b));
        let same_elements = match kind {
            Kind::Seq => {
                every(&a, |at, slot| format!("(= {} {})", slot.element, element_at(&b, &size(&a[..at]))))
            }
            Kind::Bag | Kind::Set => is_within(&a, &b),
        };
        flag(format!("(and (= {} {}) {same_elements})", size(&a), size(&b)))
    }

    /// The value of a function that gives no collection.
    fn measure(&mut self, Application { function, operands, .. }: &Application) -> String {
        let all = self.slots(&operands[0]);
        let pairwise = |relation: &str| {
            flag(every(&all, |at, later| {
                every(&all[..at], |_, earlier| format!("({relation} {} {})", earlier.element, later.element))
            }))
        };
        match function {
            Function::At => element_at(&all, &self.number(&operands[1])),
            Function::Size => size(&all),
            Function::Count => count(&all, &self.number(&operands[1])),
            Function::Find => {
                let wanted = self.number(&operands[1]);
                size(&self.kept(&all, |_, at| format!("(= 0 {})", count(&all[..=at], &wanted))))
            }
            Function::Contains => flag(format!("(< 0 {})", count(&all, &self.number(&operands[1])))),
            Function::Sorted => pairwise("<="),
            Function::Distinct => pairwise("distinct"),
            Function::Least => self.extreme(&all, "<"),
            Function::Greatest => self.extreme(&all, ">"),
            Function::Subset => flag(is_within(&all, &self.slots(&operands[1]))),
            Function::ForAll => {
                flag(every(&all, |_, slot| format!("(= 1 {})", self.body(&operands[1], slot))))
            }
            Function::Exists => flag(format!("(< 0 {})", total(&all, |slot| self.body(&operands[1], slot)))),
            Function::Sum => total(&all, |slot| self.body(&operands[1], slot)),
            _ => panic!("{function:?} gives a collection"),
        }
    }

    /// The element that no other is `better` than, or 0.
    fn extreme(&mut self, slots: &[Slot], better: &str) -> String {
        let mut best = "0".to_string();
        for (at, Slot { is_filled, element }) in slots.iter().enumerate() {
            let wins = format!("(or (= 0 {}) ({better} {element} {best}))", size(&slots[..at]));
            best = self.named(format!("(ite (and (= 1 {is_filled}) {wins}) {element} {best})"));
        }
        best
    }

    fn body(&mut self, body: &Expr, slot: &Slot) -> String {
        self.binders.push(slot.element.clone());
        let value = self.number(body);
        self.binders.pop();
        value
    }

    /// Empties the slots that fail a condition on their index.
    fn kept(&mut self, slots: &[Slot], condition: impl Fn(&mut Self, usize) -> String) -> Vec<Slot> {
        let mut kept = slots.to_vec();
        for (at, slot) in kept.iter_mut().enumerate() {
            let condition = condition(self, at);
            slot.is_filled = self.named(flag(format!("(and (= 1 {}) {condition})", slot.is_filled)));
        }
        kept
    }

    /// The slots of a collection. Those of a set hold no element twice.
    fn slots(&mut self, term: &Expr) -> Vec<Slot> {
        let all: Vec<Slot> = match term {
            Expr::Logical(variable) => {
                let constants = constants(self.vocabulary, *variable);
                let slot = |at: usize| Slot {
                    is_filled: flag(format!("(< {at} {})", constants[0])),
                    element: constants[at + 1].clone(),
                };
                (0..SLOTS).map(slot).collect()
            }
            Expr::Ite(condition, a, b) => {
                let (truth, a, b) = (self.number(condition), self.slots(a), self.slots(b));
                let a = self.kept(&a, |_, _| format!("(= 1 {truth})"));
                [a, self.kept(&b, |_, _| format!("(= 0 {truth})"))].concat()
            }
            Expr::Apply(application) => self.built(application),
            _ => panic!("{term:?} is no collection"),
        };
        if self.kind(term) != Some(Kind::Set) {
            return all;
        }
        self.kept(&all, |_, at| format!("(= 0 {})", count(&all[..at], &all[at].element)))
    }

    /// The slots of a function that gives a collection.
    fn built(&mut self, Application { function, operands, .. }: &Application) -> Vec<Slot> {
        if *function == Function::Literal {
            return operands
                .iter()
                .map(|it| Slot { is_filled: "1".into(), element: self.number(it) })
                .collect();
        }
        let all = self.slots(&operands[0]);
        match function {
            Function::Join => [all, self.slots(&operands[1])].concat(),
            Function::Without => {
                // The first occurrences of an element are the ones that go.
                let removed = self.slots(&operands[1]);
                self.kept(&all, |_, at| {
                    let element = &all[at].element;
                    format!("(<= {} {})", count(&removed, element), count(&all[..at], element))
                })
            }
            Function::Take | Function::Drop => {
                let (cut, side) =
                    (self.number(&operands[1]), if *function == Function::Take { "<" } else { ">=" });
                self.kept(&all, |_, at| format!("({side} {} {cut})", size(&all[..at])))
            }
            Function::Reverse => all.into_iter().rev().collect(),
            Function::ToBag | Function::ToSet => all,
            Function::Filter => {
                self.kept(&all, |it, at| format!("(= 1 {})", it.body(&operands[1], &all[at])))
            }
            Function::Map(_) => all
                .iter()
                .map(|slot| Slot { element: self.body(&operands[1], slot), ..slot.clone() })
                .collect(),
            _ => panic!("{function:?} gives no collection"),
        }
    }
}
