//! Formulas in HIP's syntax.

use std::collections::BTreeSet;

use super::Writer;
use crate::backend::formulas::{is_wildcard, logicals};
use crate::backend::names::Scope;
use crate::backend::terms::{HIP_FORMULA, Terms, split, typed};
use crate::backend::{Written, formulas};
use crate::ir::{Atom, BinOp, Expr, Formula, PredId, Span, SymbolicHeap, Type};

/// Where a formula stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// A precondition, whose variables are found by matching.
    Premise,
    /// One whose cells are only read.
    Borrowed,
    Conclusion,
    /// Where predicates are used as the source defines them.
    AsWritten,
}

/// One case of a formula while it is written.
struct Case<'a> {
    heap: &'a SymbolicHeap,
    fixed: &'a BTreeSet<Expr>,
    scope: &'a mut Scope,
    span: Span,
    facts: Vec<Expr>,
    /// The logical variables that the atoms so far name.
    named: BTreeSet<Expr>,
}

impl Case<'_> {
    /// A new variable that equals `expr`.
    fn bind(&mut self, expr: &Expr, name: &str, ty: Type) -> Expr {
        let variable = self.scope.declare(name, ty);
        self.facts.push(Expr::equal(ty, variable.clone(), expr.clone()));
        variable
    }

    fn text(&mut self, expr: &Expr) -> Written<String> {
        self.named.extend(logicals([expr]));
        Terms::new(self.scope, HIP_FORMULA, self.span).value(expr)
    }

    fn root(&mut self, expr: &Expr, ty: Type) -> Written<String> {
        let root = if *expr == Expr::Null { self.bind(expr, "root", ty) } else { expr.clone() };
        self.text(&root)
    }

    fn argument(&mut self, expr: &Expr, name: &str, ty: Type) -> Written<String> {
        if is_wildcard(expr, self.heap, self.fixed) {
            return Ok("_".into());
        }
        let is_plain = self.scope.type_of(expr).is_some() || ty != Type::Bool && split(expr).is_none();
        let argument = if is_plain { typed(expr, ty) } else { self.bind(expr, name, ty) };
        self.text(&argument)
    }
}

impl Writer<'_> {
    /// The cases of a formula. Every logical variable that is not `fixed` is bound in its case, since HIP
    /// guesses what a free one means.
    pub fn cases(
        &self,
        formula: &Formula,
        scope: &mut Scope,
        fixed: &BTreeSet<Expr>,
        place: Place,
        span: Span,
    ) -> Written<Vec<String>> {
        let is_rootless = |pred| self.theory.root(pred).is_none();
        let formula = formulas::unfolded(self.program, formula, &mut scope.logicals, span, is_rootless)?;
        if formula.cases.is_empty() {
            return Ok(vec!["emp & false".into()]);
        }
        let write = |heap| {
            self.case(
                Case { heap, fixed, scope, span, facts: heap.pure.clone(), named: BTreeSet::new() },
                place,
            )
        };
        formula.cases.iter().map(write).collect()
    }

    fn case(&self, mut case: Case, place: Place) -> Written<String> {
        let mark = if place == Place::Borrowed { "@L" } else { "" };
        let mut atoms = Vec::new();
        for atom in &case.heap.atoms {
            let (root, name, args) =
                match atom {
                    Atom::Instance { pred, args } => self.instance(&mut case, *pred, args, place)?,
                    Atom::Cell { root, class, fields } => {
                        let (root, mut args) = (case.root(root, Type::Ref(*class))?, Vec::new());
                        for (id, decl) in self.program.classes[*class].fields.iter_enumerated() {
                            let value = fields.iter().find(|field| field.0 == id);
                            args.push(value.map_or(Ok("_".into()), |field| {
                                case.argument(&field.1, &decl.name, decl.ty)
                            })?);
                        }
                        (root, self.layout.class(*class), args)
                    }
                };
            atoms.push(format!("{root}::{name}<{}>{mark}", args.join(", ")));
        }
        let mut parts = vec![if atoms.is_empty() { "emp".into() } else { atoms.join(" * ") }];
        for fact in &case.facts {
            parts.push(Terms::new(case.scope, HIP_FORMULA, case.span).conjunct(fact)?);
        }
        case.named.extend(logicals(&case.facts));
        let bound: Vec<String> =
            (&case.named - case.fixed).iter().map(|logical| case.scope.text(logical)).collect();
        let text = parts.join(" & ");
        Ok(if bound.is_empty() { text } else { format!("(exists {}: {text})", bound.join(", ")) })
    }

    /// The root, name and arguments of an instance. HIP matches arguments exactly, so one that may be
    /// loosened becomes a new variable with a bound.
    fn instance(
        &self,
        case: &mut Case,
        pred: PredId,
        args: &[Expr],
        place: Place,
    ) -> Written<(String, &str, Vec<String>)> {
        let (params, at) =
            (self.program.predicates[pred].params(), self.theory.root(pred).unwrap_or_default());
        let (root, mut texts) = (case.root(&args[at], params[at].ty)?, Vec::new());
        for (index, (arg, param)) in args.iter().zip(params).enumerate().filter(|(index, _)| *index != at) {
            let variance = self.theory.summary(pred).variance[index];
            let is_matched =
                place != Place::Conclusion && matches!(arg, Expr::Logical(_)) && !case.named.contains(arg);
            let stays = place == Place::AsWritten || is_matched || is_wildcard(arg, case.heap, case.fixed);
            if stays || !variance.may_fall && !variance.may_rise {
                texts.push(case.argument(arg, &param.name, param.ty)?);
                continue;
            }
            let tight = case.scope.declare(&param.name, param.ty);
            case.facts
                .extend((!variance.may_rise).then(|| Expr::binary(BinOp::Le, arg.clone(), tight.clone())));
            case.facts
                .extend((!variance.may_fall).then(|| Expr::binary(BinOp::Le, tight.clone(), arg.clone())));
            texts.push(case.text(&tight)?);
        }
        Ok((root, self.predicates.name(pred, place), texts))
    }
}
