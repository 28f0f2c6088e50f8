//! The facts about contents at one place, and which of them are in play.

use super::bags::{About, bag_equations, inclusions, origins, set_equations};
use super::elements::{Chain, bounds, comparisons, order};
use super::ends::{Cut, cuts};
use super::measures::{applications, conditions, guards, is_plain, numbers};
use super::sequences::{Lookup, Parts, lookups};
use super::table::{Column, Table};
use super::template::Template;
use crate::ir::{BinOp, Element, Expr, Function, Kind, Type};
use crate::learn::shape::{Meant, Term};

/// The most tests under which equations are sought.
const GUARDS: usize = 6;

#[derive(Clone)]
struct Candidate {
    fact: Expr,
    /// It is out of play as long as one of these is not struck out, since it then follows or says little.
    behind: Vec<usize>,
    is_struck: bool,
}

#[derive(Clone, Default)]
pub struct Candidates {
    all: Vec<Candidate>,
    /// The numbers and booleans that collections give, about which the facts on numbers may speak too.
    pub measures: Vec<Meant>,
    /// The equations that hold in all rows.
    equations: Definitions,
}

/// The equations that were found for each collection, by their positions among the candidates.
#[derive(Clone, Default)]
struct Definitions(Vec<(Expr, usize)>);

impl Definitions {
    fn of(&self, subject: &Expr) -> Vec<usize> {
        self.0.iter().filter(|known| known.0 == *subject).map(|known| known.1).collect()
    }
}

impl Candidates {
    /// Those that hold of the terms, of which the ones from `first_own` on belong to this place. With `guarded`,
    /// equations may depend on null tests and on what a collection contains, and not only on boolean results.
    /// `arrays` are those of the terms that are the elements of one.
    pub fn new(
        terms: &[Term],
        first_own: usize,
        arrays: &[Expr],
        templates: &[Template],
        thresholds: &[i64],
        guarded: bool,
    ) -> Self {
        let mut found = Candidates::default();
        let Some(any) = terms.iter().find(|term| term.ty.collection().is_some()) else { return found };
        let table = Table::new(terms, first_own, &Vec::from_iter(0..any.values.len()));
        if table.rows == 0 {
            return found;
        }
        let cuts = cuts(&table, arrays);
        let with_ends = table.with_ends(&cuts);
        let exact = found.add_equations(&table, arrays, templates, None);
        found.add_element_facts(&table, &exact, thresholds);
        cuts.iter().for_each(|cut| found.add_facts_on_ends(&table, cut, &exact, thresholds));
        found.add_constants(&with_ends, templates);

        let conditions = conditions(&table, templates, guarded);
        let is_open = table.collections().any(|(it, _)| it.is_own && found.equations.of(&it.expr).is_empty());
        for test in guards(&table, &conditions, guarded, is_open).into_iter().take(GUARDS) {
            for truth in [true, false] {
                let rows: Vec<usize> =
                    (0..table.rows).filter(|&row| (test.rows[row][0] != 0) == truth).collect();
                let guard = if truth { test.expr.clone() } else { test.expr.clone().negated() };
                found.add_equations(
                    &Table::new(terms, first_own, &rows),
                    arrays,
                    templates,
                    Some((&guard, &exact, &table)),
                );
            }
        }
        for Column { expr, ty, .. } in numbers(&table, &with_ends, templates).into_iter().chain(conditions) {
            if found.measures.iter().all(|known| known.expr != expr) {
                found.measures.push(Meant { expr, ty });
            }
        }
        found
    }

    /// Adds what one case of several says of the precondition's collections, such as that a key is in none of them.
    pub fn add_case(&mut self, terms: &[Term], first_own: usize, templates: &[Template]) {
        let Some(any) = terms[..first_own].iter().find(|term| term.ty.collection().is_some()) else { return };
        let table = Table::new(&terms[..first_own], first_own, &Vec::from_iter(0..any.values.len()));
        let asked = table.derived(templates, |it| it.ty == Type::Bool && it.is_asked_for);
        for condition in applications(&table, Function::Contains).into_iter().chain(asked) {
            if let Some(truth) = condition.constant() {
                self.add(if truth != 0 { condition.expr } else { condition.expr.negated() }, Vec::new());
            }
        }
    }

    /// Adds the little that a proof of safety needs of these collections: their sizes, that one is unchanged, and
    /// that no opaque element is null.
    pub fn add_sizes(&mut self, terms: &[Term], first_own: usize, collections: &[Expr]) {
        let Some(any) = terms.iter().find(|term| collections.contains(&term.expr)) else { return };
        let table = Table::new(terms, first_own, &Vec::from_iter(0..any.values.len()));
        let wanted = || table.collections().filter(|(whole, _)| collections.contains(&whole.expr));
        for (whole, of) in wanted().filter(|_| table.rows > 0) {
            self.measures.push(Meant { expr: of.apply(Function::Size, [whole.expr.clone()]), ty: Type::Int });
            if !whole.is_own {
                continue;
            }
            let mut behind = Vec::new();
            for (old, _) in wanted().filter(|(old, _)| !old.is_own && old.ty == whole.ty) {
                if old.rows == whole.rows {
                    let is_same = Expr::binary(BinOp::Eq, whole.expr.clone(), old.expr.clone());
                    behind.push(self.add(is_same, Vec::new()));
                }
            }
            if of.element == Element::Opaque {
                self.add_chains(bounds(whole, of, &[]), &behind);
            }
        }
    }

    /// The facts that are guessed now.
    pub fn in_play(&self) -> impl Iterator<Item = &Expr> {
        let plays =
            |it: &&Candidate| !it.is_struck && it.behind.iter().all(|&other| self.all[other].is_struck);
        self.all.iter().filter(plays).map(|candidate| &candidate.fact)
    }

    /// Takes out a fact that the prover has refused.
    pub fn strike(&mut self, fact: &Expr) {
        self.all.iter_mut().filter(|it| it.fact == *fact).for_each(|it| it.is_struck = true);
    }

    fn add(&mut self, fact: Expr, behind: Vec<usize>) -> usize {
        self.all.iter().position(|known| known.fact == fact).unwrap_or_else(|| {
            self.all.push(Candidate { fact, behind, is_struck: false });
            self.all.len() - 1
        })
    }

    fn add_chains(&mut self, chains: Vec<Chain>, behind: &[usize]) {
        for chain in chains {
            let mut stronger = behind.to_vec();
            for fact in chain {
                stronger.push(self.add(fact, stronger.clone()));
            }
        }
    }

    /// Adds the equations of sequences, and behind them those of bags and then of sets. Under a guard they are also
    /// behind the equations that hold everywhere. Returns those that leave nothing open about their collections.
    fn add_equations(
        &mut self,
        table: &Table,
        arrays: &[Expr],
        templates: &[Template],
        guard: Option<(&Expr, &Definitions, &Table)>,
    ) -> Definitions {
        let derived = table.derived(templates, |it| it.ty.collection().is_some());
        // A part may also be an end of an array, or a filter or map of one.
        let with_ends = table.with_ends(&cuts(table, arrays));
        let mut pieces = derived.clone();
        if with_ends.columns.len() > table.columns.len() {
            pieces = with_ends.derived(templates, |it| it.ty.collection().is_some());
            pieces.extend_from_slice(&with_ends.columns[table.columns.len()..]);
        }
        let mut types: Vec<_> = table.collections().map(|(_, of)| of).collect();
        types.sort();
        types.dedup();
        let (mut found, mut others) = (Vec::new(), Vec::new());
        for &of in types.iter().filter(|of| of.kind == Kind::Seq) {
            for Lookup { facts, is_inside } in lookups(table, of) {
                others.extend(facts);
                // A search by position succeeds exactly if there is such a position.
                if let Some((guard, _, all_rows)) = guard {
                    let converse = Expr::binary(BinOp::Or, guard.clone(), is_inside.negated());
                    if all_rows
                        .column(converse.clone(), Type::Bool)
                        .is_some_and(|it| it.constant() == Some(1))
                    {
                        self.add(converse, Vec::new());
                    }
                }
            }
            let parts = Parts::new(table, &pieces, of);
            for target in table.of_type(Type::Collection(of)).filter(|target| !target.is_always_empty()).rev()
            {
                let about = |fact| (Some(Kind::Seq), About { subject: target.expr.clone(), fact });
                // `s == t` says nothing that `t == s` has not.
                let is_spelt = found.iter().any(|(_, it): &(_, About)| it.fact.mentions(&target.expr));
                if target.is_own || !is_spelt {
                    found.extend(parts.equations(target).into_iter().map(about));
                }
            }
        }
        let mut elements: Vec<_> = types.iter().map(|of| of.element).collect();
        elements.sort();
        elements.dedup();
        for element in elements {
            others.extend(origins(table, element));
            found.extend(bag_equations(table, &derived, element).into_iter().map(|it| (Some(Kind::Bag), it)));
            found.extend(set_equations(table, &derived, element).into_iter().map(|it| (Some(Kind::Set), it)));
            found.extend(inclusions(table, element).into_iter().map(|it| (None, it)));
        }

        let under_guard = |fact: Expr| match guard {
            Some((guard, ..)) => Expr::binary(BinOp::Or, Expr::Not(Box::new(guard.clone())), fact),
            None => fact,
        };
        let (mut earlier, mut exact) = (Definitions::default(), Definitions::default());
        for (kind, About { subject, fact }) in found {
            if guard.is_some() && self.all.iter().any(|known| known.fact == fact) {
                continue;
            }
            let mut behind = earlier.of(&subject);
            behind.extend(guard.map(|(_, everywhere, _)| everywhere.of(&subject)).unwrap_or_default());
            let collections = table.collections().filter(|(whole, _)| fact.mentions(&whole.expr));
            let mentioned: Vec<Expr> = collections.map(|(whole, _)| whole.expr.clone()).collect();
            let at = self.add(under_guard(fact), behind);
            if guard.is_none() && kind.is_some() {
                self.equations.0.extend(mentioned.iter().map(|it| (it.clone(), at)));
            }
            let own = table.collections().find(|(whole, _)| whole.expr == subject);
            if own.is_some_and(|(whole, of)| whole.is_own && Some(of.kind) == kind) {
                exact.0.push((subject.clone(), at));
            }
            // What an equation says of its other collections is not said again in a weaker form.
            let is_given = |expr: &Expr| table.columns.iter().any(|it| it.expr == *expr && !it.is_own);
            earlier
                .0
                .extend(mentioned.into_iter().filter(|it| *it == subject || is_given(it)).map(|it| (it, at)));
        }
        for fact in others {
            if self.all.iter().all(|known| known.fact != fact) {
                self.add(under_guard(fact), Vec::new());
            }
        }
        exact
    }

    /// The conditions and the guessed numbers that have one value in all rows, unless other facts say as much.
    fn add_constants(&mut self, table: &Table, templates: &[Template]) {
        let is_wanted = |it: &Template| it.ty == Type::Bool || it.ty == Type::Int && !it.is_asked_for;
        let asked = table.derived(templates, |it| it.ty == Type::Bool && it.is_asked_for);
        let is_asked_for = |expr: &Expr| asked.iter().any(|column| column.expr == *expr);
        for column in table.derived(templates, is_wanted).into_iter().filter(|column| column.is_own) {
            let Some(value) = column.constant() else { continue };
            // Where all elements are one and the same, nearly everything is constant.
            let varies = |(whole, _): (&Column, _)| {
                let mut all = whole.rows.iter().flatten();
                column.expr.mentions(&whole.expr) && all.next().is_some_and(|first| all.any(|it| it != first))
            };
            let function = if let Expr::Apply(it) = &column.expr { Some(it.function) } else { None };
            let fact = match (column.ty, function) {
                _ if !table.collections().any(varies) => continue,
                (Type::Bool, Some(Function::Exists)) if value != 0 && is_asked_for(&column.expr) => {
                    column.expr
                }
                (Type::Bool, _) if is_plain(&column.expr) => continue,
                (Type::Bool, _) if value != 0 => column.expr,
                (Type::Bool, _) => column.expr.negated(),
                (_, Some(_)) if value == 0 => continue,
                _ => Expr::binary(BinOp::Eq, column.expr, Expr::Int(value)),
            };
            self.add(fact, Vec::new());
        }
    }

    /// What holds of all elements of each end of an array, and not of the whole, and how the two ends compare.
    fn add_facts_on_ends(
        &mut self,
        table: &Table,
        Cut { whole, ends }: &Cut,
        exact: &Definitions,
        thresholds: &[i64],
    ) {
        let Some(of) = whole.collection() else { return };
        let behind = exact.of(&whole.expr);
        let beyond = |own: Vec<Chain>, all: Vec<Chain>| {
            let count = |chains: &[Chain]| chains.iter().map(Vec::len).sum::<usize>();
            if count(&own) > count(&all) { own } else { Vec::new() }
        };
        for end in ends {
            if end.is_own {
                self.add_chains(beyond(order(end, of), order(whole, of)), &behind);
                self.add_chains(beyond(bounds(end, of, thresholds), bounds(whole, of, thresholds)), &behind);
            }
            for other in table.of_type(of.element.ty()).filter(|other| end.is_own || other.is_own) {
                self.add_chains(beyond(comparisons(end, of, other), comparisons(whole, of, other)), &behind);
            }
        }
        if ends[0].is_own && order(whole, of).is_empty() {
            self.add_chains(comparisons(&ends[0], of, &ends[1]), &behind);
        }
    }

    /// What holds of all elements of each collection. Of one that an equation gives, it follows from that.
    fn add_element_facts(&mut self, table: &Table, exact: &Definitions, thresholds: &[i64]) {
        for (at, whole) in table.columns.iter().enumerate() {
            let Some(of) = whole.collection() else { continue };
            let behind = exact.of(&whole.expr);
            if whole.is_own {
                self.add_chains(order(whole, of), &behind);
                self.add_chains(bounds(whole, of, thresholds), &behind);
            }
            for (index, other) in table.columns.iter().enumerate().filter(|(_, other)| other.goes_into(of)) {
                let is_pair = other.collection().is_none() || index < at && other.is_own == whole.is_own;
                if is_pair && (whole.is_own || other.is_own) {
                    let behind = if other.is_own && other.collection().is_none() { &[][..] } else { &behind };
                    self.add_chains(comparisons(whole, of, other), behind);
                }
            }
        }
    }
}
