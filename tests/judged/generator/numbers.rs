//! Expressions of integer types and of `boolean`.

use super::Generator;
use super::expr::{Expr, Level, checked_name};
use super::types::{BOOLEAN, INT, Prim, Ty};

impl Generator {
    pub(super) fn integer_type(&mut self) -> Prim {
        // Narrower types are widened before any arithmetic, so their ends overflow nothing.
        if self.is_extreme && self.chance(50) {
            return self.pick(&[Prim::Int, Prim::Int, Prim::Long]);
        }
        self.weighted(&[(5, Prim::Int), (2, Prim::Long), (1, Prim::Byte), (1, Prim::Short), (2, Prim::Char)])
    }

    /// An expression of any integer type, boxed or not, with at most `depth` levels of operators.
    pub(super) fn integer(&mut self, depth: u8) -> Expr {
        let expr = if depth == 0 {
            self.integer_leaf()
        } else {
            let form = self.weighted::<fn(&mut Self, u8) -> Expr>(&[
                (14, |this, _| this.integer_leaf()),
                (if self.is_extreme { 45 } else { 18 }, Self::arithmetic),
                (9, Self::shift),
                (5, Self::bitwise),
                (if self.is_extreme { 18 } else { 0 }, Self::masked),
                (6, Self::signed),
                (10, Self::integer_cast),
                (10, Self::mixed_conditional),
                (8, Self::update),
                (8, Self::library_integer),
                (4, Self::boxed_integer),
                (4, Self::overloaded_call),
                (6, Self::integer_call),
                (1, Self::through_floating_point),
            ]);
            form(self, depth - 1)
        };
        if self.chance(6) { expr.bracketed() } else { expr }
    }

    fn integer_leaf(&mut self) -> Expr {
        if self.chance(65)
            && let Some(variable) = self.variable(|variable| variable.ty.is_integer())
        {
            return variable.read();
        }
        let prim = self.integer_type();
        self.literal(prim)
    }

    /// A constant expression of an integer type.
    pub(super) fn constant(&mut self, depth: u8) -> Expr {
        if depth == 0 {
            let known = self.variable(|variable| variable.constant.is_some() && variable.ty.is_integer());
            if let Some(variable) = known.filter(|_| self.chance(50)) {
                return variable.read();
            }
            let prim = self.integer_type();
            return self.literal(prim);
        }
        let first = self.constant(depth - 1);
        let second = self.constant(0);
        let expr = match self.rng.u8(..8) {
            0 => first.cast(Ty::Prim(self.integer_type())),
            1 => Expr::unary(self.pick(&["-", "~", "+"]), first),
            2 => Expr::conditional(self.literal(Prim::Boolean), first, second),
            3 => first,
            _ => Expr::binary(
                first,
                self.pick(&["+", "-", "*", "/", "%", "<<", ">>", ">>>", "&", "|", "^"]),
                second,
            ),
        };
        if expr.constant.is_some() { expr } else { self.constant(depth) }
    }

    fn arithmetic(&mut self, depth: u8) -> Expr {
        if self.chance(4) {
            let prim = self.pick(&[Prim::Int, Prim::Long]);
            let least = self.spelt(prim, prim.range().0);
            return Expr::binary(least, self.pick(&["/", "%", "*", "+"]), self.spelt(Prim::Int, -1));
        }
        let op = self.pick(&["+", "+", "-", "-", "*", "/", "%"]);
        let left = self.integer(depth);
        // A proof sees a product or quotient only if one side is a constant.
        let right =
            if !matches!(op, "+" | "-") && self.chance(70) { self.constant(0) } else { self.integer(depth) };
        Expr::binary(left, op, right)
    }

    fn shift(&mut self, depth: u8) -> Expr {
        let left = self.integer(depth);
        Expr::binary(left, self.pick(&["<<", "<<", ">>", ">>>"]), self.distance(depth))
    }

    fn distance(&mut self, depth: u8) -> Expr {
        if self.chance(20) {
            return self.integer(depth);
        }
        let value = self.pick(&[0, 1, 1, 2, 3, 8, 24, 29, 30, 31, 32, 33, 62, 63, 64, -1]);
        let prim = self.pick(&[Prim::Int, Prim::Int, Prim::Long]);
        self.spelt(prim, value)
    }

    fn bitwise(&mut self, depth: u8) -> Expr {
        let left = self.integer(depth);
        if self.chance(50) {
            let (prim, mask) = self.pick(&[
                (Prim::Int, 1),
                (Prim::Int, 7),
                (Prim::Int, 255),
                (Prim::Int, -1),
                (Prim::Long, 0xffff_ffff),
            ]);
            return Expr::binary(left, "&", self.spelt(prim, mask));
        }
        Expr::binary(left, self.pick(&["&", "|", "^"]), self.integer(depth))
    }

    /// A bit operation with a mask: the low bits, the high ones, one bit, or a field in the middle.
    fn masked(&mut self, depth: u8) -> Expr {
        let operand = self.integer(depth);
        let (prim, width) = self.pick(&[(Prim::Int, 32), (Prim::Int, 32), (Prim::Long, 64)]);
        let bits = self.pick(&[1, 3, 8, 16, width - 2, width - 1]);
        let low = i64::MAX >> (63 - bits);
        let shift = self.rng.u32(..width);
        let mask = prim.wrap(self.pick(&[low, low, !low, 1 << bits, low << shift]));
        let mask = self.spelt(prim, mask);
        let op = self.pick(&["&", "&", "&", "|", "^"]);
        if self.chance(25) { Expr::binary(mask, op, operand) } else { Expr::binary(operand, op, mask) }
    }

    fn signed(&mut self, depth: u8) -> Expr {
        Expr::unary(self.pick(&["-", "-", "~", "+"]), self.integer(depth))
    }

    fn integer_cast(&mut self, depth: u8) -> Expr {
        let to = self.pick(&super::types::INTEGERS);
        self.integer(depth).cast(Ty::Prim(to))
    }

    pub(super) fn mixed_conditional(&mut self, depth: u8) -> Expr {
        let condition = self.boolean(depth.min(1));
        let yes = self.integer(depth).standalone();
        Expr::conditional(condition, yes, self.integer(0))
    }

    /// `float` and `double` lose digits, even where no cast is written.
    fn through_floating_point(&mut self, depth: u8) -> Expr {
        let operand = self.integer(depth).standalone();
        if operand.constant.is_some() {
            return self.truncated_literal();
        }
        let half = Expr::primary("0.5f", Ty::Prim(Prim::Float));
        let floating = match self.rng.u8(..3) {
            0 => operand.cast(Ty::Prim(self.pick(&[Prim::Float, Prim::Double]))),
            1 => Expr::conditional(self.boolean(0), operand, half),
            _ => Expr::binary(operand, self.pick(&["*", "+", "/"]), half),
        };
        floating.cast(Ty::Prim(self.integer_type()))
    }

    /// An assignment or increment, or a plain operand if there is no variable for one.
    fn update(&mut self, depth: u8) -> Expr {
        self.integer_update(depth).unwrap_or_else(|| self.integer_leaf())
    }

    pub(super) fn integer_update(&mut self, depth: u8) -> Option<Expr> {
        let variable = self.variable(|variable| variable.is_assignable && variable.ty.is_integer())?;
        let target = if self.chance(2) { variable.read().bracketed() } else { variable.read() };
        let is_small_box = matches!(target.ty, Ty::Boxed(prim) if prim < Prim::Int);
        Some(match self.rng.u8(..10) {
            0..3 => self.increment(target),
            3..8 if !is_small_box => self.compound_assignment(target, depth),
            _ => {
                let value = self.assigned(target.ty, depth);
                Expr::new(format!("{} = {}", target.text, value.text), target.ty, Level::Assignment)
            }
        })
    }

    fn increment(&mut self, target: Expr) -> Expr {
        let op = self.pick(&["++", "--"]);
        let is_prefix = self.rng.bool();
        let mut text =
            if is_prefix { format!("{op}{}", target.text) } else { format!("{}{op}", target.text) };
        if target.prim() >= Prim::Int {
            // It overflows if it leaves the greatest value upwards or arrives at it downwards, and so for the least.
            let edge = if (op == "++") == is_prefix { "Least" } else { "Greatest" };
            text = format!("«Checked.not{edge}(»{text}«)»");
        }
        Expr::new(text, target.ty, Level::Unary)
    }

    fn compound_assignment(&mut self, target: Expr, depth: u8) -> Expr {
        let op = self.weighted(&[
            (6, "+"),
            (5, "-"),
            (3, "*"),
            (2, "/"),
            (2, "%"),
            (3, "<<"),
            (2, ">>"),
            (1, ">>>"),
            (1, "&"),
            (1, "|"),
            (1, "^"),
        ]);
        let mut value = match op {
            "<<" | ">>" | ">>>" => self.distance(depth),
            "+" | "-" => self.integer(depth),
            _ if self.chance(70) => self.constant(0),
            _ => self.integer(0),
        };
        if !target.ty.is_primitive() && value.prim() > target.prim() {
            value = value.cast(INT);
        }
        let narrows = target.prim().promoted_with(value.prim()) != target.prim();
        let value = match checked_name(op) {
            Some(_) if target.ty.is_primitive() && self.chance(3) => "1.5".into(),
            Some(name) if !narrows => {
                format!("«Checked.operand(\"{name}\", {}, »{}«)»", target.text, value.text)
            }
            _ => value.text,
        };
        Expr::new(format!("{} {op}= {value}", target.text), target.ty, Level::Assignment)
    }

    pub(super) fn boolean(&mut self, depth: u8) -> Expr {
        if depth == 0 || self.chance(10) {
            if self.chance(50)
                && let Some(variable) = self.variable(|variable| variable.ty.unboxed() == Some(Prim::Boolean))
            {
                return variable.read();
            }
            return if self.chance(25) { self.literal(Prim::Boolean) } else { self.comparison(0) };
        }
        let form = self.weighted::<fn(&mut Self, u8) -> Expr>(&[
            (8, Self::comparison),
            (4, Self::connective),
            (1, |this, depth| Expr::unary("!", this.boolean(depth))),
            (1, Self::boolean_update),
            (3, Self::reference_test),
            (3, Self::library_boolean),
        ]);
        form(self, depth - 1)
    }

    fn comparison(&mut self, depth: u8) -> Expr {
        let left = self.integer(depth);
        let mut right = self.integer(0);
        let op = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        // Two boxes are compared by identity, which they can be only if they have one class.
        if matches!(op, "==" | "!=")
            && !left.ty.is_primitive()
            && !right.ty.is_primitive()
            && left.ty != right.ty
        {
            right = Expr::unary("+", right);
        }
        Expr::binary(left, op, right)
    }

    fn connective(&mut self, depth: u8) -> Expr {
        let left = self.boolean(depth);
        Expr::binary(left, self.pick(&["&&", "&&", "||", "||", "&", "|", "^", "==", "!="]), self.boolean(1))
    }

    fn boolean_update(&mut self, depth: u8) -> Expr {
        let value = self.boolean(depth);
        match self.variable(|variable| variable.is_assignable && variable.ty == BOOLEAN) {
            Some(target) => {
                let op = self.pick(&["=", "&=", "|=", "^="]);
                Expr::new(format!("{} {op} {}", target.text, value.text), BOOLEAN, Level::Assignment)
            }
            None => value,
        }
    }
}
