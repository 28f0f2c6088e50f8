//! Java's operations on integers, as linear terms.
//!
//! In a strict program each result wraps into its width. In any other, `+`, `-`, `*` and `/` are those of
//! mathematics. Casts, shifts and operations on bits are exact in both, as far as one operand is known.

use super::budget::Limit;
use super::definition::Definition;
use super::execute::Executor;
use super::facts::Origin;
use super::path::Path;
use super::site::Support;
use super::state::State;
use super::terms::{Namer, arithmetic};
use crate::arith::{Constraint, Int, Linear, Term};
use crate::ir::{BinOp, Decl, Domain, MachineOp, Operation, Width};

/// The most blocks of ones in a mask that is taken apart. Each costs the solver two quotients.
const MASK_BLOCKS: usize = 16;

/// The solver's steps for seeing that an operand has only one value.
const OPERAND_STEPS: u64 = 20_000;

/// Factors up to the first have a product that fits in an `int`, and those up to the second one that fits in a `long`.
const ROOTS: [i64; 2] = [46_340, 3_037_000_499];

fn ends(width: Width) -> (Linear, Linear) {
    let (low, high) = width.range();
    (Linear::constant(low), Linear::constant(high))
}

fn modulus(width: Width) -> Int {
    1 << width.bits()
}

fn between(low: &Linear, value: &Linear, high: &Linear) -> Constraint {
    Constraint::all([Constraint::le(low, value), Constraint::le(value, high)])
}

fn fits(value: &Linear, width: Width) -> Constraint {
    let (low, high) = ends(width);
    between(&low, value, &high)
}

fn implies(premise: Constraint, conclusion: Constraint) -> Constraint {
    Constraint::any([premise.negated(), conclusion])
}

impl State {
    /// **Range.** In a strict program, a variable or field holds a value of its declared type.
    pub fn assume_range(&mut self, decl: &Decl, value: &Term) {
        // The domain of an array's field is that of its elements, which get their range when they are read.
        if let Term::Collection(elements) = value {
            let is_short = Constraint::le(&elements.size(), &ends(Width::Int).1);
            return self.assume(if self.strict { is_short } else { Constraint::True }, Origin::Implied);
        }
        let (width, room_for_null) = match decl.domain {
            Domain::Integer(width) if self.strict => (width, 0),
            Domain::Boxed(width) if self.strict => (width, 1),
            _ => return,
        };
        let (low, high) = ends(width);
        self.assume(between(&low, &value.number(), &high.shifted(room_for_null)), Origin::Implied);
    }

    /// A new value that this variable or field can hold.
    pub fn any(&mut self, decl: &Decl) -> Term {
        let value = self.fresh(decl.ty);
        self.assume_range(decl, &value);
        value
    }
}

impl<'a> Executor<'a, '_> {
    /// **Known operand.** An operation that is linear only if one operand is a constant. An operand that the facts
    /// allow just one value is that constant.
    pub fn operate(&mut self, path: &mut Path<'a>, operation: &Operation) -> Result<Term, Limit> {
        let mut operands = path.frame.env.operands(operation, &mut path.state);
        for operand in operands.iter_mut().filter(|operand| operand.as_constant().is_none()) {
            let Some(value) = path.state.sample(operand).map(Linear::constant) else { continue };
            let (differs, mut support) = (Constraint::equal(operand, &value).negated(), Support::new());
            match self.engine.solve_within(&path.state, differs, OPERAND_STEPS, &mut support) {
                Ok(None) => {
                    self.engine.support.extend(support);
                    *operand = value;
                }
                Ok(Some(_)) | Err(Limit::Arithmetic) => {}
                Err(limit) => return Err(limit),
            }
        }
        let (kind, wraps) = ((operation.op, operation.width), path.frame.env.wraps);
        Ok(Term::Integer(operate(kind, operands, wraps, &mut path.state)))
    }
}

/// The result of an operation. `wraps` says whether an overflow wraps round.
pub(super) fn operate(
    (op, width): (MachineOp, Width),
    [a, b]: [Linear; 2],
    wraps: bool,
    namer: &mut impl Namer,
) -> Linear {
    let is_product = op == MachineOp::Mul && (a.as_constant().is_some() || b.as_constant().is_some());
    let is_small_quotient =
        matches!(op, MachineOp::Div | MachineOp::FloorDiv) && b.as_constant().is_some_and(|b| b != -1);
    let whole = match op {
        MachineOp::Add => a.plus(&b),
        MachineOp::Sub => a.minus(&b),
        MachineOp::Negate => a.times(-1),
        MachineOp::Mul => arithmetic(BinOp::Mul, a, b, namer),
        MachineOp::Div => arithmetic(BinOp::Div, a, b, namer),
        MachineOp::FloorDiv => arithmetic(BinOp::FloorDiv, a, b, namer),
        MachineOp::Rem => return arithmetic(BinOp::Rem, a, b, namer),
        MachineOp::FloorRem => return arithmetic(BinOp::FloorRem, a, b, namer),
        MachineOp::Narrow => return low_bits(&a, width, namer),
        MachineOp::And | MachineOp::Or | MachineOp::Xor => return combine_bits(op, width, a, b, namer),
        MachineOp::ShiftLeft | MachineOp::ShiftRight | MachineOp::ShiftRightUnsigned => {
            return shift(op, width, a, b, namer);
        }
        MachineOp::Compare => return Linear::poisoned(),
        MachineOp::Length => return namer.define(Definition::Bits(op, width, a, b)),
    };
    if !wraps || is_small_quotient {
        whole
    } else if is_product && width != Width::Long {
        // The modulus of a `long` as a coefficient would take the solver past its 128 bits.
        wrap_any(whole, width, namer)
    } else {
        namer.define(Definition::Wrapped(whole, width))
    }
}

/// The value of `width` that has the same low bits.
fn low_bits(value: &Linear, width: Width, namer: &mut impl Namer) -> Linear {
    let turns = namer.define(Definition::Quotient(value.minus(&ends(width).0), modulus(width)));
    value.minus(&turns.times(modulus(width)))
}

/// The same, with a case of its own for a value that fits, which the solver then sees without dividing.
fn wrap_any(value: Linear, width: Width, namer: &mut impl Namer) -> Linear {
    let wrapped = low_bits(&value, width, namer);
    namer.define(Definition::Choice(fits(&value, width), value, wrapped))
}

/// **Wrap.** The result is in range. It is the whole value if that is, and else differs from it by the modulus. Of
/// a value that is further out, as a product may be, only the first is said.
pub(super) fn wrapped(result: &Linear, whole: &Linear, width: Width) -> Constraint {
    let turned = |turns: Int| {
        let moved = whole.shifted(turns * modulus(width));
        implies(fits(&moved, width), Constraint::equal(result, &moved))
    };
    Constraint::all([fits(result, width), turned(0), turned(-1), turned(1)])
}

/// **Mask.** With one operand known, `&` keeps some blocks of bits of the other. `|` and `^` follow, since
/// `(a | b) + (a & b) == a + b` and `(a ^ b) + 2 * (a & b) == a + b`.
fn combine_bits(op: MachineOp, width: Width, a: Linear, b: Linear, namer: &mut impl Namer) -> Linear {
    let common = match (a.as_constant(), b.as_constant()) {
        (_, Some(mask)) => masked(&a, mask, namer),
        (Some(mask), _) => masked(&b, mask, namer),
        _ if a == b => Some(a.clone()),
        _ => None,
    };
    match (op, common) {
        (MachineOp::And, Some(common)) => common,
        (MachineOp::Or, Some(common)) => a.plus(&b).minus(&common),
        (_, Some(common)) => a.plus(&b).plus_times(&common, -2),
        (_, None) => namer.define(Definition::Bits(op, width, a, b)),
    }
}

/// `value & mask`, unless the mask has too many blocks.
fn masked(value: &Linear, mask: Int, namer: &mut impl Namer) -> Option<Linear> {
    if mask < 0 {
        return Some(value.minus(&masked(value, !mask, namer)?));
    }
    // The places at which a block of ones starts or ends.
    let mask = i64::try_from(mask).ok()?.unsigned_abs();
    let edges: Vec<u32> = (0..u64::BITS).filter(|&place| (mask ^ mask << 1) >> place & 1 == 1).collect();
    if edges.len() > 2 * MASK_BLOCKS {
        return None;
    }
    let mut sum = Linear::constant(0);
    for (index, place) in edges.into_iter().enumerate() {
        let power: Int = 1 << place;
        let from_here_up = namer.define(Definition::Quotient(value.clone(), power));
        sum = sum.plus_times(&from_here_up, if index % 2 == 0 { power } else { -power });
    }
    Some(sum)
}

/// **Shift.** By a known count, a shift is a product or a quotient.
fn shift(op: MachineOp, width: Width, a: Linear, count: Linear, namer: &mut impl Namer) -> Linear {
    let Some(known) = count.as_constant().and_then(|count| i64::try_from(count).ok()) else {
        return namer.define(Definition::Bits(op, width, a, count));
    };
    let power: Int = 1 << width.distance(known);
    match op {
        _ if power == 1 => a,
        MachineOp::ShiftLeft => wrap_any(a.times(power), width, namer),
        MachineOp::ShiftRight => namer.define(Definition::Quotient(a, power)),
        _ => {
            let is_negative = Constraint::lt(&a, &Linear::constant(0));
            let unsigned = namer.define(Definition::Choice(is_negative, a.shifted(modulus(width)), a));
            namer.define(Definition::Quotient(unsigned, power))
        }
    }
}

/// **Bounds on bits.** What holds of an operation on bits, or of a string's length, whatever its operands are.
pub(super) fn bit_bounds(
    result: &Linear,
    (op, width): (MachineOp, Width),
    a: &Linear,
    b: &Linear,
) -> Constraint {
    let zero = &Linear::constant(0);
    let is_natural = |operand| Constraint::le(zero, operand);
    let at_most = |operand| implies(is_natural(operand), between(zero, result, operand));
    let both_natural = Constraint::all([is_natural(a), is_natural(b)]);
    let bounds = match op {
        MachineOp::Length => return between(zero, result, &ends(width).1),
        MachineOp::And => Constraint::all([at_most(a), at_most(b)]),
        MachineOp::Or => implies(
            both_natural,
            Constraint::all([Constraint::le(a, result), between(b, result, &a.plus(b))]),
        ),
        MachineOp::Xor => implies(both_natural, between(zero, result, &a.plus(b))),
        MachineOp::ShiftRight | MachineOp::ShiftRightUnsigned => at_most(a),
        _ => Constraint::True,
    };
    // An operand can be out of range only where integers are mathematical.
    let are_real = Constraint::all([fits(a, width), fits(b, width)]);
    Constraint::all([fits(result, width), implies(are_real, bounds)])
}

/// **Bounds on quotients.** What holds of a product, quotient or remainder of two unknown numbers.
pub(super) fn nonlinear_bounds(result: &Linear, op: BinOp, a: &Linear, b: &Linear) -> Constraint {
    let (zero, one) = (&Linear::constant(0), &Linear::constant(1));
    let is_natural = Constraint::le(zero, a);
    let is_plain = Constraint::all([is_natural.clone(), Constraint::le(one, b)]);
    match op {
        BinOp::Mul => {
            let within =
                |value, limit: i64| between(&Linear::constant(-limit), value, &Linear::constant(limit));
            let below = |limit| {
                implies(Constraint::all([within(a, limit), within(b, limit)]), within(result, limit * limit))
            };
            let have_one_sign = Constraint::any([
                Constraint::all([is_natural, Constraint::le(zero, b)]),
                Constraint::all([Constraint::le(a, zero), Constraint::le(b, zero)]),
            ]);
            let sign = implies(have_one_sign, Constraint::le(zero, result));
            Constraint::all(
                ROOTS.map(below).into_iter().chain([sign, implies(is_plain, Constraint::le(a, result))]),
            )
        }
        BinOp::Div | BinOp::FloorDiv => {
            let shrinks = Constraint::all([Constraint::le(one, a), Constraint::lt(one, b)]);
            Constraint::all([
                implies(is_plain, between(zero, result, a)),
                implies(shrinks, Constraint::lt(result, a)),
            ])
        }
        BinOp::Rem => Constraint::all([
            implies(is_natural.clone(), between(zero, result, a)),
            implies(is_natural.negated(), between(a, result, zero)),
            implies(Constraint::le(one, b), between(&one.minus(b), result, &b.minus(one))),
            implies(Constraint::lt(b, zero), between(&b.plus(one), result, &b.plus(one).times(-1))),
            implies(between(zero, a, &b.minus(one)), Constraint::equal(result, a)),
        ]),
        BinOp::FloorRem => Constraint::all([
            implies(Constraint::le(one, b), between(zero, result, &b.minus(one))),
            implies(Constraint::lt(b, zero), between(&b.plus(one), result, zero)),
            implies(between(zero, a, &b.minus(one)), Constraint::equal(result, a)),
        ]),
        _ => Constraint::True,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Model;
    use crate::ir::Type;

    const OPERATIONS: [MachineOp; 15] = {
        use MachineOp::*;
        [
            Add,
            Sub,
            Mul,
            Div,
            Rem,
            FloorDiv,
            FloorRem,
            Negate,
            Narrow,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRight,
            ShiftRightUnsigned,
        ]
    };

    /// Each operand is a constant or a variable. With the values of the definitions, every fact has to be true and
    /// the term has to be what a JVM computes.
    #[test]
    fn every_operation_agrees_with_the_interpreter() {
        for width in [Width::Int, Width::Long] {
            let (low, high) = width.range();
            let values =
                [low, low + 1, -65_537, -8, -1, 0, 1, 2, 7, 31, 33, 63, 0x0f0f, 0x5555_5555, high - 1, high];
            let pairs = values.iter().flat_map(|&a| values.map(|b| [a, b]));
            for (op, operands) in pairs.flat_map(|operands| OPERATIONS.map(|op| (op, operands))) {
                for are_known in [[false, false], [false, true], [true, false], [true, true]] {
                    check((op, width), operands, are_known);
                }
            }
        }
    }

    fn check((op, width): (MachineOp, Width), operands: [i64; 2], are_known: [bool; 2]) {
        let mut state = State::default();
        let terms = [0, 1].map(|at| match are_known[at] {
            true => Linear::constant(operands[at]),
            false => state.fresh(Type::Int).number(),
        });
        let mut model = Model::default();
        for (term, value) in terms.iter().zip(operands) {
            term.visit_vars(&mut |var| model.set(var, value.into()));
        }
        let result = operate((op, width), terms, true, &mut state);
        let whole = op.unwrapped(width, operands[0], operands[1]);
        for known in &state.definitions {
            // A product of two variables may need more than 64 bits.
            model.set(known.1.as_var().unwrap(), known.0.value(&model).unwrap_or(whole));
        }
        let case = format!("{width:?} {op:?} {operands:?} {are_known:?}");
        assert!(state.facts.iter().all(|fact| model.holds(&fact.constraint) != Some(false)), "{case}");
        assert_eq!(model.value(&result), Some(width.wrap(whole).into()), "{case}");
    }
}
