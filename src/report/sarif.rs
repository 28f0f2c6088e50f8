//! Results in SARIF 2.1.0, for code scanning.
//!
//! A verified entry is not a finding, so it is only counted, in the properties of the run.

use serde_json::{Value, json};

use super::state::listed;
use super::summary::pretty;
use super::{Counterexample, EntryResult, Problem, Reason, Report, Verdict};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// For each kind of finding, its verdict, level and description.
const RULES: [(Verdict, &str, &str); 3] = [
    (Verdict::Bug, "error", "An input meets the precondition and fails."),
    (Verdict::Vacuous, "warning", "No state meets the precondition."),
    (Verdict::Unknown, "warning", "The method was neither proved nor refuted."),
];

impl Report {
    /// A SARIF log with one run.
    pub fn sarif(&self) -> String {
        let rules = RULES.map(|(verdict, level, text)| {
            json!({"id": verdict, "shortDescription": {"text": text}, "defaultConfiguration": {"level": level}})
        });
        let run = json!({
            "tool": {"driver": {"name": "heaplore", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{
                "executionSuccessful": self.errors.is_empty(),
                "toolExecutionNotifications": self.errors.iter().map(notification).collect::<Vec<_>>(),
            }],
            "columnKind": "unicodeCodePoints",
            "results": self.results.iter().filter_map(finding).collect::<Vec<_>>(),
            "properties": {"entries": self.results.len(), "verified": self.count(Verdict::Verified)},
        });
        pretty(&json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }
}

fn notification(problem: &Problem) -> Value {
    let mut location = location(&problem.file, problem.line);
    if problem.line > 0 && problem.column > 0 {
        location["physicalLocation"]["region"]["startColumn"] = problem.column.into();
    }
    json!({"level": "error", "message": message(&problem.message), "locations": [location]})
}

fn finding(result: &EntryResult) -> Option<Value> {
    let index = RULES.iter().position(|rule| rule.0 == result.verdict)?;
    let (_, level, description) = RULES[index];
    let (file, line, text) = match (&result.counterexample, &result.reason) {
        (Some(example), _) => (&example.file, example.line, describe_failure(example)),
        (_, Some(reason)) => (&reason.file, reason.line, describe_reason(reason)),
        _ => (&None, 0, description.into()),
    };
    let (name, mut entry) = (result.qualified_name(), location(&result.file, result.line));
    let mut at =
        if line == 0 { entry.clone() } else { location(file.as_ref().unwrap_or(&result.file), line) };
    at["logicalLocations"] = json!([{"name": result.method, "fullyQualifiedName": name, "kind": "function"}]);
    entry["message"] = message(&format!("The entry {name}."));
    let mut finding = json!({
        "ruleId": result.verdict,
        "ruleIndex": index,
        "level": level,
        "message": message(&format!("{name}: {text}")),
        "locations": [at],
        "relatedLocations": [entry],
    });
    if let Some(example) = result.counterexample.as_ref().filter(|example| !example.stack.is_empty()) {
        let frames = example.stack.iter().map(|call| {
            let mut location = location(call.file.as_ref().unwrap_or(&result.file), call.line);
            location["message"] = message(&call.method);
            json!({"location": location})
        });
        finding["stacks"] = json!([{"frames": frames.collect::<Vec<_>>()}]);
    }
    Some(finding)
}

fn describe_failure(example: &Counterexample) -> String {
    let mut lines = vec![example.failure.clone()];
    if !example.args.is_empty() {
        lines.push(format!("Input: {}", listed(&example.args)));
    }
    lines.extend(example.heap.iter().map(ToString::to_string));
    lines.join("\n")
}

fn describe_reason(reason: &Reason) -> String {
    let details = [("Known", &reason.known), ("Missing", &reason.missing), ("Advice", &reason.advice)];
    let details =
        details.into_iter().filter_map(|(label, text)| Some(format!("\n{label}: {}", text.as_ref()?)));
    reason.obligation.clone() + &details.collect::<String>()
}

/// In a message, square brackets would start a link and single braces a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")})
}

fn location(file: &str, line: u32) -> Value {
    let mut location = json!({"physicalLocation": {"artifactLocation": {"uri": uri(file)}}});
    if line > 0 {
        location["physicalLocation"]["region"] = json!({"startLine": line});
    }
    location
}

/// A relative path stays relative, so that a code scanner finds it in its own checkout.
fn uri(file: &str) -> String {
    let is_absolute = std::path::Path::new(file).is_absolute();
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let encode = |byte: u8| match byte {
        b':' if is_absolute => ":".into(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.trim_start_matches("./").bytes().map(encode).collect();
    if is_absolute { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
