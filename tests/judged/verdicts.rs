//! Holds heaplore's verdicts on a program against its run.

use std::panic::catch_unwind;
use std::path::Path;
use std::time::Duration;

use heaplore::{EntryResult, Options, Program, Verdict, verify};

use crate::generator::{Specimen, term};
use crate::jvm::Run;

/// Nearly every verdict takes far less. Reaching it gives `unknown`, which is never false.
const TIMEOUT: Duration = Duration::from_millis(if cfg!(debug_assertions) { 1000 } else { 200 });

/// What came of one program in one mode.
pub struct Judgement {
    /// With the bug search on. A program that throws has no true contract.
    pub of_true_contract: Option<Verdict>,
    pub of_wrong_contract: Verdict,
    /// The reason of the first of those two that is `unknown`.
    pub why_unknown: Option<String>,
    pub fault: Option<Fault>,
}

/// A false verdict, a valid program that is refused, or a panic.
pub struct Fault {
    pub what: String,
    pub program: String,
}

pub fn judge(specimen: &Specimen, run: Run, strict: bool) -> Judgement {
    let folder = tempfile::tempdir().unwrap();
    if let Some((name, text)) = &specimen.remote {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let path = folder.path().join(format!("{}.java", specimen.class));
    let mut fault = None;
    let mut why_unknown = None;
    let mut try_contract = |postcondition: &str, holds: bool| {
        let text = specimen.with_contract(postcondition);
        // Only the bug search can refute a true contract, but it may hide that the prover accepts a wrong one.
        let searches = if holds { &[true][..] } else { &[true, false] };
        let results = results(&path, &text, strict, searches);
        let what = match &results {
            Ok(results) => false_verdict(results, holds, run, strict),
            Err(error) => Some(error.clone()),
        };
        if let Some(what) = what {
            let remote = specimen.remote.as_ref().map_or("", |(_, text)| text);
            fault.get_or_insert(Fault { what, program: text + remote });
        }
        let Ok(results) = results else { return Verdict::Unknown };
        if let (Verdict::Unknown, Some(reason)) = (results[0].verdict, &results[0].reason) {
            why_unknown.get_or_insert(reason.obligation.clone());
        }
        results[0].verdict
    };
    let (of_true_contract, of_wrong_contract) = match run.result.map(term) {
        Some(value) => (
            Some(try_contract(&format!("\\result == {value}"), true)),
            try_contract(&format!("\\result != {value}"), false),
        ),
        None => (None, try_contract("true", false)),
    };
    Judgement { of_true_contract, of_wrong_contract, why_unknown, fault }
}

/// A result for each of `searches`, which say whether the bug search is on.
fn results(path: &Path, text: &str, strict: bool, searches: &[bool]) -> Result<Vec<EntryResult>, String> {
    let attempt = || {
        let program = Program::from_text(path, text).map_err(|error| format!("refused: {error}"))?;
        let result = |&find_bugs: &bool| {
            let mut options = Options::default();
            options.strict = strict;
            options.find_bugs = find_bugs;
            options.timeout = TIMEOUT;
            options.method = Some("entry".into());
            verify(&program, &options).unwrap().into_iter().find(|result| result.method == "entry").unwrap()
        };
        Ok(searches.iter().map(result).collect())
    };
    catch_unwind(attempt).unwrap_or_else(|_| Err("heaplore panics".into()))
}

fn false_verdict(results: &[EntryResult], holds: bool, run: Run, strict: bool) -> Option<String> {
    let is_excused = run.overflowed && !strict;
    let is_false = |verdict: Verdict| match verdict {
        Verdict::Verified => !holds && !is_excused,
        Verdict::Bug => holds,
        Verdict::Vacuous => true,
        _ => false,
    };
    let verdicts = results.iter().map(|result| result.verdict);
    let (verdict, search) = verdicts.zip(["on", "off"]).find(|&(verdict, _)| is_false(verdict))?;
    let outcome = run.result.map_or("throws".into(), |value| format!("returns {value}"));
    let overflow = if run.overflowed { " after an overflow" } else { "" };
    Some(format!("`{verdict}` with the bug search {search}, but it {outcome}{overflow}"))
}
