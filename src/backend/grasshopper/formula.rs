//! Formulas in GRASShopper's syntax. A pure formula describes the empty heap there, so every part is joined
//! by the separating conjunction.

use std::collections::BTreeSet;

use super::Writer;
use crate::backend::Written;
use crate::backend::formulas::{self, is_wildcard, logicals};
use crate::backend::names::Scope;
use crate::backend::terms::{CODE, Terms};
use crate::ir::{Atom, BinOp, ClassId, Expr, FieldId, Formula, PredId, Span, SymbolicHeap};

/// One case of a formula while it is written.
struct Case<'a> {
    heap: &'a SymbolicHeap,
    fixed: &'a BTreeSet<Expr>,
    scope: &'a mut Scope,
    owned: Vec<String>,
    facts: Vec<Expr>,
    /// The logical variables that are written as reads of fields.
    reads: BTreeSet<Expr>,
    /// Those that were written under their own names.
    named: BTreeSet<Expr>,
}

impl Case<'_> {
    fn text(&mut self, reference: &Expr) -> String {
        self.named.extend(logicals([reference]));
        if *reference == Expr::Null { "null".into() } else { self.scope.text(reference) }
    }

    fn is_open(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Logical(_))
            && ![self.fixed, &self.reads, &self.named].iter().any(|set| set.contains(expr))
    }
}

fn same(a: &Expr, b: &Expr) -> Expr {
    Expr::binary(BinOp::Same, a.clone(), b.clone())
}

impl Writer<'_> {
    /// A formula whose logical variables are bound unless they are `fixed`. Footprints are exact, so
    /// `garbage` has to be named as a set of cells of each class.
    pub fn formula(
        &self,
        formula: &Formula,
        scope: &Scope,
        fixed: &BTreeSet<Expr>,
        garbage: bool,
        span: Span,
    ) -> Written<String> {
        let mut scope = scope.clone();
        let is_plain = |pred| !self.shapes.contains_key(&pred);
        let mut cases = Vec::new();
        for heap in &formulas::unfolded(self.program, formula, &mut scope.logicals, span, is_plain)?.cases {
            let (scope, facts, none) = (&mut scope.clone(), heap.pure.clone(), BTreeSet::new);
            let case = Case { heap, fixed, scope, owned: Vec::new(), facts, reads: none(), named: none() };
            cases.push(self.case(case, garbage, span)?);
        }
        Ok(match &cases[..] {
            [] => "emp &*& false".into(),
            [only] => only.clone(),
            _ => cases.iter().map(|case| format!("({case})")).collect::<Vec<_>>().join(" || "),
        })
    }

    fn case(&self, mut case: Case, garbage: bool, span: Span) -> Written<String> {
        let mut atoms: Vec<&Atom> = case.heap.atoms.iter().collect();
        while !atoms.is_empty() {
            let rank = |at: &usize| match atoms[*at] {
                Atom::Cell { root, .. } => u8::from(case.is_open(root)),
                Atom::Instance { .. } => 2,
            };
            match atoms.remove((0..atoms.len()).min_by_key(rank).unwrap_or_default()) {
                Atom::Cell { root, class, fields } => self.cell(&mut case, root, *class, fields),
                Atom::Instance { pred, args } => self.instance(&mut case, *pred, args),
            }
        }
        case.named.extend(logicals(&case.facts));
        let mut bound = Vec::new();
        for logical in &(&(&case.named - case.fixed) - &case.reads) {
            bound.extend(
                case.scope
                    .type_of(logical)
                    .map(|ty| format!("{}: {}", case.scope.text(logical), self.type_name(ty))),
            );
        }
        for (class, _) in self.layout.classes.values().filter(|_| garbage) {
            let set = case.scope.fresh("garbage");
            bound.push(format!("{set}: Set<{class}>"));
            case.owned.push(format!("acc({set})"));
        }
        let mut parts = if case.owned.is_empty() { vec!["emp".into()] } else { case.owned };
        for fact in &case.facts {
            parts.push(Terms::new(case.scope, CODE, span).conjunct(fact)?);
        }
        let text = parts.join(" &*& ");
        Ok(if bound.is_empty() { text } else { format!("exists {} :: {text}", bound.join(", ")) })
    }

    /// Lets `variable` stand for a field of `object`.
    fn read(&self, case: &mut Case, variable: &Expr, object: &Expr, (class, field): (ClassId, FieldId)) {
        let text = format!("{}.{}", case.text(object), self.layout.field(class, field));
        case.scope.define(variable, text);
        case.reads.insert(variable.clone());
    }

    fn field(&self, case: &mut Case, object: &Expr, class: ClassId, field: FieldId) -> Expr {
        let variable = case.scope.declare("field", self.program.classes[class].fields[field].ty);
        self.read(case, &variable, object, (class, field));
        variable
    }

    fn cell(&self, case: &mut Case, root: &Expr, class: ClassId, fields: &[(FieldId, Expr)]) {
        if *root == Expr::Null {
            return case.facts.push(Expr::Bool(false));
        }
        let owned = format!("acc({})", case.text(root));
        case.owned.push(owned);
        for (field, value) in fields {
            if case.is_open(value) {
                self.read(case, value, root, (class, *field));
            } else {
                let read = self.field(case, root, class, *field);
                case.facts.push(Expr::equal(
                    self.program.classes[class].fields[*field].ty,
                    read,
                    value.clone(),
                ));
            }
        }
    }

    fn instance(&self, case: &mut Case, pred: PredId, args: &[Expr]) {
        let (name, shape) = &self.shapes[&pred];
        let (root, end) = (&args[shape.root], shape.end.map_or(&Expr::Null, |end| &args[end]));
        if *root == Expr::Null {
            return case.facts.push(same(root, end));
        }
        let ends: Vec<String> =
            [root].into_iter().chain(shape.end.map(|_| end)).map(|arg| case.text(arg)).collect();
        case.owned.push(format!("{name}({})", ends.join(", ")));
        let is_given = |index: usize| !is_wildcard(&args[index], case.heap, case.fixed);
        let (back, order) =
            (shape.back.filter(|back| is_given(back.1)), shape.order.filter(|order| is_given(order.bound)));
        let back = back.map(|(field, index)| same(&self.field(case, root, shape.class, field), &args[index]));
        let order = order.map(|order| {
            order.holds(args[order.bound].clone(), self.field(case, root, shape.class, order.key))
        });
        case.facts.extend(back.into_iter().chain(order).map(|fact| Expr::any([same(root, end), fact])));
    }
}
