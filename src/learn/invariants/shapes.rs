//! Candidate shapes: separating conjunctions, with at most one part at each term, that hold in given graphs.

use std::cmp::Reverse;
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use crate::facts::{Source, TermId};
use crate::ir::{Atom, Contract};
use crate::run::Instance;
use crate::system::limits;
use crate::tables::{GraphId, Part, PartKind, Tables};

/// How many unfinished shapes are kept from one term to the next.
const BEAM: usize = 40;
/// How many shapes are offered that hold in all the graphs, and how many that hold only in some.
const TOTAL: usize = 8;
const PARTIAL: usize = 3;

/// A part with its instance in each graph.
struct Choice {
    part: Part,
    instances: Vec<Option<Rc<Instance>>>,
    sizes: Vec<usize>,
    /// Lower for parts that are more like the entry's contract.
    rank: usize,
}

#[derive(Clone)]
struct Draft {
    choices: Vec<usize>,
    /// The graphs in which it holds.
    rows: FixedBitSet,
}

/// The best shapes first: those that hold in every graph, own the most cells, have a part for the most
/// variables, and are most like the contract.
pub fn candidates(tables: &mut Tables, contract: &Contract, ids: &[GraphId], depth: usize) -> Vec<Vec<Part>> {
    let parts = tables.parts(depth);
    tables.prepare(&parts, ids);
    let choices = parts.into_iter().filter_map(|part| Choice::new(part, tables, contract, ids));
    let search = Search { choices: choices.collect(), tables, ids };
    let mut rows = FixedBitSet::with_capacity(ids.len());
    rows.insert_range(..);
    let mut drafts = vec![Draft { choices: Vec::new(), rows }];
    for root in tables.vocabulary.within(depth) {
        let here = search.choices.iter().enumerate().filter(|(_, choice)| choice.part.root == root);
        let longer: Vec<Draft> = here
            .flat_map(|(at, _)| drafts.iter().map(move |draft| (draft, at)))
            .filter_map(|(draft, at)| search.extend(draft, at))
            .collect();
        drafts.extend(longer);
        drafts.sort_by_cached_key(|draft| search.merit(draft));
        drafts.truncate(BEAM);
    }
    let mut drafts: Vec<Draft> = drafts.into_iter().filter_map(|draft| search.finish(draft)).collect();
    drafts.sort_by_cached_key(|draft| search.merit(draft));
    let (total, partial): (Vec<_>, Vec<_>) = drafts.iter().partition(|draft| draft.rows.is_full());
    let offered = total.into_iter().take(TOTAL).chain(partial.into_iter().take(PARTIAL));
    offered.map(|draft| search.parts(draft).cloned().collect()).collect()
}

impl Choice {
    /// `None` for a part that never holds, or that never says anything.
    fn new(mut part: Part, tables: &Tables, contract: &Contract, ids: &[GraphId]) -> Option<Choice> {
        let instances: Vec<_> = ids.iter().map(|&id| tables.instance(&part, id)).collect();
        let size = |instance: &Option<Rc<Instance>>| {
            instance.as_ref().map_or(0, |found| found.footprint.count_ones(..))
        };
        let sizes: Vec<usize> = instances.iter().map(size).collect();
        let root = part.root;
        let holding = ids.iter().zip(&instances).filter(|pair| pair.1.is_some()).map(|pair| *pair.0);
        let rank = rank(&part, tables, contract);
        let is_idle = || rank >= OTHER || part.terms().len() > 1 || holding.clone().count() < ids.len();
        if sizes.iter().all(|&size| size == 0) && is_idle() {
            return None;
        }
        if let PartKind::Cell { class, nulls } = &mut part.kind {
            let cells = holding.filter_map(|id| tables.heap(id).get(tables.value(id, root)?));
            let fields = tables.program.classes[*class].fields.iter_enumerated();
            let null = fields.filter(|(field, decl)| {
                decl.ty.is_ref() && cells.clone().all(|cell| cell.fields[*field] == 0)
            });
            nulls.extend(null.map(|(field, _)| field));
        }
        Some(Choice { part, instances, sizes, rank })
    }
}

/// The rank of a predicate that the contract does not name.
const OTHER: usize = 4;

/// 0 for what the precondition says of the same variable, then come the predicates of the precondition, those
/// of the postcondition, cells, and other predicates.
fn rank(part: &Part, tables: &Tables, contract: &Contract) -> usize {
    let is_stated = |atom: &Atom| match (&tables.vocabulary.terms[part.root].source, atom) {
        (Source::Root(own), Atom::Cell { root, .. }) => part.pred().is_none() && root == own,
        (Source::Root(own), Atom::Instance { pred, args }) => {
            part.pred() == Some(*pred)
                && tables.checker.inputs(*pred).first().is_some_and(|&root| args[root] == *own)
        }
        (Source::Field(..), _) => false,
    };
    match part.pred() {
        _ if contract.requires.cases.iter().flat_map(|case| &case.atoms).any(is_stated) => 0,
        Some(pred) if contract.requires.predicates().any(|named| named == pred) => 1,
        Some(pred) if contract.ensures.predicates().any(|named| named == pred) => 2,
        None => 3,
        Some(_) => OTHER,
    }
}

struct Search<'a> {
    choices: Vec<Choice>,
    tables: &'a Tables<'a>,
    ids: &'a [GraphId],
}

impl Search<'_> {
    fn parts<'a>(&'a self, draft: &'a Draft) -> impl Iterator<Item = &'a Part> {
        draft.choices.iter().map(|&at| &self.choices[at].part)
    }

    /// Whether a formula with this shape can name the term: it is a variable, or a field of one of the cells.
    fn names(&self, draft: &Draft, term: TermId) -> bool {
        match self.tables.vocabulary.terms[term].source {
            Source::Root(_) => true,
            Source::Field(parent, _) => {
                self.parts(draft).any(|part| part.root == parent && part.pred().is_none())
            }
        }
    }

    fn extend(&self, draft: &Draft, at: usize) -> Option<Draft> {
        limits::poll();
        let choice = &self.choices[at];
        self.names(draft, choice.part.root).then_some(())?;
        let mut rows = draft.rows.clone();
        for row in draft.rows.ones() {
            let is_apart = |new: &Rc<Instance>| {
                let mut old =
                    draft.choices.iter().filter_map(|&old| self.choices[old].instances[row].as_ref());
                old.all(|old| old.footprint.is_disjoint(&new.footprint))
            };
            rows.set(row, choice.instances[row].as_ref().is_some_and(is_apart));
        }
        (!rows.is_clear()).then(|| Draft { choices: [&draft.choices[..], &[at]].concat(), rows })
    }

    fn size(&self, draft: &Draft, row: usize) -> usize {
        draft.choices.iter().map(|&at| self.choices[at].sizes[row]).sum()
    }

    fn finish(&self, mut draft: Draft) -> Option<Draft> {
        for (row, &id) in self.ids.iter().enumerate().filter(|_| self.tables.exact) {
            let is_whole = draft.rows[row] && self.size(&draft, row) == self.tables.owned(id);
            draft.rows.set(row, is_whole);
        }
        let is_named = self.parts(&draft).flat_map(Part::terms).all(|term| self.names(&draft, term));
        (is_named && !draft.rows.is_clear()).then_some(draft)
    }

    fn merit(&self, draft: &Draft) -> impl Ord + use<> {
        let weight: usize = draft.rows.ones().map(|row| 1 + self.size(draft, row)).sum();
        let variables =
            self.parts(draft).filter(|part| self.tables.vocabulary.terms[part.root].depth == 0).count();
        let rank: usize = draft.choices.iter().map(|&at| self.choices[at].rank).sum();
        (Reverse(weight), Reverse(variables), draft.choices.len(), rank, draft.choices.clone())
    }
}
