//! Guesses the lemmas that a search could use, from the way in which definitions pass on their parameters.
//!
//! Nothing here is trusted: a conjecture is used only after [`Theory::induction`] has proved it.

use std::sync::{Arc, PoisonError};

use index_vec::IndexVec;

use super::rule::{Question, Rule};
use super::theory::{Theory, Variance};
use crate::ir::{
    Atom, BinOp, Decl, Expr, Formula, Function, Kind, Lemma, LogicalId, PredId, Span, SymbolicHeap, Type,
};

/// Conjectures tried for one question.
const CONJECTURES: usize = 150;

/// Steps allowed for the proof of one.
const STEPS: u64 = 5_000;

fn logical(index: usize) -> Expr {
    Expr::Logical(LogicalId::new(index))
}

/// What a predicate that says less may have of a collection: its size, its bag or its set.
fn converted(value: Expr, from: Type, to: Type) -> Option<Expr> {
    let of = from.collection()?;
    let fits = |function: &Function| match function {
        Function::ToBag | Function::ToSet if of.kind == Kind::Set => false,
        _ => function.result(of) == to && from != to,
    };
    let function = [Function::Size, Function::ToBag, Function::ToSet].into_iter().find(fits)?;
    Some(of.apply(function, [value]))
}

/// The ways to pick one of each list, the earlier choices first.
fn combinations<T: Clone>(choices: &[Vec<T>]) -> Vec<Vec<T>> {
    let mut partial = vec![(0, Vec::new())];
    for options in choices {
        let mut longer = Vec::new();
        for (cost, picked) in &partial {
            let extend = |(rank, option): (usize, &T)| {
                (cost + rank, [&picked[..], std::slice::from_ref(option)].concat())
            };
            longer.extend(options.iter().enumerate().map(extend));
        }
        longer.sort_by_key(|(cost, _)| *cost);
        longer.truncate(CONJECTURES);
        partial = longer;
    }
    partial.into_iter().map(|(_, picked)| picked).collect()
}

impl Theory<'_> {
    /// The proved lemmas that lead from an instance of `have` to one of `wanted` at the same root.
    pub(super) fn conjectured(&self, have: PredId, wanted: PredId) -> Vec<Rule> {
        self.answer(Question::Leads(have, wanted), || {
            let included = self.included(have, wanted);
            let closed =
                included.is_empty().then(|| self.first_proved(self.closings(have, wanted))).flatten();
            included.into_iter().chain(self.join(have, wanted)).chain(closed).collect()
        })
    }

    fn included(&self, have: PredId, wanted: PredId) -> Vec<Rule> {
        self.answer(Question::Is(have, wanted), || {
            self.first_proved(self.inclusions(have, wanted)).into_iter().collect()
        })
    }

    /// Whether every instance of `have` is proved to be some instance of another predicate, `wanted`.
    pub fn implies(&self, have: PredId, wanted: PredId) -> bool {
        !self.included(have, wanted).is_empty()
    }

    /// Whether a `segment` followed by an instance of `pred` is proved to be an instance of `pred`.
    pub fn joins(&self, segment: PredId, pred: PredId) -> bool {
        self.conjectured(segment, pred).iter().any(|rule| rule.lemma.premise.atoms.len() == 2)
    }

    /// The proved lemmas that split the cell at parameter `index` off the far end of an instance.
    pub(super) fn reversed(&self, pred: PredId, index: usize) -> Vec<Rule> {
        if !self.summaries[pred].allocated.iter().any(|param| param.index == index) {
            return Vec::new();
        }
        self.answer(Question::Exposes(pred, index), || {
            self.first_proved(self.last_cells(pred, index)).into_iter().collect()
        })
    }

    /// The lemmas from one predicate to another that proofs have asked for so far, if they have no side condition.
    pub fn conjectures(&self) -> Vec<Lemma> {
        let answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut leads: Vec<_> =
            answers.iter().filter(|(asked, _)| matches!(asked, Question::Leads(..))).collect();
        leads.sort_by_key(|(asked, _)| **asked);
        let rules = leads.into_iter().flat_map(|(_, rules)| rules);
        rules.filter(|rule| rule.outside.is_none()).map(|rule| Lemma::clone(&rule.lemma)).collect()
    }

    fn answer(&self, question: Question, find: impl FnOnce() -> Vec<Rule>) -> Vec<Rule> {
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let known = answers().get(&question).cloned();
        known.unwrap_or_else(|| {
            let found = find();
            answers().insert(question, found.clone());
            found
        })
    }

    fn proved(&self, lemma: Lemma, outside: Option<LogicalId>) -> Option<Rule> {
        let rule = Rule { lemma: Arc::new(lemma), outside };
        self.timed(STEPS, |budget| self.induction(&rule, false, budget)).then_some(rule)
    }

    fn first_proved(&self, lemmas: Vec<Lemma>) -> Option<Rule> {
        lemmas.into_iter().find_map(|lemma| self.proved(lemma, None))
    }

    fn params(&self, pred: PredId) -> &[Decl] {
        self.program.predicates[pred].params()
    }

    /// The roots of both predicates, if they have the same type.
    fn roots(&self, have: PredId, wanted: PredId) -> Option<(usize, usize)> {
        Some((self.root(have)?, self.root(wanted)?))
            .filter(|&(a, b)| self.params(have)[a].ty == self.params(wanted)[b].ty)
    }

    /// A lemma whose variables are the parameters of `have` and then those of `wanted`.
    fn lemma(&self, have: PredId, wanted: PredId, rest: Option<Vec<Expr>>, whole: Vec<Expr>) -> Lemma {
        let logicals: IndexVec<_, _> = [self.params(have), self.params(wanted)].concat().into();
        let mut atoms =
            vec![Atom::Instance { pred: have, args: (0..self.params(have).len()).map(logical).collect() }];
        atoms.extend(rest.map(|args| Atom::Instance { pred: wanted, args }));
        let conclusion =
            SymbolicHeap { atoms: vec![Atom::Instance { pred: wanted, args: whole }], pure: Vec::new() };
        Lemma {
            logicals,
            premise: SymbolicHeap { atoms, pure: Vec::new() },
            conclusion: conclusion.into(),
            span: Span::NONE,
        }
    }

    /// `have(a)` entails `wanted(b)`, with each `b` one of the `a`, null, or some value.
    fn inclusions(&self, have: PredId, wanted: PredId) -> Vec<Lemma> {
        let Some((from, to)) = self.roots(have, wanted).filter(|_| have != wanted) else { return Vec::new() };
        let given = self.params(have);
        let choices = self.params(wanted).iter().enumerate().map(|(index, param)| {
            if index == to {
                return vec![logical(from)];
            }
            let mut options: Vec<Expr> =
                (0..given.len()).filter(|&a| a != from && given[a].ty == param.ty).map(logical).collect();
            options.extend(param.ty.is_ref().then_some(Expr::Null));
            options.extend(
                given.iter().enumerate().filter_map(|(a, own)| converted(logical(a), own.ty, param.ty)),
            );
            options.push(logical(given.len() + index));
            options
        });
        let mut all = combinations(&choices.collect::<Vec<_>>());
        all.sort_by_key(|whole| {
            whole.iter().filter(|arg| matches!(arg, Expr::Logical(l) if l.index() >= given.len())).count()
        });
        all.into_iter().map(|whole| self.lemma(have, wanted, None, whole)).collect()
    }

    /// The same for a segment that ends in null and is not empty, if `wanted` is never empty. Otherwise a
    /// joining with an empty rest does.
    fn closings(&self, have: PredId, wanted: PredId) -> Vec<Lemma> {
        let is_end = |&index: &usize| self.params(have)[index].ty.is_ref() && self.is_passed_on(have, index);
        let mut facts: Vec<Expr> = (0..self.params(have).len())
            .filter(is_end)
            .map(|end| Expr::binary(BinOp::Same, logical(end), Expr::Null))
            .collect();
        let (Some(empty), Some(Expr::Bool(false)), false) =
            (&self.summaries[have].emptiness, &self.summaries[wanted].emptiness, facts.is_empty())
        else {
            return Vec::new();
        };
        facts.push(empty.clone().negated());
        let mut lemmas = self.inclusions(have, wanted);
        lemmas.iter_mut().for_each(|lemma| lemma.premise.pure.clone_from(&facts));
        lemmas
    }

    /// Whether every recursive use in the definition passes this parameter on unchanged.
    pub fn is_passed_on(&self, pred: PredId, index: usize) -> bool {
        let atoms = self.program.predicates[pred].body.cases.iter().flat_map(|case| &case.atoms);
        let mut uses = atoms.filter_map(|atom| match atom {
            Atom::Instance { pred: used, args } if *used == pred => Some(&args[index]),
            _ => None,
        });
        uses.all(|arg| *arg == logical(index))
    }

    /// `segment(a) ** wanted(b)` entails `wanted(c)`. The first such lemma may be a narrow one, so a likelier
    /// one is added if it holds where an end of the whole is not a cell of the segment.
    fn join(&self, segment: PredId, wanted: PredId) -> Vec<Rule> {
        let lemmas = self.joinings(segment, wanted);
        let plain =
            lemmas.iter().enumerate().find_map(|(at, lemma)| Some((at, self.proved(lemma.clone(), None)?)));
        let likelier = &lemmas[..plain.as_ref().map_or(lemmas.len(), |(at, _)| *at)];
        let ends = (0..self.params(wanted).len())
            .filter(|&i| self.params(wanted)[i].ty.is_ref() && self.is_passed_on(wanted, i));
        let guarded = ends.map(|end| LogicalId::new(self.params(segment).len() + end)).find_map(|end| {
            let mentions = |lemma: &&Lemma| lemma.conclusion.mentions(&Expr::Logical(end));
            likelier.iter().filter(mentions).find_map(|lemma| self.proved(lemma.clone(), Some(end)))
        });
        plain.map(|(_, rule)| rule).into_iter().chain(guarded).collect()
    }

    fn joinings(&self, segment: PredId, wanted: PredId) -> Vec<Lemma> {
        let Some((from, to)) = self.roots(segment, wanted) else { return Vec::new() };
        let given = self.params(segment);
        // For each parameter of `wanted`, its possible arguments in the rest and in the whole.
        let choices = self.params(wanted).iter().enumerate().map(|(index, param)| {
            let typed = (0..given.len()).filter(|&a| a != from && given[a].ty == param.ty);
            let (ends, starts): (Vec<_>, Vec<_>) = typed.partition(|&a| self.is_passed_on(segment, a));
            let own = logical(given.len() + index);
            if index == to {
                let is_own =
                    |end: usize| self.summaries[segment].allocated.iter().any(|param| param.index == end);
                let open = ends.iter().filter(|&&end| !is_own(end));
                return open.map(|&end| (logical(end), logical(from))).collect();
            }
            // Where the segment passes a bound on, the whole has the looser of that and the rest's.
            let mut options = Vec::new();
            let tightest = self.summaries[wanted].variance[index].tightest();
            if ends.contains(&index) && tightest != 0 {
                let looser = if tightest > 0 { BinOp::Min } else { BinOp::Max };
                options.push((own.clone(), Expr::binary(looser, logical(index), own.clone())));
            }
            if self.is_passed_on(wanted, index) {
                options.insert(0, (own.clone(), own));
                options.extend(ends.iter().map(|&end| (logical(end), logical(end))));
                return options;
            }
            if param.ty == Type::Int && self.summaries[wanted].variance[index] == Variance::EXACT {
                options.extend(
                    starts.iter().map(|&a| (own.clone(), Expr::binary(BinOp::Add, logical(a), own.clone()))),
                );
            }
            if let Type::Collection(of) = param.ty {
                options.extend(starts.iter().map(|&a| (own.clone(), of.join([logical(a), own.clone()]))));
            }
            options.extend(
                starts.iter().flat_map(|&start| ends.iter().map(move |&end| (logical(end), logical(start)))),
            );
            options.push((own.clone(), own));
            options
        });
        let all = combinations(&choices.collect::<Vec<Vec<_>>>())
            .into_iter()
            .map(|picked| picked.into_iter().unzip());
        all.map(|(rest, whole)| self.lemma(segment, wanted, Some(rest), whole)).collect()
    }

    /// An instance that is not empty is a segment followed by the cell at parameter `index`. This reads a
    /// joining backwards, with a rest of one cell. The predicate itself is the first segment tried.
    fn last_cells(&self, pred: PredId, index: usize) -> Vec<Lemma> {
        let others = self.program.predicates.indices().filter(|&other| other != pred);
        let joins = [pred]
            .into_iter()
            .chain(others)
            .filter_map(|segment| self.join(segment, pred).into_iter().next());
        joins.filter_map(|join| self.last_cell(&join, index)).collect()
    }

    /// The conclusion has a case for each way in which the definition can go on from a cell.
    fn last_cell(&self, join: &Rule, index: usize) -> Option<Lemma> {
        let ([segment, Atom::Instance { args: rest, .. }], (pred, joined)) =
            (&join.lemma.premise.atoms[..], join.concludes()?)
        else {
            return None;
        };
        let (predicate, summary) = (&self.program.predicates[pred], &self.summaries[pred]);
        let mut logicals = join.lemma.logicals.clone();
        let whole: Vec<Expr> =
            predicate.params().iter().map(|decl| Expr::Logical(logicals.push(decl.clone()))).collect();
        let mut instantiate = |case: &SymbolicHeap, args: &[Expr]| {
            let locals = predicate
                .logicals
                .iter()
                .skip(args.len())
                .map(|decl| Expr::Logical(logicals.push(decl.clone())));
            let values: Vec<Expr> = args.iter().cloned().chain(locals).collect();
            case.map(&mut |expr| expr.with_logicals(&values))
        };
        let mut cases = Vec::new();
        for step in predicate.body.cases.iter().filter(|case| !case.atoms.is_empty()) {
            let mut last = instantiate(step, rest);
            if let Some(at) = last
                .atoms
                .iter()
                .position(|atom| matches!(atom, Atom::Instance { pred: p, .. } if *p == pred))
            {
                let after: Vec<Expr> = last.atoms.remove(at).exprs().into_iter().cloned().collect();
                let Some(empty) = predicate.body.cases.iter().find(|case| case.atoms.is_empty()) else {
                    continue;
                };
                last.pure.extend(instantiate(empty, &after).pure);
            }
            let same = predicate.params().iter().zip(&whole).zip(joined);
            last.pure.extend(same.map(|((param, a), b)| Expr::equal(param.ty, a.clone(), b.clone())));
            let Some(Atom::Cell { root, .. }) =
                last.atoms.iter_mut().find(|atom| matches!(atom, Atom::Cell { .. }))
            else {
                continue;
            };
            last.pure.push(Expr::binary(
                BinOp::Same,
                std::mem::replace(root, whole[index].clone()),
                whole[index].clone(),
            ));
            last.atoms.push(segment.clone());
            cases.push(last);
        }
        let empty = summary.emptiness.clone().unwrap_or_else(|| Expr::all(summary.if_empty.iter().cloned()));
        let pure = vec![empty.with_logicals(&whole).negated()];
        let premise = SymbolicHeap { atoms: vec![Atom::Instance { pred, args: whole }], pure };
        Some(Lemma { logicals, premise, conclusion: Formula { cases }, span: Span::NONE })
    }
}
