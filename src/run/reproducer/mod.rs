//! A counterexample as a Java program.
//!
//! A JVM shows a null dereference, a division by zero, a failed `assert` and a `throw` by itself. It knows
//! nothing of annotations, so for the other failures the program checks that the real method ends exactly as
//! predicted, and says what that does and does not show.

pub(super) mod script;

use super::runner::Semantics;
use super::{Counterexample, FailureKind, Outcome, Record, Runner, Stop};
use crate::ir::Language;
use script::{Script, compilation, exception, java_file, literal};

/// A Java method holds at most 64 KB of code.
const STATEMENTS: usize = 3_000;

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
    #[error("the heap is too large for one Java method")]
    TooLarge,
    #[error("a JVM does not see this failure, and what it does instead cannot be predicted: {0}")]
    Unpredictable(Stop),
}

/// Writes `counterexample`, which was found with `runner`, as a program that needs only a JDK.
pub fn reproducer(runner: &Runner, counterexample: &Counterexample) -> Result<Reproducer, NoReproducer> {
    if runner.program.files.iter().any(|file| file.language != Language::Java) {
        return Err(NoReproducer::NotJava);
    }
    let (input, failure) = (counterexample.input(), counterexample.failure());
    let mut script = Script::new(runner, input);
    if exception(&failure.kind).is_some() {
        script.expect_ending(counterexample.run());
    } else {
        let run = runner.unmonitored().run_as(Semantics::Jvm, input, &Record::default());
        if let Outcome::Inconclusive(stop) = run.outcome {
            return Err(NoReproducer::Unpredictable(stop));
        }
        script.expect_ending(&run);
        script.expect_state(input, &run);
    }
    if script.lines.len() > STATEMENTS {
        return Err(NoReproducer::TooLarge);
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
        compilation(runner.program),
    );
    let name = class_name(runner);
    let comment = format!(
        "// A counterexample found by heaplore. Run it with JDK 17 or later:\n//\n//     java {name}.java\n//\n\
         // It holds a copy of the sources. To try a fix, give the changed source files as arguments.\n\n"
    );
    Ok(Reproducer { file_name: format!("{name}.java"), text: java_file(&comment, &name, &members) })
}

/// What it means that the JVM did as predicted.
fn evidence(kind: &FailureKind) -> &'static str {
    match kind {
        _ if exception(kind).is_some() => "The JVM threw the exception above.",
        FailureKind::Postcondition => {
            "The JVM ended in the predicted state, shown above as far as the input and the result lead. \
             heaplore's model checker found that the postcondition is false in that state."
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
