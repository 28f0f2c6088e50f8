//! The loops and `bind`s around the statement that is being translated.

use std::collections::BTreeMap;

use crate::ir::{Label, Stmt, VarId};

/// A statement that a jump may leave.
pub enum Enclosing {
    Loop(Loop),
    /// A `bind`, with the stores that put its variables back.
    Bind(Vec<Stmt>),
}

pub struct Loop {
    pub name: Option<String>,
    pub on_break: Label,
    pub on_continue: Label,
    pub specified: bool,
    /// The variables numbered from here on are declared inside it.
    pub first_local: VarId,
    /// For a variable, the one that keeps its value at the head of the loop.
    pub at_head: BTreeMap<VarId, VarId>,
}
