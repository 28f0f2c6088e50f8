//! The measures that the tables have for the structures of a point: the stock's, and those of the user's features.

use std::collections::{BTreeMap, BTreeSet};

use super::advice::{Advice, Entry};
use super::store::GraphId;
use crate::front;
use crate::ir::{Assertion, BinOp, Collection, Decl, Element, Expr, Kind, Type};
use crate::rules::{Fold, Place, Sort};

#[derive(Default)]
pub struct Measures {
    /// The names of the fields whose contents some measure speaks of.
    pub fields: BTreeSet<String>,
    pub terms: Vec<Fold>,
    /// How each number that is counted along links comes from those of two children, `Logical(0)` and `Logical(1)`.
    pub depths: Vec<Expr>,
}

/// What a predicate needs a parameter for, if a measure is to be said of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Measured {
    /// The contents of the field with this name.
    Field(String),
    Depth(Expr),
}

fn relations() -> [(&'static str, Vec<Sort>); 2] {
    [
        ("measure", vec![Sort::Name, Sort::Var, Sort::Name, Sort::Var, Sort::Number]),
        ("depth", vec![Sort::Name, Sort::Var, Sort::Number]),
    ]
}

impl Measures {
    pub fn add(&mut self, other: Measures) {
        self.fields.extend(other.fields);
        for term in other.terms {
            if self.terms.iter().all(|known| known.expr != term.expr) {
                self.terms.push(term);
            }
        }
        for depth in other.depths {
            if !self.depths.contains(&depth) {
                self.depths.push(depth);
            }
        }
    }
}

impl Advice<'_> {
    /// The measures of which some graph has a row.
    pub fn measures(&self) -> Measures {
        let (mut found, mut terms, mut depths) = (Measures::default(), BTreeSet::new(), BTreeSet::new());
        self.read_together(&relations(), |_, _, row| match *row {
            [Entry::Name(term), _, Entry::Name(field), ..] => {
                terms.insert(term.to_string());
                found.fields.insert(field.into());
            }
            [Entry::Name(fold), ..] => _ = depths.insert(fold.to_string()),
            _ => {}
        });
        let keys = Type::Collection(Collection { kind: Kind::Seq, element: Element::Int });
        for text in terms {
            let Some((expr, ty)) = self.term(&text, [Decl::new("s", keys), Decl::new("y", Type::Int)]) else {
                continue;
            };
            let mut places = vec![Place::Contents(0, None)];
            places.extend(expr.mentions(&Expr::Logical(1.into())).then_some(Place::Value(1)));
            found.terms.push(Fold { expr, ty, places });
        }
        found.depths.extend(depths.iter().filter_map(|text| self.depth(text)));
        for declared in &self.tables.rules.features {
            let has_rows = || self.features().iter().any(|feature| feature.relation == declared.relation);
            let Some(fold) = declared.fold.as_ref().filter(|_| has_rows()) else { continue };
            for place in &fold.places {
                if let Place::Contents(_, Some(field)) = place {
                    found.fields.insert(field.clone());
                }
            }
            found.terms.push(fold.clone());
        }
        found
    }

    /// The value in each graph of each measure of the point's own variables. With no row it is 0, but there is none for
    /// the contents under null, of which anything may be said.
    pub fn measure_columns(&self) -> Vec<(Measured, Vec<Option<i64>>)> {
        let mut columns: BTreeMap<_, BTreeMap<GraphId, i64>> = BTreeMap::new();
        let own: Vec<_> = self.tables.vocabulary.within(0).collect();
        self.read_together(&relations(), |_, graph, row| {
            let (field, text, x, y, value) = match *row {
                [
                    Entry::Name(text),
                    Entry::Term(x),
                    Entry::Name(field),
                    Entry::Term(y),
                    Entry::Number(value),
                ] => (Some(field.to_string()), text, x, y, value),
                [Entry::Name(text), Entry::Term(x), Entry::Number(value)] => (None, text, x, x, value),
                _ => return,
            };
            if own.contains(&x) && own.contains(&y) {
                columns.entry((field, text.to_string(), x, y)).or_default().insert(graph, value);
            }
        });
        let mut found = Vec::new();
        for ((field, text, x, _), values) in columns {
            let in_graph = |graph: &GraphId| {
                let is_void = field.is_some() && self.tables.value(*graph, x) == Some(0);
                (!is_void).then(|| values.get(graph).copied().unwrap_or(0))
            };
            let values = self.graphs.iter().map(in_graph).collect();
            let measured = field.map(Measured::Field).or_else(|| self.depth(&text).map(Measured::Depth));
            found.extend(measured.map(|measured| (measured, values)));
        }
        found
    }

    fn depth(&self, text: &str) -> Option<Expr> {
        let (fold, ty) = self.term(text, ["a", "b"].map(|name| Decl::new(name, Type::Int)))?;
        (ty == Type::Int).then_some(fold)
    }

    /// The text of a measure as a number or a condition over two variables.
    fn term(&self, text: &str, variables: [Decl; 2]) -> Option<(Expr, Type)> {
        let fact = |text: &str| {
            let Assertion { logicals, formula } =
                front::formula(self.tables.program, variables.to_vec().into(), text)?;
            match &formula.cases[..] {
                [case] if case.atoms.is_empty() && logicals.len() == 2 => Ok(Expr::all(case.pure.clone())),
                _ => Err("it is no term over its two variables alone".to_string()),
            }
        };
        if let Ok(Expr::Binary(BinOp::Le, number, _)) = fact(&format!("({text}) <= 0")) {
            return Some((*number, Type::Int));
        }
        let condition =
            fact(text).map_err(|cause| self.warn(format!("the measure `{text}` is not used: {cause}")));
        Some((condition.ok()?, Type::Bool))
    }
}
