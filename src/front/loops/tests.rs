use std::path::Path;

use crate::front::load_text;
use crate::ir::{ProcKind, Procedure, Program, VarId};
use crate::run::{Generator, Outcome, Record, RunOptions, Runner};

fn program(text: &str) -> Program {
    load_text(Path::new("nowhere/T.java"), text).unwrap_or_else(|error| panic!("{error}"))
}

/// `method(params) -> outs` for each loop.
fn interfaces(program: &Program) -> Vec<String> {
    let interface = |proc: &Procedure| {
        let names =
            |vars: &[VarId]| vars.iter().map(|var| &*proc.vars[*var].name).collect::<Vec<_>>().join(", ");
        format!("{}({}) -> {}", proc.name, names(&proc.params), names(&proc.outs)).trim_end().to_owned()
    };
    program.procedures.iter().filter(|proc| matches!(proc.kind, ProcKind::Loop(_))).map(interface).collect()
}

#[test]
fn a_loop_takes_what_it_reads_and_absorbs_the_code_on_its_cursor() {
    let expected = [
        "length(count, at) -> count'",
        "reverse(head, done) -> done'",
        r"get(head, index, i) -> \result",
        "removeAll(val, at) ->",
        "merge(a, b, tail) ->",
        r"middle(slow, fast) -> \result",
        "insertionSort(head, out) -> out'",
        "insertionSort(cell, at) ->",
        "sortFirst(n, cut, i) -> second'",
        r"contains(root, key) -> \result, \returned",
        "add(key, at) ->",
    ];
    assert_eq!(interfaces(&program(include_str!("../../../tests/programs/idioms/Loops.java"))), expected);
}

/// Each postcondition states what Java computes.
const JUMPS: &str = r"
class T {
    //@ requires 0 <= n && n <= 6;
    //@ ensures n < 4 && \result == 2 * n || n >= 4 && \result == -6;
    static int labels(int n) {
        int sum = 0;
        outer: for (int i = 0; i < n; i++) {
            for (int j = 0; ; j++) {
                if (i == 3) { sum = -sum; break outer; }
                if (j == 2) continue outer;
                sum++;
            }
        }
        return sum;
    }

    //@ requires 0 <= n && n <= 6;
    //@ ensures n < 3 && \result == -n || n >= 3 && \result == 21;
    static int returns(int n) {
        int last = 0;
        for (int i = 0; i < n; i++) {
            int j = 0;
            while (j < i) {
                if (j == 1) return 10 * i + j;
                j++;
            }
            last = i + 1;
        }
        return -last;
    }

    //@ requires 0 <= n && n <= 6;
    //@ ensures \result == max(n, 1) - 1 && kept == 7;
    static int atLeastOnce(int n) {
        int i = 0, counted = 0, kept = 0;
        do {
            kept = 7;
            if (i++ == 0) continue;
            counted++;
        } while (i < n);
        return counted;
    }
}";

#[test]
fn jumps_keep_their_meaning() {
    let program = program(JUMPS);
    let entries: Vec<_> = program.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry()).collect();
    assert_eq!(entries.len(), 3);
    for (id, proc) in entries {
        let runner = Runner::new(&program, id, &proc.contracts[0], RunOptions::default());
        let inputs = Generator::new(&program, id, &proc.contracts[0], 1).inputs(40);
        assert!(inputs.len() > 4);
        for input in inputs {
            let outcome = runner.run(&input, &Record::default()).outcome;
            assert!(matches!(outcome, Outcome::Passed), "{}({:?}): {outcome:?}", proc.name, input.args);
        }
    }
}
