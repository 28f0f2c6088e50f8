//! Runs of the acceptance programs.

use super::*;

#[test]
fn correct_entries_pass_on_inputs_that_satisfy_their_preconditions() {
    for program in correct_programs() {
        for entry in entries(&program) {
            let (runner, mut generator) = (entry.runner(), entry.generator());
            let mut inputs = generator.inputs(200);
            assert!(inputs.len() >= 12, "{} has {} inputs", entry.name, inputs.len());
            inputs.extend(generator.large(3));
            inputs.extend(generator.exhaustive(3, 0..=1).take(50));
            for input in inputs {
                let admitted = runner.precondition(&input, &runner.known(&input.logicals));
                assert!(matches!(admitted, Satisfaction::Holds { .. }), "{}: {input:?}", entry.name);
                let outcome = runner.run(&input, &Record::default()).outcome;
                assert_eq!(outcome, Outcome::Passed, "{}: {input:?}", entry.name);
            }
        }
    }
}

#[test]
fn wrong_entries_fail_early_and_shrink_to_tiny_inputs() {
    use FailureKind::{Leak, NullDereference, Postcondition, UseAfterFree};
    let expected = [
        ("secondListShorter", NullDereference, 0),
        ("lastOfEmpty", NullDereference, 0),
        ("copySharesLastCell", Postcondition, 1),
        ("appendToItself", Postcondition, 1),
        ("insertOffByOne", Postcondition, 1),
        ("leaksLastCell", Leak, 1),
        ("useAfterFree", UseAfterFree, 1),
        ("calleeWritesData", Postcondition, 1),
        ("parameterReassigned", Postcondition, 1),
        ("segmentMayLoop", Postcondition, 1),
        ("continueSkipsCount", Postcondition, 1),
        ("remainderOfNegative", Postcondition, 0),
    ];
    let program = load(&acceptance("bugs/Wrong.java"));
    assert_eq!(entries(&program).count(), expected.len());
    for (name, kind, size) in expected {
        let entry = entry(&program, name);
        for seed in 1..=5 {
            let mut inputs = Generator::new(&program, entry.id, entry.contract, seed).inputs(100);
            inputs.reverse();
            let found = entry.refute(&inputs).unwrap_or_else(|| panic!("{name} passes with seed {seed}"));
            let Input { heap, args, .. } = found.input();
            assert_eq!((&found.failure().kind, heap.cells.len()), (&kind, size), "{name}");
            let mut values = args.iter().chain(heap.cells.iter().flat_map(|cell| &cell.fields));
            assert!(values.all(|value| value.abs() <= 2), "{name}: {:?}", found.input());
        }
    }
}

#[test]
fn large_inputs_find_the_long_list() {
    let program = load(&acceptance("bugs/Deep.java"));
    let entry = entry(&program, "longListOnly");
    assert!(entry.refute(&entry.generator().inputs(100)).is_none());
    let found = entry.refute(&entry.generator().large(10)).unwrap();
    assert_eq!(found.input().heap.cells.len(), 41);
    assert!(found.input().heap.cells.iter().all(|cell| cell.fields[0] == 0));
}
