//! Values for the choices of a task: new ones, and variations of those that a run has made.

use fastrand::Rng;

use super::{Choice, Value, constants};
use crate::ir::{Decl, Domain, Expr, Precision, ProcId, Program, Routine, Type, walk};
use crate::jdk;

/// How many wishes are added for choices that the last run did not get to.
const FURTHER: usize = 8;

/// The longest string that is made up.
const LONGEST: usize = 64;

const BOUNDARIES: [f64; 9] = [
    -0.0,
    f64::NAN,
    f64::INFINITY,
    f64::MAX,
    f64::MIN_POSITIVE,
    f32::MAX as f64,
    i32::MAX as f64,
    i64::MAX as f64,
    std::f64::consts::PI,
];

/// The string or floating-point number that is chosen for a wish, if that is what `domain` holds. Any word is a wish,
/// and a small integer stands for that number or its numeral. A value that was chosen stands for itself.
pub fn granted(domain: Domain, wish: Value) -> Option<Value> {
    match domain {
        Domain::Units if jdk::is_text(wish) => Some(wish),
        Domain::Units if wish == 0 => jdk::of_text(&[]),
        Domain::Units => jdk::of_text(&numeral(wish)),
        Domain::Bits(precision) => {
            let number = i32::try_from(wish).map_or(jdk::real(wish), f64::from);
            Some(jdk::of_real(if precision == Precision::Single { (number as f32).into() } else { number }))
        }
        _ => None,
    }
}

fn numeral(number: Value) -> Vec<u16> {
    number.to_string().encode_utf16().collect()
}

/// A seeded source of wishes, which knows the literals of a program.
pub struct Wishes<'p> {
    program: &'p Program,
    pub rng: Rng,
    integers: Vec<Value>,
    reals: Vec<f64>,
    texts: Vec<Vec<u16>>,
}

impl<'p> Wishes<'p> {
    pub fn new(program: &'p Program, entry: ProcId, seed: u64) -> Wishes<'p> {
        let integers = constants(program, entry, std::iter::empty());
        let mut literals = Vec::new();
        for proc in program.reachable(entry) {
            walk(program.procedures[proc].stmts(), &mut |stmt| {
                for expr in stmt.kind.exprs() {
                    if let Expr::Library(call) = expr
                        && let Routine::Literal(value) = call.routine
                    {
                        literals.push(value);
                    }
                }
            });
        }
        literals.sort_unstable();
        literals.dedup();
        let texts = literals.iter().filter_map(|&value| jdk::text(value)).collect();
        let reals = literals.into_iter().filter(|&value| !jdk::is_text(value)).map(jdk::real).collect();
        Wishes { program, rng: Rng::with_seed(seed), integers, reals, texts }
    }

    /// Wishes that differ from the choices of a run in one place, in a few, or in all.
    pub fn vary(&mut self, made: &[Choice]) -> Vec<Value> {
        let program = self.program;
        let decl = |choice: &Choice| &program.procedures[choice.proc].vars[choice.out];
        let mut wishes: Vec<Value> = made.iter().map(|choice| choice.value).collect();
        let count = [1, 1, 2, 3 * made.len()][self.rng.usize(..4)];
        // Conditions on several numbers are met more often if all are of one kind.
        let shared_kind = if self.rng.bool() { Some(self.rng.u8(..)) } else { None };
        for _ in 0..count {
            let (at, other) = (self.rng.usize(..made.len()), self.rng.usize(..made.len()));
            let is_alike = at != other && decl(&made[at]).domain == decl(&made[other]).domain;
            wishes[at] = if is_alike && self.rng.u8(..8) == 0 {
                wishes[other]
            } else {
                let kind = shared_kind.unwrap_or_else(|| self.rng.u8(..));
                self.draw(decl(&made[at]), wishes[at], kind)
            };
        }
        wishes.extend((0..FURTHER).map(|_| self.rng.i64(-2..=9)));
        wishes
    }

    fn draw(&mut self, decl: &Decl, old: Value, kind: u8) -> Value {
        match decl.domain {
            _ if decl.ty == Type::Bool => self.rng.bool().into(),
            Domain::Units => {
                jdk::of_text(&self.text(jdk::text(old).unwrap_or_default(), kind)).unwrap_or(old)
            }
            Domain::Bits(_) => jdk::of_real(self.real(jdk::real(old), kind)),
            domain => {
                let (low, high) = domain.range();
                self.integer(old, kind).clamp(low, high)
            }
        }
    }

    fn constant(&mut self) -> Value {
        self.rng.choice(&self.integers).copied().unwrap_or(0)
    }

    fn integer(&mut self, old: Value, kind: u8) -> Value {
        let step = self.rng.i64(-1..=1);
        match kind % 8 {
            0 | 1 => self.constant().saturating_add(step),
            2 => self.rng.i64(-2..=9),
            3 => self.rng.i64(-128..=128),
            4 => old.saturating_add(step),
            5 => old.saturating_add(self.constant().saturating_mul(step)),
            6 => (1 << self.rng.u32(..33)) + step,
            _ => self.rng.i64(..) >> self.rng.u32(..64),
        }
    }

    fn real(&mut self, old: f64, kind: u8) -> f64 {
        let sign = if self.rng.u8(..3) == 0 { -1.0 } else { 1.0 };
        // It has few digits, so that a counterexample is easy to read.
        let thousandths = f64::from(self.rng.u16(..=1000));
        let literal = self.rng.choice(&self.reals).copied().unwrap_or(1.0);
        match kind % 12 {
            0 => sign * f64::from(self.rng.u8(..3)),
            1 => sign * f64::from(self.rng.u8(..=20)),
            2 | 3 => sign * thousandths / 1000.0,
            4 => sign * thousandths / 100.0,
            5 => sign * thousandths,
            6 => sign * literal,
            7 => literal + sign * thousandths / 1000.0,
            8 => self.constant() as f64,
            9 => old + sign * thousandths / 1000.0,
            10 => sign * libm::pow(10.0, self.rng.i8(-20..=20).into()),
            _ => sign * BOUNDARIES[self.rng.usize(..BOUNDARIES.len())],
        }
    }

    fn text(&mut self, mut old: Vec<u16>, kind: u8) -> Vec<u16> {
        let literal = self.rng.choice(&self.texts).cloned().unwrap_or_default();
        let at = self.rng.usize(..=old.len());
        match kind % 8 {
            0 | 1 => return literal,
            2 => return numeral(self.constant()),
            3 => {
                let length = usize::try_from(self.constant()).unwrap_or(0).min(LONGEST) + self.rng.usize(..3);
                return (0..length).map(|_| self.unit()).collect();
            }
            4 => old.truncate(at),
            _ if old.len() > LONGEST => old.clear(),
            5 => _ = old.splice(at..at, literal),
            6 => old.insert(at, self.unit()),
            _ => _ = old.splice(at..old.len().min(at + 1), [self.unit()]),
        }
        old
    }

    /// A printable character: often one that the program names.
    fn unit(&mut self) -> u16 {
        match u8::try_from(self.constant()) {
            Ok(named @ b' '..=b'~') => named.into(),
            _ if self.rng.bool() => self.rng.u8(b'a'..=b'z').into(),
            _ => self.rng.u8(b' '..=b'~').into(),
        }
    }
}
