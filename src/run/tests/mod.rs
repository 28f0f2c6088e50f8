//! Tests of concrete execution, on programs that go through the Java front end.

mod checker;
mod contents;
mod generator;
mod instances;
#[cfg(feature = "external-tools")]
mod jvm;
mod long;
mod programs;
mod runner;

use std::path::{Path, PathBuf};

use super::*;
use crate::front;
use crate::ir::{Contract, ProcId, Program};

const DECLARATIONS: &str = "
    static class Node { int data; Node next; Node prev; }
    /*@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1);
        pred lseg(Node x, Node end, int n) = x == end && n == 0 || x |-> Node{next: ?q} ** lseg(q, end, n - 1);
        pred sorted(Node x, int lo) = x == null || x |-> Node{data: ?v, next: ?q} ** sorted(q, v) && lo <= v; @*/";

/// A class with `Node`, `sll`, `lseg`, `sorted` and the given members, which start on line 6.
fn parse(members: &str) -> Program {
    let text = format!("class T {{{DECLARATIONS}\n{members}\n}}");
    front::load_text(Path::new("T.java"), &text).unwrap_or_else(|error| panic!("{error}"))
}

fn load(path: &Path) -> Program {
    front::load(path).unwrap_or_else(|error| panic!("{error}"))
}

fn acceptance(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(path)
}

/// The acceptance programs whose entries are all correct.
fn correct_programs() -> Vec<Program> {
    let files =
        ["paper", "idioms"].map(|folder| walkdir::WalkDir::new(acceptance(folder)).sort_by_file_name());
    let files = files.into_iter().flatten().map(Result::unwrap).filter(|file| file.file_type().is_file());
    files.map(|file| load(file.path())).collect()
}

#[derive(Clone, Copy)]
struct Entry<'p> {
    program: &'p Program,
    id: ProcId,
    name: &'p str,
    contract: &'p Contract,
}

fn entries(program: &Program) -> impl Iterator<Item = Entry<'_>> {
    let all = program.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry());
    all.map(move |(id, proc)| Entry { program, id, name: &proc.name, contract: &proc.contracts[0] })
}

fn entry<'p>(program: &'p Program, name: &str) -> Entry<'p> {
    entries(program).find(|entry| entry.name == name).unwrap()
}

impl<'p> Entry<'p> {
    fn runner(self) -> Runner<'p> {
        Runner::new(self.program, self.id, self.contract, RunOptions::default())
    }

    fn generator(self) -> Generator<'p> {
        Generator::new(self.program, self.id, self.contract, 1)
    }

    /// The first of `inputs` that fails, shrunk.
    fn refute(self, inputs: &[Input]) -> Option<Counterexample> {
        let runner = self.runner();
        let failing = inputs.iter().find(|input| replay(&runner, input).is_some())?;
        replay(&runner, &shrink(&runner, failing))
    }
}

/// A heap of `Node`s, each given as its `data`, `next` and `prev`.
fn nodes(program: &Program, cells: impl IntoIterator<Item = [Value; 3]>) -> Heap {
    let class = program.classes.position(|class| class.name == "Node").unwrap();
    let cell =
        |fields: [Value; 3]| Cell { class, status: Status::Owned, fields: fields.into_iter().collect() };
    Heap { cells: cells.into_iter().map(cell).collect() }
}

/// A list that starts at address 1.
fn list(program: &Program, keys: &[Value]) -> Heap {
    let next = |address: Value| if address == keys.len() as Value { 0 } else { address + 1 };
    nodes(program, (1..).zip(keys).map(|(address, &key)| [key, next(address), 0]))
}

fn cells(footprint: &Footprint) -> Vec<usize> {
    footprint.ones().collect()
}
