//! Reads formulas: finds their implicit variables, infers their types and multiplies out their alternatives.

use std::collections::BTreeMap;

use super::ast::{Relation, Term, TermKind};
use super::logicals::Logicals;
use super::types::{Knowledge, Slot};
use super::unit::Unit;
use super::{foreign, integer};
use crate::front::spec::ast::{Place, Word};
use crate::front::spec::{Mistake, conjoin, mistake};
use crate::ir::{Atom, BinOp, ClassId, Expr, FieldId, Formula, SymbolicHeap, Type};

/// How many comparisons one chain such as `a, b <= c < d` may stand for.
const MAX_COMPARISONS: usize = 64;

/// The program variables that a formula may name, or why it may not.
pub type Bindings = BTreeMap<String, Result<(Expr, Type), String>>;

/// `a` and `b` in the given relation.
pub fn related(relation: Relation, a: Expr, b: Expr, references: bool) -> Expr {
    let equal = if references { BinOp::Same } else { BinOp::Eq };
    match relation {
        Relation::Equal => Expr::binary(equal, a, b),
        Relation::Unequal => Expr::binary(equal, a, b).negated(),
        Relation::Less => Expr::binary(BinOp::Lt, a, b),
        Relation::AtMost => Expr::binary(BinOp::Le, a, b),
        Relation::Greater => Expr::binary(BinOp::Lt, b, a),
        Relation::AtLeast => Expr::binary(BinOp::Le, b, a),
    }
}

pub struct Reader<'a, 's> {
    pub unit: &'a mut Unit<'s>,
    pub logicals: &'a mut Logicals,
    pub bindings: &'a Bindings,
}

impl Reader<'_, '_> {
    /// A formula whose new names stand for some value. Each alternative has names of its own.
    pub fn existential(&mut self, term: &Term) -> Result<Formula, Mistake> {
        let mut cases = Vec::new();
        for alternative in term.alternatives() {
            let visible = self.logicals.visible.clone();
            cases.extend(self.formula(alternative)?.cases);
            self.logicals.visible = visible;
        }
        conjoin(&Formula { cases }, &Formula::emp(), term.at)
    }

    /// A formula whose new names stay visible.
    pub fn formula(&mut self, term: &Term) -> Result<Formula, Mistake> {
        match &term.kind {
            TermKind::Emp | TermKind::AnyHeap | TermKind::Bool(true) => Ok(Formula::emp()),
            TermKind::Termination => {
                self.unit.warn(term.at, "what the specification says of termination is not checked".into());
                Ok(Formula::emp())
            }
            TermKind::Star(a, b) | TermKind::Binary(BinOp::And, a, b) => {
                conjoin(&self.formula(a)?, &self.formula(b)?, term.at)
            }
            TermKind::Alternatives(a, b) => {
                let cases = [self.formula(a)?.cases, self.formula(b)?.cases].concat();
                conjoin(&Formula { cases }, &Formula::emp(), term.at)
            }
            TermKind::Exists(names, body) => self.quantified(names, |reader| reader.formula(body)),
            TermKind::Heap { root, name, args } => {
                Ok(SymbolicHeap { atoms: vec![self.atom(root, name, args)?], pure: Vec::new() }.into())
            }
            TermKind::Compare(first, links) => {
                Ok(SymbolicHeap { atoms: Vec::new(), pure: self.comparisons(first, links, term.at)? }.into())
            }
            _ => Ok(SymbolicHeap { atoms: Vec::new(), pure: vec![self.expect(term, Type::Bool)?] }.into()),
        }
    }

    fn quantified<T>(&mut self, names: &[Word], inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.logicals.quantified.len();
        for name in names {
            let id = self
                .logicals
                .add(name.text.trim_end_matches('\''), self.unit.types.fresh(Knowledge::Nothing));
            self.logicals.quantified.push((name.text.clone(), id));
        }
        let result = inside(self);
        self.logicals.quantified.truncate(outer);
        result
    }

    fn atom(&mut self, root: &Term, name: &Word, args: &[(Option<Word>, Term)]) -> Result<Atom, Mistake> {
        let Some(&pred) = self.unit.predicates.get(&name.text) else {
            return match self.unit.type_named(name)? {
                Type::Ref(class) => self.cell(root, class, name, args),
                _ => mistake(name.at, format!("`{}` is neither a data type nor a predicate", name.text)),
            };
        };
        if let Some(reason) = &self.unit.program.predicates[pred].unsupported {
            return mistake(name.at, reason);
        }
        let slots = self.unit.parameter_types[pred].clone();
        super::check_count(name, slots.len() - 1, args.len())?;
        if let Some(field) = args.iter().find_map(|arg| arg.0.as_ref()) {
            return mistake(field.at, "named arguments of a predicate");
        }
        let terms = [root].into_iter().chain(args.iter().map(|arg| &arg.1));
        let args =
            terms.zip(slots).map(|(term, slot)| self.fit(argument(term)?, slot)).collect::<Result<_, _>>()?;
        Ok(Atom::Instance { pred, args })
    }

    fn cell(
        &mut self,
        root: &Term,
        class: ClassId,
        name: &Word,
        args: &[(Option<Word>, Term)],
    ) -> Result<Atom, Mistake> {
        let root = self.expect(root, Type::Ref(class))?;
        if args.iter().any(|arg| arg.0.is_none()) {
            super::check_count(name, self.unit.program.classes[class].fields.len(), args.len())?;
        }
        let mut fields: Vec<(FieldId, Expr)> = Vec::new();
        for (index, (word, value)) in args.iter().enumerate() {
            let field = word.as_ref().map_or(Ok(FieldId::new(index)), |word| self.unit.field(class, word))?;
            if fields.iter().any(|(earlier, _)| *earlier == field) {
                return mistake(value.at, "a field that is given twice");
            }
            if !matches!(value.kind, TermKind::Wildcard) {
                fields.push((
                    field,
                    self.expect(argument(value)?, self.unit.program.classes[class].fields[field].ty)?,
                ));
            }
        }
        Ok(Atom::Cell { root, class, fields })
    }

    pub(super) fn expect(&mut self, term: &Term, ty: Type) -> Result<Expr, Mistake> {
        let slot = self.unit.types.known(ty);
        self.fit(term, slot)
    }

    pub(super) fn fit(&mut self, term: &Term, wanted: Slot) -> Result<Expr, Mistake> {
        let (expr, slot) = self.term(term)?;
        self.unit
            .types
            .unify(wanted, slot)
            .map_err(|[wanted, found]| self.unit.clash(term.at, wanted, found))?;
        Ok(expr)
    }

    fn term(&mut self, term: &Term) -> Result<(Expr, Slot), Mistake> {
        let (expr, ty) = match &term.kind {
            TermKind::Name(name) => return self.name(name, term.at),
            TermKind::Null => return Ok((Expr::Null, self.unit.types.fresh(Knowledge::Reference))),
            TermKind::Wildcard => {
                let slot = self.unit.types.fresh(Knowledge::Nothing);
                return Ok((Expr::Logical(self.logicals.add("_", slot)), slot));
            }
            TermKind::Integer(digits) => (integer(digits, term.at)?, Type::Int),
            TermKind::Bool(value) => (Expr::Bool(*value), Type::Bool),
            TermKind::Neg(a) => (super::negative(self.expect(a, Type::Int)?), Type::Int),
            TermKind::Not(a) => (self.expect(unquantified(a)?, Type::Bool)?.negated(), Type::Bool),
            TermKind::Binary(BinOp::FloorDiv | BinOp::FloorRem, ..) => {
                return mistake(term.at, "division in a formula");
            }
            TermKind::Binary(op, a, b) => {
                let ty = if matches!(op, BinOp::And | BinOp::Or) { Type::Bool } else { Type::Int };
                (Expr::binary(*op, self.expect(a, ty)?, self.expect(b, ty)?), ty)
            }
            TermKind::Compare(first, links) => {
                (Expr::all(self.comparisons(first, links, term.at)?), Type::Bool)
            }
            TermKind::Call(name, args) => match name.text.as_str() {
                "union" | "intersect" | "diff" => return self.bag_operation(name, args),
                "bagmin" | "bagmax" => (self.extreme(name, args)?, Type::Bool),
                _ => (self.function(name, args)?, Type::Int),
            },
            TermKind::Bag(elements) => return self.bag(elements),
            TermKind::Related(a, relation, b) => (self.bag_relation(*relation, a, b)?, Type::Bool),
            TermKind::ForAll(names, body) => (self.for_all(names, body, term.at)?, Type::Bool),
            TermKind::Exists(names, body) => {
                (self.quantified(names, |r| r.expect(body, Type::Bool))?, Type::Bool)
            }
            _ => return mistake(term.at, "a heap or a termination mark inside a pure formula"),
        };
        Ok((expr, self.unit.types.known(ty)))
    }

    fn function(&mut self, name: &Word, args: &[Term]) -> Result<Expr, Mistake> {
        let op = match name.text.as_str() {
            "min" => BinOp::Min,
            "max" => BinOp::Max,
            other => return mistake(name.at, foreign::built_in(other).unwrap_or("relations and functions")),
        };
        super::check_count(name, 2, args.len())?;
        Ok(Expr::binary(op, self.expect(&args[0], Type::Int)?, self.expect(&args[1], Type::Int)?))
    }

    fn name(&mut self, name: &str, at: Place) -> Result<(Expr, Slot), Mistake> {
        if let Some(variable) = self.logicals.use_again(name) {
            return Ok(variable);
        }
        match (self.bindings.get(name), self.unit.foreign.get(name)) {
            (Some(Ok((expr, ty))), _) => Ok((expr.clone(), self.unit.types.known(*ty))),
            (Some(Err(reason)), _) | (None, Some(reason)) => mistake(at, reason),
            _ if name == "res" || name.ends_with('\'') => {
                mistake(at, format!("`{name}`, which has no value here"))
            }
            _ => {
                let ty = self.unit.types.fresh(Knowledge::Nothing);
                Ok((Expr::Logical(self.logicals.introduce(name, ty, at)), ty))
            }
        }
    }

    fn comparisons(
        &mut self,
        first: &[Term],
        links: &[(Relation, Vec<Term>)],
        at: Place,
    ) -> Result<Vec<Expr>, Mistake> {
        let single = first.len() == 1 && matches!(links, [(_, right)] if right.len() == 1);
        let mut left = self.operands(first, single)?;
        let mut facts = Vec::new();
        for (relation, terms) in links {
            let right = self.operands(terms, single)?;
            if facts.len() + left.len() * right.len() > MAX_COMPARISONS {
                return mistake(at, format!("a chain of more than {MAX_COMPARISONS} comparisons"));
            }
            for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                facts.push(self.comparison(*relation, a, b, at)?);
            }
            left = right;
        }
        Ok(facts)
    }

    /// A chain repeats its operands, so they may not hold comparisons in turn.
    fn operands(&mut self, terms: &[Term], single: bool) -> Result<Vec<(Expr, Slot)>, Mistake> {
        let operands = terms.iter().map(|term| match term.kind {
            TermKind::Wildcard => self.term(term),
            _ if !single
                && term.contains(|kind| matches!(kind, TermKind::Compare(..) | TermKind::Related(..))) =>
            {
                mistake(term.at, "a comparison inside a chain of comparisons")
            }
            _ => self.term(unquantified(term)?),
        });
        operands.collect()
    }

    fn comparison(
        &mut self,
        relation: Relation,
        a: &(Expr, Slot),
        b: &(Expr, Slot),
        at: Place,
    ) -> Result<Expr, Mistake> {
        let ordered = !matches!(relation, Relation::Equal | Relation::Unequal);
        let common =
            self.unit.types.fresh(if ordered { Knowledge::Is(Type::Int) } else { Knowledge::Nothing });
        for slot in [a.1, b.1] {
            self.unit
                .types
                .unify(common, slot)
                .map_err(|[wanted, found]| self.unit.clash(at, wanted, found))?;
        }
        let references =
            matches!(self.unit.types.get(common), Knowledge::Reference | Knowledge::Is(Type::Ref(_)));
        Ok(related(relation, a.0.clone(), b.0.clone(), references))
    }
}

/// Quantifiers move to the front of their formula, which is wrong for one that is negated or compared.
pub fn unquantified(term: &Term) -> Result<&Term, Mistake> {
    match term.contains(|kind| matches!(kind, TermKind::Exists(..) | TermKind::Wildcard)) {
        true => mistake(term.at, "a quantifier under a negation or a comparison"),
        false => Ok(term),
    }
}

/// That is also wrong for one in an argument, whose value may have to be false.
fn argument(term: &Term) -> Result<&Term, Mistake> {
    match term.contains(|kind| matches!(kind, TermKind::Exists(..))) {
        true => mistake(term.at, "a quantifier in an argument"),
        false => Ok(term),
    }
}
