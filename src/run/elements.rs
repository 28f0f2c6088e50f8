//! What a precondition asks of the elements of an input whose cells are laid out.
//!
//! The equations of the unfolded predicates, such as `s == [k] ++ t`, say which slots are the members of each
//! collection. The other facts are then [spelled out](super::spelling) over those slots. This only steers the
//! choice of values: the store keeps the facts as they were written, and they have the last word.

use fastrand::Rng;

use super::lengths::Lengths;
use super::spelling::{Spelling, are_certain, chain};
use super::splits::joined;
use super::store::{Fact, Slot, Store};
use crate::ir::{BinOp, Expr, Function, Kind, LogicalId};

/// Facts without collections that the elements should meet. Their logical variables are the store's slots.
pub fn element_facts(store: &Store, lengths: &mut Lengths, rng: &mut Rng) -> Vec<Expr> {
    let mut facts: Vec<Expr> = store.open_facts().map(|fact| over_slots(store, fact)).collect();
    // The innermost instances were unfolded last, and the others are defined by them.
    facts.reverse();
    let mut spelling = Spelling::new(&|_| None);
    loop {
        let before = facts.len();
        facts.retain(|fact| !define(&mut spelling, fact));
        if facts.len() == before
            && !facts.iter().any(|fact| define_parts(&mut spelling, fact, rng))
            && !lengths.define_next(&mut spelling, &facts, store, rng)
        {
            break;
        }
    }

    let mut spelled = std::mem::take(&mut lengths.equations);
    for fact in &facts {
        if let Some(increasing) = strictly_sorted(&mut spelling, fact, &facts) {
            spelled.push(increasing);
        } else if let Some(about_elements) = spelling.spell(fact)
            && about_elements != *fact
        {
            spelled.push(about_elements);
        }
    }
    spelled
}

/// A fact with each variable replaced by its value, or else by the logical variable that is its slot's number.
fn over_slots(store: &Store, fact: Fact) -> Expr {
    let name = |slot: Slot| store.get(slot).value().map_or(Expr::Logical(LogicalId::new(slot)), Expr::Int);
    let expr = fact.expr.substitute(&mut |variable| store.variable(variable, fact.frame).map(name));
    match fact.equals {
        Some(slot) => Expr::binary(BinOp::Eq, name(slot), expr),
        None => expr,
    }
}

/// The sides of an equation, in both orders.
fn sides(fact: &Expr) -> Vec<(&Expr, &Expr)> {
    match fact {
        Expr::Binary(BinOp::Eq, a, b) => vec![(a, b), (b, a)],
        _ => Vec::new(),
    }
}

fn is_undefined(spelling: &Spelling, expr: &Expr) -> bool {
    matches!(expr, Expr::Logical(_)) && !spelling.defined.contains_key(expr)
}

/// Takes `fact` as the definition of a variable, if it can be one.
fn define(spelling: &mut Spelling, fact: &Expr) -> bool {
    for (variable, value) in sides(fact) {
        if is_undefined(spelling, variable)
            && let Some(kind) = spelling.kind(value)
            && let Some(members) = spelling.members_of(value)
        {
            spelling.defined.insert(variable.clone(), (kind, members));
            return true;
        }
    }
    false
}

/// Defines the variables of an equation such as `s == u ++ [key] ++ v`, by cutting `s` at random.
fn define_parts(spelling: &mut Spelling, fact: &Expr, rng: &mut Rng) -> bool {
    sides(fact).into_iter().any(|(whole, parts)| cut(spelling, whole, parts, rng).is_some())
}

fn cut(spelling: &mut Spelling, whole: &Expr, parts: &Expr, rng: &mut Rng) -> Option<()> {
    let kind = spelling.kind(parts)?;
    let parts = joined(parts);
    let mut variables = parts.iter().filter(|part| is_undefined(spelling, part)).count();
    if variables == 0 {
        return None;
    }
    let mut lengths = Vec::new();
    for part in &parts {
        let is_variable = is_undefined(spelling, part);
        lengths.push(if is_variable { None } else { Some(spelling.members_of(part)?.len()) });
    }
    let mut members = spelling.members_of(whole)?;
    let mut spare = members.len().checked_sub(lengths.iter().flatten().sum())?;
    if kind != Kind::Seq {
        rng.shuffle(&mut members);
    }
    for (part, length) in parts.into_iter().zip(lengths) {
        if let Some(length) = length {
            members.drain(..length);
            continue;
        }
        variables -= 1;
        let length = if variables == 0 { spare } else { rng.usize(..=spare) };
        spare -= length;
        spelling.defined.insert(part.clone(), (kind, members.drain(..length).collect()));
    }
    Some(())
}

/// The spelling of `\sorted(s)` or `\distinct(s)` if both are among `facts`. Propagation does well on one chain
/// of `<`, and badly on `<=` with `!=` for each pair.
fn strictly_sorted(spelling: &mut Spelling, fact: &Expr, facts: &[Expr]) -> Option<Expr> {
    let Expr::Apply(term) = fact else { return None };
    let partner = match term.function {
        Function::Sorted => Function::Distinct,
        Function::Distinct => Function::Sorted,
        _ => return None,
    };
    if !facts.contains(&term.of.apply(partner, term.operands.clone())) {
        return None;
    }
    let members = spelling.members_of(term.operands.first()?)?;
    are_certain(&members).then(|| chain(BinOp::Lt, &members))
}
