//! Literals in all their spellings, with values at the edges of the types.

use super::Generator;
use super::expr::{Expr, Level};
use super::types::{BOOLEAN, Prim, Ty};

const EDGES: [i64; 18] = [
    31,
    32,
    33,
    63,
    64,
    127,
    128,
    -128,
    -129,
    255,
    256,
    1000,
    32_767,
    32_768,
    65_535,
    65_536,
    16_777_217,
    1 << 32,
];

const CHARACTERS: [(&str, u8); 16] = [
    (r"'\n'", 10),
    (r"'\t'", 9),
    (r"'\b'", 8),
    (r"'\f'", 12),
    (r"'\r'", 13),
    (r"'\s'", 32),
    (r"'\''", 39),
    (r"'\\'", 92),
    ("'\"'", 34),
    (r#"'\"'"#, 34),
    ("'é'", 233),
    (r"'\u005c0'", 0),
    (r"'\u005cn'", 10),
    (r"'\u005c\u005c'", 92),
    (r"'\u005c101'", 65),
    (r"\u0027a\u0027", 97),
];

impl Generator {
    /// A value of an integer type, mostly a small one unless the program is extreme.
    pub(super) fn number(&mut self, prim: Prim) -> i64 {
        let (least, greatest) = prim.range();
        if self.is_extreme && self.chance(45) {
            let inward = self.weighted(&[(6, 0), (3, 1), (1, 2)]);
            // Twice a half is at the end of the range too.
            return self.pick(&[least + inward, greatest - inward, greatest - inward, greatest / 2 + inward]);
        }
        prim.wrap(match self.rng.u8(..100) {
            0..58 => self.rng.i64(1..8),
            58..62 => 0,
            62..76 => self.rng.i64(-8..0),
            76..90 => self.pick(&EDGES),
            90..96 => self.pick(&[least, greatest, least + 1, greatest - 1]),
            _ => self.rng.i64(..) >> self.rng.u8(..48),
        })
    }

    pub(super) fn literal(&mut self, prim: Prim) -> Expr {
        if prim == Prim::Boolean {
            let value = self.rng.bool();
            return Expr { constant: Some(value.into()), ..Expr::primary(value.to_string(), BOOLEAN) };
        }
        if prim == Prim::Char && self.chance(30) {
            let (text, value) = self.pick(&CHARACTERS);
            return Expr { constant: Some(value.into()), ..Expr::primary(text, Ty::Prim(prim)) };
        }
        let value = self.number(prim);
        self.spelt(prim, value)
    }

    /// A constant of an integer type with this value.
    pub(super) fn spelt(&mut self, prim: Prim, value: i64) -> Expr {
        let (least, greatest) = prim.range();
        let text = match prim {
            _ if value == least && self.chance(60) => format!("{}.MIN_VALUE", Ty::Boxed(prim)),
            _ if value == greatest && self.chance(60) => format!("{}.MAX_VALUE", Ty::Boxed(prim)),
            Prim::Byte | Prim::Short => return self.spelt(Prim::Int, value).cast(Ty::Prim(prim)),
            Prim::Char => self.character(value as u16),
            Prim::Int => self.digits(value, (value as u32).into()),
            _ => self.digits(value, value as u64) + self.pick(&["L", "L", "l"]),
        };
        let level = if text.starts_with('-') { Level::Unary } else { Level::Primary };
        Expr { constant: Some(value), ..Expr::new(text, Ty::Prim(prim), level) }
    }

    fn digits(&mut self, value: i64, bits: u64) -> String {
        let (prefix, mut digits) = match self.rng.u8(..20) {
            0 => ("0x", format!("{bits:x}")),
            1 => ("0X", format!("0{bits:X}")),
            2 => ("0", format!("{bits:o}")),
            3 => ("0_", format!("{bits:o}")),
            4 if value >= 0 => ("0b", format!("{bits:b}")),
            _ => (if value < 0 { "-" } else { "" }, value.unsigned_abs().to_string()),
        };
        if digits.len() > 1 && self.chance(15) {
            let at = self.rng.usize(1..digits.len());
            digits.insert_str(at, self.pick(&["_", "__"]));
        }
        format!("{prefix}{digits}")
    }

    fn character(&mut self, value: u16) -> String {
        // As Unicode escapes, these would end the literal or the line.
        let needs_octal = matches!(value, 10 | 13 | 39 | 92);
        if value < 256 && (needs_octal || self.chance(40)) {
            return if self.chance(50) { format!("'\\{value:o}'") } else { format!("'\\{value:03o}'") };
        }
        format!("'\\{}{value:04x}'", self.pick(&["u", "u", "uu"]))
    }

    /// A cast of a floating-point literal. Rust's `as` saturates as Java's cast does.
    pub(super) fn truncated_literal(&mut self) -> Expr {
        let (text, value) = self.pick(&[
            ("2.9", 2.9),
            ("-2.5f", -2.5),
            ("1e10", 1e10),
            ("0x1p7", 128.0),
            ("1e30", 1e30),
            (".5d", 0.5),
        ]);
        let prim = self.integer_type();
        let whole: i64 = if prim == Prim::Long { value as i64 } else { (value as i32).into() };
        let cast = Expr::new(format!("({}) {text}", Ty::Prim(prim)), Ty::Prim(prim), Level::Unary);
        Expr { constant: Some(prim.wrap(whole)), ..cast }
    }
}
