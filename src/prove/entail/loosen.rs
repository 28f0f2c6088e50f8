//! Guesses lemmas that have variables where an entailment has numbers or nil, so that an induction can change them.

use std::collections::BTreeSet;

use crate::ir::{Atom, BinOp, Decl, Expr, Lemma, PredId, Type};
use crate::prove::theory::Theory;

/// The smallest number that is too large to count down to by unfolding.
const LARGE: i64 = 8;

/// The most numbers whose sums are kept, and the most whose order is.
const SUMMED: usize = 5;
const ORDERED: usize = 12;

/// How many ways to free an argument are guessed.
const FREED: usize = 8;

/// A lemma with more variables than the one that it was made from, and the values that lead back to that.
#[derive(Clone)]
pub(super) struct Looser {
    pub lemma: Lemma,
    pub values: Vec<Expr>,
}

/// Lists of guesses. Within each, the first that seems to hold is the one worth proving.
pub(super) fn loosened(theory: &Theory, lemma: &Lemma) -> [Vec<Looser>; 3] {
    let with = |(looser, _): &(Looser, _), facts: Vec<Expr>| {
        let mut looser = looser.clone();
        looser.lemma.premise.pure.extend(facts);
        looser
    };
    let summed = without_numbers(lemma, LARGE, SUMMED)
        .map(|named| (0..LARGE).map(|bound| with(&named, sums(&named.1, bound))).collect());
    let ordered = without_numbers(lemma, 1, ORDERED).filter(|(_, named)| named[0].1 >= LARGE).map(|named| {
        let order =
            named.1.windows(2).map(|pair| Expr::binary(BinOp::Lt, pair[1].0.clone(), pair[0].0.clone()));
        vec![with(&named, order.collect())]
    });
    [summed.unwrap_or_default(), ordered.unwrap_or_default(), with_a_free_argument(theory, lemma)]
}

/// The lemma with a variable for each number from `least` on, if there are some and at most `most`. Also gives
/// those variables and numbers, in descending order.
fn without_numbers(lemma: &Lemma, least: i64, most: usize) -> Option<(Looser, Vec<(Expr, i64)>)> {
    let mut numbers = BTreeSet::new();
    for expr in lemma.premise.exprs().chain(lemma.conclusion.exprs()) {
        expr.visit(&mut |part| numbers.extend(if let Expr::Int(n) = part { Some(*n) } else { None }));
    }
    let mut logicals = lemma.logicals.clone();
    let name = |&number| (Expr::Logical(logicals.push(Decl::new("", Type::Int))), number);
    let named: Vec<(Expr, i64)> = numbers.range(least..).rev().map(name).collect();
    (1..=most).contains(&named.len()).then(|| {
        let premise = lemma.premise.map(&mut |expr| with_names(expr, &named));
        let conclusion = lemma.conclusion.map(&mut |expr| with_names(expr, &named));
        let values = named.iter().map(|&(_, number)| Expr::Int(number)).collect();
        (Looser { lemma: Lemma { logicals, premise, conclusion, span: lemma.span }, values }, named)
    })
}

fn with_names(expr: &Expr, named: &[(Expr, i64)]) -> Expr {
    let inner = |part: &Expr| Box::new(with_names(part, named));
    match expr {
        Expr::Int(n) => named.iter().find(|(_, number)| number == n).map_or(expr, |(name, _)| name).clone(),
        Expr::Neg(a) => Expr::Neg(inner(a)),
        Expr::Not(a) => Expr::Not(inner(a)),
        Expr::Binary(op @ (BinOp::Add | BinOp::Sub | BinOp::Eq | BinOp::Lt | BinOp::Le), a, b) => {
            Expr::Binary(*op, inner(a), inner(b))
        }
        _ => expr.clone(),
    }
}

/// What is kept of numbers in descending order: each is at least `bound`, and so is what the largest leaves
/// over when others are taken from it, unless that is small and so stays as it is.
fn sums(named: &[(Expr, i64)], bound: i64) -> Vec<Expr> {
    let at_least = |term| Expr::binary(BinOp::Le, Expr::Int(bound), term);
    let mut facts: Vec<Expr> = named.iter().map(|(name, _)| at_least(name.clone())).collect();
    for (at, (larger, number)) in named.iter().enumerate() {
        let smaller = &named[at + 1..];
        for subset in 1..1usize << smaller.len() {
            let taken =
                || smaller.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1).map(|(_, n)| n);
            let left = taken().fold(*number, |left, (_, number)| left.saturating_sub(*number));
            let terms = [(larger.clone(), 1)].into_iter().chain(taken().map(|(name, _)| (name.clone(), -1)));
            if (1 - LARGE..LARGE).contains(&left) {
                facts.push(Expr::binary(BinOp::Eq, Expr::sum(terms, 0), Expr::Int(left)));
            } else if at == 0 && left > 0 {
                facts.push(at_least(Expr::sum(terms, 0)));
            }
        }
    }
    facts
}

/// An argument of an instance: the position of the atom, the index, and the parameter's type.
type Place = (usize, usize, Type);

fn arguments<'a>(theory: &Theory, atoms: &'a [Atom]) -> Vec<(Place, PredId, &'a Expr)> {
    let mut found = Vec::new();
    for (at, atom) in atoms.iter().enumerate() {
        if let Atom::Instance { pred, args } = atom {
            let params = theory.program.predicates[*pred].params().iter().zip(args).enumerate();
            found.extend(params.map(|(index, (param, arg))| ((at, index, param.ty), *pred, arg)));
        }
    }
    found
}

/// An argument that a definition changes cannot stay nil, or stay equal to another. Each guess gives one such
/// argument of the premise, and an equal one of the conclusion, a variable of their own.
fn with_a_free_argument(theory: &Theory, lemma: &Lemma) -> Vec<Looser> {
    let [case] = &lemma.conclusion.cases[..] else { return Vec::new() };
    let (wanted, mut guesses) = (arguments(theory, &case.atoms), Vec::new());
    for (given @ (_, index, ty), pred, arg) in arguments(theory, &lemma.premise.atoms) {
        let same = wanted.iter().filter(|(place, _, other)| place.2 == ty && *other == arg);
        let uses: Vec<Place> = same.map(|(place, ..)| *place).collect();
        let is_repeated = uses.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if theory.is_passed_on(pred, index) || *arg != Expr::Null && !is_repeated {
            continue;
        }
        for used in uses.into_iter().take(FREED - guesses.len()) {
            let mut lemma = lemma.clone();
            let name = Expr::Logical(lemma.logicals.push(Decl::new("", ty)));
            for (heap, (at, index, _)) in
                [(&mut lemma.premise, given), (&mut lemma.conclusion.cases[0], used)]
            {
                if let Atom::Instance { args, .. } = &mut heap.atoms[at] {
                    args[index] = name.clone();
                }
            }
            guesses.push(Looser { lemma, values: vec![arg.clone()] });
        }
    }
    guesses
}
