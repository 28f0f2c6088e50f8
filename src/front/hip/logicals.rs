//! The logical variables of a declaration, and what is put right in its formulas once their types are known.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::types::Slot;
use super::unit::Unit;
use crate::front::spec::ast::Place;
use crate::ir::{BinOp, ClassId, Collection, Decl, Element, Expr, Formula, Kind, LogicalId, Type};

/// The logical variables of one predicate, contract, lemma or assertion.
#[derive(Default)]
pub struct Logicals {
    all: IndexVec<LogicalId, Logical>,
    /// The parameters, and the names that were introduced by their first use.
    pub visible: BTreeMap<String, LogicalId>,
    /// The names of the enclosing `exists`, innermost last.
    pub quantified: Vec<(String, LogicalId)>,
    /// The variables of the enclosing `forall`s, innermost last. No `exists` stands inside one.
    pub bound: Vec<(String, Slot)>,
    /// The types that have a stand-in.
    bags: Vec<Slot>,
}

struct Logical {
    name: String,
    ty: Slot,
    /// Where a name that nothing declares is used, as long as it is used only once.
    lone_use: Option<Place>,
}

impl Logicals {
    pub fn add(&mut self, name: &str, ty: Slot) -> LogicalId {
        self.all.push(Logical { name: name.into(), ty, lone_use: None })
    }

    /// Adds a name that nothing declares, at its first use.
    pub fn introduce(&mut self, name: &str, ty: Slot, at: Place) -> LogicalId {
        let id = self.all.push(Logical { name: name.into(), ty, lone_use: Some(at) });
        self.visible.insert(name.into(), id);
        id
    }

    /// The variable of this name, which is now used once more.
    pub fn use_again(&mut self, name: &str) -> Option<(Expr, Slot)> {
        let mut from_inside = self.bound.iter().rev().zip(0..);
        if let Some(((_, ty), depth)) = from_inside.find(|((bound, _), _)| bound == name) {
            return Some((Expr::Bound(depth), *ty));
        }
        let inner = self.quantified.iter().rev().find(|(bound, _)| bound == name).map(|(_, id)| id);
        let id = *inner.or(self.visible.get(name))?;
        self.all[id].lone_use = None;
        Some((Expr::Logical(id), self.all[id].ty))
    }

    /// What an expression has for the type of a bag, which a later formula may be the first to show.
    /// Its class is only a number, by which [`Logicals::finish`] finds the true type.
    pub fn stand_in(&mut self, bag: Slot) -> Collection {
        self.bags.push(bag);
        Collection { kind: Kind::Set, element: Element::Ref(ClassId::new(self.bags.len() - 1)) }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Warns of the names, past the first `skip`, that stand for some value and are never used again.
    pub fn warn_of_slips(&self, skip: usize, unit: &mut Unit) {
        for Logical { name, lone_use, .. } in self.all.iter().skip(skip) {
            if let Some(at) = lone_use {
                unit.warn(
                    *at,
                    format!("`{name}` is used only once, so it stands for some value; write `_` if so meant"),
                );
            }
        }
    }

    /// The declarations, with their inferred types. `formulas` get the equality that suits each type.
    pub fn finish<'f>(
        &self,
        unit: &mut Unit,
        formulas: impl IntoIterator<Item = &'f mut Formula>,
    ) -> IndexVec<LogicalId, Decl> {
        // Without any class, only null and such variables can be compared, as integers can.
        let reference = unit.program.classes.indices().next().map_or(Type::Opaque, Type::Ref);
        let decls = self.all.iter().map(|l| Decl::new(&l.name, unit.types.settle(l.ty, reference))).collect();
        let bags = self.bags.iter().filter_map(|&bag| unit.types.settle(bag, reference).collection());
        let mut inferred = Inferred { decls: &decls, bags: bags.collect(), bound: Vec::new() };
        for formula in formulas {
            *formula = formula.map(&mut |expr| inferred.typed(expr));
        }
        decls
    }
}

/// The types that inference has found.
struct Inferred<'a> {
    decls: &'a IndexVec<LogicalId, Decl>,
    /// For each [stand-in](Logicals::stand_in).
    bags: Vec<Collection>,
    /// Those of the enclosing `forall`s, innermost last.
    bound: Vec<Type>,
}

impl Inferred<'_> {
    /// The expression with the equality that suits each type, and with no stand-in.
    fn typed(&mut self, expr: &Expr) -> Expr {
        let is_reference = |e: &Expr| self.of_variable(e).is_some_and(Type::is_ref);
        let is_number = |e: &Expr| self.of_variable(e).is_some_and(|ty| !ty.is_ref());
        match expr {
            Expr::Binary(BinOp::Eq, a, b) if is_reference(a) => {
                Expr::Binary(BinOp::Same, a.clone(), b.clone())
            }
            Expr::Binary(BinOp::Same, a, b) if is_number(a) || is_number(b) => {
                let number = |e: &Expr| if *e == Expr::Null { Expr::Int(0) } else { e.clone() };
                Expr::binary(BinOp::Eq, number(a), number(b))
            }
            Expr::Apply(application) => {
                let of = match application.of.element {
                    Element::Ref(number) => self.bags[number.index()],
                    _ => application.of,
                };
                let mut operands = Vec::new();
                for (index, operand) in application.operands.iter().enumerate() {
                    let outer = self.bound.len();
                    if index == 1 && application.function.binds() {
                        self.bound.push(of.element.ty());
                    }
                    operands.push(self.typed(operand));
                    self.bound.truncate(outer);
                }
                of.apply(application.function, operands)
            }
            _ => expr.map_operands(|operand| self.typed(operand)),
        }
    }

    fn of_variable(&self, expr: &Expr) -> Option<Type> {
        match expr {
            Expr::Logical(id) => Some(self.decls[*id].ty),
            Expr::Bound(depth) => self.bound.iter().rev().nth(*depth as usize).copied(),
            _ => None,
        }
    }
}
