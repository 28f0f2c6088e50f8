//! Concrete states, as they are shown to users.

use std::fmt;

use serde::Serialize;

use super::collection::Collection;
use super::literal::Literal;
use super::place::place;
use crate::ir::{Decl, Type};

/// An input that meets the precondition, and how the run from it fails.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The value of each parameter.
    pub args: Vec<Binding>,
    /// The values of the precondition's logical variables.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ghosts: Vec<Binding>,
    /// What the methods without a body return, in the order of the calls. Each is named like `pick()`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<Binding>,
    /// The cells at the start of the run.
    pub heap: Vec<Cell>,
    /// What goes wrong, in a sentence.
    pub failure: String,
    /// The file in which it goes wrong, if that is not the entry's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Where it goes wrong.
    pub line: u32,
    /// The calls that are under way then, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<Call>,
}

/// A method that is running.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Call {
    /// Its name.
    pub method: String,
    /// The file that holds it, if that is not the entry's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line that it has reached.
    pub line: u32,
}

/// Variables and the cells that they lead to.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct State {
    /// The value of each variable.
    pub variables: Vec<Binding>,
    /// The cells.
    pub heap: Vec<Cell>,
}

/// One object.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// The number by which values refer to it.
    pub id: i64,
    /// The name of its class.
    pub class: String,
    /// The value of each field.
    pub fields: Vec<Binding>,
    /// Why the method may not touch it, such as `freed` or `not owned`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// A variable or field with its value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Binding {
    /// The name in the source.
    pub name: String,
    /// The value.
    pub value: Value,
}

/// A concrete value. In JSON it is `null`, a boolean, a number, `{"cell": id}`, a [`Collection`] or a [`Literal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// The null reference.
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer, or the rank of an opaque value.
    Int(i64),
    /// A reference to a cell.
    Ref {
        /// The cell's [`Cell::id`].
        cell: i64,
    },
    /// A sequence, bag or set. A logical variable can have such a value, and the field `elements` of an array does.
    Collection(Collection),
    /// A string or a floating-point number of a task.
    Literal(Literal),
}

impl Value {
    /// What a raw value of this type stands for.
    pub(super) fn of(ty: Type, raw: i64) -> Value {
        match ty {
            Type::Bool => Value::Bool(raw != 0),
            Type::Ref(_) | Type::Opaque if raw == 0 => Value::Null,
            Type::Ref(_) => Value::Ref { cell: raw },
            Type::Int | Type::Opaque => Value::Int(raw),
            Type::Collection(ty) => Value::Collection(Collection::new(ty, raw)),
        }
    }
}

impl Binding {
    /// The binding for a raw value of this type.
    pub(crate) fn of(decl: &Decl, raw: i64) -> Binding {
        let literal = if decl.ty == Type::Opaque { Literal::new(decl.domain, raw) } else { None };
        Binding { name: decl.name.clone(), value: literal.map_or(Value::of(decl.ty, raw), Value::Literal) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Literal(literal) => literal.fmt(f),
            Value::Null => write!(f, "null"),
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Ref { cell } => write!(f, "#{cell}"),
            Value::Collection(collection) => write!(f, "{collection}"),
        }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields: Vec<_> =
            self.fields.iter().map(|field| format!("{}: {}", field.name, field.value)).collect();
        match &self.fields[..] {
            [Binding { value: Value::Collection(all), .. }] if self.class.ends_with("[]") => {
                write!(f, "#{} |-> {} {all:#}", self.id, self.class)?
            }
            _ => write!(f, "#{} |-> {}{{{}}}", self.id, self.class, fields.join(", "))?,
        }
        self.note.iter().try_for_each(|note| write!(f, " ({note})"))
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = place(self.file.as_deref(), self.line);
        if place.is_empty() {
            write!(f, "in {}", self.method)
        } else {
            write!(f, "in {}, {place}", self.method)
        }
    }
}

impl Counterexample {
    /// The call stack in short, innermost first: a run of equal calls is one, and a long middle is left out.
    /// Each call comes with a text that says what it stands for.
    pub(super) fn short_stack(&self, name: impl Fn(&Call) -> String) -> Vec<(&Call, String)> {
        const ENDS: usize = 8;
        let runs: Vec<_> = self.stack.chunk_by(|a, b| a == b).collect();
        let text = |run: &[Call]| match run.len() {
            1 => name(&run[0]),
            count => format!("{} ({count} times)", name(&run[0])),
        };
        let mut calls: Vec<_> = runs.iter().map(|run| (&run[0], text(run))).collect();
        if calls.len() > 2 * ENDS + 1 {
            let middle = ENDS..calls.len() - ENDS;
            let count: usize = runs[middle.clone()].iter().map(|run| run.len()).sum();
            calls.splice(middle, [(&runs[ENDS][0], format!("... {count} more calls"))]);
        }
        calls
    }

    /// The choices in their order. A run of equal ones is one, and a long end is left out.
    pub(super) fn short_choices(&self) -> String {
        const SHOWN: usize = 24;
        let runs: Vec<_> = self.choices.chunk_by(|a, b| a == b).collect();
        let (shown, rest) = runs.split_at(runs.len().min(SHOWN));
        let text = |run: &&[Binding]| match run.len() {
            1 => run[0].to_string(),
            count => format!("{} ({count} times)", run[0]),
        };
        let mut parts: Vec<String> = shown.iter().map(text).collect();
        if !rest.is_empty() {
            parts.push(format!("... {} more", rest.iter().map(|run| run.len()).sum::<usize>()));
        }
        parts.join(", ")
    }

    pub(super) fn stack_lines(&self) -> Vec<String> {
        self.short_stack(Call::to_string).into_iter().map(|(_, text)| text).collect()
    }
}

/// Bindings as `x = #1, n = 0`, with long collections in short.
pub(super) fn listed(bindings: &[Binding]) -> String {
    let text = |binding: &Binding| match binding.value {
        Value::Collection(collection) => format!("{} = {collection:#}", binding.name),
        _ => binding.to_string(),
    };
    bindings.iter().map(text).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            self.variables.iter().map(ToString::to_string).chain(self.heap.iter().map(ToString::to_string));
        f.write_str(&parts.collect::<Vec<_>>().join(", "))
    }
}
