//! The entry and the exit of each procedure that gets a contract, as the learner sees them.

use std::collections::BTreeMap;

use crate::ir::ProcId;
use crate::tables::{Advice, Calls};

pub struct Point<'a> {
    pub calls: &'a Calls<'a>,
    pub entry: Advice<'a>,
    pub exit: Advice<'a>,
}

pub type Points<'a> = BTreeMap<ProcId, Point<'a>>;

pub fn points<'a>(tables: &'a BTreeMap<ProcId, Calls<'a>>) -> Points<'a> {
    let point = |calls: &'a Calls<'a>| Point {
        calls,
        entry: Advice::new(&calls.entries, calls.entries.ids()),
        exit: Advice::new(&calls.exits, calls.exits.ids()),
    };
    tables.iter().map(|(&proc, calls)| (proc, point(calls))).collect()
}
