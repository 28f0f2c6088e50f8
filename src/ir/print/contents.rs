//! Prints the functions on sequences, bags and sets.

use super::formula::{Level, Printer, commas};
use super::type_name;
use crate::ir::{Application, Collection, Decl, Element, Expr, Function, Kind, Type};

impl Printer<'_> {
    pub(super) fn application(&self, application: &Application) -> (String, Level) {
        let application = &readable(application);
        let Application { function, of, operands } = application;
        let whole = |index: usize| self.expr(&operands[index]);
        let element = |expr: &Expr, level| self.typed(expr, of.element.ty(), level);
        let position = || self.typed(&operands[1], Type::Int, Level::Choice);
        let call = |name: &str, operands: String| (format!("\\{name}({operands})"), Level::Primary);
        let sum = |sign: &str| {
            let (left, right) = (self.at(&operands[0], Level::Sum), self.at(&operands[1], Level::Product));
            (format!("{left} {sign} {right}"), Level::Sum)
        };
        match function {
            Function::Literal => {
                let elements = commas(operands.iter().map(|it| element(it, Level::Choice)));
                let (open, close) = if of.kind == Kind::Seq { ('[', ']') } else { ('{', '}') };
                (format!("{open}{elements}{close}"), Level::Primary)
            }
            Function::Join => sum(if of.kind == Kind::Seq { "++" } else { "+" }),
            Function::Without => sum("-"),
            Function::At => {
                (format!("{}[{}]", self.at(&operands[0], Level::Primary), position()), Level::Primary)
            }
            Function::Take => call("take", format!("{}, {}", whole(0), position())),
            Function::Drop => call("drop", format!("{}, {}", whole(0), position())),
            Function::Update => {
                let new = element(&operands[2], Level::Choice);
                call("update", format!("{}, {}, {new}", whole(0), position()))
            }
            Function::Repeat => {
                call("repeat", format!("{}, {}", element(&operands[0], Level::Choice), position()))
            }
            Function::Reverse => call("reverse", whole(0)),
            Function::ToBag => call("bag", whole(0)),
            Function::ToSet => call("set", whole(0)),
            Function::Size => call("size", whole(0)),
            Function::Count => {
                call("count", format!("{}, {}", element(&operands[1], Level::Choice), whole(0)))
            }
            Function::Find => call("find", format!("{}, {}", element(&operands[1], Level::Choice), whole(0))),
            Function::Contains => {
                let all = self.at(&operands[0], Level::Sum);
                (format!("{} \\in {all}", element(&operands[1], Level::Sum)), Level::Compare)
            }
            Function::Sorted => call("sorted", whole(0)),
            Function::Distinct => call("distinct", whole(0)),
            Function::Least => call("min", whole(0)),
            Function::Greatest => call("max", whole(0)),
            Function::Subset => call("subset", format!("{}, {}", whole(0), whole(1))),
            Function::ForAll => self.bracketed("forall", application, Type::Bool),
            Function::Exists => self.bracketed("exists", application, Type::Bool),
            Function::Sum => self.bracketed("sum", application, Type::Int),
            Function::Filter => self.bracketed("filter", application, Type::Bool),
            Function::Map(to) => self.bracketed("map", application, to.ty()),
        }
    }

    /// `(\word k \in c; body)`, with a variable whose name hides no other.
    fn bracketed(&self, word: &str, application: &Application, body: Type) -> (String, Level) {
        let all = self.at(&application.operands[0], Level::Sum);
        let name = self.unused_name();
        let element = application.of.element.ty();
        let variable = if application.operands[0].has_open_element() {
            format!("{} {name}", type_name(self.program, element))
        } else {
            name.clone()
        };
        self.bound.borrow_mut().push(Decl::new(name, element));
        let body = self.typed(&application.operands[1], body, Level::Choice);
        self.bound.borrow_mut().pop();
        (format!("(\\{word} {variable} \\in {all}; {body})"), Level::Primary)
    }

    fn unused_name(&self) -> String {
        let bound = self.bound.borrow();
        let is_free = |name: &String| {
            self.vars.iter().chain(&self.logicals).chain(bound.iter()).all(|decl| decl.name != *name)
        };
        let letters = ["k", "j", "e"].into_iter().map(String::from);
        letters.chain((1..).map(|number| format!("k{number}"))).find(is_free).unwrap_or_default()
    }

    /// The variable that `Expr::Bound(index)` stands for here.
    pub(super) fn bound(&self, index: u32) -> Decl {
        let known = self.bound.borrow().iter().rev().nth(index as usize).cloned();
        known.unwrap_or_else(|| Decl::new("_", Type::Int))
    }
}

/// The same function, on a first operand whose type a reader can tell wherever that matters.
fn readable(application: &Application) -> Application {
    let mut application = application.clone();
    let of = application.of;
    match (application.function, &mut application.operands[..]) {
        // These leave to their own place what their operands leave open.
        (Function::Literal | Function::Join | Function::Without, _) | (_, []) => {}
        (Function::Subset, [_, other]) if !other.has_open_kind() => {}
        // `[][0]` would be read as an integer, and only the variable of a bracketed form takes a written type.
        (Function::At | Function::Least | Function::Greatest, [all, ..])
            if all.has_open_element() && of.element != Element::Int =>
        {
            *all = of.apply(Function::Filter, [all.clone(), Expr::Bool(true)])
        }
        (_, [all, ..]) => *all = with_stated_kind(all),
    }
    application
}

/// The same collection. If it is made of `{...}` alone, the first becomes `\bag([...])` or `\set([...])`.
pub(super) fn with_stated_kind(expr: &Expr) -> Expr {
    match expr {
        _ if !expr.has_open_kind() => expr.clone(),
        Expr::Ite(c, a, b) => Expr::Ite(c.clone(), Box::new(with_stated_kind(a)), b.clone()),
        Expr::Apply(it) if it.function == Function::Literal => {
            let sequence = Collection { kind: Kind::Seq, ..it.of };
            let convert = if it.of.kind == Kind::Bag { Function::ToBag } else { Function::ToSet };
            sequence.apply(convert, [sequence.apply(Function::Literal, it.operands.clone())])
        }
        Expr::Apply(it) => {
            it.of.apply(it.function, [with_stated_kind(&it.operands[0]), it.operands[1].clone()])
        }
        _ => expr.clone(),
    }
}
