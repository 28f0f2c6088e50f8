//! The values in tables, their arithmetic, and the budget of an evaluation.

use std::cell::Cell;
use std::ops;

use crate::system::limits;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A row of a table. A name is its number in [`Symbols`], and the null cell is 0.
pub type Row = SmallVec<[i64; 5]>;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Graph,
    Var,
    Cell,
    Name,
    Number,
}

impl Sort {
    pub fn parse(word: &str) -> Option<Sort> {
        Some(match word {
            "Graph" => Sort::Graph,
            "Var" => Sort::Var,
            "Cell" => Sort::Cell,
            "Name" | "String" => Sort::Name,
            "i64" | "i32" | "u64" | "u32" | "isize" | "usize" => Sort::Number,
            _ => return None,
        })
    }

    pub fn is_symbol(self) -> bool {
        matches!(self, Sort::Var | Sort::Name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Sort::Graph => "Graph",
            Sort::Var => "Var",
            Sort::Cell => "Cell",
            Sort::Name => "Name",
            Sort::Number => "i64",
        }
    }
}

/// Numbers for names.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    names: Vec<String>,
    numbers: FxHashMap<String, i64>,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> i64 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.names.len() as i64;
            self.names.push(name.into());
            self.numbers.insert(name.into(), number);
            number
        })
    }

    pub fn name(&self, number: i64) -> &str {
        &self.names[number as usize]
    }
}

/// A value with total arithmetic: it saturates, and a division or remainder by zero is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Num(pub i64);

impl Num {
    /// The value, from itself or from a reference to it.
    pub fn get(self) -> Num {
        self
    }

    pub fn abs(self) -> Num {
        self.max(-self)
    }

    /// The value after a cast to a type with `count` values, a power of two, from `least` on.
    pub fn wrap(self, least: i64, count: i64) -> Num {
        Num(self.0.wrapping_sub(least).rem_euclid(count) + least)
    }

    /// The numbers from this one on, as far as the fuel lasts.
    pub fn up_to(self, end: Num, is_closed: bool, fuel: &Fuel) -> impl Iterator<Item = Num> {
        (self.0..=end.0).filter(move |&at| is_closed || at < end.0).take_while(|_| fuel.spend(1)).map(Num)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $apply:expr;)*) => {
        $(impl ops::$name for Num {
            type Output = Num;

            fn $method(self, other: Num) -> Num {
                Num($apply(self.0, other.0))
            }
        })*
    };
}

operators! {
    Add add i64::saturating_add;
    Sub sub i64::saturating_sub;
    Mul mul i64::saturating_mul;
    Div div |a: i64, b| if b == 0 { 0 } else { a.saturating_div(b) };
    Rem rem |a: i64, b| a.checked_rem(b).unwrap_or(0);
}

impl ops::Neg for Num {
    type Output = Num;

    fn neg(self) -> Num {
        Num(0) - self
    }
}

/// How many more rows an evaluation may produce.
pub struct Fuel(Cell<Option<usize>>);

impl Fuel {
    pub fn new(rows: usize) -> Fuel {
        Fuel(Cell::new(Some(rows)))
    }

    /// Whether there was enough. Once there was not, there never is.
    pub fn spend(&self, rows: usize) -> bool {
        limits::poll();
        self.0.set(self.0.get().and_then(|left| left.checked_sub(rows)));
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.0.get().is_none()
    }
}
