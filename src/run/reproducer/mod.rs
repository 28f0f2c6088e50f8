//! A counterexample as a Java program.
//!
//! A JVM shows a null dereference, a division by zero, a failed `assert` and a `throw` by itself. It knows
//! nothing of annotations, so for the other failures the program checks that the real method ends exactly as
//! predicted, and says what that does and does not show. No JVM can show that a run never ends, so of such a run
//! the program checks that it overflows the stack, fills the memory or is still in the predicted method after a while.

mod natives;
pub(super) mod script;

use super::{Counterexample, FailureKind, Outcome, Run, Runner, Stop};
use crate::ir::Language;
use script::{Script, compilation, exception, is_endless, java_file, literal};

const NATIVES: &str = "// In the copy, native methods have bodies that give the chosen results. Changed files need such bodies too.\n";

/// A program that `java FILE` runs. Its exit status is 1 if it shows the failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reproducer {
    pub file_name: String,
    pub text: String,
}

/// Why a counterexample has no reproducer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoReproducer {
    #[error("the program is not written in Java")]
    NotJava,
    #[error("the failure needs a certain result of `{0}`, which is not native and so cannot be given a body")]
    NotNative(String),
    #[error(
        "the failure needs a certain object as the result of `{0}`, and only numbers and null can be supplied"
    )]
    ChosenObject(String),
    #[error("the failure needs `{0}` to throw an exception, and only its results can be supplied")]
    ChosenException(String),
    #[error("a JVM does not see this failure, and what it does instead cannot be predicted: {0}")]
    Unpredictable(Stop),
}

/// Writes `counterexample`, which was found with `runner`, as a program that needs only a JDK.
pub fn reproducer(runner: &Runner, counterexample: &Counterexample) -> Result<Reproducer, NoReproducer> {
    if runner.program.files.iter().any(|file| file.language != Language::Java) {
        return Err(NoReproducer::NotJava);
    }
    let (input, failure) = (counterexample.input(), counterexample.failure());
    let is_shown = exception(&failure.kind).is_some() || failure.kind == FailureKind::Endless;
    let run = if is_shown { counterexample.run() } else { &run_past(runner, counterexample)? };
    let sources = natives::sources(runner.program, runner.entry, &run.choices)?;
    let mut script = Script::new(runner, input, run);
    script.expect_ending(run);
    if !is_shown && !is_endless(run) {
        script.expect_state(input, run);
    }
    let file = runner.program.files[failure.span.file].path.file_name().unwrap_or_default().to_string_lossy();
    let claim = literal(&format!("{file}:{}: {}", failure.span.line, failure.message));
    let members = format!(
        "    public static void main(String[] args) throws Exception {{ System.exit(run(args)); }}\n\n    \
         public static int run(String[] args) throws Exception {{\n        \
         Harness h = new Harness(classes(args));\n        {}\n        \
         return h.report({claim},\n            {});\n    }}\n\n    \
         static ClassLoader classes(String[] args) throws Exception {{\n        return {};\n    }}\n",
        script.lines.join("\n        "),
        literal(evidence(&failure.kind)),
        compilation(runner.program, &sources),
    );
    let name = class_name(runner);
    let is_changed = runner.program.files.iter().zip(&sources).any(|(file, text)| file.text != *text);
    let natives = if is_changed { NATIVES } else { "" };
    let comment = format!(
        "// A counterexample found by heaplore. Run it with JDK 17 or later:\n//\n//     java {name}.java\n//\n\
         // It holds a copy of the sources. To try a fix, give the changed source files as arguments.\n{natives}\n"
    );
    Ok(Reproducer { file_name: format!("{name}.java"), text: java_file(&comment, &name, &members) })
}

/// The run of a JVM, which goes on past a failure that it does not see.
fn run_past(runner: &Runner, counterexample: &Counterexample) -> Result<Run, NoReproducer> {
    let run = runner.unmonitored().run_wrapping(counterexample.input());
    match &run.outcome {
        Outcome::Inconclusive(stop) => Err(NoReproducer::Unpredictable(stop.clone())),
        // Nothing says what a method without a body does outside its precondition.
        Outcome::Failed(failure) if matches!(failure.kind, FailureKind::Precondition(_)) => {
            Err(NoReproducer::Unpredictable(Stop::Bodiless(failure.span)))
        }
        _ => Ok(run),
    }
}

/// What it means that the JVM did as predicted.
fn evidence(kind: &FailureKind) -> &'static str {
    match kind {
        _ if exception(kind).is_some() => "The JVM threw the exception above.",
        FailureKind::Postcondition => {
            "The JVM ended in the predicted state, shown above as far as the input and the result lead. \
             heaplore's model checker found that the postcondition is false in that state."
        }
        FailureKind::Endless => {
            "The JVM did not finish the method, as shown above. No run can show that it never would: that was \
             established by heaplore."
        }
        FailureKind::Leak => {
            "The JVM ended in the predicted state, shown above. It does not run `free`: the objects left over \
             were counted by heaplore's interpreter."
        }
        _ => {
            "The JVM ended as predicted, as shown above. It checks neither annotations nor ownership, so it ran \
             past that line: the failure itself was seen by heaplore's interpreter."
        }
    }
}

/// An ASCII name that tells overloads apart by their lines.
fn class_name(runner: &Runner) -> String {
    let entry = &runner.program.procedures[runner.entry];
    let class = entry.class.map_or("", |class| &runner.program.classes[class].name);
    let name = format!("Reproduce_{class}_{}_{}", entry.name, entry.span.line);
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}
