//! Random choice of the values of an input.

use fastrand::Rng;

use super::draft::{Draft, Hole, representable};
use super::elements::element_facts;
use super::interval::Interval;
use super::lengths::Lengths;
use super::residue::Solution;
use super::store::{Slot, Store};
use super::{Input, Value};
use crate::ir::{BinOp, Decl, Domain, Expr, ProcId, Program, Type, walk};

/// How many random values are tried for one hole before the solver takes over.
const TRIES: usize = 6;

/// The steps that the solver may spend on the elements of collections: at first, and for each further input that is
/// attempted. It is slow to see that the twenty keys of a tree are no set of six, and a generator asks such things often.
const FIRST_CREDIT: u64 = 2_000_000;
const CREDIT_PER_ATTEMPT: u64 = 20_000;

/// The greatest constant that is taken for the length of an array.
const LONGEST: Value = 300;

/// The most choices that an input has.
const CHOICES: usize = 24;

/// Where the integers of one input come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// From -2 to 3, so that many are equal.
    Ties,
    /// From 0 to 9.
    Digits,
    /// From -50 to 50.
    Wide,
    /// Mostly the program's constants and their neighbours.
    Constants,
    /// Arguments from 30 to 130 or near a constant, since they may be sizes. Fields as for `Wide`.
    Large,
    /// The ends of what the type and the precondition allow, and their neighbours, among small numbers.
    Edges,
    /// The least value that is allowed, wherever there is a choice.
    Least,
    /// The greatest.
    Greatest,
}

/// A seeded source of values.
pub struct Dice {
    pub rng: Rng,
    /// The integers that the entry, its callees and its contract name, in order.
    pub constants: Vec<Value>,
    /// The steps that the solver has been allowed for the elements of collections, and those that it has taken.
    credit: u64,
    spent: u64,
}

/// The integers in `exprs` and in all that `entry` can reach, in order and each once.
pub fn constants<'a>(
    program: &'a Program,
    entry: ProcId,
    exprs: impl Iterator<Item = &'a Expr>,
) -> Vec<Value> {
    let mut exprs: Vec<&Expr> = exprs.collect();
    for proc in program.reachable(entry) {
        walk(program.procedures[proc].stmts(), &mut |stmt| exprs.extend(stmt.kind.exprs()));
    }
    let mut found = Vec::new();
    for expr in exprs {
        expr.visit(&mut |part| {
            if matches!(part, Expr::Int(_) | Expr::Neg(_)) {
                found.extend(part.evaluate(&|_| None));
            }
        });
    }
    found.sort_unstable();
    found.dedup();
    found
}

impl Dice {
    pub fn new(rng: Rng, constants: Vec<Value>) -> Dice {
        Dice { rng, constants, credit: FIRST_CREDIT, spent: 0 }
    }

    /// Chooses every open value of `draft`, whose first `params` holes are arguments.
    pub fn fill(&mut self, mut draft: Draft, params: usize, palette: Palette) -> Option<Input> {
        self.choose_alternatives(&mut draft.store, 0).then_some(())?;
        let arrays = draft.open_collections();
        if !draft.store.has_open_contents() && arrays.is_empty() {
            return self.fill_holes(draft, params, palette);
        }
        self.credit += CREDIT_PER_ATTEMPT;
        let mut length = |decl: &Decl| if decl.domain == Domain::Blank { 0 } else { self.length(palette) };
        let open = arrays.into_iter().map(|hole| (hole, length(hole.decl))).collect();
        let constants = self.constants.iter().filter(|&it| (0..=LONGEST).contains(it)).map(|&it| it as usize);
        let mut lengths =
            Lengths { open, constants: constants.collect(), elements: Vec::new(), equations: Vec::new() };
        let facts = element_facts(&draft.store, &mut lengths, &mut self.rng);
        let first = draft.store.fact_count();
        // The store borrows its facts, so from here on the draft lives no longer than these do.
        let mut steered = draft;
        if !steered.steer(&lengths.elements, &facts) || !self.choose_alternatives(&mut steered.store, first) {
            return None;
        }
        self.fill_holes(steered, params, palette)
    }

    /// A length for an array.
    fn length(&mut self, palette: Palette) -> usize {
        let (least, most) = match palette {
            Palette::Large => self.near_constant(Interval::between(10, LONGEST)).unwrap_or((20, 70)),
            Palette::Least | Palette::Greatest => (1, 3),
            _ => (0, [2, 4, 6, 9][self.rng.usize(..4)]),
        };
        self.rng.i64(least..=most) as usize
    }

    fn fill_holes(&mut self, mut draft: Draft, params: usize, palette: Palette) -> Option<Input> {
        let field_palette = if palette == Palette::Large { Palette::Wide } else { palette };
        let palettes = (0..).map(|index| if index < params { palette } else { field_palette });
        let mut data: Vec<_> = draft.data.iter().copied().zip(palettes).collect();
        // A loop can have a ghost as a parameter. If that is a collection, it follows from the other values.
        data.retain(|(hole, _)| !draft.range(*hole).is_point() && hole.decl.ty.collection().is_none());
        // In the order of the cells, the keys of a sorted list would crowd at the top of their range.
        self.rng.shuffle(&mut data);
        if draft.has_contents {
            // An argument can only be made equal to an element that has been chosen.
            data.sort_by_key(|(hole, _)| draft.is_argument(*hole));
        }
        for hole in data.iter().map(|(hole, _)| *hole).chain(draft.logicals()) {
            self.fill_reference(&mut draft, hole).then_some(())?;
        }
        let mark = draft.store.mark();
        if !data.iter().all(|&(hole, palette)| self.fill_datum(&mut draft, hole, palette)) {
            draft.store.undo(mark);
            let wish =
                |&(hole, palette): &(Hole, _)| (hole.slot, self.pick(hole.decl, draft.range(hole), palette));
            let wishes: Vec<_> = data.iter().map(wish).collect();
            self.solve(&mut draft, &wishes).then_some(())?;
            data.iter().all(|&(hole, palette)| self.fill_datum(&mut draft, hole, palette)).then_some(())?;
        }
        for hole in draft.logicals() {
            self.loosen(&mut draft, hole, field_palette);
        }
        draft.finish()
    }

    /// Lets the solver choose the values that open facts speak of, and says whether it found any.
    fn solve(&mut self, draft: &mut Draft, wishes: &[(Slot, Value)]) -> bool {
        if draft.has_contents && self.spent > self.credit {
            return false;
        }
        let before = draft.store.steps;
        let solution = draft.store.solve(wishes);
        if draft.has_contents {
            self.spent += draft.store.steps - before;
        }
        solution == Solution::Found
    }

    /// Commits to one side of each open disjunction, since random values rarely satisfy an equation in one.
    /// The facts before number `first` have had their turn.
    fn choose_alternatives(&mut self, store: &mut Store, first: usize) -> bool {
        let open =
            store.numbered_open_facts().filter(|(number, fact)| *number >= first && fact.equals.is_none());
        for (_, fact) in open.collect::<Vec<_>>() {
            let mut expr = fact.expr;
            while let Expr::Binary(BinOp::Or, a, b) = expr {
                let (first, second) = if self.rng.bool() { (a, b) } else { (b, a) };
                let mark = store.mark();
                let possible = store.assume(first, fact.frame) && store.propagate();
                store.undo(mark);
                expr = if possible { first } else { second };
                if !(store.assume(expr, fact.frame) && store.propagate()) {
                    return false;
                }
            }
        }
        true
    }

    /// Makes an open reference null, a new cell that is not owned, or an alias.
    fn fill_reference(&mut self, draft: &mut Draft, hole: Hole) -> bool {
        let (Type::Ref(class), false) = (hole.decl.ty, draft.range(hole).is_point()) else { return true };
        let mut targets = draft.targets(class);
        let favourite = match self.rng.u8(..10) {
            0..4 => 0,
            4..7 => targets.len() - 1,
            _ => self.rng.usize(..targets.len()),
        };
        targets.swap(0, favourite);
        self.rng.shuffle(&mut targets[1..]);
        targets.into_iter().any(|target| draft.fill(hole, target))
    }

    fn fill_datum(&mut self, draft: &mut Draft, hole: Hole, palette: Palette) -> bool {
        let range = draft.range(hole);
        if range.is_point() || draft.has_contents && self.repeat_element(draft, hole) {
            return true;
        }
        if (0..TRIES).any(|_| draft.fill(hole, self.pick(hole.decl, range, palette))) {
            return true;
        }
        if !draft.has_contents {
            return false;
        }
        // A palette may have fewer values than there are elements that have to differ.
        let reach = 2 * draft.data.len() as Value;
        let allowed = range.meet(representable(hole.decl));
        (0..TRIES).any(|_| draft.fill(hole, allowed.nearest(self.rng.i64(-reach..=reach))))
    }

    /// Sometimes gives an argument the value of a field, as a key that is to be found or removed needs.
    fn repeat_element(&mut self, draft: &mut Draft, hole: Hole) -> bool {
        if !draft.is_argument(hole) || self.rng.u8(..5) >= 2 {
            return false;
        }
        let alike = draft.data.iter().filter(|other| other.decl.ty == hole.decl.ty);
        let values: Vec<Value> = alike.filter_map(|&other| draft.range(other).value()).collect();
        let Some(value) = self.rng.choice(values) else { return false };
        representable(hole.decl).contains(value) && draft.fill(hole, value)
    }

    /// Leaves a bounded logical variable at its tightest value most of the time.
    fn loosen(&mut self, draft: &mut Draft, hole: Hole, palette: Palette) {
        let range = draft.range(hole);
        let one_sided = range.lower().is_some() != range.upper().is_some();
        if !(one_sided && self.rng.u8(..4) > 0 && draft.fill(hole, range.tightest())) {
            self.fill_datum(draft, hole, palette);
        }
    }

    /// A value in `range` for a variable that is not a reference.
    pub fn pick(&mut self, decl: &Decl, range: Interval, palette: Palette) -> Value {
        if let Some(edge) = self.edge(decl, range, palette) {
            return edge;
        }
        let (lo, hi) = match (decl.ty, palette) {
            (Type::Opaque, _) if range.contains(0) && self.rng.u8(..12) == 0 => (0, 0),
            (Type::Opaque, Palette::Ties) => (1, 3),
            (Type::Opaque, Palette::Wide) => (-50, 50),
            (Type::Opaque, _) => (1, 50),
            (Type::Bool, _) => (0, 1),
            // A random number is no word, but 0 is that of the empty collection.
            (Type::Collection(_), _) => return 0,
            (_, Palette::Ties | Palette::Edges | Palette::Least | Palette::Greatest) => (-2, 3),
            (_, Palette::Digits) => (0, 9),
            (_, Palette::Wide) => (-50, 50),
            (_, Palette::Constants) => self.near_constant(Interval::ALL).unwrap_or((-2, 3)),
            (_, Palette::Large) => self.near_constant(Interval::between(10, 1000)).unwrap_or((30, 130)),
        };
        let bounds = [range.lower(), range.upper()];
        let allowed = range.meet(representable(decl));
        let window = allowed.meet(Interval::between(lo, hi));
        match (bounds, window.lower().zip(window.upper())) {
            ([Some(lo), Some(hi)], _) if hi.saturating_sub(lo) <= 200 && self.rng.bool() => {
                self.rng.i64(lo..=hi)
            }
            ([Some(bound), None] | [None, Some(bound)], _) if self.rng.u8(..8) == 0 => bound,
            (_, Some((lo, hi))) if lo <= hi => self.rng.i64(lo..=hi),
            _ => allowed.nearest(allowed.nearest(lo).saturating_add(self.rng.i64(-3..=3))),
        }
    }

    /// A value at an end of `range`, if the palette asks for one. Only integers of a fixed width have ends.
    fn edge(&mut self, decl: &Decl, range: Interval, palette: Palette) -> Option<Value> {
        let (Domain::Integer(_) | Domain::Boxed(_)) = decl.domain else { return None };
        let allowed = range.meet(representable(decl));
        let (low, high) = (allowed.lower()?, allowed.upper()?);
        let edge = match palette {
            Palette::Least => low,
            Palette::Greatest => high,
            Palette::Edges => match self.rng.u8(..16) {
                0..3 => low,
                3..7 => high,
                7 => low.saturating_add(self.rng.i64(1..=3)),
                8 => high.saturating_sub(self.rng.i64(1..=3)),
                // Twice such a number overflows, or its square does, or its cast to a narrower type.
                9 => {
                    let power: Value = 1 << self.rng.choice([15, 16, 30, 31, 32, 62])?;
                    if self.rng.bool() { power } else { -power - 1 }
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(allowed.nearest(edge))
    }

    /// Wishes for results like these. Some lists repeat themselves, so that a loop which tosses a coin can go on for long.
    pub fn choices(&mut self, results: &[&Decl], palette: Palette) -> Vec<Value> {
        let mut choices: Vec<Value> = Vec::new();
        if results.is_empty() {
            return choices;
        }
        let repeats = self.rng.u8(..4);
        for _ in 0..self.rng.usize(1..=CHOICES) {
            let like = results[self.rng.usize(..results.len())];
            choices.push(match choices.last() {
                Some(&last) if self.rng.u8(..4) < repeats => last,
                _ => self.pick(like, Interval::ALL, palette),
            });
        }
        choices
    }

    /// Two times in three, the neighbourhood of one of the constants in `among`.
    pub fn near_constant(&mut self, among: Interval) -> Option<(Value, Value)> {
        let eligible: Vec<Value> = self.constants.iter().copied().filter(|&c| among.contains(c)).collect();
        let constant = self.rng.choice(eligible).filter(|_| self.rng.u8(..3) > 0)?;
        Some((constant.saturating_sub(1), constant.saturating_add(1)))
    }
}
