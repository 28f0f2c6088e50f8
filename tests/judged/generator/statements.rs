//! Statements. Every loop has a counter that nothing else changes, and every jump stands under an `if` or ends a
//! case, so each program ends and has no statement that `javac` calls unreachable.

use super::expr::{Expr, Level};
use super::scope::Variable;
use super::types::{INT, LONG, Prim, Ty};
use super::{Generator, braced};

impl Generator {
    pub(super) fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    /// The lines that some work writes, in a scope of their own.
    pub(super) fn written_by(&mut self, work: impl FnOnce(&mut Self)) -> Vec<String> {
        let outer = std::mem::take(&mut self.lines);
        self.within(self.scope.clone(), work);
        std::mem::replace(&mut self.lines, outer)
    }

    fn block(&mut self, heading: &str, work: impl FnOnce(&mut Self)) {
        let inside = self.written_by(work);
        self.lines.extend(braced(heading, inside));
    }

    /// A statement with at most `depth` levels of statements inside it.
    pub(super) fn statement(&mut self, depth: u8) {
        let nests = u32::from(depth > 0);
        let is_outermost = u32::from(depth > 1);
        let can_jump = u32::from(!self.scope.jumps.is_empty());
        let form = self.weighted::<fn(&mut Self, u8)>(&[
            (6 + 16 * is_outermost, |this, _| this.local()),
            (20, |this, _| this.effect()),
            (14, |this, _| this.observe_expression()),
            (22 * u32::from(self.scope.has_sum), |this, _| this.observe_overload()),
            (2 * is_outermost, |this, _| this.observe_boxes()),
            (is_outermost, |this, _| this.compare_builders()),
            (2, |this, _| this.print()),
            (2, |this, _| this.exit()),
            (20 * can_jump, |this, _| this.jump()),
            (6 * nests, Self::branch),
            (6 * nests, Self::switch),
            (5 * nests, Self::repeat),
            (2 * nests, Self::labelled_block),
            (10 * is_outermost, |this, _| this.object()),
            (6 * is_outermost, |this, _| this.heap_statement()),
        ]);
        form(self, depth.saturating_sub(1));
    }

    fn local(&mut self) {
        let name = self.claim_name();
        let is_final = self.chance(35);
        let is_inferred = self.chance(25);
        let mut ty = self.variable_type();
        let value = if is_final && self.chance(60) {
            let constant = self.constant(1);
            ty = self.type_for_constant(&constant);
            constant
        } else if is_inferred {
            let mut value = self.anything(2);
            if self.chance(25) {
                value = self.through_identity(value);
            }
            ty = value.ty;
            value
        } else if self.chance(5) {
            let conditional = self.reference_conditional();
            ty = self.pick(&[conditional.ty, Ty::Object, LONG]);
            conditional
        } else {
            self.assigned(ty, 2)
        };
        let mut variable = Variable { is_assignable: !is_final, ..Variable::new(&name, ty) };
        let modifier = if is_final { "final " } else { "" };
        if self.chance(10) {
            // A variable that gets its value later is no constant.
            self.line(format!("{modifier}{ty} {name}; {name} = {};", value.text));
            return self.scope.add(variable);
        }
        if is_inferred {
            variable.ty = value.ty;
            self.line(format!("{modifier}var {name} = {};", value.text));
        } else {
            self.line(format!("{modifier}{ty} {name} = {};", value.text));
        }
        if is_final && variable.ty.is_primitive() {
            variable.constant = value.constant;
        }
        // Whether `==` of two strings is a constant is not tracked, so no string is one.
        if !is_final || variable.ty != Ty::String {
            self.scope.add(variable);
        }
    }

    /// A type that a constant can be assigned to.
    pub(super) fn type_for_constant(&mut self, constant: &Expr) -> Ty {
        let prim = self.integer_type();
        let narrows =
            constant.prim() <= Prim::Int && constant.constant.is_some_and(|value| prim.holds(value));
        if narrows || constant.prim().widens_to(prim) { Ty::Prim(prim) } else { constant.ty }
    }

    pub(super) fn effect(&mut self) {
        match self.integer_update(1) {
            Some(update) => self.line(update.text + ";"),
            None => self.observe_expression(),
        }
    }

    fn observe_expression(&mut self) {
        let value = if self.chance(25) { self.boolean(2) } else { self.integer(2) };
        self.observe(value);
    }

    fn observe_overload(&mut self) {
        let call = self.overloaded_call(1);
        self.observe(call);
    }

    fn observe_boxes(&mut self) {
        let conditional = self.conditional_of_boxes();
        let name = self.fresh("either");
        let ty = self.pick(&["Object", "Object", "long", "var"]);
        self.line(format!("{ty} {name} = {conditional};"));
        self.observe(if ty == "long" {
            Expr::primary(name, LONG)
        } else {
            Expr::primary(format!("(Object) {name}"), Ty::Object)
        });
    }

    /// Makes the entry's result depend on a value.
    pub(super) fn observe(&mut self, value: Expr) {
        let number = match value.ty.unboxed() {
            Some(Prim::Boolean) => Expr::conditional(value, Expr::primary("1", INT), Expr::primary("2", INT)),
            Some(_) => value,
            None => return self.observe(value.tested_for_null()),
        };
        if self.scope.has_sum {
            let shifted = Expr::binary(Expr::primary("r", LONG), "*", Expr::primary("3", INT));
            self.line(format!("r = {};", Expr::binary(shifted, "+", number).text));
        } else {
            let name = self.fresh("t");
            self.line(format!("long {name} = {};", number.text));
            self.scope.add(Variable::new(name, LONG));
        }
    }

    fn exit(&mut self) {
        let condition = self.boolean(1).text;
        let result = self.scope.result;
        match result {
            Some(ty) if self.chance(60) => {
                let value = self.assigned(ty, 1);
                self.line(format!("if ({condition}) return {};", value.text));
            }
            _ if self.chance(50) => self.line(format!("assert {condition};")),
            _ => self.line(format!("if ({condition}) throw new IllegalStateException();")),
        }
    }

    fn jump(&mut self) {
        let condition = self.boolean(1).text;
        let jump = self.pick(&self.scope.jumps.clone());
        self.line(format!("if ({condition}) {jump}"));
    }

    fn branch(&mut self, depth: u8) {
        let condition = self.boolean(2).text;
        self.block(&format!("if ({condition})"), |this| this.statement(depth));
        if self.chance(50) {
            self.block("else", |this| this.statement(0));
        }
    }

    fn switch(&mut self, depth: u8) {
        let mut selector = self.integer(1);
        if self.chance(40) {
            selector = Expr::binary(selector, self.pick(&["%", "&"]), self.spelt(Prim::Int, 3));
        }
        if selector.prim() == Prim::Long {
            selector = selector.cast(INT);
        }
        let mut labels = self.case_labels(&selector);
        if self.chance(70) {
            let at = self.rng.usize(..=labels.len());
            labels.insert(at, "default".into());
        }
        let has_arrows = self.chance(25);
        self.block(&format!("switch ({})", selector.text), |this| {
            this.scope.jumps.push("break;".into());
            for (index, label) in labels.iter().enumerate() {
                let heading = if has_arrows { format!("{label} ->") } else { format!("{label}:") };
                this.block(
                    &heading,
                    |this| if index == 0 { this.statement(depth) } else { this.mark(index) },
                );
                if !has_arrows && this.chance(50) {
                    this.line("break;");
                }
            }
        });
    }

    fn case_labels(&mut self, selector: &Expr) -> Vec<String> {
        let mut values = Vec::new();
        let mut labels: Vec<String> = Vec::new();
        for _ in 0..self.rng.u8(1..5) {
            let small = self.rng.i64(0..4);
            let mut label = if self.chance(40) { self.constant(1) } else { self.spelt(Prim::Int, small) };
            let fits =
                label.prim() <= Prim::Int && label.constant.is_some_and(|value| selector.prim().holds(value));
            if !fits || (!selector.ty.is_primitive() && label.prim() != selector.prim()) {
                label = label.cast(Ty::Prim(selector.prim()));
            }
            if values.contains(&label.constant) {
                continue;
            }
            values.push(label.constant);
            match labels.last_mut() {
                Some(last) if self.chance(25) => *last += &format!(", {}", label.at(Level::Or)),
                _ => labels.push(format!("case {}", label.at(Level::Or))),
            }
        }
        labels
    }

    /// A short statement that shows that control came this way.
    fn mark(&mut self, number: usize) {
        if self.scope.has_sum {
            self.observe(Expr::primary(number.to_string(), INT));
        } else {
            self.effect();
        }
    }

    fn repeat(&mut self, depth: u8) {
        let counter = self.fresh("i");
        let label = self.fresh("loop");
        let rounds = self.weighted(&[(1, 0), (2, 1), (4, 2), (2, 3)]);
        let ty = Ty::Prim(self.integer_type());
        let body = |this: &mut Self| {
            this.scope.add(Variable { is_assignable: false, ..Variable::new(&counter, ty) });
            for jump in ["break", "continue"] {
                this.scope.jumps.extend([format!("{jump};"), format!("{jump} {label};")]);
            }
            this.statement(depth);
            if this.chance(50) {
                this.mark(1);
            }
        };
        let form = self.rng.u8(..4);
        if form < 2 {
            return self.block(
                &format!("{label}: for ({ty} {counter} = 0; {counter} < {rounds}; {counter}++)"),
                body,
            );
        }
        self.line(format!("{ty} {counter} = 0;"));
        if form == 2 {
            self.block(&format!("{label}: while ({counter}++ < {rounds})"), body);
        } else {
            self.block(&format!("{label}: do"), body);
            self.line(format!("while (++{counter} < {rounds});"));
        }
        self.scope.add(Variable { is_assignable: false, ..Variable::new(counter, ty) });
    }

    fn labelled_block(&mut self, depth: u8) {
        let label = self.fresh("block");
        self.block(&format!("{label}:"), |this| {
            this.scope.jumps.push(format!("break {label};"));
            this.statement(depth);
            this.jump();
            this.mark(2);
        });
    }
}
