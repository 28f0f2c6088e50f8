//! Failures, limits and recording.

use std::sync::Arc;

use super::*;

/// Runs the first input of the entry `f`.
fn first_run(members: &str, options: RunOptions) -> Run {
    let program = parse(members);
    let f = entry(&program, "f");
    let record = Record { activations: true, points: Vec::new() };
    Runner::new(&program, f.id, f.contract, options).run(&f.generator().inputs(1)[0], &record)
}

fn failure(members: &str) -> Option<Failure> {
    let program = parse(members);
    let f = entry(&program, "f");
    f.refute(&f.generator().inputs(60)).map(|found| found.failure().clone())
}

#[test]
fn each_failure_has_its_kind() {
    use FailureKind::*;
    for (body, expected) in [
        ("x.data = 1;", None),
        ("x.next.data = 1;", Some(NullDereference)),
        ("if (y != null) y.data = 1;", Some(UnownedAccess)),
        ("/*@ free x; @*/ x.data = 1;", Some(UseAfterFree)),
        ("/*@ free x; free x; @*/", Some(DoubleFree)),
        ("Node z = x.next; /*@ free z; @*/", Some(FreeOfNull)),
        ("x.data = 1 / x.data;", Some(DivisionByZero)),
        ("assert x.data != 3;", Some(Assertion)),
        ("/*@ assert sll(x, 1); @*/", None),
        ("/*@ assert sll(x, 2); @*/", Some(Annotation)),
        ("throw new IllegalStateException();", Some(Throw("IllegalStateException".into()))),
    ] {
        let members =
            format!("//@ requires x |-> Node{{next: null}};\nstatic void f(Node x, Node y) {{ {body} }}");
        assert_eq!(failure(&members).map(|failure| failure.kind), expected, "{body}");
    }
}

#[test]
fn a_failure_has_a_stack_with_no_frame_for_a_loop() {
    let failure = failure(
        "//@ requires sll(x, 3);
         static void f(Node x) {
             g(x);
         }
         static void g(Node x) {
             while (true)
                 x = x.next;
         }",
    );
    let failure = failure.unwrap();
    assert_eq!(failure.message, "read of field `next` of null");
    assert_eq!(failure.stack.iter().map(|frame| frame.span.line).collect::<Vec<_>>(), [12, 8]);
}

#[test]
fn a_callee_is_held_to_its_precondition_only() {
    let members = |length: usize| {
        format!(
            "//@ requires sll(x, {length});
             static void f(Node x) {{ g(x); }}
             //@ requires sll(x, ?n) && n > 1;
             //@ ensures false;
             static void g(Node x) {{ /*@ assert sll(x, n); @*/ }}"
        )
    };
    let ignoring = RunOptions { ignore_contracts: true, ..RunOptions::default() };
    assert_eq!(first_run(&members(2), RunOptions::default()).outcome, Outcome::Passed);
    assert_eq!(first_run(&members(2), ignoring).outcome, Outcome::Passed);
    assert!(matches!(failure(&members(1)).unwrap().kind, FailureKind::Precondition(_)));
    assert_eq!(first_run(&members(1), ignoring).outcome.failure(), None);
}

#[test]
fn a_postcondition_must_hold_for_loose_bounds_too() {
    let members = "//@ requires sorted(x, ?lo) && x != null;
        //@ ensures \\result == lo;
        static int f(Node x) { return x.data; }";
    assert_eq!(failure(members).unwrap().kind, FailureKind::Postcondition);
}

#[test]
fn endless_runs_stop_at_a_limit() {
    let patient = RunOptions { steps: 5_000_000, ..RunOptions::default() };
    let hasty = RunOptions { steps: 1_000, ..RunOptions::default() };
    for (body, options, expected) in [
        ("while (true) {}", hasty, Stop::Steps),
        ("while (true) {}", patient, Stop::Memory),
        ("Node x = null; while (true) { Node y = new Node(); y.next = x; x = y; }", patient, Stop::Memory),
        ("g(1000000);", patient, Stop::Memory),
    ] {
        let members = format!(
            "//@ requires true;\nstatic void f() {{ {body} }}
             static int g(int n) {{ return n == 0 ? 0 : 1 + g(n - 1); }}"
        );
        let run = first_run(&members, options);
        assert_eq!(run.outcome, Outcome::Inconclusive(expected), "{body}");
        assert!(run.activations.len() <= 600);
    }
}

#[test]
fn overflow_of_int_is_noted_and_of_long_stops() {
    let run = |ty: &str, body: &str| {
        first_run(
            &format!("//@ requires n == 2000000000;\nstatic {ty} f({ty} n) {{ {body} }}"),
            Default::default(),
        )
    };
    assert_eq!(run("int", "return (n + n) / 2;").int_overflow.map(|span| span.line), Some(7));
    assert_eq!(run("long", "return (n + n) / 2;").int_overflow, None);
    assert!(matches!(run("long", "while (true) n *= 2;").outcome, Outcome::Inconclusive(Stop::Overflow(_))));
}

#[test]
fn activations_know_what_they_touch_and_what_is_needed() {
    let run = first_run(
        "//@ requires sll(x, 3);
         //@ ensures x |-> Node{};
         static void f(Node x) { Node y = second(x); clear(y); }
         static Node second(Node x) { return x.next; }
         static void clear(Node y) { y.next = null; }",
        RunOptions::default(),
    );
    let [f, second, clear] = &run.activations[..] else { panic!("{:?}", run.activations) };
    let exit = |activation: &Activation| activation.exit.clone().unwrap();
    assert_eq!([f, second, clear].map(|a| cells(&a.touched)), [vec![1, 2], vec![1], vec![2]]);
    assert_eq!([f, second, clear].map(|a| cells(&exit(a).needed)), [vec![1], vec![1, 2], vec![1]]);
    assert_eq!((second.caller, exit(second).outs), (Some(0), vec![2]));
    assert!(Arc::ptr_eq(&f.before, &clear.before) && !Arc::ptr_eq(&clear.before, &exit(clear).after));
}

#[test]
fn a_changed_snapshot_resumes_with_another_outcome() {
    let program =
        parse("//@ requires sll(x, 2);\n//@ ensures sll(x, 2);\nstatic void f(Node x) { x.data = 1; }");
    let (f, runner) = (entry(&program, "f"), entry(&program, "f").runner());
    let points = (0..=program.procedures[f.id].stmts().len()).collect();
    let run = runner.run(&f.generator().inputs(1)[0], &Record { activations: false, points });
    assert!(run.snapshots.len() >= 2);
    for mut snapshot in run.snapshots {
        assert_eq!(runner.resume(&snapshot), Outcome::Passed);
        snapshot.heap.cells[0].fields[1] = 0;
        assert_eq!(runner.resume(&snapshot).failure().unwrap().kind, FailureKind::Postcondition);
    }
}

#[test]
fn replay_refuses_inputs_outside_the_precondition() {
    let program = parse("//@ requires sll(x, ?n);\n//@ ensures false;\nstatic void f(Node x) {}");
    let runner = entry(&program, "f").runner();
    let replays = |x: Value, n: Value| {
        let input = Input::new(list(&program, &[5, 6]), vec![x], [n].into_iter().collect());
        replay(&runner, &input).is_some()
    };
    assert_eq!([replays(1, 2), replays(1, 3), replays(2, 1), replays(9, 0)], [true, false, false, false]);
}

#[test]
fn replay_refuses_values_that_java_cannot_hold() {
    let program = parse("//@ ensures false;\nstatic void f(int i, char c) {}");
    let runner = entry(&program, "f").runner();
    let replays = |args: [Value; 2]| {
        let input = Input::new(Heap::default(), args.to_vec(), Default::default());
        replay(&runner, &input).is_some()
    };
    assert_eq!([[-1, 65], [1 << 31, 65], [0, -1]].map(replays), [true, false, false]);
}
