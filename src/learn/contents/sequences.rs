//! Equations that spell one sequence with the others, such as `t == \reverse(done) ++ rest`, and positions in one.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::table::{Column, Table};
use crate::ir::{BinOp, Collection, Expr, Function, Type};
use crate::system::limits;

/// The most parts of one equation, and the most equations for one sequence.
const PARTS: usize = 5;
const EQUATIONS: usize = 8;

/// The most parts that are kept of those that are alike in every row. Few rows make many alike by accident.
const ALIKE: usize = 3;

/// The most parts that one search tries to append.
const STEPS: usize = 20_000;

/// What may be added to a position, the likeliest first.
const OFFSETS: [i64; 4] = [0, 1, -1, 2];

/// The most integers that positions are made from.
const COUNTERS: usize = 5;

/// The integer terms, the differences of two, the distances from the end of `whole`, the sizes of the
/// other sequences, and the first position of each element, each give or take a little.
pub(super) fn positions(table: &Table, whole: &Column, of: Collection) -> Vec<Column> {
    let number = |column: &Column| column.rows.iter().map(|row| row[0]).collect::<Vec<_>>();
    let counters: Vec<&Column> = table.of_type(Type::Int).take(COUNTERS).collect();
    let sizes: Vec<i64> = whole.rows.iter().map(|row| row.len() as i64).collect();
    let size = of.apply(Function::Size, [whole.expr.clone()]);
    let difference =
        |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a.saturating_sub(*b)).collect::<Vec<_>>();
    let mut sums = vec![(Vec::new(), vec![0; table.rows], false)];
    sums.extend(counters.iter().map(|a| (vec![(a.expr.clone(), 1)], number(a), a.is_own)));
    for a in &counters {
        for b in counters.iter().filter(|b| b.expr != a.expr) {
            let terms = vec![(a.expr.clone(), 1), (b.expr.clone(), -1)];
            sums.push((terms, difference(&number(a), &number(b)), a.is_own || b.is_own));
        }
    }
    sums.push((vec![(size.clone(), 1)], sizes.clone(), false));
    for a in &counters {
        sums.push((vec![(size.clone(), 1), (a.expr.clone(), -1)], difference(&sizes, &number(a)), a.is_own));
    }
    for other in table.of_type(whole.ty).filter(|other| !other.is_own && other.expr != whole.expr) {
        let size = table.column(of.apply(Function::Size, [other.expr.clone()]), Type::Int);
        sums.extend(size.map(|size| (vec![(size.expr.clone(), 1)], number(&size), false)));
    }
    for element in table.of_type(of.element.ty()).filter(|element| !element.is_own).take(COUNTERS) {
        let first =
            table.column(of.apply(Function::Find, [whole.expr.clone(), element.expr.clone()]), Type::Int);
        sums.extend(first.map(|first| (vec![(first.expr.clone(), 1)], number(&first), first.is_own)));
    }
    let mut found = Vec::new();
    for (terms, values, is_own) in sums {
        for offset in OFFSETS {
            let rows = values.iter().map(|value| vec![value.saturating_add(offset)]).collect();
            found.push(Column { expr: Expr::sum(terms.clone(), offset), ty: Type::Int, is_own, rows });
        }
    }
    found
}

/// The sequences of this type, and then each two of the precondition's joined, as a segment and its rest are.
fn wholes(table: &Table, of: Collection) -> Vec<Column> {
    let ty = Type::Collection(of);
    let mut found: Vec<Column> = table.of_type(ty).cloned().collect();
    let given: Vec<&Column> = table.of_type(ty).filter(|column| !column.is_own).collect();
    if let [a, b] = given[..] {
        for pair in [[a, b], [b, a]] {
            found.extend(table.column(of.join(pair.map(|it| it.expr.clone())), ty));
        }
    }
    found
}

/// What equations are made of: first the plain parts, and then also the two ends of each sequence at each position.
pub(super) struct Parts<'t> {
    table: &'t Table,
    of: Collection,
    plain: Vec<Column>,
    cut: OnceCell<Vec<Column>>,
}

/// The parts that have the same elements in every row.
#[derive(Default)]
struct Alike {
    count: usize,
    /// Whether one of them is plain, and whether one is also the precondition's.
    is_plain: bool,
    is_given: bool,
}

impl<'t> Parts<'t> {
    /// `derived` are the filters and maps that the goal suggests.
    pub fn new(table: &'t Table, derived: &[Column], of: Collection) -> Self {
        let ty = Type::Collection(of);
        let mut plain: Vec<Column> = table.of_type(ty).cloned().collect();
        plain.extend(table.of_type(of.element.ty()).map(|it| Column {
            expr: it.as_part_of(of),
            ty,
            ..it.clone()
        }));
        plain.extend(derived.iter().filter(|column| column.ty == ty).cloned());
        let is_long = |column: &&Column| column.rows.iter().any(|row| row.len() > 1);
        let reversals: Vec<Column> =
            plain.iter().filter(is_long).map(|column| reversed(column, of)).collect();
        plain.extend(reversals);
        plain.retain(|part| !part.is_always_empty());
        Parts { table, of, plain, cut: OnceCell::new() }
    }

    fn cut(&self) -> Vec<Column> {
        let Parts { table, of, ref plain, .. } = *self;
        let mut known: FxHashMap<Rc<[Vec<i64>]>, Alike> = FxHashMap::default();
        for part in plain {
            let alike = known.entry(part.rows.clone()).or_default();
            alike.count += 1;
            alike.is_plain = true;
            alike.is_given |= !part.is_own;
        }
        let mut cut: Vec<Column> = Vec::new();
        for whole in &wholes(table, of) {
            for position in positions(table, whole, of) {
                for function in [Function::Take, Function::Drop] {
                    limits::poll_for(table.rows as u64);
                    let part = end(whole, of, function, &position);
                    let alike = known.entry(part.rows.clone()).or_default();
                    // One that only repeats a plain part is of no use, unless it spells a result with what was given.
                    let repeats = alike.is_given || alike.is_plain && part.is_own;
                    if alike.count < ALIKE && !repeats && !part.is_always_empty() {
                        alike.count += 1;
                        cut.push(part);
                    }
                }
            }
        }
        cut
    }

    /// The shortest equations for `target` that say something of the table's own terms.
    pub fn equations(&self, target: &Column) -> Vec<Expr> {
        let is_other = |part: &&Column| !part.expr.mentions(&target.expr);
        let mut search = Search { target, parts: self.plain.iter().filter(is_other).collect(), steps: STEPS };
        let mut found = search.shortest();
        if found.is_empty() && target.is_own {
            search.parts.extend(self.cut.get_or_init(|| self.cut()).iter().filter(is_other));
            found = search.shortest();
        }
        let equation = |parts: Vec<Expr>| Expr::binary(BinOp::Eq, target.expr.clone(), self.of.join(parts));
        found.into_iter().map(equation).collect()
    }
}

fn reversed(column: &Column, of: Collection) -> Column {
    Column {
        expr: of.apply(Function::Reverse, [column.expr.clone()]),
        rows: column.rows.iter().map(|row| row.iter().rev().copied().collect()).collect(),
        ..column.clone()
    }
}

/// `\take` or `\drop` of a sequence at a position.
fn end(whole: &Column, of: Collection, function: Function, position: &Column) -> Column {
    let in_row = |(all, at): (&Vec<i64>, &Vec<i64>)| {
        let (front, back) = all.split_at(at[0].clamp(0, all.len() as i64) as usize);
        if function == Function::Take { front.to_vec() } else { back.to_vec() }
    };
    Column {
        expr: of.apply(function, [whole.expr.clone(), position.expr.clone()]),
        ty: whole.ty,
        is_own: whole.is_own || position.is_own,
        rows: whole.rows.iter().zip(position.rows.iter()).map(in_row).collect(),
    }
}

struct Search<'a> {
    target: &'a Column,
    parts: Vec<&'a Column>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn shortest(&mut self) -> Vec<Vec<Expr>> {
        let mut found = Vec::new();
        for length in 1..=PARTS {
            if found.is_empty() {
                self.extend(&mut Vec::new(), &vec![0; self.target.rows.len()], length, &mut found);
            }
        }
        found
    }

    /// `chosen` spells the first `spelt[row]` elements of the target in each row. Adds `left` more parts.
    fn extend(
        &mut self,
        chosen: &mut Vec<&'a Column>,
        spelt: &[usize],
        left: usize,
        found: &mut Vec<Vec<Expr>>,
    ) {
        let rests = || self.target.rows.iter().zip(spelt).map(|(all, &done)| &all[done..]);
        if left == 0 {
            if rests().all(<[i64]>::is_empty) && (self.target.is_own || chosen.iter().any(|part| part.is_own))
            {
                found.push(chosen.iter().map(|part| part.expr.clone()).collect());
            }
            return;
        }
        let comes_next =
            |part: &&Column| rests().zip(part.rows.iter()).all(|(rest, own)| rest.starts_with(own));
        for part in self.parts.iter().copied().filter(comes_next).collect::<Vec<_>>() {
            if found.len() == EQUATIONS || self.steps == 0 {
                return;
            }
            self.steps = self.steps.saturating_sub(self.parts.len());
            let longer: Vec<usize> =
                spelt.iter().zip(part.rows.iter()).map(|(done, own)| done + own.len()).collect();
            chosen.push(part);
            self.extend(chosen, &longer, left - 1, found);
            chosen.pop();
        }
    }
}

/// That a term is the element at a position of a sequence.
pub(super) struct Lookup {
    pub facts: Vec<Expr>,
    /// That the sequence has this position.
    pub is_inside: Expr,
}

/// The facts `k == s[i]`, for terms `k` and positions that are always inside the sequence.
pub(super) fn lookups(table: &Table, of: Collection) -> Vec<Lookup> {
    let mut found = Vec::new();
    for whole in wholes(table, of).iter().filter(|whole| !whole.rows.iter().any(Vec::is_empty)) {
        let positions = positions(table, whole, of);
        for element in table.of_type(of.element.ty()) {
            let is_there = |position: &&Column| {
                let at = |row: usize| whole.rows[row].get(usize::try_from(position.rows[row][0]).ok()?);
                (whole.is_own || element.is_own || position.is_own)
                    && !position.expr.mentions(&element.expr)
                    && (0..table.rows).all(|row| at(row) == element.rows[row].first())
            };
            let Some(position) = positions.iter().find(is_there) else { continue };
            let value = of.apply(Function::At, [whole.expr.clone(), position.expr.clone()]);
            let mut facts = vec![Expr::equal(element.ty, element.expr.clone(), value)];
            let size = of.apply(Function::Size, [whole.expr.clone()]);
            let is_below = Expr::binary(BinOp::Lt, position.expr.clone(), size);
            // The facts on numbers relate two of them, and so miss this for a difference.
            if table.of_type(Type::Int).filter(|it| position.expr.mentions(&it.expr)).count() > 1 {
                facts.push(is_below.clone());
            }
            let is_inside =
                Expr::all([Expr::binary(BinOp::Le, Expr::Int(0), position.expr.clone()), is_below]);
            found.push(Lookup { facts, is_inside });
        }
    }
    found
}
