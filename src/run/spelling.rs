//! Spelling a fact about collections out as one about their elements.
//!
//! Once it is clear that `s` is `[a, b, c]`, `\sorted(s)` becomes `a <= b && b <= c`, and `key \in s` becomes
//! `key == a || key == b || key == c`. Propagation and the arithmetic solver can then find the values.

use rustc_hash::FxHashMap;

use super::invert::Known;
use crate::ir::{Application, BinOp, Expr, Function, Kind, words};

/// About how many operators the spelling of one expression may have.
const SIZE: usize = 100_000;

const TRUE: Expr = Expr::Bool(true);

/// A value that is in a collection under some condition, as after `\filter` or `\take`.
///
/// The members of a set may be equal to each other, and those of a bag or set come in any order.
#[derive(Clone)]
pub struct Member {
    pub value: Expr,
    pub present: Expr,
}

/// Its methods give `None` if the members of some collection are not known, or the result is too large.
pub struct Spelling<'k> {
    known: Known<'k>,
    /// The variables whose members are known, though their words are not.
    pub defined: FxHashMap<Expr, (Kind, Vec<Member>)>,
    /// The values of the enclosing forms' variables, the innermost last.
    bound: Vec<Expr>,
    fuel: usize,
}

impl<'k> Spelling<'k> {
    pub fn new(known: Known<'k>) -> Self {
        Spelling { known, defined: FxHashMap::default(), bound: Vec::new(), fuel: SIZE }
    }

    /// An expression without collections that has the value of `expr`, which is no collection itself.
    pub fn spell(&mut self, expr: &Expr) -> Option<Expr> {
        self.fuel = SIZE;
        self.scalar(expr)
    }

    pub fn members_of(&mut self, collection: &Expr) -> Option<Vec<Member>> {
        self.fuel = SIZE;
        self.members(collection)
    }

    /// The kind of `expr`, if it is plain that it is a collection.
    pub fn kind(&self, expr: &Expr) -> Option<Kind> {
        match expr {
            Expr::Apply(term) => Some(term.ty().collection()?.kind),
            Expr::Ite(_, a, b) => self.kind(a).or(self.kind(b)),
            Expr::Logical(_) => Some(self.defined.get(expr)?.0),
            _ => None,
        }
    }

    /// Pays for this many copies of each member.
    fn charge(&mut self, members: &[Member], copies: usize) -> Option<()> {
        let mut size = 0;
        for member in members {
            member.value.visit(&mut |_| size += 1);
            member.present.visit(&mut |_| size += 1);
        }
        self.fuel = self.fuel.checked_sub(copies.checked_mul(size)?)?;
        Some(())
    }

    fn scalar(&mut self, expr: &Expr) -> Option<Expr> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(match expr {
            Expr::Apply(term) => self.measure(term)?,
            Expr::Bound(depth) => self.bound.iter().rev().nth(*depth as usize)?.clone(),
            Expr::Binary(op, a, b) => match (op, self.kind(a).or(self.kind(b))) {
                (BinOp::Eq, Some(kind)) => self.equality(kind, a, b)?,
                _ => Expr::binary(*op, self.scalar(a)?, self.scalar(b)?),
            },
            Expr::Not(a) => self.scalar(a)?.negated(),
            Expr::Neg(a) => Expr::Neg(Box::new(self.scalar(a)?)),
            Expr::Ite(condition, a, b) => choice(self.scalar(condition)?, self.scalar(a)?, self.scalar(b)?),
            _ => expr.clone(),
        })
    }

    /// A function whose value is no collection.
    fn measure(&mut self, term: &Application) -> Option<Expr> {
        let mut members = self.members(term.operands.first()?)?;
        let second = term.operands.get(1);
        let counts = matches!(term.function, Function::Size | Function::Count | Function::Sum);
        if counts && term.of.kind == Kind::Set {
            members = self.without_repeats(members)?;
        }
        Some(match term.function {
            Function::Size => size(&members),
            Function::Count => count(&members, &self.scalar(second?)?),
            Function::Contains => contains(&members, &self.scalar(second?)?),
            Function::At => {
                let index = self.scalar(second?)?;
                self.at(&members, &index)?
            }
            Function::Find => {
                let wanted = self.scalar(second?)?;
                members.into_iter().rev().fold(Expr::Int(0), |later, it| {
                    let is_it = all([it.present.clone(), equal(&it.value, &wanted)]);
                    choice(is_it, Expr::Int(0), sum([choice(it.present, Expr::Int(1), Expr::Int(0)), later]))
                })
            }
            Function::Sorted if are_certain(&members) => chain(BinOp::Le, &members),
            Function::Sorted => self.each_pair(&members, |a, b| Expr::binary(BinOp::Le, a, b))?,
            Function::Distinct => self.each_pair(&members, |a, b| equal(&a, &b).negated())?,
            Function::Least => self.extreme(BinOp::Min, &members)?,
            Function::Greatest => self.extreme(BinOp::Max, &members)?,
            Function::Subset => {
                let others = self.members(second?)?;
                self.subset(term.of.kind, &members, &others)?
            }
            Function::ForAll => {
                let truths = self.on_each(members, second?)?;
                all(truths.into_iter().map(|it| implies(it.present, it.value)))
            }
            Function::Exists => {
                let truths = self.on_each(members, second?)?;
                any(truths.into_iter().map(|it| all([it.present, it.value])))
            }
            Function::Sum => {
                let values = self.on_each(members, second?)?;
                sum(values.into_iter().map(|it| choice(it.present, it.value, Expr::Int(0))))
            }
            _ => return None,
        })
    }

    fn members(&mut self, collection: &Expr) -> Option<Vec<Member>> {
        let members = match collection {
            Expr::Apply(term) => self.built(term)?,
            Expr::Ite(condition, a, b) => {
                let condition = self.scalar(condition)?;
                let mut members = only_if(self.members(a)?, |_| condition.clone());
                members.extend(only_if(self.members(b)?, |_| condition.clone().negated()));
                members
            }
            _ => match self.defined.get(collection) {
                Some((_, members)) => members.clone(),
                None => {
                    let elements = words::elements(collection.evaluate(&self.known)?)?;
                    elements.into_iter().map(|element| certain(Expr::Int(element))).collect()
                }
            },
        };
        self.charge(&members, 1)?;
        Some(members)
    }

    /// A function whose value is a collection.
    fn built(&mut self, term: &Application) -> Option<Vec<Member>> {
        if term.function == Function::Literal {
            return term.operands.iter().map(|element| self.scalar(element).map(certain)).collect();
        }
        let mut members = self.members(term.operands.first()?)?;
        let second = term.operands.get(1);
        match term.function {
            Function::Join => members.extend(self.members(second?)?),
            Function::Reverse => members.reverse(),
            Function::ToBag | Function::ToSet => {}
            Function::Map(_) => members = self.on_each(members, second?)?,
            Function::Filter => {
                let truths = self.on_each(members.clone(), second?)?;
                members = only_if(members, |index| truths[index].value.clone());
            }
            Function::Take | Function::Drop => {
                let cut = self.scalar(second?)?;
                let positions = self.positions(&members)?;
                members = only_if(members, |index| {
                    let is_taken = less(positions[index].clone(), cut.clone());
                    if term.function == Function::Take { is_taken } else { is_taken.negated() }
                });
            }
            Function::Without => {
                let removed = self.members(second?)?;
                self.charge(&[&members[..], &removed].concat(), members.len() + removed.len())?;
                // Of the equal members of a bag, the first ones are removed.
                members = only_if(members.clone(), |index| {
                    let value = &members[index].value;
                    if term.of.kind == Kind::Set {
                        return contains(&removed, value).negated();
                    }
                    less(count(&members[..index], value), count(&removed, value)).negated()
                });
            }
            _ => return None,
        }
        Some(members)
    }

    /// The members, with the value of `body` on each in place of its own.
    fn on_each(&mut self, members: Vec<Member>, body: &Expr) -> Option<Vec<Member>> {
        let mut results = Vec::new();
        for Member { value, present } in members {
            self.bound.push(value);
            let value = self.scalar(body);
            self.bound.pop();
            results.push(Member { value: value?, present });
        }
        Some(results)
    }

    /// For each member of a sequence, the index that it has if it is present.
    fn positions(&mut self, members: &[Member]) -> Option<Vec<Expr>> {
        if are_certain(members) {
            return Some((0..members.len() as i64).map(Expr::Int).collect());
        }
        self.charge(members, members.len())?;
        Some((0..members.len()).map(|index| size(&members[..index])).collect())
    }

    fn at(&mut self, members: &[Member], index: &Expr) -> Option<Expr> {
        let mut value = Expr::Int(0);
        for (member, position) in members.iter().zip(self.positions(members)?) {
            let is_there = all([member.present.clone(), equal(&position, index)]);
            value = choice(is_there, member.value.clone(), value);
        }
        Some(value)
    }

    fn without_repeats(&mut self, members: Vec<Member>) -> Option<Vec<Member>> {
        self.charge(&members, members.len())?;
        Some(only_if(members.clone(), |index| contains(&members[..index], &members[index].value).negated()))
    }

    /// That each member is `related` to each later one.
    fn each_pair(&mut self, members: &[Member], related: impl Fn(Expr, Expr) -> Expr) -> Option<Expr> {
        self.charge(members, members.len())?;
        let mut facts = Vec::new();
        for (index, later) in members.iter().enumerate() {
            for earlier in &members[..index] {
                let both = all([earlier.present.clone(), later.present.clone()]);
                facts.push(implies(both, related(earlier.value.clone(), later.value.clone())));
            }
        }
        Some(all(facts))
    }

    fn extreme(&mut self, op: BinOp, members: &[Member]) -> Option<Expr> {
        // An absent member counts as one that is present, which changes neither extreme.
        self.charge(members, members.len())?;
        let first = self.at(members, &Expr::Int(0))?;
        let values = members.iter().map(|it| choice(it.present.clone(), it.value.clone(), first.clone()));
        Some(balanced(op, values.collect()).unwrap_or(Expr::Int(0)))
    }

    fn subset(&mut self, kind: Kind, part: &[Member], whole: &[Member]) -> Option<Expr> {
        self.charge(&[part, whole].concat(), part.len() + whole.len())?;
        Some(all(part.iter().map(|Member { value, present }| {
            if kind == Kind::Set {
                return implies(present.clone(), contains(whole, value));
            }
            less(count(whole, value), count(part, value)).negated()
        })))
    }

    fn equality(&mut self, kind: Kind, a: &Expr, b: &Expr) -> Option<Expr> {
        let (a, b) = (self.members(a)?, self.members(b)?);
        if kind == Kind::Set {
            return Some(all([self.subset(kind, &a, &b)?, self.subset(kind, &b, &a)?]));
        }
        let mut facts = vec![equal(&size(&a), &size(&b))];
        if kind == Kind::Bag {
            facts.push(self.subset(kind, &a, &b)?);
        } else if are_certain(&a) && are_certain(&b) {
            facts.extend(a.iter().zip(&b).map(|(a, b)| equal(&a.value, &b.value)));
        } else {
            for index in 0..a.len().min(b.len()) {
                let index = Expr::Int(index as i64);
                facts.push(equal(&self.at(&a, &index)?, &self.at(&b, &index)?));
            }
        }
        Some(all(facts))
    }
}

pub fn certain(value: Expr) -> Member {
    Member { value, present: TRUE }
}

/// Whether each member is present whatever the values.
pub fn are_certain(members: &[Member]) -> bool {
    members.iter().all(|member| member.present == TRUE)
}

/// That `op` holds between each member and the next. All are present.
pub fn chain(op: BinOp, members: &[Member]) -> Expr {
    all(members.windows(2).map(|pair| Expr::binary(op, pair[0].value.clone(), pair[1].value.clone())))
}

/// The members, each under the further condition for its index.
fn only_if(members: Vec<Member>, condition: impl Fn(usize) -> Expr) -> Vec<Member> {
    let mut kept = Vec::new();
    for (index, Member { value, present }) in members.into_iter().enumerate() {
        let present = all([present, condition(index)]);
        if present != Expr::Bool(false) {
            kept.push(Member { value, present });
        }
    }
    kept
}

fn size(members: &[Member]) -> Expr {
    sum(members.iter().map(|member| one_if(member.present.clone())))
}

fn count(members: &[Member], value: &Expr) -> Expr {
    sum(members.iter().map(|member| one_if(all([member.present.clone(), equal(&member.value, value)]))))
}

fn contains(members: &[Member], value: &Expr) -> Expr {
    any(members.iter().map(|member| all([member.present.clone(), equal(&member.value, value)])))
}

// The functions below build an operator, or give its value where that is plain.

fn equal(a: &Expr, b: &Expr) -> Expr {
    match (a, b) {
        (Expr::Int(a), Expr::Int(b)) => Expr::Bool(a == b),
        _ if a == b => TRUE,
        _ => Expr::binary(BinOp::Eq, a.clone(), b.clone()),
    }
}

fn less(a: Expr, b: Expr) -> Expr {
    match (a, b) {
        (Expr::Int(a), Expr::Int(b)) => Expr::Bool(a < b),
        (a, b) => Expr::binary(BinOp::Lt, a, b),
    }
}

fn choice(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    match condition {
        Expr::Bool(true) => then,
        Expr::Bool(false) => otherwise,
        _ => Expr::Ite(condition.into(), then.into(), otherwise.into()),
    }
}

fn one_if(condition: Expr) -> Expr {
    choice(condition, Expr::Int(1), Expr::Int(0))
}

fn implies(premise: Expr, conclusion: Expr) -> Expr {
    any([premise.negated(), conclusion])
}

fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
    connected(BinOp::And, true, parts)
}

fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
    connected(BinOp::Or, false, parts)
}

fn connected(op: BinOp, neutral: bool, parts: impl IntoIterator<Item = Expr>) -> Expr {
    let parts: Vec<Expr> = parts.into_iter().filter(|part| *part != Expr::Bool(neutral)).collect();
    if parts.contains(&Expr::Bool(!neutral)) {
        return Expr::Bool(!neutral);
    }
    balanced(op, parts).unwrap_or(Expr::Bool(neutral))
}

fn sum(parts: impl IntoIterator<Item = Expr>) -> Expr {
    let total = balanced(BinOp::Add, parts.into_iter().collect()).unwrap_or(Expr::Int(0));
    total.evaluate(&|_| None).map_or(total, Expr::Int)
}

/// The parts under a tree of `op`. It is shallow, and a random walk down it reaches each part about as often.
fn balanced(op: BinOp, mut parts: Vec<Expr>) -> Option<Expr> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let back = parts.split_off(parts.len() / 2);
    Some(Expr::binary(op, balanced(op, parts)?, balanced(op, back)?))
}
