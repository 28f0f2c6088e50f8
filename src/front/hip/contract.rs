//! Flattens a specification into contracts: one for each way from its start to an `ensures`.

use std::collections::{BTreeMap, BTreeSet};

use super::ast::{Spec, SpecKind, Term, TermKind};
use super::formula::{Bindings, Reader};
use super::logicals::Logicals;
use super::unit::Unit;
use crate::front::spec::ast::Place;
use crate::front::spec::{Mistake, conjoin, mistake};
use crate::ir::{Contract, Formula, LogicalId};

/// How many contracts a procedure or loop may have.
const MAX_CONTRACTS: usize = 256;

/// One way through a specification.
pub struct Path<'a> {
    requires: Vec<&'a Term>,
    ensures: &'a Term,
    label: Option<&'a str>,
    exact: bool,
    at: Place,
}

/// A contract, with what the assertions in the body need to know of it.
pub struct Written {
    pub contract: Contract,
    pub label: Option<String>,
    /// The logical variables that its precondition introduces.
    pub names: BTreeMap<String, LogicalId>,
}

pub fn paths(specs: &[Spec]) -> Result<Vec<Path<'_>>, Mistake> {
    let mut found = Vec::new();
    collect(specs, &mut Vec::new(), &mut found);
    match found.get(MAX_CONTRACTS) {
        Some(path) => mistake(path.at, format!("more contracts than the limit of {MAX_CONTRACTS}")),
        None => Ok(found),
    }
}

fn collect<'a>(specs: &'a [Spec], requires: &mut Vec<&'a Term>, found: &mut Vec<Path<'a>>) {
    for spec in specs {
        match &spec.kind {
            SpecKind::Case(branches) => collect(branches, requires, found),
            SpecKind::Requires(formula, then) => {
                requires.push(formula);
                collect(then, requires, found);
                requires.pop();
            }
            SpecKind::Ensures { .. } if found.len() > MAX_CONTRACTS => return,
            SpecKind::Ensures { label, formula, exact } => found.push(Path {
                requires: requires.clone(),
                ensures: formula,
                label: label.as_deref(),
                exact: *exact,
                at: spec.at,
            }),
        }
    }
}

impl<'a> Path<'a> {
    fn terms(&self) -> impl Iterator<Item = &'a Term> {
        self.requires.iter().copied().chain([self.ensures])
    }

    pub fn names(&self) -> BTreeSet<&'a str> {
        self.terms().flat_map(Term::names).collect()
    }

    pub fn speaks_of_termination(&self) -> bool {
        self.terms().any(|term| term.contains(|kind| matches!(kind, TermKind::Termination)))
    }

    /// The contract, given what the program's variables mean `before` and `after`.
    pub fn read(&self, unit: &mut Unit, before: &Bindings, after: &Bindings) -> Result<Written, Mistake> {
        let mut logicals = Logicals::default();
        let mut requires = Formula::emp();
        for term in &self.requires {
            let part = Reader { unit, logicals: &mut logicals, bindings: before }.formula(term)?;
            requires = conjoin(&requires, &part, term.at)?;
        }
        let introduced = logicals.count();
        let mut ensures =
            Reader { unit, logicals: &mut logicals, bindings: after }.existential(self.ensures)?;
        logicals.warn_of_slips(introduced, unit);
        let decls = logicals.finish(unit, [&mut requires, &mut ensures]);
        let contract = Contract {
            logicals: decls,
            requires,
            ensures,
            exact: self.is_exact()?,
            decreases: Vec::new(),
            ghosts: Vec::new(),
            within: None,
            span: unit.span(self.at),
        };
        Ok(Written { contract, label: self.label.map(String::from), names: logicals.visible })
    }

    /// `htrue` takes in any left-over cells, and so does an alternative that says nothing of the heap.
    fn is_exact(&self) -> Result<bool, Mistake> {
        let any_heap = |term: &Term| term.contains(|kind| matches!(kind, TermKind::AnyHeap));
        let pure = |term: &Term| !term.contains(|kind| matches!(kind, TermKind::Heap { .. } | TermKind::Emp));
        let open: Vec<bool> =
            self.ensures.alternatives().iter().map(|term| any_heap(term) || pure(term)).collect();
        if !self.exact || !open.contains(&false) {
            return Ok(false);
        }
        if open.contains(&true) || self.requires.iter().any(|term| any_heap(term)) {
            return mistake(self.at, "an `ensures_exact` that allows left-over cells in some cases only");
        }
        Ok(true)
    }
}
