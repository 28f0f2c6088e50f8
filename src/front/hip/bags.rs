//! Reads HIP's bags, which are sets: its provers give `union({a}, {a})` one element.

use super::ast::{BagRelation, Term, TermKind};
use super::formula::{Reader, unquantified};
use super::types::{Knowledge, Slot};
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, mistake};
use crate::ir::{BinOp, Collection, Expr, Function, Type};

/// How many operands a `union` or an `intersect`, and how many variables a `forall`, may have.
const MAX_OPERANDS: usize = 64;

/// The type of some bags, which may not be known yet.
#[derive(Clone, Copy)]
struct Bag {
    whole: Slot,
    element: Slot,
    /// What stands for it in expressions until it is known.
    of: Collection,
}

impl Reader<'_, '_> {
    fn new_bag(&mut self) -> Bag {
        let element = self.unit.types.fresh(Knowledge::Element);
        let whole = self.unit.types.fresh(Knowledge::Bag(element));
        Bag { whole, element, of: self.logicals.stand_in(whole) }
    }

    /// `{a, b}`
    pub(super) fn bag(&mut self, terms: &[Term]) -> Result<(Expr, Slot), Mistake> {
        let bag = self.new_bag();
        let elements = self.fit_all(terms, bag.element)?;
        Ok((bag.of.apply(Function::Literal, elements), bag.whole))
    }

    fn fit_all(&mut self, terms: &[Term], wanted: Slot) -> Result<Vec<Expr>, Mistake> {
        terms.iter().map(|term| self.fit(term, wanted)).collect()
    }

    /// `a in S`, `a notin S` or `S subset T`.
    pub(super) fn bag_relation(
        &mut self,
        relation: BagRelation,
        a: &Term,
        b: &Term,
    ) -> Result<Expr, Mistake> {
        let bag = self.new_bag();
        let wanted = if relation == BagRelation::Subset { bag.whole } else { bag.element };
        let left = self.fit(unquantified(a)?, wanted)?;
        let right = self.fit(unquantified(b)?, bag.whole)?;
        Ok(match relation {
            BagRelation::In => bag.of.apply(Function::Contains, [right, left]),
            BagRelation::NotIn => bag.of.apply(Function::Contains, [right, left]).negated(),
            BagRelation::Subset => bag.of.apply(Function::Subset, [left, right]),
        })
    }

    /// `union(...)`, `intersect(...)` or `diff(S, T)`.
    pub(super) fn bag_operation(&mut self, name: &Word, args: &[Term]) -> Result<(Expr, Slot), Mistake> {
        if args.is_empty() || args.len() > MAX_OPERANDS {
            return mistake(name.at, format!("`{}` of no bag, or of more than {MAX_OPERANDS}", name.text));
        }
        let bag = self.new_bag();
        let expr = match name.text.as_str() {
            "union" => bag.of.join(self.fit_all(args, bag.whole)?),
            "diff" => {
                super::check_count(name, 2, args.len())?;
                bag.of.apply(Function::Without, self.fit_all(args, bag.whole)?)
            }
            // It keeps those elements of the first that are in all the others.
            _ => {
                let first = self.fit(&args[0], bag.whole)?;
                let others = self.binding("", bag.element, |reader| reader.fit_all(&args[1..], bag.whole))?;
                let tests =
                    others.into_iter().map(|it| bag.of.apply(Function::Contains, [it, Expr::Bound(0)]));
                bag.of.apply(Function::Filter, [first, Expr::all(tests)])
            }
        };
        Ok((expr, bag.whole))
    }

    /// `bagmin(a, S)` or `bagmax(a, S)`, which are false if `S` is empty.
    pub(super) fn extreme(&mut self, name: &Word, args: &[Term]) -> Result<Expr, Mistake> {
        super::check_count(name, 2, args.len())?;
        if args.iter().any(|arg| !matches!(arg.kind, TermKind::Name(_))) {
            return mistake(name.at, format!("`{}` of more than variables", name.text));
        }
        let bag = self.new_bag();
        self.expect(&args[0], Type::Int)?;
        let one = self.fit(&args[0], bag.element)?;
        let all = self.fit(&args[1], bag.whole)?;
        let function = if name.text == "bagmin" { Function::Least } else { Function::Greatest };
        let is_extreme = Expr::binary(BinOp::Eq, one.clone(), bag.of.apply(function, [all.clone()]));
        Ok(Expr::binary(BinOp::And, bag.of.apply(Function::Contains, [all, one]), is_extreme))
    }

    /// `forall (a: a notin S | P)`, which says `P` of each element of `S`.
    pub(super) fn for_all(&mut self, names: &[Word], body: &Term, at: Place) -> Result<Expr, Mistake> {
        if body.contains(|kind| matches!(kind, TermKind::Exists(..) | TermKind::Wildcard)) {
            return mistake(at, "an `exists` or `_` under `forall`");
        }
        let mut disjuncts = Vec::new();
        collect_disjuncts(body, &mut disjuncts);
        if names.len() > MAX_OPERANDS || disjuncts.len() > MAX_OPERANDS {
            return mistake(at, format!("a `forall` with more than {MAX_OPERANDS} variables or cases"));
        }
        self.for_each(names, disjuncts, at)
    }

    /// The claim that one of the `disjuncts` holds, whatever the variables are.
    fn for_each(&mut self, names: &[Word], mut disjuncts: Vec<&Term>, at: Place) -> Result<Expr, Mistake> {
        let Some((name, inner)) = names.split_first() else {
            let cases: Result<Vec<Expr>, _> =
                disjuncts.iter().map(|it| self.expect(it, Type::Bool)).collect();
            return Ok(Expr::any(cases?));
        };
        // The bag is read outside the quantifier, so it must not depend on what that binds.
        let is_outside = |range: &Term| names.iter().all(|name| !range.names().contains(name.text.as_str()));
        let guard = disjuncts.iter().enumerate().find_map(|(index, disjunct)| {
            range_of(&name.text, disjunct).filter(|range| is_outside(range)).map(|range| (index, range))
        });
        let Some((index, range)) = guard else {
            return mistake(at, "a universal quantifier that does not range over a bag");
        };
        disjuncts.remove(index);
        let bag = self.new_bag();
        let all = self.fit(range, bag.whole)?;
        let body = self.binding(&name.text, bag.element, |reader| reader.for_each(inner, disjuncts, at))?;
        Ok(bag.of.apply(Function::ForAll, [all, body]))
    }

    /// Reads a term in which `name` is `Expr::Bound(0)`.
    fn binding<T>(&mut self, name: &str, ty: Slot, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.logicals.bound.push((name.into(), ty));
        let result = inside(self);
        self.logicals.bound.pop();
        result
    }
}

fn collect_disjuncts<'t>(term: &'t Term, found: &mut Vec<&'t Term>) {
    match &term.kind {
        TermKind::Binary(BinOp::Or, a, b) => {
            collect_disjuncts(a, found);
            collect_disjuncts(b, found);
        }
        _ => found.push(term),
    }
}

/// `S`, if the term is `name notin S` or `!(name in S)`.
fn range_of<'t>(name: &str, term: &'t Term) -> Option<&'t Term> {
    let (wanted, test) = match &term.kind {
        TermKind::Not(inner) => (BagRelation::In, &**inner),
        _ => (BagRelation::NotIn, term),
    };
    let TermKind::Related(element, relation, range) = &test.kind else { return None };
    let is_variable = matches!(&element.kind, TermKind::Name(text) if text == name);
    if is_variable && *relation == wanted { Some(range) } else { None }
}
