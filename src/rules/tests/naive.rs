//! Random programs, and the plainest evaluator of their syntax trees to hold the engine against.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use proptest::prelude::*;

use super::super::ast::{Atom, Item, Op, Premise, Term, TermKind, Values};
use super::super::lexer::parse;
use super::{derived, seeded, with};

type Tables = BTreeMap<String, BTreeSet<Vec<i64>>>;
type Bindings = BTreeMap<String, i64>;

/// The relations `r0` to `r5` have a graph and two numbers. Each two make a layer, which may be recursive.
const RELATIONS: usize = 6;

fn program(rng: &mut Rng) -> String {
    let mut text: String = (0..RELATIONS).map(|at| format!("relation r{at}(Graph, i64, i64);\n")).collect();
    text += "r0(g, a, b) <-- field(g, c, _, d), data(g, c, _, a), data(g, d, _, b);\n";
    text += "r1(g, a, b) <-- value(g, _, a), data(g, _, _, b);\n";
    (0..rng.usize(4..12)).fold(text, |text, _| text + &rule(rng))
}

fn rule(rng: &mut Rng) -> String {
    let head = rng.usize(..RELATIONS);
    let (lower, mut bound) = (head / 2 * 2, 2);
    let mut body = vec![format!("r{}(g, v0, v1)", rng.usize(..lower + 2))];
    for _ in 0..rng.usize(..4) {
        let (a, b, new) = (term(rng, bound, 1), term(rng, bound, 1), format!("v{bound}"));
        let (any, done) = (rng.usize(..lower + 2), rng.usize(..lower.max(1)));
        let (premise, binds) = match rng.usize(..if lower == 0 { 10 } else { 13 }) {
            0 => (format!("r{any}(g, {a}, {new})"), 1),
            1 => (format!("r{any}(g, {new}, {new})"), 1),
            2 => (format!("r{any}(g, _, {b})"), 0),
            3 => (format!("let {new} = {a}"), 1),
            4 => (format!("if {a} {} {b}", rng.choice(["<", "<=", ">", ">=", "==", "!="]).unwrap()), 0),
            5 => (format!("if !({a} < {b}) && v0 != 0 || v1 == 1"), 0),
            6 => (format!("r{any}(g, {new}, {new} + {a}) if {new} != {b}"), 1),
            7 => (format!("for {new} in {a} % 3{}{b} % 3", rng.choice(["..", "..="]).unwrap()), 1),
            8 => (format!("for {new} in [{a}, {b}]"), 1),
            9 => (format!("(r{any}(g, {a}, {new}) | if {a} < {b}, let {new} = {b})"), 1),
            10 => (format!("!r{done}(g, {a}, {})", if rng.bool() { "_" } else { &b }), 0),
            11 => (format!("agg {new} = count() in r{done}(g, _, {b})"), 1),
            _ => (
                format!(
                    "agg {new} = {}(w) in r{done}(g, {a}, w)",
                    rng.choice(["sum", "min", "max"]).unwrap()
                ),
                1,
            ),
        };
        body.push(premise);
        bound += binds;
    }
    format!("r{head}(g, {} % 4, {} % 4) <-- {};\n", term(rng, bound, 2), term(rng, bound, 1), body.join(", "))
}

fn term(rng: &mut Rng, bound: usize, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 4 } else { 7 }) {
        0 => rng.i64(-2..4).to_string(),
        1..4 => format!("v{}", rng.usize(..bound)),
        _ => {
            let sign = rng.choice(["+", "-", "*", "/", "%"]).unwrap();
            format!("({} {sign} {})", term(rng, bound, depth - 1), term(rng, bound, depth - 1))
        }
    }
}

fn value(term: &Term, bindings: &Bindings) -> i64 {
    match &term.kind {
        TermKind::Number(number) => *number,
        TermKind::Variable(name) => bindings[name],
        TermKind::Negative(inner) => -value(inner, bindings),
        TermKind::Not(inner) => 1 - value(inner, bindings),
        TermKind::Binary(op, a, b) => match (op, value(a, bindings), value(b, bindings)) {
            (Op::Add, a, b) => a + b,
            (Op::Sub, a, b) => a - b,
            (Op::Mul | Op::And, a, b) => a * b,
            (Op::Div, a, b) => a.checked_div(b).unwrap_or(0),
            (Op::Rem, a, b) => a.checked_rem(b).unwrap_or(0),
            (Op::Or, a, b) => a | b,
            (op, a, b) => i64::from(match a.cmp(&b) {
                std::cmp::Ordering::Less => matches!(op, Op::Lt | Op::Le | Op::Ne),
                std::cmp::Ordering::Equal => matches!(op, Op::Eq | Op::Le | Op::Ge),
                std::cmp::Ordering::Greater => matches!(op, Op::Gt | Op::Ge | Op::Ne),
            }),
        },
        other => panic!("no random program has {other:?}"),
    }
}

fn matches(atom: &Atom, bindings: &Bindings, tables: &Tables) -> Vec<Bindings> {
    let extend = |row: &Vec<i64>| {
        let mut bindings = bindings.clone();
        let fits = atom.args.iter().zip(row).all(|(arg, &found)| match &arg.kind {
            TermKind::Any => true,
            TermKind::Variable(name) => *bindings.entry(name.clone()).or_insert(found) == found,
            _ => value(arg, &bindings) == found,
        });
        fits.then_some(bindings)
    };
    tables[&atom.relation.text].iter().filter_map(extend).collect()
}

fn satisfy(premise: &Premise, mut bindings: Bindings, tables: &Tables) -> Vec<Bindings> {
    let holds = match premise {
        Premise::Holds(atom) => return matches(atom, &bindings, tables),
        Premise::Absent(atom) => matches(atom, &bindings, tables).is_empty(),
        Premise::If(condition) => value(condition, &bindings) == 1,
        Premise::Let(name, term) => bindings.insert(name.text.clone(), value(term, &bindings)).is_none(),
        Premise::Aggregate { result, how, over, atom } => {
            let rows = matches(atom, &bindings, tables).into_iter();
            let values = rows.map(|row| over.as_ref().map_or(1, |over| row[&over.text]));
            let total = match how.text.as_str() {
                "min" => values.min(),
                "max" => values.max(),
                _ => Some(values.sum()),
            };
            total.map(|total| bindings.insert(result.text.clone(), total)).is_some()
        }
        Premise::For(name, values) => {
            let values: Vec<i64> = match values {
                Values::Range { from, to, is_closed } => {
                    (value(from, &bindings)..value(to, &bindings) + i64::from(*is_closed)).collect()
                }
                Values::List(terms) => terms.iter().map(|term| value(term, &bindings)).collect(),
            };
            let with = |value| bindings.clone().into_iter().chain([(name.text.clone(), value)]).collect();
            return values.into_iter().map(with).collect();
        }
        Premise::Either(alternatives) => {
            let satisfy_all = |premises: &Vec<Premise>| {
                premises.iter().fold(vec![bindings.clone()], |all, premise| {
                    all.into_iter().flat_map(|bindings| satisfy(premise, bindings, tables)).collect()
                })
            };
            return alternatives.iter().flat_map(satisfy_all).collect();
        }
    };
    holds.then_some(bindings).into_iter().collect()
}

/// Applies every rule of one layer after the other to everything, until nothing is new.
fn evaluate(text: &str, tables: &mut Tables) {
    let items = parse(text).unwrap();
    for layer in 0..RELATIONS / 2 {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for item in &items {
                let Item::Rule { heads, body } = item else { continue };
                let name = &heads[0].relation.text;
                let start = (name[1..].parse::<usize>().unwrap() / 2 == layer).then(Bindings::new);
                let all = body.iter().fold(BTreeSet::from_iter(start), |all, premise| {
                    all.into_iter().flat_map(|bindings| satisfy(premise, bindings, tables)).collect()
                });
                for bindings in all {
                    let row = heads[0].args.iter().map(|arg| value(arg, &bindings)).collect();
                    changed |= tables.entry(name.clone()).or_default().insert(row);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_engine_agrees_with_a_naive_evaluator(seed: u64) {
        let text = program(&mut Rng::with_seed(seed));
        let rules = with(&text).unwrap();
        let database = derived(&rules, seed);
        let tables = rules.relations.iter_enumerated().map(|(id, relation)| {
            (relation.name.clone(), database.rows(id).iter().map(|row| row.to_vec()).collect())
        });
        let found: Tables = tables.collect();
        let mut expected = found.clone();
        expected.extend((0..RELATIONS).map(|at| (format!("r{at}"), BTreeSet::new())));
        evaluate(&text, &mut expected);
        prop_assert_eq!(found, expected, "{}", text);
    }
}
