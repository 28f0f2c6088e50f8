//! Terms over a collection, with places for whatever terms a contract has.

use super::table::{Column, Table};
use crate::ir::{Application, Collection, Decl, Expr, Formula, Function, Kind, Type};
use crate::rules::{Fold, Place};

/// The most instances of one template at one place.
const INSTANCES: usize = 24;

/// A term such as `(\filter k \in s; k >= least)`, in which each variable is a place of some type.
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    /// Its `Logical(i)` has the type `places[i]`.
    pub expr: Expr,
    pub ty: Type,
    pub places: Vec<Type>,
    /// Whether a formula of the proof has it. Any other is only a guess at what the code computes.
    pub is_asked_for: bool,
}

impl From<&Fold> for Template {
    fn from(fold: &Fold) -> Template {
        let places = fold.places.iter().map(Place::ty).collect();
        Template { expr: fold.expr.clone(), ty: fold.ty, places, is_asked_for: false }
    }
}

impl Template {
    /// What the functions in a formula ask of their collections, for collections of any kind.
    pub fn all_in(formula: &Formula, vars: &[Decl], logicals: &[Decl]) -> Vec<Template> {
        let mut found = Vec::new();
        for expr in formula.exprs() {
            expr.visit(&mut |part| {
                if let Expr::Apply(application) = part {
                    found.extend(Template::composed(application, vars, logicals));
                    let kinds = [Kind::Seq, Kind::Bag, Kind::Set].into_iter();
                    found.extend(kinds.filter_map(|kind| Template::of(application, kind, vars, logicals)));
                }
            });
        }
        found
    }

    /// Each of the templates once.
    pub fn distinct(templates: Vec<Template>) -> Vec<Template> {
        let mut found: Vec<Template> = Vec::new();
        for template in templates {
            if found.iter().all(|known| known.expr != template.expr || known.places != template.places) {
                found.push(template);
            }
        }
        found
    }

    /// A number or condition of a filtered or mapped collection, such as `\size((\filter k \in s; k < limit))`.
    fn composed(application: &Application, vars: &[Decl], logicals: &[Decl]) -> Option<Template> {
        let Some(Expr::Apply(inner)) = application.operands.first() else { return None };
        let whole = Expr::Apply(Box::new(application.clone()));
        if application.ty().collection().is_some() || !inner.function.binds() || !whole.is_closed_under(0) {
            return None;
        }
        let (expr, places) = Template::with_places(&whole, Vec::new(), vars, logicals);
        Some(Template { expr, ty: application.ty(), places, is_asked_for: true })
    }

    /// `None` for a function that gives a part of an equation in any case, and for one inside the body of another.
    fn of(application: &Application, kind: Kind, vars: &[Decl], logicals: &[Decl]) -> Option<Template> {
        let (function, of) = (application.function, Collection { kind, ..application.of });
        let mut places = vec![Type::Collection(of)];
        let mut operands = vec![Expr::Logical(0.into())];
        match function {
            Function::Size | Function::Least | Function::Greatest => {}
            Function::Sorted | Function::Distinct if kind == Kind::Seq => {}
            Function::Find if kind != Kind::Seq => return None,
            Function::Count | Function::Contains | Function::Find => {
                operands.push(Expr::Logical(1.into()));
                places.push(of.element.ty());
            }
            _ if function.binds() && application.operands[1].is_closed_under(1) => {
                let body;
                (body, places) = Template::with_places(&application.operands[1], places, vars, logicals);
                operands.push(body);
            }
            _ => return None,
        }
        Some(Template {
            expr: of.apply(function, operands),
            ty: function.result(of),
            places,
            is_asked_for: true,
        })
    }

    /// An expression with a place for each of its variables after the given `places`, and the types of them all.
    pub(super) fn with_places(
        expr: &Expr,
        mut places: Vec<Type>,
        vars: &[Decl],
        logicals: &[Decl],
    ) -> (Expr, Vec<Type>) {
        let (first, mut leaves) = (places.len(), Vec::new());
        let expr = expr.substitute(&mut |leaf| {
            if !leaves.contains(leaf) {
                leaves.push(leaf.clone());
                places.extend(leaf.declared(vars, logicals).map(|decl| decl.ty));
            }
            Some(Expr::Logical((first + leaves.iter().position(|known| known == leaf)?).into()))
        });
        (expr, places)
    }

    /// The template over each choice of distinct terms.
    pub(super) fn instances(&self, table: &Table) -> Vec<Expr> {
        let mut choices: Vec<Vec<&Column>> = vec![Vec::new()];
        for &ty in &self.places {
            let mut longer = Vec::new();
            for chosen in &choices {
                let is_unused = |column: &&Column| chosen.iter().all(|other| other.expr != column.expr);
                let fitting = table.columns.iter().filter(|column| column.ty == ty).filter(is_unused);
                longer.extend(fitting.map(|column| [&chosen[..], &[column]].concat()));
            }
            longer.truncate(INSTANCES);
            choices = longer;
        }
        let instance = |chosen: Vec<&Column>| {
            let exprs: Vec<Expr> = chosen.iter().map(|column| column.expr.clone()).collect();
            self.expr.with_logicals(&exprs)
        };
        choices.into_iter().map(instance).collect()
    }
}
