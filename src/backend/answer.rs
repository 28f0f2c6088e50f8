//! Reads what a verifier printed. Neither exit status nor a word of success is enough by itself.

use super::Target;
use super::listing::{Listing, Origin};
use crate::ir::Span;

/// The name under which a task is given to a verifier, without the extension.
pub(super) const TASK: &str = "task";

/// Any of these in HIP's output overrules every success in it.
const HIP_FAILURES: [&str; 8] =
    ["FAIL", "Fail", ": failed", "Exception", "Error(s)", "(s) detected", "ERROR: at", "Fatal error"];

/// The longest piece of a verifier's output that is passed on.
const QUOTED: usize = 200;

/// The verifier accepted every procedure and lemma of a task. No other module can build this.
#[derive(Debug)]
pub struct Accepted(());

/// Why a task does not count as accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// Where in the source it stopped, or [`Span::NONE`].
    pub span: Span,
    pub message: String,
}

/// How the process ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Success,
    /// With this description of its status.
    Failure(String),
    Late,
}

pub(super) fn read(
    target: Target,
    listing: &Listing,
    ending: &Ending,
    output: &str,
) -> Result<Accepted, Rejection> {
    let lines: Vec<&str> = output.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let reading = match target {
        Target::Hip => hip(listing, &lines),
        Target::Grasshopper => grasshopper(listing, &lines),
    };
    let origin = reading.failed.or(reading.missing);
    let goal = origin.map_or("the task", |origin| &origin.goal);
    let quoted = |line: &str| line.chars().take(QUOTED).collect::<String>();
    let message = match (ending, reading.complaint) {
        (Ending::Success, None) if origin.is_none() && reading.is_finished => return Ok(Accepted(())),
        (Ending::Late, _) => format!("{target} ran out of time before it proved {goal}"),
        _ if reading.failed.is_some() => format!("{target} did not prove {goal}"),
        (_, Some(line)) => format!("{target} reported an error: {}", quoted(line)),
        (Ending::Failure(status), None) => format!("{target} ended with {status}"),
        (Ending::Success, None) => format!("{target} ended without a verdict on {goal}"),
    };
    Err(Rejection { span: origin.map_or(Span::NONE, |origin| origin.span), message })
}

struct Reading<'a> {
    /// The obligation at which it stopped.
    failed: Option<&'a Origin>,
    /// The first procedure or lemma of which it reports no success.
    missing: Option<&'a Origin>,
    /// The first line that reports a failure.
    complaint: Option<&'a str>,
    is_finished: bool,
}

fn hip<'a>(listing: &'a Listing, lines: &[&'a str]) -> Reading<'a> {
    let has =
        |start: String, end: &str| lines.iter().any(|line| line.starts_with(&start) && line.ends_with(end));
    let lemmas =
        listing.lemmas.iter().filter(|(name, _)| !has(format!("Entailing lemma {name}:"), ": Valid."));
    let procedures =
        listing.procedures.iter().filter(|(name, _)| !has(format!("Procedure {name}$"), " SUCCESS."));
    let missing = lemmas.chain(procedures).next().map(|(_, origin)| origin);
    let complaint = lines.iter().copied().find(|line| HIP_FAILURES.iter().any(|word| line.contains(word)));
    let located = |label: &str, lines: &[&str]| {
        let place = lines.iter().rev().find_map(|line| line.strip_prefix(label))?;
        listing.origin(place.split_once(&format!("{TASK}.ss_"))?.1.split(':').next()?.parse().ok()?)
    };
    let is_verdict = |line: &&str| line.starts_with("Procedure ") && line.contains(" FAIL");
    let failed = match lines.iter().position(is_verdict) {
        Some(at) => {
            let start =
                lines[..at].iter().rposition(|line| line.starts_with("Checking procedure")).unwrap_or(0);
            let is_post = lines[start..at].iter().any(|line| line.starts_with("Post condition cannot"));
            let label = if is_post { "Context of Verification Failure:" } else { "Last Proving Location:" };
            let named = listing
                .procedures
                .iter()
                .find(|(name, _)| lines[at].starts_with(&format!("Procedure {name}$")));
            located(label, &lines[start..at]).or(named.map(|(_, origin)| origin))
        }
        None => missing.filter(|_| complaint.is_some_and(|line| line.starts_with("Entailing lemma"))),
    };
    let is_finished = lines.iter().any(|line| line.starts_with("Total verification time"));
    Reading { failed, missing, complaint, is_finished }
}

/// It names each procedure and then each obligation as it starts on it, and stops at the first failure. The
/// name of an obligation ends in its line and column.
fn grasshopper<'a>(listing: &'a Listing, lines: &[&'a str]) -> Reading<'a> {
    let is_checked = |name: &str| lines.contains(&format!("Checking procedure {name}...").as_str());
    let missing = listing.procedures.iter().find(|(name, _)| !is_checked(name)).map(|(_, origin)| origin);
    let complaint =
        lines.iter().copied().find(|line| line.contains("Error") || line.starts_with("Fatal error"));
    let is_finished = lines.last() == Some(&"Program successfully verified.");
    let obligation = |line: &&str| {
        let mut parts = line.strip_suffix('.').filter(|name| !name.contains(' '))?.rsplit('_');
        parts.nth(1)?.parse::<usize>().ok()
    };
    let is_crash = complaint.is_some_and(|line| line.starts_with("Fatal error"));
    let last = lines
        .iter()
        .rev()
        .find_map(obligation)
        .and_then(|line| listing.origin(line))
        .filter(|_| !is_finished);
    let failed = last.filter(|_| complaint.is_some() && !is_crash);
    Reading { failed, missing: last.or(missing), complaint, is_finished }
}
