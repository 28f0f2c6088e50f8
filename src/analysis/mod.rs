//! The loop that joins testing, learning and proving.

mod options;

pub use options::Options;

use crate::ir::{Learned, ProcId, Procedure, Program};
use crate::report::{EntryResult, Reason};

/// All that was found out about the entries of one file.
#[derive(Debug, Default)]
pub struct Analysis {
    /// One for each selected entry, in the order of the source.
    pub results: Vec<EntryResult>,
    /// What the proof of each entry used.
    pub learned: Vec<(ProcId, Learned)>,
    /// The file name and the text of a Java program for each bug.
    pub reproducers: Vec<(String, String)>,
}

/// Gives a verdict for each selected entry of the file that was asked for.
pub fn verify(program: &Program, options: &Options) -> Analysis {
    let is_wanted =
        |proc: &&Procedure| proc.span.file == 0 && proc.is_entry() && options.selects(program, proc);
    let result = |proc: &Procedure| EntryResult {
        file: program.files[proc.span.file].path.display().to_string(),
        method: proc.name.clone(),
        class: proc.class.map(|class| program.classes[class].name.clone()),
        line: proc.span.line,
        reason: Some(Reason {
            line: proc.span.line,
            obligation: "no proof was attempted".into(),
            ..Reason::default()
        }),
        ..EntryResult::default()
    };
    Analysis {
        results: program.procedures.iter().filter(is_wanted).map(result).collect(),
        ..Analysis::default()
    }
}
