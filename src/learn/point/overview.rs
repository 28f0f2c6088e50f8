//! The matrix of all features of a point, as the paper has it: shapes are columns like any other.

use super::features::{Catalogue, Reach};
use super::fit::ids_of;
use super::shape::{Owner, Shape, Term, Values};
use crate::front::Diagnostic;
use crate::ir::Expr;
use crate::report::{Matrix, MatrixRow};
use crate::tables::{GraphId, Part, Tables};

/// A row for each graph, which comes with whether it passes. The columns are each part that holds in some
/// graph, each pair of those at variables, `shapes`, and then the features of all their terms.
pub fn overview(
    tables: &mut Tables,
    labelled: &[(GraphId, bool)],
    shapes: &[&Shape],
    reach: &Reach,
) -> Result<Matrix, Diagnostic> {
    let ids: Vec<GraphId> = labelled.iter().map(|graph| graph.0).collect();
    let mut parts = tables.parts(reach.depth);
    tables.prepare(&parts, &ids);
    parts.retain(|part| ids.iter().any(|&id| tables.instance(part, id).is_some()));

    let mut features = Vec::new();
    let mut columns: Vec<Vec<Option<bool>>> = Vec::new();
    for conjunction in conjunctions(tables, &parts) {
        let names: Vec<String> =
            conjunction.iter().map(|part| part.name(tables.program, &tables.vocabulary)).collect();
        features.push(names.join(" ** "));
        columns.push(ids.iter().map(|&id| holds(tables, &conjunction, id)).collect());
    }
    for shape in shapes {
        if !shape.heap.atoms.is_empty() && !features.contains(&shape.name) {
            let inside = ids_of(&shape.on(tables, &ids));
            features.push(shape.name.clone());
            columns.push(ids.iter().map(|id| Some(inside.binary_search(id).is_ok())).collect());
        }
    }

    let (terms, graphs) = terms(tables, &parts, &ids, reach.depth);
    let catalogue = Catalogue::new(&terms, &graphs, tables, reach)?;
    let others = 0..catalogue.features.len();
    features.extend(others.clone().map(|feature| catalogue.name(feature, tables)));
    let row = |(at, graph): (usize, _)| {
        let of_shapes = columns.iter().map(|column| column[at]);
        MatrixRow::new(of_shapes.chain(others.clone().map(catalogue.row(tables, graph))), labelled[at].1)
    };
    Ok(Matrix { features, rows: graphs.iter().enumerate().map(row).collect() })
}

fn conjunctions<'a>(tables: &Tables, parts: &'a [Part]) -> Vec<Vec<&'a Part>> {
    let is_plain = |part: &&Part| part.terms().iter().all(|&term| tables.vocabulary.terms[term].depth == 0);
    let mut found: Vec<Vec<&Part>> = parts.iter().map(|part| vec![part]).collect();
    for a in parts.iter().filter(is_plain) {
        found.extend(parts.iter().filter(is_plain).filter(|b| a.root < b.root).map(|b| vec![a, b]));
    }
    found
}

/// Whether the parts hold of separate cells; `None` if one of their terms has no value.
fn holds(tables: &Tables, parts: &[&Part], id: GraphId) -> Option<bool> {
    for term in parts.iter().flat_map(|part| part.terms()) {
        tables.value(id, term)?;
    }
    let instances: Vec<_> = parts.iter().map(|part| tables.instance(part, id)).collect();
    Some(Tables::joint_size(instances.iter().map(Option::as_deref)).is_some())
}

/// The paths and the numeric arguments of the parts, and their values in each graph.
fn terms(
    tables: &Tables,
    parts: &[Part],
    ids: &[GraphId],
    depth: usize,
) -> (Vec<Term>, Vec<(GraphId, Values)>) {
    // No formula is written from this matrix, so its terms need no expression.
    let paths: Vec<Term> =
        tables.vocabulary.within(depth).map(|path| Term::of_path(tables, path, Expr::Null)).collect();
    let mut terms = paths.clone();
    let mut arguments = Vec::new();
    for (atom, part) in parts.iter().enumerate() {
        let Some(pred) = part.pred() else { continue };
        let depth = part.terms().iter().map(|&term| tables.vocabulary.terms[term].depth).max().unwrap_or(0);
        let owner = Some(Owner { atom, root: Some(part.root) });
        for (index, param) in tables.program.predicates[pred].params().iter().enumerate() {
            if !param.ty.is_ref() {
                let name = format!("{}.{}", part.name(tables.program, &tables.vocabulary), param.name);
                terms.push(Term { expr: Expr::Null, name, ty: param.ty, depth, path: None, owner });
                arguments.push((part, index));
            }
        }
    }
    let graph = |&id: &GraphId| {
        let of_parts =
            arguments.iter().map(|&(part, index)| Some(tables.instance(part, id)?.args[index].range()));
        (id, paths.iter().map(|term| term.on_path(tables, id)).chain(of_parts).collect())
    };
    (terms, ids.iter().map(graph).collect())
}
