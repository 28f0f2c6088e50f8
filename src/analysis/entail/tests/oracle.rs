//! The meaning of formulas on all small heaps, by enumeration. It shares nothing with the prover or the checker.

use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Decl, Expr, Lemma, LogicalId, PredId, Program, SymbolicHeap, Type};

/// The locations from 1 to this may be cells. One more never is.
const CELLS: usize = 3;

/// The integers from 0 to this are tried.
const LARGEST: i64 = 3;

/// For each location, 0 or a code for the class and the fields of its cell.
type Heap = [i64; CELLS];

type Values = Vec<Option<i64>>;

type Visit<'a> = &'a mut dyn FnMut(&mut Values, Heap) -> ControlFlow<()>;

/// The small heaps of each predicate for each list of arguments.
#[derive(Default)]
pub struct Oracle(FxHashMap<(PredId, i64), Vec<Heap>>);

fn value(expr: &Expr, values: &Values) -> i64 {
    let variable = |name: &Expr| if let Expr::Logical(id) = name { values[id.index()] } else { None };
    expr.evaluate(&variable).unwrap()
}

fn code(first: usize, values: impl Iterator<Item = i64>) -> i64 {
    values.fold(first as i64 + 1, |code, value| 64 * code + value)
}

fn union(a: Heap, b: Heap) -> Option<Heap> {
    (0..CELLS).all(|at| a[at] == 0 || b[at] == 0).then(|| std::array::from_fn(|at| a[at] + b[at]))
}

/// Calls `visit` with each choice of values for those of `ids` that have none.
fn assign(
    ids: &[LogicalId],
    decls: &[Decl],
    values: &mut Values,
    visit: &mut dyn FnMut(&mut Values) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let Some(id) = ids.iter().map(|id| id.index()).find(|&id| values[id].is_none()) else {
        return visit(values);
    };
    let last = match decls[id].ty {
        Type::Ref(_) => CELLS as i64 + 1,
        Type::Bool => 1,
        Type::Int | Type::Opaque => LARGEST,
        Type::Collection(_) => 0,
    };
    let flow = (0..=last).try_for_each(|value| {
        values[id] = Some(value);
        assign(ids, decls, values, visit)
    });
    values[id] = None;
    flow
}

/// A symbolic heap with the variables of each atom, and then those that need a value in the end.
struct Plan<'a> {
    heap: &'a SymbolicHeap,
    decls: &'a [Decl],
    variables: Vec<Vec<LogicalId>>,
}

impl<'a> Plan<'a> {
    fn new(heap: &'a SymbolicHeap, decls: &'a [Decl], arity: usize) -> Self {
        let of_atoms =
            heap.atoms.iter().map(|atom| atom.exprs().into_iter().flat_map(Expr::logicals).collect());
        let last = heap.pure.iter().flat_map(Expr::logicals).chain((0..arity).map(LogicalId::new));
        Plan { heap, decls, variables: of_atoms.chain([last.collect()]).collect() }
    }
}

impl Oracle {
    /// Applies the definitions until they give nothing new.
    pub fn new(program: &Program) -> Oracle {
        let mut oracle = Oracle::default();
        loop {
            let mut next = Oracle::default();
            for (pred, predicate) in program.predicates.iter_enumerated().filter(|(_, p)| p.arity > 0) {
                for case in &predicate.body.cases {
                    let plan = Plan::new(case, &predicate.logicals.raw, predicate.arity);
                    let mut values = vec![None; plan.decls.len()];
                    _ = oracle.models(&plan, 0, &mut values, [0; CELLS], None, &mut |values, heap| {
                        let args = code(0, values[..predicate.arity].iter().flatten().copied());
                        let heaps = next.0.entry((pred, args)).or_default();
                        if let Err(at) = heaps.binary_search(&heap) {
                            heaps.insert(at, heap);
                        }
                        Continue(())
                    });
                }
            }
            if next.0 == oracle.0 {
                return oracle;
            }
            oracle = next;
        }
    }

    /// Visits each way in which the atoms from `at` on extend `heap`, if need be within another heap.
    fn models(
        &self,
        plan: &Plan,
        at: usize,
        values: &mut Values,
        heap: Heap,
        within: Option<Heap>,
        visit: Visit,
    ) -> ControlFlow<()> {
        assign(&plan.variables[at], plan.decls, values, &mut |values| {
            let mut cell = [0; CELLS];
            let parts = match plan.heap.atoms.get(at) {
                None if plan.heap.pure.iter().all(|fact| value(fact, values) != 0) => {
                    return visit(values, heap);
                }
                None => return Continue(()),
                Some(Atom::Cell { root, class, fields }) => {
                    let Some(slot) = cell.get_mut((value(root, values) - 1) as usize) else {
                        return Continue(());
                    };
                    *slot = code(class.index(), fields.iter().map(|field| value(&field.1, values)));
                    std::slice::from_ref(&cell)
                }
                Some(Atom::Instance { pred, args }) => {
                    let args = code(0, args.iter().map(|arg| value(arg, values)));
                    self.0.get(&(*pred, args)).map_or(&[][..], Vec::as_slice)
                }
            };
            let fits = |part: &&Heap| {
                within.is_none_or(|whole| (0..CELLS).all(|i| [0, whole[i]].contains(&part[i])))
            };
            let mut larger = parts.iter().filter(fits).filter_map(|&part| union(heap, part));
            larger.try_for_each(|heap| self.models(plan, at + 1, values, heap, within, visit))
        })
    }

    /// Values and a small heap that satisfy the premise and not the conclusion.
    pub fn counterexample(&self, lemma: &Lemma) -> Option<(Values, Heap)> {
        let plan = |heap| Plan::new(heap, &lemma.logicals.raw, 0);
        let cases: Vec<Plan> = lemma.conclusion.cases.iter().map(plan).collect();
        let (mut values, mut found) = (vec![None; lemma.logicals.len()], None);
        _ = self.models(&plan(&lemma.premise), 0, &mut values, [0; CELLS], None, &mut |values, heap| {
            let mut is_all = |_: &mut Values, part| if part == heap { Break(()) } else { Continue(()) };
            if cases
                .iter()
                .any(|case| self.models(case, 0, values, [0; CELLS], Some(heap), &mut is_all).is_break())
            {
                return Continue(());
            }
            found = Some((values.clone(), heap));
            Break(())
        });
        found
    }
}
