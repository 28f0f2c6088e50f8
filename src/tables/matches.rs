//! Whether a symbolic heap holds in a graph, as a join of the tables of cells and of predicates.
//!
//! The atoms are joined one at a time, each for all graphs at once, so that the rules run in batches.

use super::store::{BATCH, GraphId, Tables, Ways};
use crate::ir::{Atom, ClassId, Expr, FieldId, SymbolicHeap};
use crate::run::{Footprint, Interval, Status, Value};
use crate::system::limits;

/// How many ways to match the atoms so far are kept for one graph. The largest come first.
const WAYS: usize = 8;

/// One way in which some atoms hold in a graph.
#[derive(Clone)]
pub struct Match {
    graph: GraphId,
    /// The values that each logical variable can have.
    pub logicals: Vec<Interval>,
    footprint: Footprint,
}

impl Match {
    /// How many cells the atoms own.
    pub fn size(&self) -> usize {
        self.footprint.count_ones(..)
    }

    fn value(&self, tables: &Tables, expr: &Expr) -> Option<Value> {
        expr.evaluate(&|variable| match variable {
            Expr::Logical(logical) => self.logicals[logical.index()].value(),
            _ => tables.value(self.graph, tables.vocabulary.find(variable)?),
        })
    }

    /// Gives an expression one of these values. Returns whether it can have one.
    fn bind(&mut self, tables: &Tables, expr: &Expr, range: Interval) -> bool {
        let Expr::Logical(logical) = expr else {
            return self.value(tables, expr).is_none_or(|value| range.contains(value));
        };
        let known = &mut self.logicals[logical.index()];
        *known = known.meet(range);
        !known.is_empty()
    }
}

impl Tables<'_> {
    /// For each graph, the largest way in which a heap holds. Its `logicals` logical variables stand for some
    /// value, unless they are variables of the point.
    pub fn matches(&self, heap: &SymbolicHeap, logicals: usize, ids: &[GraphId]) -> Vec<Option<Match>> {
        let mut ways: Vec<Vec<Match>> = ids.iter().map(|&id| vec![self.empty_match(id, logicals)]).collect();
        for atom in self.join_order(&heap.atoms) {
            let mut answers = self.answers_for(atom, &ways).into_iter();
            for of_graph in &mut ways {
                limits::poll();
                for way in std::mem::take(of_graph) {
                    match atom {
                        Atom::Cell { root, class, fields } => {
                            of_graph.extend(self.join_cell(way, root, *class, fields))
                        }
                        Atom::Instance { args, .. } => {
                            of_graph.extend(self.join_instance(
                                &way,
                                args,
                                &answers.next().unwrap_or_default(),
                            ));
                        }
                    }
                }
                of_graph.truncate(WAYS);
            }
        }
        let is_complete = |way: &Match| {
            let has_leak = self.exact && way.size() != self.owned(way.graph);
            !has_leak && heap.pure.iter().all(|fact| way.value(self, fact) != Some(0))
        };
        ways.into_iter().map(|of_graph| of_graph.into_iter().find(is_complete)).collect()
    }

    fn empty_match(&self, id: GraphId, logicals: usize) -> Match {
        let mut logicals = vec![Interval::ALL; logicals];
        for (term, (variable, _)) in self.vocabulary.within(0).zip(self.vocabulary.roots()) {
            if let (Expr::Logical(logical), Some(value)) = (variable, self.value(id, term)) {
                logicals[logical.index()] = Interval::point(value);
            }
        }
        Match { graph: id, logicals, footprint: self.heap(id).no_cells() }
    }

    /// The atoms, each after those that give values to the references at which it starts and ends.
    fn join_order<'a>(&self, atoms: &'a [Atom]) -> Vec<&'a Atom> {
        let mut left: Vec<&Atom> = atoms.iter().collect();
        let mut order: Vec<&Atom> = Vec::new();
        while !left.is_empty() {
            let is_known = |expr: &Expr| {
                !matches!(expr, Expr::Logical(_))
                    || self.vocabulary.find(expr).is_some()
                    || order.iter().any(|atom| atom.exprs().contains(&expr))
            };
            let is_ready = |atom: &&Atom| match atom {
                Atom::Cell { root, .. } => is_known(root),
                Atom::Instance { pred, args } => {
                    self.checker.inputs(*pred).iter().all(|&at| is_known(&args[at]))
                }
            };
            let next = left.iter().position(is_ready).unwrap_or(0);
            order.push(left.remove(next));
        }
        order
    }

    /// The rows of an atom's predicate that start and end where each way needs them to.
    fn answers_for(&self, atom: &Atom, ways: &[Vec<Match>]) -> Vec<Ways> {
        let Atom::Instance { pred, args } = atom else { return Vec::new() };
        let inputs = self.definitions().inputs(*pred);
        let given = |way: &Match| {
            let value = |at: usize| if inputs.contains(&at) { way.value(self, &args[at]) } else { None };
            (way.graph, (0..args.len()).map(value).collect())
        };
        let asked: Vec<_> = ways.iter().flatten().map(given).collect();
        asked.chunks(BATCH).flat_map(|batch| self.ways(self.definitions(), *pred, batch)).collect()
    }

    fn join_cell(
        &self,
        mut way: Match,
        root: &Expr,
        class: ClassId,
        fields: &[(FieldId, Expr)],
    ) -> Option<Match> {
        let address = way.value(self, root)?;
        let cell = self.heap(way.graph).get(address)?;
        if cell.status != Status::Owned || cell.class != class || way.footprint.put(address as usize) {
            return None;
        }
        let fits =
            fields.iter().all(|(field, expr)| way.bind(self, expr, Interval::point(cell.fields[*field])));
        fits.then_some(way)
    }

    fn join_instance(&self, way: &Match, args: &[Expr], instances: &Ways) -> Vec<Match> {
        let mut found = Vec::new();
        for instance in instances.iter() {
            if !way.footprint.is_disjoint(&instance.instance.footprint) {
                continue;
            }
            let mut longer = way.clone();
            longer.footprint.union_with(&instance.instance.footprint);
            if args
                .iter()
                .zip(&instance.instance.args)
                .all(|(expr, arg)| longer.bind(self, expr, arg.range()))
            {
                found.push(longer);
            }
        }
        found
    }
}
