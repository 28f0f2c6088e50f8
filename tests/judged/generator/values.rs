//! Expressions of a type that is asked for, and those of reference types.

use super::Generator;
use super::expr::{Expr, Level};
use super::types::{ARRAYS, BOOLEAN, Prim, Ty};

impl Generator {
    /// A type for a field, parameter or local variable.
    pub(super) fn variable_type(&mut self) -> Ty {
        let prim = self.integer_type();
        self.weighted(&[
            (66, Ty::Prim(prim)),
            (20, Ty::Boxed(prim)),
            (7, BOOLEAN),
            (1, Ty::Boxed(Prim::Boolean)),
            (3, Ty::String),
            (3, Ty::Object),
        ])
    }

    /// What can be assigned to a variable of the type. A constant narrows without a cast there.
    pub(super) fn assigned(&mut self, ty: Ty, depth: u8) -> Expr {
        if ty.is_integer() && ty.unboxed() < Some(Prim::Int) && self.chance(40) {
            let prim = ty.unboxed().unwrap();
            let value = self.number(prim);
            return self.spelt(Prim::Int, value);
        }
        self.passed(ty, depth)
    }

    /// What can be passed for a parameter of the type.
    pub(super) fn passed(&mut self, ty: Ty, depth: u8) -> Expr {
        if ty == Ty::Node {
            return self.some_node();
        }
        if !ty.is_primitive() {
            if self.chance(5) {
                return Expr::primary("null", Ty::Null);
            }
            if self.chance(30)
                && let Some(variable) = self.variable(|variable| variable.ty == ty)
            {
                return variable.read();
            }
        }
        match ty {
            Ty::Prim(Prim::Boolean) | Ty::Boxed(Prim::Boolean) => self.boolean(depth),
            Ty::Prim(prim) | Ty::Boxed(prim) => {
                let value = self.integer(depth);
                if value.ty.converts_to(ty) { value } else { value.cast(Ty::Prim(prim)) }
            }
            Ty::String => self.string(depth),
            Ty::Object if self.chance(70) => self.integer(depth),
            Ty::Object if self.chance(50) => self.string(depth),
            Ty::Object => Expr::primary("new Object()", ty),
            _ => Expr::primary("null", Ty::Null),
        }
    }

    /// An expression whose static type is exactly this one.
    pub(super) fn exactly(&mut self, ty: Ty, depth: u8) -> Expr {
        let value = self.passed(ty, depth).standalone();
        if value.ty == ty { value } else { value.cast(ty) }
    }

    /// An expression of any type, other than the bare `null`.
    pub(super) fn anything(&mut self, depth: u8) -> Expr {
        match self.rng.u8(..100) {
            0..50 => self.integer(depth).standalone(),
            50..62 => self.mixed_conditional(0),
            62..74 => self.boxed_integer(0).standalone(),
            74..79 => self.boolean(depth),
            79..85 => self.string(depth),
            85..90 => self.exactly(Ty::Object, 0),
            90..93 => self.exactly(Ty::Node, 0),
            _ => self.array(),
        }
    }

    /// Mostly a null one, since the subset has no way to make another.
    pub(super) fn array(&mut self) -> Expr {
        let array = self.pick(&ARRAYS);
        if self.chance(5) {
            Expr::primary(format!("new {array} {{}}"), array)
        } else {
            self.exactly(array, 0)
        }
    }

    pub(super) fn boxed_integer(&mut self, depth: u8) -> Expr {
        let value = self.integer(depth).standalone();
        let boxed = value.ty.boxed();
        match self.rng.u8(..10) {
            0..3 => value.cast(boxed),
            3..6 => Expr::primary(format!("{boxed}.valueOf({})", value.text), boxed),
            6 if self.chance(20) => {
                let guess = Ty::Boxed(self.integer_type());
                value.cast(Ty::Object).cast(self.pick(&[boxed, guess]))
            }
            6 if self.chance(40) => Expr::primary("null", Ty::Null).cast(boxed),
            7 => {
                self.declare_once("static <T extends Comparable<T>> T larger(T a, T b) { return a.compareTo(b) < 0 ? b : a; }");
                let other = self.exactly(boxed, 0);
                Expr {
                    is_poly: true,
                    ..Expr::primary(format!("larger({}, {})", value.text, other.text), boxed)
                }
            }
            _ => self.through_identity(value),
        }
    }

    pub(super) fn through_identity(&mut self, value: Expr) -> Expr {
        self.declare_once("static <T> T same(T t) { return t; }");
        let boxed = value.ty.boxed();
        if self.chance(20) {
            return Expr::primary(format!("{}.<{boxed}>same({})", self.class, value.text), boxed);
        }
        Expr { is_poly: true, ..Expr::primary(format!("same({})", value.text), boxed) }
    }

    /// A conditional of reference type. Whether its operands are unboxed depends on where it stands.
    pub(super) fn reference_conditional(&mut self) -> Expr {
        let condition = self.boolean(0).at(Level::Or);
        let value = self.integer(0);
        let (branches, ty) = match self.rng.u8(..3) {
            0 => (format!("null : {}", value.text), value.ty.boxed()),
            1 => (format!("{} : null", value.text), value.ty.boxed()),
            // By itself, this unboxes the inner conditional if the value is primitive.
            _ => (format!("{} : {} ? {0} : null", value.text, self.boolean(0).at(Level::Or)), value.ty),
        };
        Expr { is_poly: true, ..Expr::new(format!("{condition} ? {branches}"), ty, Level::Conditional) }
    }

    /// A conditional of two boxes, which unboxes them unless it is a reference conditional or they have one class.
    pub(super) fn conditional_of_boxes(&mut self) -> String {
        let condition = self.boolean(0).at(Level::Or);
        let [yes, no] = [(); 2].map(|()| {
            let boxed = Ty::Boxed(self.integer_type());
            let value = if self.chance(40) {
                Expr::primary("null", Ty::Null).cast(boxed)
            } else {
                self.exactly(boxed, 0)
            };
            let value = if self.chance(60) { self.through_identity(value) } else { value };
            if self.chance(50) {
                return value.text;
            }
            let name = self.fresh("v");
            self.line(format!("var {name} = {};", value.text));
            name
        });
        format!("{condition} ? {yes} : {no}")
    }

    pub(super) fn string(&mut self, depth: u8) -> Expr {
        let text = self.pick(&[r#""""#, r#""a""#, r#""a""#, r#""c""#, r#""1""#, r#""\u0061""#, r#""\141""#]);
        let literal = Expr::primary(text, Ty::String);
        if depth == 0 || self.chance(30) {
            return literal;
        }
        let part = if self.chance(25) { self.some_node() } else { self.anything(depth - 1) };
        match self.rng.u8(..6) {
            0 => Expr::primary(format!("String.valueOf({})", part.text), Ty::String),
            1 => Expr::primary(format!("new StringBuilder().append({}).toString()", part.text), Ty::String),
            2 if !part.ty.is_primitive() => {
                Expr::primary(format!("{}.toString()", part.at(Level::Primary)), Ty::String)
            }
            3 => Expr::new(format!("{} + {text}", part.at(Level::Sum)), Ty::String, Level::Sum),
            _ => Expr::new(format!("{text} + {}", part.at(Level::Product)), Ty::String, Level::Sum),
        }
    }

    /// `==` of references, or a test for null.
    pub(super) fn reference_test(&mut self, depth: u8) -> Expr {
        let left = match self.variable(|variable| !variable.ty.is_primitive()) {
            Some(variable) if self.chance(70) => variable.read(),
            _ if self.chance(30) => {
                let conditional = self.reference_conditional();
                return if conditional.ty.is_primitive() {
                    conditional.cast(Ty::Object)
                } else {
                    conditional
                }
                .tested_for_null();
            }
            _ => self.boxed_integer(depth),
        };
        if self.chance(40) {
            return left.tested_for_null();
        }
        let right = self.exactly(left.ty, depth);
        Expr::binary(left, self.pick(&["==", "!="]), right)
    }
}
