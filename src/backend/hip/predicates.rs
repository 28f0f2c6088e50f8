//! Predicates with their invariants, and the lemmas about them.
//!
//! A predicate whose arguments may be loosened gets a twin, which contracts use. In the twin each inner
//! instance may be tighter than the definition asks for. It holds wherever the original does, and a lemma
//! that HIP checks says the converse.

use std::collections::{BTreeMap, BTreeSet};

use super::Writer;
use super::formula::Place;
use crate::backend::formulas::{self, is_recursive, logicals};
use crate::backend::listing::Origin;
use crate::backend::names::{Names, Scope};
use crate::backend::terms::{HIP_FORMULA, Terms};
use crate::backend::{Written, contents, refuse};
use crate::ir::{Atom, BinOp, Expr, Lemma, LogicalId, PredId, SymbolicHeap};
use crate::prove::{Job, Theory, Variance};

/// Steps allowed for finding the lemmas that the built-in proof asks for.
const STEPS: u64 = 1_000_000;

/// The name of each predicate that has a root, and of its twin if it has one.
pub struct Predicates(BTreeMap<PredId, (String, Option<String>)>);

impl Predicates {
    pub fn new(theory: &Theory, used: &BTreeSet<PredId>, names: &mut Names) -> Written<Predicates> {
        let (program, mut named) = (theory.program, BTreeMap::new());
        let varies = |pred| theory.summary(pred).variance.iter().any(|variance| *variance != Variance::EXACT);
        for (&pred, predicate) in used.iter().map(|pred| (pred, &program.predicates[*pred])) {
            if theory.root(pred).is_some() {
                let has_twin = program.predicates_under([pred]).into_iter().any(varies);
                let name = names.fresh(&predicate.name);
                named.insert(pred, (name, has_twin.then(|| names.with_suffix(&predicate.name, "_loose"))));
            } else if is_recursive(program, pred) {
                return refuse(
                    predicate.span,
                    format!("`{}`, a recursive predicate without a root", predicate.name),
                );
            }
        }
        Ok(Predicates(named))
    }

    pub fn name(&self, pred: PredId, place: Place) -> &str {
        let (name, twin) = &self.0[&pred];
        twin.as_ref().filter(|_| place != Place::AsWritten).unwrap_or(name)
    }
}

fn parameters(count: usize) -> Vec<Expr> {
    (0..count).map(|index| Expr::Logical(LogicalId::new(index))).collect()
}

impl Writer<'_> {
    pub fn definitions(&mut self) -> Written<()> {
        for (pred, has_twin) in
            self.predicates.0.iter().map(|(&pred, names)| (pred, names.1.is_some())).collect::<Vec<_>>()
        {
            self.out.line("");
            self.definition(pred, Place::AsWritten)?;
            if has_twin {
                self.out.section("The same predicate, with bounds that may be tighter further in.");
                self.definition(pred, Place::Conclusion)?;
            }
        }
        Ok(())
    }

    fn definition(&mut self, pred: PredId, place: Place) -> Written<()> {
        let (predicate, root) = (&self.program.predicates[pred], self.theory.root(pred).unwrap_or_default());
        let (mut scope, params) = (Scope::new(&self.names, &predicate.logicals), parameters(predicate.arity));
        scope.define(&params[root], "self");
        let others = params.iter().zip(predicate.params()).filter(|(param, _)| **param != params[root]);
        let typed: Vec<_> = others
            .map(|(param, decl)| format!("{}:{}", scope.text(param), self.type_name(decl.ty)))
            .collect();
        let origin = Origin::new(predicate.span, format!("the invariant of `{}`", predicate.name));
        self.out.checked(format!("{}<{}> ==", self.predicates.name(pred, place), typed.join(", ")), origin);
        let cases =
            self.cases(&predicate.body, &mut scope, &params.into_iter().collect(), place, predicate.span)?;
        for (index, case) in cases.iter().enumerate() {
            self.out.line(format!("  {} {case}", if index == 0 { "  " } else { "or" }));
        }
        let always = Expr::all(self.theory.summary(pred).always.iter().cloned());
        self.out
            .line(format!("  inv {};", Terms::new(&mut scope, HIP_FORMULA, predicate.span).value(&always)?));
        Ok(())
    }

    /// Writes the lemmas about twins, and those that the built-in prover would use. HIP checks them all.
    pub fn lemmas(&mut self, job: &Job) -> Written<()> {
        let twins = self.predicates.0.iter().filter(|(_, names)| names.1.is_some());
        for lemma in twins.map(|(&pred, _)| self.loosening(pred)).collect::<Vec<_>>() {
            self.lemma(&lemma, "lemma_test", Place::AsWritten)?;
        }
        let (theory, budget) = (self.theory.extended(self.program), job.budget.part(STEPS));
        _ = Job { theory: &theory, budget: &budget, ..*job }.prove();
        let is_proved = |lemma: &&Lemma| theory.unproved().iter().all(|(span, _)| *span != lemma.span);
        let mut lemmas: Vec<Lemma> = self.program.lemmas.iter().filter(is_proved).cloned().collect();
        for lemma in theory.conjectures() {
            lemmas.extend(self.with_empty_rest(&lemma));
            lemmas.push(lemma);
        }
        for lemma in lemmas.iter().filter(|lemma| !contents::in_lemma(lemma)) {
            let mut preds = lemma.premise.predicates().chain(lemma.conclusion.predicates());
            let is_known = |atom: &Atom| !matches!(atom, Atom::Cell { class, .. } if !self.layout.classes.contains_key(class));
            let mut atoms =
                lemma.conclusion.cases.iter().chain([&lemma.premise]).flat_map(|case| &case.atoms);
            if preds.all(|pred| self.predicates.0.contains_key(&pred)) && atoms.all(is_known) {
                self.lemma(lemma, "lemma_safe", Place::Conclusion)?;
            }
        }
        Ok(())
    }

    /// An instance entails one with any looser arguments.
    fn loosening(&self, pred: PredId) -> Lemma {
        let predicate = &self.program.predicates[pred];
        let (mut logicals, tight) = (predicate.logicals.clone(), parameters(predicate.arity));
        let (mut loose, mut pure) = (tight.clone(), Vec::new());
        for (index, variance) in self.theory.summary(pred).variance.iter().enumerate() {
            if *variance != Variance::EXACT {
                loose[index] = Expr::Logical(logicals.push(predicate.params()[index].clone()));
                let at_most =
                    |a: &[Expr], b: &[Expr]| Expr::binary(BinOp::Le, a[index].clone(), b[index].clone());
                pure.push(match (variance.may_fall, variance.may_rise) {
                    (true, true) => at_most(&loose, &loose),
                    (true, false) => at_most(&loose, &tight),
                    (false, _) => at_most(&tight, &loose),
                });
            }
        }
        let heap = |args, pure| SymbolicHeap { atoms: vec![Atom::Instance { pred, args }], pure };
        Lemma {
            logicals,
            premise: heap(tight, pure),
            conclusion: heap(loose, Vec::new()).into(),
            span: predicate.span,
        }
    }

    /// What a lemma that joins two instances says if the second is empty. HIP does not see that case.
    fn with_empty_rest(&self, lemma: &Lemma) -> Option<Lemma> {
        let [first, Atom::Instance { pred, args }] = &lemma.premise.atoms[..] else { return None };
        let empty = self.program.predicates[*pred].body.cases.iter().find(|case| case.atoms.is_empty())?;
        let mut lemma = lemma.clone();
        let facts = formulas::instantiate(self.program, (*pred, empty), args, &mut lemma.logicals).pure;
        lemma.premise =
            SymbolicHeap { atoms: vec![first.clone()], pure: [lemma.premise.pure, facts].concat() };
        let is_trivial =
            first.exprs().is_empty() || lemma.conclusion.predicates().eq(lemma.premise.predicates());
        (!is_trivial).then_some(lemma)
    }

    /// Lemmas are written from left to right. HIP accepts some false ones in the other direction.
    fn lemma(&mut self, lemma: &Lemma, keyword: &str, conclusion: Place) -> Written<()> {
        let root = match lemma.premise.atoms.first() {
            Some(Atom::Instance { pred, args }) => &args[self.theory.root(*pred).unwrap_or_default()],
            Some(Atom::Cell { root, .. }) => root,
            None => return Ok(()),
        };
        if !matches!(root, Expr::Logical(_)) {
            return Ok(());
        }
        let (mut scope, fixed) = (Scope::new(&self.names, &lemma.logicals), logicals(lemma.premise.exprs()));
        scope.define(root, "self");
        let premise =
            self.cases(&lemma.premise.clone().into(), &mut scope, &fixed, Place::Premise, lemma.span)?;
        let conclusion = self.cases(&lemma.conclusion, &mut scope, &fixed, conclusion, lemma.span)?;
        let (name, origin) = (
            format!("lemma{}", self.out.lemmas.len() + 1),
            Origin::new(lemma.span, "a lemma that the proof needs"),
        );
        self.out.line("");
        self.out.checked(format!("{keyword} \"{name}\" {}", premise.join(" or ")), origin.clone());
        self.out.line(format!("  -> {};", conclusion.join(" or ")));
        self.out.lemmas.push((name, origin));
        Ok(())
    }
}
