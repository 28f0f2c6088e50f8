//! What is reported about one entry: plain data, with formulas as text in the annotation language.

use serde::Serialize;

use super::state::{Counterexample, State};
use super::table::Table;

/// The answer for one entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Every obligation is proved, and so is every contract that the proof uses.
    Verified,
    /// An input meets the precondition and fails when it is run.
    Bug,
    /// No state meets the precondition.
    Vacuous,
    /// Neither proved nor refuted.
    #[default]
    Unknown,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Verdict::Verified => "verified",
            Verdict::Bug => "bug",
            Verdict::Vacuous => "vacuous",
            Verdict::Unknown => "unknown",
        })
    }
}

/// The verdict on one entry, and the evidence for it.
///
/// Lines count from 1, and 0 means that there is none. They are lines of [`EntryResult::file`], except in
/// a part that names a file of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EntryResult {
    /// The path of the source file, as it was given.
    pub file: String,
    /// The bare name of the method.
    pub method: String,
    /// The class that declares the method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// Where the method is declared.
    pub line: u32,
    /// The answer.
    pub verdict: Verdict,
    /// What was learned about the states between the entry's statements.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub invariants: Vec<Invariant>,
    /// The contracts that were learned for methods and loops.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contracts: Vec<Contract>,
    /// The definitions of the predicates that were learned.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub predicates: Vec<String>,
    /// The lemmas that were learned.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lemmas: Vec<String>,
    /// The Hoare triples into which the invariants split the entry.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obligations: Vec<Obligation>,
    /// What the verdict takes for granted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    /// What the user should know, although it does not change the verdict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The failing input of a bug.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    /// Why the entry is unknown or vacuous.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// What `infer` found, if the method had no contract.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inference: Option<Inference>,
    /// The time of each stage, if timings were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub timings: Vec<Timing>,
    /// The entry and the exit of each loop and recursive callee, if detail was asked for.
    #[serde(skip)]
    pub(crate) call_points: Vec<CallPoint>,
}

impl EntryResult {
    /// The method's name, after that of its class if it has one.
    pub fn qualified_name(&self) -> String {
        self.class.as_ref().map_or_else(|| self.method.clone(), |class| format!("{class}.{}", self.method))
    }
}

/// What was found out about a method that has no contract.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inference {
    /// The contract that was proved, as comments to put before the method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub annotation: Option<String>,
    /// Whether its precondition admits only structures of bounded size.
    pub partial: bool,
    /// An input just outside the precondition, on which the method fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outside: Option<Counterexample>,
    /// Whether `this`, a parameter or the result can lead to a list or a tree.
    pub linked: bool,
    /// Whether all the code that the method can call is inside the supported subset.
    pub supported: bool,
}

/// A formula that was learned for a point between two statements.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Invariant {
    /// The line of the statement that follows the point, or that precedes it if `after` is set.
    pub line: u32,
    /// Whether the point comes after the statement on `line`.
    pub after: bool,
    /// The formula.
    pub text: String,
    /// Whether it is proved to hold.
    pub proved: bool,
    /// The features that the classifier chose.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<String>,
    /// The families that they belong to, such as `predicate` or `null`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub families: Vec<String>,
    /// How it changed while it was learned, if detail was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Round>,
    /// The samples that it was learned from, if detail was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Matrix>,
}

impl Invariant {
    /// The invariant as it would stand in the source.
    pub(super) fn annotation(&self) -> String {
        format!("//@ assert {};", self.text.replace('\n', "\n//@     "))
    }
}

/// One version of an invariant or a contract.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Round {
    /// The formula after this round.
    pub text: String,
    /// The state that the version before got wrong. The first round has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mutant: Option<Mutant>,
}

impl Round {
    /// The formula, after the state that led to it.
    pub(crate) fn lines(&self) -> String {
        let Some(Mutant { change, passed, state }) = &self.mutant else { return format!("{}\n", self.text) };
        format!(
            "\n// {}: {change}, giving {state}\n{}\n",
            if *passed { "Passes" } else { "Fails" },
            self.text
        )
    }
}

/// A state that was made by changing one that a test reached.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mutant {
    /// What was changed, such as `y = null`.
    pub change: String,
    /// Whether the rest of the entry ran without failure from this state.
    pub passed: bool,
    /// The state after the change.
    pub state: State,
}

/// The values of features in labelled states.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Matrix {
    /// The feature of each column.
    pub features: Vec<String>,
    /// One row for each state.
    pub rows: Vec<MatrixRow>,
}

/// The features of one state.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MatrixRow {
    /// One character for each column: `1`, `0`, or `N` where the feature does not apply.
    pub values: String,
    /// Whether the rest of the entry ran without failure from this state.
    pub passed: bool,
}

impl MatrixRow {
    pub(crate) fn new(values: impl IntoIterator<Item = Option<bool>>, passed: bool) -> MatrixRow {
        let sign = |value: Option<bool>| value.map_or('N', |holds| if holds { '1' } else { '0' });
        MatrixRow { values: values.into_iter().map(sign).collect(), passed }
    }
}

/// A contract that was learned.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contract {
    /// The method or loop, as a reader would name it.
    pub procedure: String,
    /// The file that holds it, if that is not the entry's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Where it starts.
    pub line: u32,
    /// The clauses, which may take several lines.
    pub text: String,
    /// The features that the classifier chose, if detail was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<String>,
    /// How it changed while it was learned, if detail was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Round>,
    /// The states at its entry that it was learned from, if detail was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Matrix>,
}

/// The graphs at the entry or the exit of a loop or a recursive method.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CallPoint {
    /// A name for its folder, such as `loop-16-entry`.
    pub name: String,
    /// The method or loop, as a reader would name it.
    pub procedure: String,
    pub line: u32,
    pub is_exit: bool,
    pub tables: Vec<Table>,
    pub matrix: Matrix,
}

/// A Hoare triple.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Obligation {
    /// Where the statement starts.
    pub line: u32,
    /// The precondition, without the frame.
    pub pre: String,
    /// The source text of the statement.
    pub statement: String,
    /// The postcondition, without the frame.
    pub post: String,
    /// The part of the heap that the statement leaves alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<String>,
    /// Whether the triple is proved.
    pub proved: bool,
}

/// What stopped a proof.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// The file in which it stopped, if that is not the entry's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Where it stopped.
    pub line: u32,
    /// The obligation, unsupported construct or limit, in a sentence.
    pub obligation: String,
    /// What was known at that point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub known: Option<String>,
    /// What was needed and did not follow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<String>,
    /// What the user can try.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// Two states that show that the features are too weak.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inseparable: Option<Inseparable>,
}

/// A passing and a failing state that no feature tells apart.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inseparable {
    /// The rest of the entry runs without failure from this state.
    pub passing: State,
    /// It fails from this one.
    pub failing: State,
}

/// The time that one stage took.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// The name of the stage.
    pub stage: String,
    /// Its wall-clock time.
    pub seconds: f64,
}
