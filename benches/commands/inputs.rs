//! Inputs of any size, and the names of HIP's core files.

use std::fs;
use std::path::{Path, PathBuf};

const CALLEES: &str = "
    static class Node { int data; Node next; }
    //@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1);
    static Node grow(Node x) { if (x == null) return new Node(); x.next = grow(x.next); return x; }
    static void clear(Node x) { if (x != null) { x.data = 0; clear(x.next); } }
";

/// A Java file in which each entry makes an even number of calls, every second of which adds a cell.
pub fn calls(folder: &Path, entries: usize, calls: usize) -> PathBuf {
    let body = "x = grow(x);\nclear(x);\n".repeat(calls / 2);
    let contract = format!("//@ requires sll(x, ?n);\n//@ ensures sll(\\result, n + {});", calls / 2);
    let entry = |number| format!("{contract}\nstatic Node entry{number}(Node x) {{\n{body}return x;\n}}\n");
    let (name, entries) = (format!("Calls{entries}x{calls}"), (0..entries).map(entry).collect::<String>());
    let path = folder.join(format!("{name}.java"));
    fs::write(&path, format!("class {name} {{{CALLEES}{entries}}}\n")).unwrap();
    path
}

/// The facts of one graph with two separate lists, which share its cells evenly.
pub fn facts(folder: &Path, cells: usize) -> PathBuf {
    let folder = folder.join(format!("facts{cells}"));
    let rows = |row: &dyn Fn(usize) -> String| (1..=cells).map(row).collect::<String>();
    let next = |cell: usize| if cell + 2 > cells { 0 } else { cell + 2 };
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in [
        ("variable", "1\tx\tNode\n1\ty\tNode\n".into()),
        ("points", "1\tx\t1\n1\ty\t2\n".into()),
        ("cell", rows(&|cell| format!("1\t{cell}\tNode\n"))),
        ("owned", rows(&|cell| format!("1\t{cell}\n"))),
        ("field", rows(&|cell| format!("1\t{cell}\tnext\t{}\n", next(cell)))),
    ] {
        fs::write(folder.join(format!("{name}.facts")), text).unwrap();
    }
    folder
}

/// 25 files of HIP's, with 102 procedures, all of which it verifies.
pub fn core_files(sources: &Path) -> Vec<PathBuf> {
    let tests = "append bll bubble cll dll eps heaps insertion ll merge perfect qsort selection sll trees";
    let examples = "append-tail avl-orig-4 erc1 ll-post-case return-from-branch sym t2 t3 t4 term2";
    let tests = tests.split(' ').map(|name| format!("dune-tests/hip/{name}.t/{name}.ss"));
    let examples = examples.split(' ').map(|name| format!("examples/working/hip/{name}.ss"));
    tests.chain(examples).map(|path| sources.join(path)).collect()
}
