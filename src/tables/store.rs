//! The distinct memory graphs of one point, with all that the rules have said of them so far.
//!
//! Nothing is derived until it is asked for, and then for a whole batch of graphs at once.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Link, Part, PartKind};
use crate::facts::{Cells, cells_of};
use crate::facts::{Graph, TermId, Vocabulary};
use crate::front::Diagnostic;
use crate::ir::{PredId, Program};
use crate::rules::RuleSet;
use crate::rules::{Database, RelationId, Sort, Version};
use crate::rules::{Given, Predicates, Query};
use crate::run::{Checker, Footprint, Heap, Instance, Status, Value};
use crate::system::limits;

/// How many graphs one run of the rules takes.
pub(super) const BATCH: usize = 64;

index_vec::define_index_type! {
    /// A graph of [`Tables`].
    pub struct GraphId = u32;
}

/// The ways in which a predicate holds of part of one heap, largest first.
pub type Ways = Rc<[Way]>;

/// A row of the table `holds`.
pub struct Way {
    pub instance: Rc<Instance>,
    /// Its footprint, if the graph is small.
    pub cells: Cells,
}

/// A relation over variables, and the terms in its columns.
pub type Tuple = (RelationId, SmallVec<[TermId; 3]>);

struct Sample {
    /// Graphs that differ only in their variables share a heap, and what is known of it.
    heap: u32,
    values: IndexVec<TermId, Option<Value>>,
    /// The cells that a formula has to own, if this is the entry or the exit of a call.
    needed: Cells,
    /// The depth and the number of relations for which `tuples` is complete.
    derived: Option<(usize, usize)>,
    /// The tuples that hold, each with its least value, or with 1 if its relation has no values.
    tuples: FxHashMap<Tuple, i64>,
}

pub struct Tables<'p> {
    pub program: &'p Program,
    pub checker: &'p Checker<'p>,
    pub rules: &'p RuleSet,
    pub vocabulary: Vocabulary,
    /// The predicates that parts can be instances of, the preferred ones first.
    pub preds: Vec<PredId>,
    /// Whether every owned cell has to be accounted for.
    pub exact: bool,
    predicates: Predicates<'p>,
    graphs: IndexVec<GraphId, Sample>,
    numbers: FxHashMap<(u32, Vec<Value>), GraphId>,
    heaps: Vec<Arc<Heap>>,
    heap_numbers: FxHashMap<Arc<Heap>, u32>,
    answers: RefCell<FxHashMap<(Version, Query), Ways>>,
}

impl<'p> Tables<'p> {
    /// No graph yet. All the program's predicates are on offer, and cells may be left over.
    pub(super) fn new(
        program: &'p Program,
        checker: &'p Checker<'p>,
        rules: &'p RuleSet,
        vocabulary: Vocabulary,
    ) -> Self {
        Tables {
            program,
            checker,
            rules,
            vocabulary,
            preds: program.predicates.indices().collect(),
            exact: false,
            predicates: Predicates::new(program, rules),
            graphs: IndexVec::new(),
            numbers: FxHashMap::default(),
            heaps: Vec::new(),
            heap_numbers: FxHashMap::default(),
            answers: RefCell::default(),
        }
    }

    /// The number of a graph, which is the next one if no graph so far is the same but for addresses.
    pub fn add(&mut self, graph: Graph) -> GraphId {
        let graph = graph.canonical(self.program, self.vocabulary.roots().map(|root| root.1), self.exact);
        let heap = self.number(Arc::new(graph.heap));
        if let Some(&id) = self.numbers.get(&(heap, graph.roots.clone())) {
            return id;
        }
        let id = self.push(heap, &graph.roots, 0);
        self.numbers.insert((heap, graph.roots), id);
        id
    }

    /// Adds a graph with the addresses that its run gave, so that cells can be followed from a call's entry to
    /// its exit.
    pub(super) fn add_as_run(&mut self, heap: Arc<Heap>, roots: &[Value], needed: Cells) -> GraphId {
        let heap = self.number(heap);
        self.push(heap, roots, needed)
    }

    fn number(&mut self, heap: Arc<Heap>) -> u32 {
        *self.heap_numbers.entry(heap).or_insert_with_key(|heap| {
            self.heaps.push(heap.clone());
            self.heaps.len() as u32 - 1
        })
    }

    fn push(&mut self, heap: u32, roots: &[Value], needed: Cells) -> GraphId {
        let values = self.vocabulary.values(&self.heaps[heap as usize], roots);
        self.graphs.push(Sample { heap, values, needed, derived: None, tuples: FxHashMap::default() })
    }

    /// The table `needed` of one graph.
    pub fn needed(&self, id: GraphId) -> Cells {
        self.graphs[id].needed
    }

    /// The ways in which `pred` holds in each of some graphs. `predicates` may have more than the program's own.
    pub fn ways(&self, predicates: &Predicates, pred: PredId, asked: &[(GraphId, Given)]) -> Vec<Ways> {
        let query = |(id, given): &(GraphId, Given)| Query {
            heap: self.graphs[*id].heap,
            pred,
            given: given.clone(),
        };
        let known = || {
            let answers = self.answers.borrow();
            asked
                .iter()
                .map(|one| answers.get(&(predicates.version(pred), query(one))).cloned())
                .collect::<Option<Vec<Ways>>>()
        };
        known().unwrap_or_else(|| {
            self.answer(predicates, &asked.iter().map(query).collect::<Vec<_>>());
            known().unwrap_or_default()
        })
    }

    /// Runs the rules for predicates on those of the queries that have no answer yet.
    fn answer(&self, predicates: &Predicates, queries: &[Query]) {
        let mut answers = self.answers.borrow_mut();
        let key = |query: &Query| (predicates.version(query.pred), query.clone());
        let open: Vec<Query> =
            queries.iter().filter(|query| !answers.contains_key(&key(query))).cloned().collect();
        if !open.is_empty() {
            let way = |instance: Rc<Instance>| Way { cells: cells_of(&instance.footprint), instance };
            for (query, found) in predicates.solve(&self.heaps, &open) {
                answers.insert(key(&query), found.into_iter().map(way).collect());
            }
        }
    }

    pub fn ids(&self) -> Vec<GraphId> {
        self.graphs.indices().collect()
    }

    pub(super) fn heap(&self, id: GraphId) -> &Heap {
        &self.heaps[self.graphs[id].heap as usize]
    }

    pub fn value(&self, id: GraphId, term: TermId) -> Option<Value> {
        limits::poll();
        self.graphs[id].values[term]
    }

    pub(super) fn graph(&self, id: GraphId) -> Graph {
        let roots = self.vocabulary.within(0).filter_map(|root| self.value(id, root));
        Graph { heap: self.heap(id).clone(), roots: roots.collect() }
    }

    /// Every part over the terms that read at most `depth` fields.
    pub fn parts(&self, depth: usize) -> Vec<Part> {
        let terms: Vec<TermId> = self.vocabulary.within(depth).collect();
        let at =
            |&root| Part::all_at(self.program, self.checker, &self.vocabulary, &self.preds, root, &terms);
        terms.iter().flat_map(at).collect()
    }

    /// Runs the rules for predicates, so that [`Tables::instance`] knows these parts in these graphs.
    pub fn prepare(&self, parts: &[Part], ids: &[GraphId]) {
        for batch in ids.chunks(BATCH) {
            let queries = batch.iter().flat_map(|&id| parts.iter().map(move |part| (id, part)));
            let queries = queries.filter_map(|(id, part)| self.query(part, id));
            self.answer(&self.predicates, &queries.collect::<Vec<_>>());
        }
    }

    /// The program's predicates, as the rules read them.
    pub fn definitions(&self) -> &Predicates<'p> {
        &self.predicates
    }

    fn query(&self, part: &Part, id: GraphId) -> Option<Query> {
        limits::poll();
        let PartKind::Instance { pred, links } = &part.kind else { return None };
        let defined = links.iter().all(|&link| link == Link::Free || self.linked(link, id).is_some());
        defined.then(|| {
            self.predicates.query(self.graphs[id].heap, *pred, |param| self.linked(links[param], id))
        })
    }

    fn linked(&self, link: Link, id: GraphId) -> Option<Value> {
        match link {
            Link::Null => Some(0),
            Link::Term(term) => self.value(id, term),
            Link::Free => None,
        }
    }

    /// The largest way in which a prepared part holds. A cell has no arguments.
    pub fn instance(&self, part: &Part, id: GraphId) -> Option<Rc<Instance>> {
        limits::poll();
        match &part.kind {
            PartKind::Cell { nulls, .. } => {
                let address = self.value(id, part.root)?;
                let cell = self.heap(id).get(address).filter(|cell| cell.status == Status::Owned)?;
                let mut footprint = self.heap(id).no_cells();
                footprint.insert(address as usize);
                let is_linked = nulls.iter().any(|&field| cell.fields[field] != 0);
                (!is_linked).then(|| Rc::new(Instance { args: Vec::new(), footprint }))
            }
            PartKind::Instance { links, .. } => {
                let fits = |instance: &&Rc<Instance>| {
                    let mut pairs = links.iter().zip(&instance.args);
                    pairs.all(|(&link, arg)| {
                        self.linked(link, id).is_none_or(|value| arg.range().contains(value))
                    })
                };
                let query = self.query(part, id)?;
                self.answers
                    .borrow()
                    .get(&(self.predicates.version(query.pred), query))?
                    .iter()
                    .map(|way| &way.instance)
                    .find(fits)
                    .cloned()
            }
        }
    }

    /// How many cells the instances own together, if all hold and no two share a cell.
    pub fn joint_size<'a>(instances: impl IntoIterator<Item = Option<&'a Instance>>) -> Option<usize> {
        let mut footprints: SmallVec<[&Footprint; 4]> = SmallVec::new();
        for instance in instances {
            let footprint = &instance?.footprint;
            footprints
                .iter()
                .all(|other| other.is_disjoint(footprint))
                .then(|| footprints.push(footprint))?;
        }
        Some(footprints.iter().map(|footprint| footprint.count_ones(..)).sum())
    }

    pub fn owned(&self, id: GraphId) -> usize {
        self.heap(id).cells.iter().filter(|cell| cell.status == Status::Owned).count()
    }

    /// Runs the rule files, so that [`Tables::tuple`] knows `relations` over terms up to `depth`. Two
    /// lists of relations that are equally long have to be the same.
    pub fn derive(
        &mut self,
        relations: &[RelationId],
        depth: usize,
        ids: &[GraphId],
    ) -> Result<(), Diagnostic> {
        let stage = Some((depth, relations.len()));
        let ids: Vec<GraphId> = ids.iter().copied().filter(|&id| self.graphs[id].derived != stage).collect();
        for batch in ids.chunks(self.batch_size(relations, depth)) {
            let runs = self.run_rules(relations, depth, batch)?;
            for &id in batch {
                (self.graphs[id].derived, self.graphs[id].tuples) = (stage, FxHashMap::default());
            }
            for run in &runs {
                run.relations.iter().for_each(|&relation| self.keep(&run.database, relation, &run.terms));
            }
        }
        Ok(())
    }

    fn keep(&mut self, database: &Database, relation: RelationId, terms: &FxHashMap<i64, TermId>) {
        let sorts = &self.rules.relations[relation].sorts;
        let width = sorts.iter().filter(|&&sort| sort == Sort::Var).count();
        for row in database.rows(relation) {
            let columns: Option<_> = row[1..=width].iter().map(|name| terms.get(name).copied()).collect();
            if let Some(columns) = columns {
                let tuples = &mut self.graphs[GraphId::new(row[0] as usize)].tuples;
                tuples.entry((relation, columns)).or_insert(row.get(width + 1).copied().unwrap_or(1));
            }
        }
    }

    pub fn tuple(&self, tuple: &Tuple, id: GraphId) -> Option<i64> {
        self.graphs[id].tuples.get(tuple).copied()
    }

    /// The tuples of a relation that hold in some of these graphs.
    pub fn tuples(&self, relation: RelationId, ids: &[GraphId]) -> BTreeSet<&Tuple> {
        ids.iter().flat_map(|&id| self.graphs[id].tuples.keys()).filter(|tuple| tuple.0 == relation).collect()
    }
}
