//! The activations of recursive procedures and loops that passing runs have shown.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ir::{Decl, ProcId, Program, Span};
use crate::run::{Activation, Exit, Footprint, Heap, Outcome, Run, Status, Stop, Value};

/// A set of cells of a small heap, by address.
pub(super) type Cells = u128;

/// Activations of one procedure that are taken from one run, so that a long run cannot crowd out others.
const PER_RUN: usize = 6;

pub(super) fn cells(footprint: &Footprint) -> Cells {
    footprint.ones().fold(0, |set, address| set | cell(address as Value))
}

/// The set of one cell; empty for null.
pub(super) fn cell(address: Value) -> Cells {
    if (1..Cells::BITS.into()).contains(&address) { 1 << address } else { 0 }
}

pub(super) fn owned(heap: &Heap) -> Cells {
    heap.iter()
        .filter(|(_, cell)| cell.status == Status::Owned)
        .fold(0, |set, (address, _)| set | cell(address))
}

/// One activation that did not fail.
#[derive(Clone)]
pub(super) struct Sample {
    /// The call from outside that this activation, or the recursion that it is part of, began with.
    pub origin: Span,
    pub args: Vec<Value>,
    pub before: Arc<Heap>,
    pub touched: Cells,
    /// `None` if it had not returned when the run used up its steps.
    pub exit: Option<Exit>,
}

/// The arguments and the cells that they lead to, with addresses numbered in the order of discovery.
fn local_view(program: &Program, activation: &Activation) -> Vec<Value> {
    let procedure = &program.procedures[activation.proc];
    let params = procedure.params.iter().map(|&param| &procedure.vars[param]);
    let mut values: Vec<(&Decl, Value)> = params.zip(activation.args.iter().copied()).collect();
    let (mut addresses, mut view) = (vec![0], Vec::new());
    while let Some(&(decl, value)) = values.get(view.len()) {
        if decl.ty.is_ref() && !addresses.contains(&value) {
            addresses.push(value);
            let cells = activation.before.get(value).into_iter();
            values.extend(
                cells.flat_map(|cell| {
                    program.classes[cell.class].fields.iter().zip(cell.fields.iter().copied())
                }),
            );
        }
        let number = addresses.iter().position(|&address| address == value).filter(|_| decl.ty.is_ref());
        view.push(number.map_or(value, |number| number as Value));
    }
    view
}

/// Distinct samples, by procedure.
#[derive(Clone, Default)]
pub struct Samples {
    pub(super) of: BTreeMap<ProcId, Vec<Sample>>,
    pub(super) given: Option<super::given::Given>,
    seen: FxHashSet<u64>,
}

impl Samples {
    /// Takes the activations of `procs` from a run, and returns how many were new.
    pub fn add(&mut self, program: &Program, run: &Run, procs: &[ProcId]) -> usize {
        let known = self.seen.len();
        for &proc in procs {
            let own: Vec<&Activation> =
                run.activations.iter().filter(|activation| activation.proc == proc).collect();
            let stride = own.len().div_ceil(PER_RUN).max(1);
            let chosen = own.iter().enumerate().filter(|(at, _)| at % stride == 0 || at + 1 == own.len());
            for (_, &activation) in chosen {
                let heap = activation.exit.as_ref().map_or(&activation.before, |exit| &exit.after);
                let is_endless = matches!(run.outcome, Outcome::Inconclusive(Stop::Steps | Stop::Memory));
                if heap.cells.len() >= Cells::BITS as usize || activation.exit.is_none() && !is_endless {
                    continue;
                }
                let chain =
                    std::iter::successors(Some(activation), |inner| Some(&run.activations[inner.caller?]));
                let origin = chain.filter(|outer| outer.proc == proc).last().unwrap_or(activation).site;
                if self.seen.insert(FxBuildHasher.hash_one((origin, local_view(program, activation)))) {
                    self.of.entry(proc).or_default().push(Sample {
                        origin,
                        args: activation.args.clone(),
                        before: activation.before.clone(),
                        touched: cells(&activation.touched),
                        exit: activation.exit.clone(),
                    });
                }
            }
        }
        self.seen.len() - known
    }
}
