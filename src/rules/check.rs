//! Checks one rule: its relations, their widths and types, and that each variable is bound before its use.

use super::ast::{Atom, Mistake, Op, Premise, Term, TermKind, Values, Word, mistake};
use super::literals::{IDLE_METHODS, INTEGER_TYPES, wrapping};
use super::plan::{Aggregator, Expr, Pattern, Rule, Step};
use super::relations::RelationId;
use super::set::RuleSet;
use super::value::Sort;

/// The type of a term.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Of(Sort),
    /// A string, which can be a variable or a name.
    Text,
    Condition,
}

impl Kind {
    fn fits(self, other: Kind) -> bool {
        match (self, other) {
            (Kind::Text, Kind::Of(sort)) | (Kind::Of(sort), Kind::Text) => sort.is_symbol(),
            _ => self == other,
        }
    }

    fn name(self) -> String {
        match self {
            Kind::Of(sort) => format!("a value of type `{}`", sort.name()),
            Kind::Text => "a string".into(),
            Kind::Condition => "a condition".into(),
        }
    }
}

const NUMBER: Kind = Kind::Of(Sort::Number);

struct Checker<'a> {
    rules: &'a mut RuleSet,
    bound: Vec<(String, Kind)>,
    steps: Vec<Step>,
}

/// The most rules that the alternatives of one may multiply out to.
const MAX_ALTERNATIVES: usize = 256;

/// One rule for each head and each choice of alternatives.
pub fn check(rules: &mut RuleSet, heads: &[Atom], body: &[Premise]) -> Result<Vec<Rule>, Mistake> {
    if let Some(Atom { relation, .. }) = heads.iter().find(|head| rules.find(&head.relation.text).is_none()) {
        let name = &relation.text;
        return mistake(
            &relation.at,
            format!(
                "unknown relation `{name}`; declare it with `relation {name}(...);` and the types of its columns"
            ),
        );
    }
    let mut checked = Vec::new();
    for premises in choices(body, &heads[0].relation)? {
        let mut checker = Checker { rules, bound: Vec::new(), steps: Vec::new() };
        premises.into_iter().try_for_each(|premise| checker.premise(premise))?;
        for head in heads {
            let (relation, sorts) = checker.relation(head)?;
            let args = head.args.iter().zip(sorts).map(|(arg, sort)| checker.typed(arg, Kind::Of(sort)));
            let args = args.collect::<Result<_, _>>()?;
            checked.push(Rule {
                head: relation,
                args,
                body: checker.steps.clone(),
                at: head.relation.at.clone(),
            });
        }
    }
    Ok(checked)
}

/// The lists of premises that are left when one alternative is chosen wherever there are several.
fn choices<'p>(body: &'p [Premise], head: &Word) -> Result<Vec<Vec<&'p Premise>>, Mistake> {
    let mut starts = vec![Vec::new()];
    for premise in body {
        let ends = match premise {
            Premise::Either(alternatives) => {
                alternatives.iter().map(|one| choices(one, head)).collect::<Result<Vec<_>, _>>()?.concat()
            }
            _ => vec![vec![premise]],
        };
        if starts.len() * ends.len() > MAX_ALTERNATIVES {
            return mistake(
                &head.at,
                format!("this rule has over {MAX_ALTERNATIVES} choices of alternatives"),
            );
        }
        starts = starts.iter().flat_map(|start| ends.iter().map(|end| [&start[..], end].concat())).collect();
    }
    Ok(starts)
}

impl Checker<'_> {
    fn premise(&mut self, premise: &Premise) -> Result<(), Mistake> {
        let step = match premise {
            Premise::Holds(atom) => return self.join(atom),
            Premise::Absent(atom) => Step::Absent(self.pattern(atom, |_| false, None)?.0),
            Premise::If(condition) => Step::If(self.typed(condition, Kind::Condition)?),
            Premise::Let(name, term) => {
                let (value, kind) = self.value(term)?;
                self.bind(name, kind)?;
                Step::Let(value)
            }
            Premise::Aggregate { result, how, over, atom } => {
                self.aggregate(result, how, over.as_ref(), atom)?
            }
            Premise::For(name, Values::Range { from, to, is_closed }) => {
                let (from, to) = (self.typed(from, NUMBER)?, self.typed(to, NUMBER)?);
                self.bind(name, NUMBER)?;
                Step::Range { from, to, is_closed: *is_closed }
            }
            Premise::For(name, Values::List(terms)) => {
                let (_, kind) = self.value(&terms[0])?;
                let values = terms.iter().map(|term| self.typed(term, kind)).collect::<Result<_, _>>()?;
                self.bind(name, kind)?;
                Step::Among(values)
            }
            Premise::Either(_) => unreachable!("an alternative has been chosen"),
        };
        self.steps.push(step);
        Ok(())
    }

    /// A join, and then a test of each argument that needs a variable which the same atom binds.
    fn join(&mut self, atom: &Atom) -> Result<(), Mistake> {
        let mut late = Vec::new();
        let (pattern, new) = self.pattern(atom, |_| true, Some(&mut late))?;
        self.bound.extend(new);
        self.steps.push(Step::Join(pattern));
        for (slot, arg) in late {
            let wanted = self.typed(arg, self.bound[slot].1)?;
            self.steps.push(Step::If(Expr::binary(Op::Eq, Expr::Slot(slot), wanted)));
        }
        Ok(())
    }

    /// A term that a variable can hold.
    fn value(&mut self, term: &Term) -> Result<(Expr, Kind), Mistake> {
        match self.term(term)? {
            (_, Kind::Condition) => mistake(&term.at, "a condition can only follow `if`"),
            value => Ok(value),
        }
    }

    fn aggregate(
        &mut self,
        result: &Word,
        how: &Word,
        over: Option<&Word>,
        atom: &Atom,
    ) -> Result<Step, Mistake> {
        let aggregator = match (how.text.as_str(), over) {
            ("count", None) => Aggregator::Count,
            ("sum", Some(_)) => Aggregator::Sum,
            ("min", Some(_)) => Aggregator::Min,
            ("max", Some(_)) => Aggregator::Max,
            _ => return mistake(&how.at, "the aggregators are `count()`, `sum(v)`, `min(v)` and `max(v)`"),
        };
        let (pattern, new) = self.pattern(atom, |name| over.is_some_and(|over| over.text == name), None)?;
        if let Some(over) = over
            && !(matches!(new[..], [(_, NUMBER)]) && pattern.repeats.is_empty())
        {
            return mistake(
                &over.at,
                format!("`{}` must be new, and stand in one column of numbers", over.text),
            );
        }
        self.bind(result, NUMBER)?;
        Ok(Step::Aggregate(aggregator, pattern))
    }

    fn bind(&mut self, name: &Word, kind: Kind) -> Result<(), Mistake> {
        if self.slot(&name.text).is_some() {
            return mistake(&name.at, format!("`{}` is already bound; compare it with `if`", name.text));
        }
        self.bound.push((name.text.clone(), kind));
        Ok(())
    }

    fn slot(&self, name: &str) -> Option<usize> {
        self.bound.iter().position(|bound| bound.0 == name)
    }

    fn relation(&self, atom: &Atom) -> Result<(RelationId, Vec<Sort>), Mistake> {
        let id = self.rules.resolve(&atom.relation)?;
        let relation = &self.rules.relations[id];
        let (width, given) = (relation.sorts.len(), atom.args.len());
        if width != given {
            return mistake(&atom.relation.at, format!("`{relation}` has {width} columns, not {given}"));
        }
        Ok((id, relation.sorts.clone()))
    }

    /// The pattern of an atom, and the variables that it binds. If there is a list `late`, an argument that uses
    /// one of those gets a nameless variable, and is listed with its slot.
    fn pattern<'t>(
        &mut self,
        atom: &'t Atom,
        may_bind: impl Fn(&str) -> bool,
        mut late: Option<&mut Vec<(usize, &'t Term)>>,
    ) -> Result<(Pattern, Vec<(String, Kind)>), Mistake> {
        let (relation, sorts) = self.relation(atom)?;
        let at = atom.relation.at.clone();
        let mut pattern = Pattern { relation, key: Vec::new(), binds: Vec::new(), repeats: Vec::new(), at };
        let mut new: Vec<(String, Kind)> = Vec::new();
        for (column, (arg, kind)) in atom.args.iter().zip(sorts.into_iter().map(Kind::Of)).enumerate() {
            match &arg.kind {
                TermKind::Any => {}
                TermKind::Variable(name) if self.slot(name).is_none() && may_bind(name) => {
                    if let Some(first) = new.iter().position(|other| other.0 == *name) {
                        expect(arg, new[first].1, kind)?;
                        pattern.repeats.push((pattern.binds[first], column));
                    } else {
                        new.push((name.clone(), kind));
                        pattern.binds.push(column);
                    }
                }
                _ => match &mut late {
                    Some(late) if new.iter().any(|(name, _)| arg.mentions(name)) => {
                        late.push((self.bound.len() + new.len(), arg));
                        new.push((String::new(), kind));
                        pattern.binds.push(column);
                    }
                    _ => pattern.key.push((column, self.typed(arg, kind)?)),
                },
            }
        }
        Ok((pattern, new))
    }

    fn typed(&mut self, term: &Term, wanted: Kind) -> Result<Expr, Mistake> {
        let (expr, kind) = self.term(term)?;
        expect(term, kind, wanted).map(|()| expr)
    }

    fn term(&mut self, term: &Term) -> Result<(Expr, Kind), Mistake> {
        let zero = Expr::Constant(0);
        Ok(match &term.kind {
            TermKind::Any => return mistake(&term.at, "`_` can only be a whole argument of a premise"),
            TermKind::Null => (zero, Kind::Of(Sort::Cell)),
            TermKind::Number(value) => (Expr::Constant(*value), NUMBER),
            TermKind::Text(text) if text.contains(['\t', '\n', '\r']) => {
                return mistake(&term.at, "a table has no room for a tab or a line break in a string");
            }
            TermKind::Text(text) => (Expr::Constant(self.rules.symbols.intern(text)), Kind::Text),
            TermKind::Variable(name) => match self.slot(name) {
                Some(slot) => (Expr::Slot(slot), self.bound[slot].1),
                None => {
                    return mistake(
                        &term.at,
                        format!("`{name}` is unbound: no premise before gives it a value"),
                    );
                }
            },
            TermKind::Negative(inner) => (Expr::binary(Op::Sub, zero, self.typed(inner, NUMBER)?), NUMBER),
            TermKind::Not(inner) => {
                (Expr::binary(Op::Eq, zero, self.typed(inner, Kind::Condition)?), Kind::Condition)
            }
            TermKind::Binary(op, a, b) => self.binary(*op, a, b)?,
            TermKind::Cast(inner, target) => self.cast(inner, target)?,
            TermKind::Method(on, name, arg) => match (name.text.as_str(), arg) {
                (method, None) if IDLE_METHODS.contains(&method) => self.term(on)?,
                ("abs", None) => (Expr::Abs(Box::new(self.typed(on, NUMBER)?)), NUMBER),
                ("min", Some(arg)) => self.binary(Op::Min, on, arg)?,
                ("max", Some(arg)) => self.binary(Op::Max, on, arg)?,
                _ => return mistake(&name.at, "the methods are `a.abs()`, `a.min(b)` and `a.max(b)`"),
            },
        })
    }

    fn cast(&mut self, inner: &Term, target: &Word) -> Result<(Expr, Kind), Mistake> {
        let (expr, kind) = self.term(inner)?;
        let is_integer = INTEGER_TYPES.contains(&target.text.as_str());
        match (kind, wrapping(&target.text)) {
            (NUMBER, Some((least, count))) if is_integer => {
                Ok((Expr::Wrap(expr.into(), least, count), NUMBER))
            }
            (Kind::Condition, _) if is_integer => Ok((expr, NUMBER)),
            _ if is_integer || Sort::parse(&target.text).is_some_and(|sort| kind.fits(Kind::Of(sort))) => {
                Ok((expr, kind))
            }
            _ => mistake(
                &target.at,
                format!("only casts to integer types are supported, not to `{}`", target.text),
            ),
        }
    }

    fn binary(&mut self, op: Op, a: &Term, b: &Term) -> Result<(Expr, Kind), Mistake> {
        let (left, kind) = self.term(a)?;
        let (operand, result) = match op {
            Op::And | Op::Or => (Kind::Condition, Kind::Condition),
            Op::Eq | Op::Ne => (kind, Kind::Condition),
            Op::Lt | Op::Le | Op::Gt | Op::Ge if kind == Kind::Of(Sort::Cell) => (kind, Kind::Condition),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => (NUMBER, Kind::Condition),
            _ => (NUMBER, NUMBER),
        };
        expect(a, kind, operand)?;
        Ok((Expr::binary(op, left, self.typed(b, operand)?), result))
    }
}

fn expect(term: &Term, found: Kind, wanted: Kind) -> Result<(), Mistake> {
    if found.fits(wanted) {
        return Ok(());
    }
    mistake(&term.at, format!("expected {}, found {}", wanted.name(), found.name()))
}
