//! Memory graphs as the base facts of the rule files.

use rustc_hash::FxHashMap;

use super::{GraphId, Link, Part, PartKind, Tables};
use crate::facts::{self, Source, TermId};
use crate::front::Diagnostic;
use crate::ir::print::{class_name, predicate_name, type_name};
use crate::rules::Table;
use crate::rules::{Base, Database, RelationId};
use crate::run::{Arg, Status};

const OF_CELLS: [Base; 5] = [Base::Cell, Base::Owned, Base::Needed, Base::Field, Base::Data];
const OF_INSTANCES: [Base; 6] =
    [Base::Instance, Base::Argument, Base::AtLeast, Base::AtMost, Base::Link, Base::Owns];

impl Tables<'_> {
    /// The tables of `relations` for all graphs, over the terms up to `depth`.
    pub fn tables(&mut self, relations: &[RelationId], depth: usize) -> Result<Vec<Table>, Diagnostic> {
        let mut database = Database::new(self.rules, relations.iter().copied());
        self.load(&mut database, depth, &self.ids());
        database.derive()?;
        Ok(relations.iter().map(|&relation| database.table(relation)).collect())
    }

    /// Puts in the facts that the database needs of these graphs, and gives the term that each name stands for.
    pub(super) fn load(
        &self,
        database: &mut Database,
        depth: usize,
        ids: &[GraphId],
    ) -> FxHashMap<i64, TermId> {
        let mut names = FxHashMap::default();
        ids.iter().for_each(|id| database.insert(Base::Graph, &[id.raw().into()]));
        for id in self.vocabulary.within(depth) {
            let term = &self.vocabulary.terms[id];
            let name = database.symbols.intern(&term.name);
            let ty = database.symbols.intern(&type_name(self.program, term.ty));
            let relation = if term.ty.is_ref() { Base::Points } else { Base::Value };
            let (path, is_outer) = (self.path(database, id), self.vocabulary.is_outer(id));
            for (graph, value) in
                ids.iter().filter_map(|&graph| Some((graph.raw().into(), self.value(graph, id)?)))
            {
                database.insert(Base::Variable, &[graph, name, ty]);
                database.insert(relation, &[graph, name, value]);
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
            let mut parts = self.parts(depth);
            parts.retain(|part| self.is_general(part));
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
        let field = &self.program.classes[parent.ty.class()?].fields[field];
        Some([&parent.name, &field.name].map(|name| database.symbols.intern(name)))
    }

    /// Whether it is an instance that leaves free every parameter which can be read off the heap.
    fn is_general(&self, part: &Part) -> bool {
        let PartKind::Instance { pred, links } = &part.kind else { return false };
        links
            .iter()
            .enumerate()
            .all(|(param, &link)| link == Link::Free || self.checker.inputs(*pred).contains(&param))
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
                for (decl, &value) in self.program.classes[cell.class].fields.iter().zip(&cell.fields) {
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
