//! All instances of a predicate by the model checker, to which the rules for predicates are held.

use crate::ir::PredId;
use crate::run::cases::parameter_domains;
use crate::run::checker::given;
use crate::run::residue::Solution;
use crate::run::search::{Limits, Search};
use crate::run::store::{Slot, Store};
use crate::run::{Arg, Checker, Heap, Instance, Value};

const INSTANCES: Limits = Limits { steps: 100_000, idle: 16 };

impl Checker<'_> {
    /// The ways in which `pred` holds of part of `heap` with the given arguments, each once. Past the step
    /// budget, those found so far.
    pub fn instances(&self, heap: &Heap, pred: PredId, args: &[Option<Value>]) -> Vec<Instance> {
        let params = self.program.predicates[pred].params();
        let mut search = Search::new(self.program, &self.modes, &self.definitions, heap, INSTANCES);
        let domains = parameter_domains(&self.program.predicates[pred]).enumerate();
        let frame = search.store.fresh_frame(domains.map(|(index, domain)| given(args, index, domain)));
        search.for_predicate(pred, frame);
        let mut found = Vec::new();
        while search.advance() {
            let store = &mut search.store;
            if !store.is_solved()
                && !is_solvable(store, (0..params.len()).map(|i| store.slot(frame, i)).collect())
            {
                continue;
            }
            let args =
                params.iter().enumerate().map(|(i, p)| Arg::new(p.ty, store.get(store.slot(frame, i))));
            let instance = Instance { args: args.collect(), footprint: search.footprint.clone() };
            if !found.contains(&instance) {
                found.push(instance);
            }
        }
        found
    }
}

/// Whether the open facts have a solution. Where it takes the solver to find one, those of `params` that
/// have only one possible value get it.
fn is_solvable(store: &mut Store, params: Vec<Slot>) -> bool {
    let mark = store.mark();
    let guessed = store.guess(&[]);
    store.undo(mark);
    if guessed {
        return true;
    }
    let solved = store.solve(&[]) == Solution::Found;
    store.undo(mark);
    solved
        && params
            .into_iter()
            .all(|slot| store.only_value(slot).is_none_or(|value| store.try_value(slot, value)))
}
