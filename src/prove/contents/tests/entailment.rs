//! What [`Engine::consume`](crate::prove::engine::Engine::consume) proves to exist does exist.
//!
//! Each conclusion starts with a *split*, such as `s == t ++ [a] ++ u`, and the variables of its parts are the
//! existentials. They can only be parts of `s`, so brute force can try every witness that there is.

use super::models::{Assignment, try_model};
use super::questions::assuming;
use super::random::Random;
use super::seeds;
use super::vocabulary::{Vocabulary, conjuncts};
use crate::ir::{Expr, Kind, LogicalId, SymbolicHeap, Type, words};
use crate::prove::consume::{Purpose, Target};

/// For one entailment: the assignments that are tried, and the most models of the premise that are checked.
const TRIES: usize = 400;
const MODELS: usize = 40;

/// A collection with more elements has too many parts to try.
const LONGEST: usize = 5;

#[derive(Clone)]
struct Entailment {
    premise: Vec<Expr>,
    /// The split comes first.
    conclusion: Vec<Expr>,
}

impl Entailment {
    fn written([premise, conclusion]: &[Expr; 2]) -> Entailment {
        Entailment { premise: conjuncts(premise), conclusion: conjuncts(conclusion) }
    }

    /// The collection that is split, and the existentials.
    fn split(&self) -> (&Expr, Vec<LogicalId>) {
        match &self.conclusion[0] {
            Expr::Binary(_, whole, parts) => (whole, parts.logicals()),
            Expr::Apply(contains) => (&contains.operands[0], contains.operands[1].logicals()),
            other => panic!("{other:?} is no split"),
        }
    }

    /// The entailment with random terms for its universal variables. It is true if this one is.
    fn instance(&self, random: &mut Random) -> Entailment {
        let (_, existentials) = self.split();
        let mut terms = random.substitution();
        for (variable, term) in random.vocabulary.variables.indices().zip(&mut terms) {
            let is_captured = term.logicals().iter().any(|own| existentials.contains(own));
            if is_captured || existentials.contains(&variable) {
                *term = Expr::Logical(variable);
            }
        }
        let replaced = |facts: &[Expr]| facts.iter().map(|fact| fact.with_logicals(&terms)).collect();
        Entailment { premise: replaced(&self.premise), conclusion: replaced(&self.conclusion) }
    }

    /// The same split with a random condition. It is true, since the premise says the same of its own variables.
    fn restated(&self, random: &mut Random) -> Entailment {
        let facts = vec![self.conclusion[0].clone(), random.term(Type::Bool, 2)];
        Entailment { premise: facts.clone(), conclusion: facts }
    }

    /// The entailment with a small change anywhere but in the split.
    fn near_miss(mut self, random: &mut Random) -> Entailment {
        if random.one_in(5) {
            self.premise.remove(random.rng.usize(..self.premise.len()));
            return self;
        }
        let facts = if random.rng.bool() { &mut self.premise[..] } else { &mut self.conclusion[1..] };
        let at = random.rng.usize(..facts.len());
        facts[at] = random.near_miss(&facts[at]);
        self
    }

    fn is_proved(&self, vocabulary: &Vocabulary) -> bool {
        let heap = SymbolicHeap { atoms: Vec::new(), pure: self.conclusion.clone() };
        let outcome = assuming(vocabulary, &self.premise, |engine, state, mut env| {
            for existential in self.split().1 {
                env.logicals[existential.index()] = None;
            }
            engine.consume(state, &[Target { heap: &heap, env }], Purpose::Part).is_ok()
        });
        if outcome.is_none() {
            println!("Given up: {}", self.show(vocabulary));
        }
        outcome == Some(true)
    }

    /// A model of the premise for which there are no witnesses.
    fn counterexample(&self, random: &mut Random) -> Option<Assignment> {
        let (vocabulary, (whole, existentials)) = (random.vocabulary, self.split());
        let mut models = (0..TRIES).filter_map(|_| try_model(&self.premise, random)).take(MODELS);
        models.find(|model| {
            let whole = model.elements(whole);
            if whole.len() > LONGEST {
                return false;
            }
            let choices = |&open: &LogicalId| (open, parts(&whole, vocabulary.variables[open].ty));
            !self.has_witnesses(&mut model.clone(), &existentials.iter().map(choices).collect::<Vec<_>>())
        })
    }

    /// Whether some choice of a value for each open variable makes the conclusion true.
    fn has_witnesses(&self, model: &mut Assignment, open: &[(LogicalId, Vec<i64>)]) -> bool {
        let Some(((variable, choices), others)) = open.split_first() else {
            return model.satisfies(&self.conclusion);
        };
        choices.iter().any(|&choice| {
            model.0[*variable] = choice;
            self.has_witnesses(model, others)
        })
    }

    fn show(&self, vocabulary: &Vocabulary) -> String {
        format!("{} ==> {}", vocabulary.show(&self.premise), vocabulary.show(&self.conclusion))
    }

    fn assert_true(&self, random: &mut Random) {
        if let Some(model) = self.counterexample(random) {
            let values = model.show(random.vocabulary, &[&self.premise[..], &self.conclusion].concat());
            panic!("{}\nis false for {values}", self.show(random.vocabulary));
        }
    }
}

/// The words of all parts of a collection that have this type.
fn parts(whole: &[i64], ty: Type) -> Vec<i64> {
    let Type::Collection(of) = ty else { return whole.to_vec() };
    let mut found = vec![Vec::new()];
    if of.kind == Kind::Seq {
        found.extend((1..=whole.len()).flat_map(|length| whole.windows(length)).map(<[i64]>::to_vec));
    } else {
        for &element in whole {
            let with_it: Vec<_> = found.iter().map(|part| [&part[..], &[element]].concat()).collect();
            found.extend(with_it);
        }
    }
    found.iter().map(|part| words::word(part).unwrap()).collect()
}

/// Checks each entailment that is proved, and returns their percentage.
fn percent_proved(cases: usize, vary: impl Fn(Entailment, &mut Random) -> Entailment) -> usize {
    let vocabulary = Vocabulary::new();
    let mut proved = 0;
    for seed in seeds(cases) {
        let random = &mut Random::new(&vocabulary, seed);
        let mut entailment = Entailment::written(&random.pick(&vocabulary.entailments));
        if random.one_in(3) {
            entailment = entailment.restated(random);
        }
        let entailment = vary(entailment, random);
        if entailment.is_proved(&vocabulary) {
            entailment.assert_true(random);
            proved += 1;
        }
    }
    println!("{proved} of {} are proved", seeds(cases).count());
    100 * proved / seeds(cases).count()
}

#[test]
fn the_written_entailments_are_true_and_many_are_proved() {
    let vocabulary = Vocabulary::new();
    let mut proved = 0;
    for entailment in vocabulary.entailments.iter().map(Entailment::written) {
        entailment.assert_true(&mut Random::new(&vocabulary, 0));
        if entailment.is_proved(&vocabulary) {
            proved += 1;
        } else {
            println!("Not proved: {}", entailment.show(&vocabulary));
        }
    }
    println!("{proved} of {} are proved", vocabulary.entailments.len());
    assert!(2 * proved >= vocabulary.entailments.len());
}

#[test]
fn many_entailments_are_proved_of_random_terms() {
    assert!(percent_proved(200, |entailment, random| entailment.instance(random)) >= 50);
}

#[test]
fn no_false_neighbour_of_an_entailment_is_proved() {
    let percent = percent_proved(300, |entailment, random| entailment.near_miss(random).instance(random));
    assert!((10..60).contains(&percent));
}
