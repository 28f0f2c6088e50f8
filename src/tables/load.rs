//! Memory graphs as the base facts of the rule files.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::parts::{Link, Part, PartKind};
use super::store::{BATCH, GraphId, Tables};
use crate::facts::{self, Source, TermId};
use crate::front::Diagnostic;
use crate::ir::print::{class_name, predicate_name, type_name};
use crate::ir::{Decl, ELEMENTS, FieldId, KEYS, Type, VALUES, words};
use crate::report::Table;
use crate::rules::{Base, Database, RelationId};
use crate::run::{Arg, Status, Value};

const OF_CELLS: [Base; 10] = [
    Base::Cell,
    Base::Owned,
    Base::Needed,
    Base::Field,
    Base::Data,
    Base::ArrayLength,
    Base::ArrayData,
    Base::ArrayCell,
    Base::MapData,
    Base::MapCell,
];
const OF_INSTANCES: [Base; 9] = [
    Base::Instance,
    Base::Argument,
    Base::AtLeast,
    Base::AtMost,
    Base::Link,
    Base::Owns,
    Base::Element,
    Base::ElementCell,
    Base::ElementCount,
];

/// A feature of more variables than this sees no path of fields but those of holders. Its table would otherwise
/// have a row for each choice among dozens of terms.
const NARROW: usize = 3;

/// The most ways to choose the inputs of one predicate at one root.
const MAX_LINKINGS: usize = 24;

/// About how many rows one feature may have in one batch of graphs.
const ROWS_PER_BATCH: usize = 200_000;

/// What one run of the rules has derived.
pub(super) struct Derived<'p> {
    pub relations: Vec<RelationId>,
    pub database: Database<'p>,
    /// The term that each name in a column of variables stands for.
    pub terms: FxHashMap<i64, TermId>,
}

impl<'p> Tables<'p> {
    /// The tables of `relations` for all graphs, over the terms up to `depth`.
    pub fn tables(&self, relations: &[RelationId], depth: usize) -> Result<Vec<Table>, Diagnostic> {
        let runs = self.run_rules(relations, depth, &self.ids())?;
        let table = |relation: &RelationId| {
            Some(runs.iter().find(|run| run.relations.contains(relation))?.database.table(*relation))
        };
        Ok(relations.iter().filter_map(table).collect())
    }

    /// Derives `relations` for some graphs. Wide features have a run of their own, over fewer terms.
    pub(super) fn run_rules(
        &self,
        relations: &[RelationId],
        depth: usize,
        ids: &[GraphId],
    ) -> Result<Vec<Derived<'p>>, Diagnostic> {
        let (narrow, wide): (Vec<_>, Vec<_>) =
            relations.iter().partition(|&&relation| self.width(relation) <= NARROW);
        let mut runs = Vec::new();
        for relations in [narrow, wide] {
            let Some(&first) = relations.first() else { continue };
            let mut database = Database::new(self.rules, relations.iter().copied());
            let terms = self.load(&mut database, &self.terms_for(first, depth), ids);
            database.derive()?;
            runs.push(Derived { relations, database, terms });
        }
        Ok(runs)
    }

    /// How many graphs one run of the rules should take.
    pub(super) fn batch_size(&self, relations: &[RelationId], depth: usize) -> usize {
        let rows = |&relation: &RelationId| {
            self.terms_for(relation, depth).len().saturating_pow(self.width(relation) as u32)
        };
        (ROWS_PER_BATCH / relations.iter().map(rows).fold(1, usize::max)).clamp(1, BATCH)
    }

    /// The number of a feature's variables, or 0 for any other relation.
    fn width(&self, relation: RelationId) -> usize {
        let feature = self.rules.features.iter().find(|feature| feature.relation == relation);
        feature.map_or(0, |feature| feature.variables.len())
    }

    /// The terms that the rules for a relation see.
    fn terms_for(&self, relation: RelationId, depth: usize) -> Vec<TermId> {
        let mut terms: Vec<TermId> = self.vocabulary.within(depth).collect();
        if self.width(relation) > NARROW {
            terms.retain(|&term| self.is_variable(term) && !self.vocabulary.is_outer(term));
        }
        terms
    }

    /// Whether a term is a root, or a field of a holder that is such a term.
    fn is_variable(&self, term: TermId) -> bool {
        let Source::Field(parent, _) = self.vocabulary.terms[term].source else { return true };
        let class = self.vocabulary.terms[parent].ty.class();
        class.is_some_and(|class| !self.program.is_linked(class)) && self.is_variable(parent)
    }

    /// Puts in the facts that the database needs of these graphs, and gives the term that each name stands for.
    fn load(&self, database: &mut Database, terms: &[TermId], ids: &[GraphId]) -> FxHashMap<i64, TermId> {
        let mut names = FxHashMap::default();
        ids.iter().for_each(|id| database.insert(Base::Graph, &[id.raw().into()]));
        for &id in terms {
            let term = &self.vocabulary.terms[id];
            let name = database.symbols.intern(&term.name);
            let ty = database.symbols.intern(&type_name(self.program, term.ty));
            let (path, is_outer) = (self.path(database, id), self.vocabulary.is_outer(id));
            for (graph, value) in
                ids.iter().filter_map(|&graph| Some((graph.raw().into(), self.value(graph, id)?)))
            {
                database.insert(Base::Variable, &[graph, name, ty]);
                load_variable(database, [graph, name], term.ty, value);
                if let Some([parent, field]) = path {
                    database.insert(Base::Path, &[graph, name, parent, field]);
                }
                if is_outer {
                    database.insert(Base::Outer, &[graph, name]);
                }
            }
            names.insert(name, id);
        }
        if database.needs(Base::Linked) {
            for class in self.program.classes.indices().filter(|&class| self.program.is_linked(class)) {
                let name = database.symbols.intern(&class_name(self.program, class));
                database.insert(Base::Linked, &[name]);
            }
        }
        if OF_CELLS.into_iter().any(|base| database.needs(base)) {
            ids.iter().for_each(|&id| self.load_cells(database, id));
        }
        if OF_INSTANCES.into_iter().any(|base| database.needs(base)) {
            let parts: Vec<Part> = terms.iter().flat_map(|&root| self.instances_at(root, terms)).collect();
            self.prepare(&parts, ids);
            for (number, part) in (0..).zip(&parts) {
                ids.iter().for_each(|&id| self.load_instance(database, id, number, part));
            }
        }
        names
    }

    /// The names of the term whose field a path reads, and of that field.
    fn path(&self, database: &mut Database, id: TermId) -> Option<[i64; 2]> {
        let Source::Field(parent, field) = self.vocabulary.terms[id].source else { return None };
        let parent = &self.vocabulary.terms[parent];
        let field = &self.program.classes[self.program.only_class(parent.ty.class()?)].fields[field];
        Some([&parent.name, &field.name].map(|name| database.symbols.intern(name)))
    }

    /// Each predicate at a root, with null or one of `terms` for its other inputs. The heap tells the rest.
    fn instances_at(&self, root: TermId, terms: &[TermId]) -> Vec<Part> {
        let type_of = |term: TermId| self.vocabulary.terms[term].ty;
        let mut parts = Vec::new();
        for &pred in &self.preds {
            let params = self.program.predicates[pred].params();
            let Some((&first, others)) = self.checker.inputs(pred).split_first() else { continue };
            if params[first].ty != type_of(root) {
                continue;
            }
            let mut linkings = vec![vec![Link::Free; params.len()]];
            linkings[0][first] = Link::Term(root);
            for &param in others {
                let ends = terms.iter().filter(|&&term| type_of(term) == params[param].ty);
                let choices: Vec<Link> =
                    [Link::Null].into_iter().chain(ends.map(|&term| Link::Term(term))).collect();
                for mut links in std::mem::take(&mut linkings) {
                    for &choice in &choices {
                        links[param] = choice;
                        linkings.push(links.clone());
                    }
                }
                linkings.truncate(MAX_LINKINGS);
            }
            parts.extend(
                linkings.into_iter().map(|links| Part { root, kind: PartKind::Instance { pred, links } }),
            );
        }
        parts
    }

    fn load_cells(&self, database: &mut Database, id: GraphId) {
        let graph = id.raw().into();
        for (address, cell) in self.heap(id).iter() {
            let class = database.symbols.intern(&class_name(self.program, cell.class));
            database.insert(Base::Cell, &[graph, address, class]);
            if self.needed(id) & facts::cell(address) != 0 {
                database.insert(Base::Needed, &[graph, address]);
            }
            if cell.status == Status::Owned {
                database.insert(Base::Owned, &[graph, address]);
                let decls = &self.program.classes[cell.class].fields;
                load_contents(database, [graph, address], decls, &cell.fields);
                let fields = decls.iter().zip(&cell.fields);
                for (decl, &value) in fields.filter(|(decl, _)| decl.ty.collection().is_none()) {
                    let name = database.symbols.intern(&decl.name);
                    database.insert(
                        if decl.ty.is_ref() { Base::Field } else { Base::Data },
                        &[graph, address, name, value],
                    );
                }
            }
        }
    }

    fn load_instance(&self, database: &mut Database, id: GraphId, number: i64, part: &Part) {
        let (Some(pred), Some(instance)) = (part.pred(), self.instance(part, id)) else { return };
        let graph = id.raw().into();
        let name = database.symbols.intern(&predicate_name(self.program, pred));
        let root = database.symbols.intern(&self.vocabulary.terms[part.root].name);
        database.insert(Base::Instance, &[graph, number, name, root]);
        instance.footprint.ones().for_each(|cell| database.insert(Base::Owns, &[graph, number, cell as i64]));
        for (param, arg) in self.program.predicates[pred].params().iter().zip(&instance.args) {
            let name = database.symbols.intern(&param.name);
            if let Type::Collection(collection) = param.ty {
                let Some(elements) = arg.range().value().and_then(words::elements) else { continue };
                database.insert(Base::ElementCount, &[graph, number, name, elements.len() as i64]);
                let relation =
                    if collection.element.ty().is_ref() { Base::ElementCell } else { Base::Element };
                for (position, element) in (0..).zip(elements) {
                    database.insert(relation, &[graph, number, name, position, element]);
                }
                continue;
            }
            let mut state = |relation, value| database.insert(relation, &[graph, number, name, value]);
            if let Arg::Exact(value) = *arg {
                state(if param.ty.is_ref() { Base::Link } else { Base::Argument }, value);
            } else {
                arg.range().lower().into_iter().for_each(|value| state(Base::AtLeast, value));
                arg.range().upper().into_iter().for_each(|value| state(Base::AtMost, value));
            }
        }
    }
}

/// Puts in what an array or collection holds. Any other cell has no field that is a collection.
fn load_contents(
    database: &mut Database,
    [graph, cell]: [i64; 2],
    decls: &IndexVec<FieldId, Decl>,
    fields: &IndexVec<FieldId, Value>,
) {
    let held = |field: FieldId| {
        let ty = decls.get(field).map(|decl| decl.ty).filter(|ty| ty.collection().is_some())?;
        Some((words::elements(fields[field])?, ty.referent().is_some()))
    };
    let Some((elements, are_cells)) = held(ELEMENTS) else { return };
    database.insert(Base::ArrayLength, &[graph, cell, elements.len() as i64]);
    let relation = if are_cells { Base::ArrayCell } else { Base::ArrayData };
    for (index, &element) in (0..).zip(&elements) {
        database.insert(relation, &[graph, cell, index, element]);
    }
    let (Some((keys, _)), Some((values, are_cells))) = (held(KEYS), held(VALUES)) else { return };
    let relation = if are_cells { Base::MapCell } else { Base::MapData };
    for (index, element) in (0..).zip(&elements) {
        if let Some((_, &value)) = keys.iter().zip(&values).find(|(key, _)| *key == element) {
            database.insert(relation, &[graph, cell, index, value]);
        }
    }
}

/// Puts in the value of a variable. A collection goes in by its elements, since its word means nothing to a rule.
fn load_variable(database: &mut Database, [graph, name]: [i64; 2], ty: Type, value: Value) {
    match ty {
        Type::Ref(_) => database.insert(Base::Points, &[graph, name, value]),
        Type::Int | Type::Bool | Type::Opaque => database.insert(Base::Value, &[graph, name, value]),
        Type::Collection(collection) => {
            let relation =
                if collection.element.ty().is_ref() { Base::VarElementCell } else { Base::VarElement };
            for (position, element) in (0..).zip(words::elements(value).unwrap_or_default()) {
                database.insert(relation, &[graph, name, position, element]);
            }
        }
    }
}
