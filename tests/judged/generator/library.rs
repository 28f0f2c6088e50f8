//! Calls of the part of Java's library that is modelled.

use super::Generator;
use super::expr::{Expr, Level, list};
use super::types::{BOOLEAN, INT, LONG, Prim, Ty};

impl Generator {
    pub(super) fn library_integer(&mut self, depth: u8) -> Expr {
        let form = self.weighted::<fn(&mut Self, u8) -> Expr>(&[
            (6, Self::math),
            (3, Self::static_of_box),
            (2, Self::unboxing_call),
            (3, Self::compare_to),
            (1, Self::required),
        ]);
        form(self, depth)
    }

    fn math(&mut self, depth: u8) -> Expr {
        let name = self.pick(&["min", "max", "abs", "floorDiv", "floorMod"]);
        let mut arguments = vec![self.integer(depth)];
        if name != "abs" {
            arguments.push(self.integer(0));
        }
        let last = arguments[arguments.len() - 1].prim().max(Prim::Int);
        let prim = if name == "floorMod" { last } else { last.max(arguments[0].prim()) };
        let class = if matches!(name, "abs" | "floorDiv") { "‹Math›«Checked»" } else { "Math" };
        Expr::primary(format!("{class}.{name}({})", list(&arguments)), Ty::Prim(prim))
    }

    fn static_of_box(&mut self, depth: u8) -> Expr {
        let ty = self.pick(&[INT, LONG]);
        let name = self.pick(&["min", "max", "compare", "compare"]);
        let arguments = [self.passed(ty, depth), self.passed(ty, 0)];
        let result = if name == "compare" { INT } else { ty };
        Expr::primary(format!("{}.{name}({})", ty.boxed(), list(&arguments)), result)
    }

    fn unboxing_call(&mut self, depth: u8) -> Expr {
        let object = self.boxed_integer(depth);
        let result = if object.prim() == Prim::Char { Ty::Prim(Prim::Char) } else { self.pick(&[INT, LONG]) };
        Expr::primary(format!("{}.{result}Value()", object.at(Level::Primary)), result)
    }

    fn compare_to(&mut self, depth: u8) -> Expr {
        let ty = if self.chance(30) { Ty::String } else { Ty::Boxed(self.integer_type()) };
        let object = self.exactly(ty, depth).at(Level::Primary);
        Expr::primary(format!("{object}.compareTo({})", self.passed(ty, 0).text), INT)
    }

    fn required(&mut self, depth: u8) -> Expr {
        let value = if self.chance(30) { self.reference_conditional() } else { self.integer(depth) };
        let call = format!("Objects.requireNonNull({})", value.text);
        Expr { is_poly: true, ..Expr::primary(call, value.ty.boxed()) }
    }

    pub(super) fn library_boolean(&mut self, depth: u8) -> Expr {
        let prim = self.integer_type();
        let ty = self.weighted(&[(5, Ty::Boxed(prim)), (2, Ty::String), (2, Ty::Object)]);
        let mut first = self.exactly(ty, depth);
        let mut second = if self.chance(60) { self.passed(ty, depth) } else { self.anything(0) };
        if self.chance(30) {
            // One number in two classes, or in one class twice.
            let value = self.pick(&[1, 97]);
            first = self.spelt(prim, value).cast(Ty::Boxed(prim));
            let other = self.integer_type();
            second = self.spelt(other, value);
        }
        let text = match self.rng.u8(..6) {
            0 => format!("Objects.{}({})", self.pick(&["isNull", "nonNull"]), second.text),
            1 | 2 => format!("Objects.equals({}, {})", first.text, second.text),
            _ => format!("{}.equals({})", first.at(Level::Primary), second.text),
        };
        Expr::primary(text, BOOLEAN)
    }

    /// Keys whose order can change between two comparisons.
    pub(super) fn compare_builders(&mut self) {
        self.declare_once(
            "static <T extends Comparable<T>> boolean less(T a, T b) { return a.compareTo(b) < 0; }",
        );
        let [first, second] = [(); 2].map(|()| {
            let name = self.fresh("s");
            let text = self.pick(&["", "a"]);
            self.line(format!("StringBuilder {name} = new StringBuilder(\"{text}\");"));
            name
        });
        let before = self.fresh("before");
        let changed = self.pick(&[&first, &second]);
        self.line(format!("boolean {before} = less({first}, {second}); {changed}.append('b');"));
        self.observe(Expr::new(format!("{before} == less({first}, {second})"), BOOLEAN, Level::Equality));
    }

    pub(super) fn print(&mut self) {
        let mut shown = match self.rng.u8(..10) {
            0..3 => self.some_node(),
            3..5 => self.array(),
            _ => self.anything(1),
        };
        if self.chance(30) {
            shown = self.through_identity(shown);
        }
        let stream = self.pick(&["out", "err"]);
        let method = self.pick(&["print", "println"]);
        self.line(format!("System.{stream}.{method}({});", shown.text));
    }
}
