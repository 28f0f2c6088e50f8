//! Conjectures facts about all instances of a predicate, and proves them by induction on the unfolding.
//!
//! All candidates are assumed of the instances inside a definition, and those that do not follow for the
//! whole are dropped, until none is. What is left holds of the least fixed point.

use super::budget::Budget;
use super::consume::{Purpose, Target};
use super::engine::Engine;
use super::facts::Origin;
use super::state::{Chunk, Lineage, State};
use super::terms::{Env, Namer};
use super::theory::{Allocated, Summary, Theory, Variance};
use crate::arith::{Constraint, Term};
use crate::ir::{Atom, BinOp, Expr, Function, Kind, LogicalId, PredId, Predicate, SymbolicHeap, Type};

/// Steps allowed for one pass over one predicate. A candidate that is not proved in time is dropped.
const STEPS: u64 = 50_000;

/// Candidates that relate two parameters are left out above this many parameters.
const PAIRED_PARAMETERS: usize = 12;

fn parameter(index: usize) -> Expr {
    Expr::Logical(LogicalId::new(index))
}

/// Facts that may hold of a predicate's parameters, those that say most first.
fn candidates(predicate: &Predicate) -> Vec<Expr> {
    let params = predicate.params();
    let mut facts = vec![Expr::Bool(false)];
    let mut relate = |op, a: Expr, b: Expr| {
        let fact = Expr::binary(op, a, b);
        facts.extend([fact.clone(), fact.negated()]);
    };
    let mut order: Vec<usize> = (0..params.len()).collect();
    order.sort_by_key(|&index| !params[index].ty.is_ref());
    for &index in &order {
        match params[index].ty {
            Type::Ref(_) => relate(BinOp::Same, parameter(index), Expr::Null),
            Type::Bool => relate(BinOp::Eq, parameter(index), Expr::Bool(true)),
            Type::Collection(of) => relate(BinOp::Eq, parameter(index), of.empty()),
            _ => (-2..=1).rev().for_each(|bound| relate(BinOp::Le, parameter(index), Expr::Int(bound))),
        }
    }
    for &a in order.iter().filter(|_| params.len() <= PAIRED_PARAMETERS) {
        for b in (0..params.len()).filter(|&b| b != a && params[a].ty == params[b].ty) {
            match params[a].ty {
                Type::Ref(_) if a < b => relate(BinOp::Same, parameter(a), parameter(b)),
                Type::Int | Type::Opaque => relate(BinOp::Le, parameter(a), parameter(b)),
                _ => {}
            }
        }
    }
    for (index, param) in params.iter().enumerate() {
        let Type::Collection(of) = param.ty else { continue };
        let size = of.apply(Function::Size, [parameter(index)]);
        for number in (0..params.len()).filter(|&other| params[other].ty == Type::Int) {
            facts.push(Expr::binary(BinOp::Eq, size.clone(), parameter(number)));
        }
        if of.kind == Kind::Seq {
            facts.push(of.apply(Function::Distinct, [parameter(index)]));
            facts.extend((!of.element.ty().is_ref()).then(|| of.apply(Function::Sorted, [parameter(index)])));
        }
    }
    let stated = predicate.body.cases.iter().flat_map(|case| &case.pure).chain(&predicate.claims);
    let is_local =
        |fact: &Expr| (params.len()..predicate.logicals.len()).any(|local| fact.mentions(&parameter(local)));
    facts.extend(stated.filter(|fact| !is_local(fact)).cloned());
    facts
}

impl Theory<'_> {
    /// Adds the summaries of `preds`, and returns those whose written invariant does not follow.
    pub(super) fn prove_summaries(&mut self, preds: &[PredId]) -> Vec<PredId> {
        for &pred in preds {
            let predicate = &self.program.predicates[pred];
            let mut summary =
                Summary { variance: vec![Variance::EXACT; predicate.arity], ..Summary::default() };
            if self.unsupported([pred]).is_none() {
                summary.if_empty = candidates(predicate);
                summary.otherwise = summary.if_empty.clone();
                summary.allocated = allocation_candidates(predicate);
            }
            self.summaries.push(summary);
        }
        let size =
            |summary: &Summary| summary.if_empty.len() + summary.otherwise.len() + summary.allocated.len();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &pred in preds {
                let weeded = self.timed(STEPS, |budget| self.weed(pred, budget));
                changed |= size(&weeded) < size(&self.summaries[pred]);
                self.summaries[pred] = weeded;
            }
        }
        let holds = |claim: &Expr, summary: &Summary| {
            summary.if_empty.contains(claim) && summary.otherwise.contains(claim)
        };
        let mut unproved = preds.to_vec();
        unproved.retain(|&pred| {
            !self.program.predicates[pred].claims.iter().all(|c| holds(c, &self.summaries[pred]))
        });
        for &pred in preds {
            self.summaries[pred] = self.timed(STEPS, |budget| self.condense(pred, budget));
        }
        unproved
    }

    /// A state with arbitrary arguments for `pred`.
    pub(super) fn arbitrary(&self, pred: PredId) -> (State, Vec<Term>) {
        let mut state = State::default();
        let args = self.program.predicates[pred].params().iter().map(|param| state.fresh(param.ty)).collect();
        (state, args)
    }

    /// The part of the summary that every case of the definition establishes.
    fn weed(&self, pred: PredId, budget: &Budget) -> Summary {
        let mut engine = Engine::new(self, budget);
        let mut summary = self.summaries[pred].clone();
        for case in &self.program.predicates[pred].body.cases {
            let (mut state, args) = self.arbitrary(pred);
            let mut env = self.parameters(pred, &args);
            self.produce(&mut state, case, &mut env, &Lineage::default());
            let empty = Constraint::all(state.heap.iter().map(Chunk::empty));
            let mut keep = |facts: &mut Vec<Expr>, mut state: State| {
                if engine.feasible(&mut state) != Ok(false) {
                    facts.retain(|fact| {
                        let fact = env.truth(fact, &mut state);
                        engine.implies(&state, &fact) == Ok(true)
                    });
                }
            };
            keep(&mut summary.if_empty, state.with(empty.clone()));
            keep(&mut summary.otherwise, state.with(empty.negated()));
            summary.allocated.retain(|param| {
                let owners = state.heap.iter().flat_map(|chunk| {
                    let ty = Type::Ref(param.class);
                    let owned = self.owned(chunk).filter(move |owned| self.program.may_alias(owned.ty, ty));
                    owned.map(|owned| {
                        Constraint::all([
                            chunk.empty().negated(),
                            Constraint::same(owned.address, args[param.index].reference()),
                        ])
                    })
                });
                engine.implies(&state, &Constraint::any(owners.chain([empty.clone()]))) == Ok(true)
            });
        }
        summary
    }

    /// The proved summary without redundant facts, and with a test for emptiness if it implies one.
    fn condense(&self, pred: PredId, budget: &Budget) -> Summary {
        let mut engine = Engine::new(self, budget);
        let (state, args) = self.arbitrary(pred);
        let mut follows = |premises: &[&[Expr]], fact: &Expr| {
            let (mut state, mut env) = (state.clone(), self.parameters(pred, &args));
            let premises = Constraint::all(
                premises.iter().copied().flatten().map(|premise| env.truth(premise, &mut state)),
            );
            state.assume(premises, Origin::Stated);
            let fact = env.truth(fact, &mut state);
            engine.implies(&state, &fact) == Ok(true)
        };
        let mut summary = self.summaries[pred].clone();
        let (if_empty, otherwise) = (summary.if_empty.clone(), summary.otherwise.clone());
        for param in &mut summary.allocated {
            param.null_if_empty =
                if_empty.contains(&Expr::binary(BinOp::Same, parameter(param.index), Expr::Null));
        }
        let mut tests = if_empty.iter().cloned().chain([Expr::all(if_empty.iter().cloned())]);
        summary.emptiness = tests.find(|test| follows(&[&otherwise], &test.clone().negated()));
        summary.always = if_empty.iter().filter(|fact| otherwise.contains(fact)).cloned().collect();
        let mut thin = |facts: &mut Vec<Expr>, given: &[Expr]| {
            if facts.first() == Some(&Expr::Bool(false)) {
                facts.truncate(1);
            }
            for at in (0..facts.len()).rev() {
                if follows(&[given, &facts[..at], &facts[at + 1..]], &facts[at]) {
                    facts.remove(at);
                }
            }
        };
        thin(&mut summary.always, &[]);
        let given = |test: Option<Expr>| [&summary.always[..], test.as_slice()].concat();
        thin(&mut summary.if_empty, &given(summary.emptiness.clone()));
        thin(&mut summary.otherwise, &given(summary.emptiness.clone().map(Expr::negated)));
        summary
    }

    /// Finds the directions in which each integer parameter of `preds` may vary.
    ///
    /// Directions are weeded one at a time, but the induction hypothesis moves all arguments at once, so
    /// that is what has to be proved in the end.
    pub(super) fn prove_variance(&mut self, preds: &[PredId]) {
        let mut open = Vec::new();
        for &pred in preds.iter().filter(|&&pred| self.unsupported([pred]).is_none()) {
            let params = self.program.predicates[pred].params().iter().enumerate();
            let numbers = params.filter(|(_, param)| matches!(param.ty, Type::Int | Type::Opaque));
            open.extend(numbers.flat_map(|(index, _)| [(pred, index, true), (pred, index, false)]));
        }
        // The base cases go first. An argument that may still move both ways leaves the search without a witness,
        // which would cost the other parameters their directions.
        open.retain(|&(pred, index, falls)| {
            let cases = self.program.predicates[pred].body.cases.iter();
            let base = cases.filter(|case| case.predicates().next().is_none());
            self.varies(pred, &self.alone(pred, index, falls), base)
        });
        loop {
            self.set_variance(preds, &open);
            let before = open.len();
            let cases = |pred: PredId| self.program.predicates[pred].body.cases.iter();
            open.retain(|&(pred, index, falls)| {
                self.varies(pred, &self.alone(pred, index, falls), cases(pred))
            });
            if open.len() == before {
                open.retain(|&(pred, ..)| self.varies(pred, &self.summaries[pred].variance, cases(pred)));
            }
            if open.len() == before {
                return;
            }
        }
    }

    fn set_variance(&mut self, preds: &[PredId], directions: &[(PredId, usize, bool)]) {
        preds.iter().for_each(|&pred| self.summaries[pred].variance.fill(Variance::EXACT));
        for &(pred, index, falls) in directions {
            let variance = &mut self.summaries[pred].variance[index];
            *(if falls { &mut variance.may_fall } else { &mut variance.may_rise }) = true;
        }
    }

    /// The variance in which only one parameter moves, in one direction.
    fn alone(&self, pred: PredId, index: usize, falls: bool) -> Vec<Variance> {
        let mut variance = vec![Variance::EXACT; self.program.predicates[pred].arity];
        variance[index] = Variance { may_fall: falls, may_rise: !falls };
        variance
    }

    /// Whether each of these cases of the definition entails the predicate for arguments moved as `variance` allows.
    fn varies<'c>(
        &self,
        pred: PredId,
        variance: &[Variance],
        mut cases: impl Iterator<Item = &'c SymbolicHeap>,
    ) -> bool {
        let predicate = &self.program.predicates[pred];
        let (mut state, args) = self.arbitrary(pred);
        let mut moved = args.clone();
        for (index, variance) in
            variance.iter().enumerate().filter(|(_, variance)| **variance != Variance::EXACT)
        {
            moved[index] = state.fresh(Type::Int);
            state.assume(variance.allows(&args[index], &moved[index]), Origin::Stated);
        }
        let whole = Atom::Instance { pred, args: (0..predicate.arity).map(parameter).collect() };
        let heap = SymbolicHeap { atoms: vec![whole], pure: Vec::new() };
        let env: Env = self.parameters(pred, &moved);
        let targets = [Target { heap: &heap, env }];
        self.timed(STEPS, |budget| {
            let mut engine = Engine::new(self, budget);
            engine.use_lemmas = false;
            cases.all(|case| {
                let mut state = state.clone();
                self.produce(&mut state, case, &mut self.parameters(pred, &args), &Lineage::default());
                engine.consume(state, &targets, Purpose::Whole).is_ok()
            })
        })
    }
}

/// Every reference parameter, those at which the definition itself puts cells first.
fn allocation_candidates(predicate: &Predicate) -> Vec<Allocated> {
    let mut params = Vec::new();
    for (index, param) in predicate.params().iter().enumerate() {
        if let Type::Ref(class) = param.ty {
            params.push(Allocated { index, class, null_if_empty: false });
        }
    }
    params.sort_by_key(|param| {
        let atoms = predicate.body.cases.iter().flat_map(|case| &case.atoms);
        let rooted =
            atoms.filter(|atom| matches!(atom, Atom::Cell { root, .. } if *root == parameter(param.index)));
        std::cmp::Reverse(rooted.count())
    });
    params
}
