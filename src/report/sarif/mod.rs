//! Results in SARIF 2.1.0, for code scanning.
//!
//! A verified entry is not a finding, so it is only counted, in the properties of the run.

mod fingerprint;
mod uri;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use self::uri::Uris;
use super::state::listed;
use super::summary::pretty;
use super::{Counterexample, EntryResult, Problem, Reason, Report, Verdict, long};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// A kind of finding.
struct Rule {
    verdict: Verdict,
    level: &'static str,
    short: &'static str,
    full: &'static str,
    help: &'static str,
}

const RULES: [Rule; 3] = [
    Rule {
        verdict: Verdict::Bug,
        level: "error",
        short: "An input meets the precondition and fails.",
        full: "The method was run on an input that meets its precondition. The run failed, or ended in a \
               state that breaks the postcondition.",
        help: "The message gives the input. Correct the code, or the contract if it admits too much. \
               `heaplore verify --reproduce DIR` writes a Java program that shows the failure.",
    },
    Rule {
        verdict: Verdict::Vacuous,
        level: "warning",
        short: "No state meets the precondition.",
        full: "The precondition of the method is contradictory. Anything follows from it, so nothing was checked.",
        help: "Correct the `requires` clauses, or the predicates that they use.",
    },
    Rule {
        verdict: Verdict::Unknown,
        level: "warning",
        short: "The method was neither proved nor refuted.",
        full: "No failing input was found, and the proof stopped at an obligation, an unsupported construct \
               or a limit.",
        help: "The message names what stopped the proof. Write the missing fact into a contract or a loop \
               invariant, or raise the limit.",
    },
];

impl Report {
    /// A SARIF log with one run.
    pub fn sarif(&self) -> String {
        let rules = RULES.map(|rule| {
            json!({
                "id": rule.verdict,
                "shortDescription": {"text": rule.short},
                "fullDescription": {"text": rule.full},
                "help": {"text": rule.help},
                "defaultConfiguration": {"level": rule.level},
            })
        });
        let mut log = Log { report: self, uris: Uris::new(), fingerprints: BTreeMap::new() };
        let notifications = log.notifications();
        let findings: Vec<_> = self.results.iter().filter_map(|result| log.finding(result)).collect();
        let mut run = json!({
            "tool": {"driver": {"name": "heaplore", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{
                "executionSuccessful": self.errors.is_empty(),
                "toolExecutionNotifications": notifications,
            }],
            "columnKind": "unicodeCodePoints",
            "results": findings,
            "properties": {"entries": self.results.len(), "verified": self.count(Verdict::Verified)},
        });
        if !log.uris.bases.is_empty() {
            run["originalUriBaseIds"] = log.uris.bases.into();
        }
        pretty(&json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }
}

struct Log<'a> {
    report: &'a Report,
    uris: Uris,
    /// For each file with a finding, those of its lines.
    fingerprints: BTreeMap<&'a str, Vec<String>>,
}

impl<'a> Log<'a> {
    /// The errors, the warnings about inputs, and those about entries, which may well be verified.
    fn notifications(&mut self) -> Vec<Value> {
        let Report { errors, warnings, results, .. } = self.report;
        let mut all: Vec<_> = errors.iter().map(|error| self.notification("error", error)).collect();
        all.extend(warnings.iter().map(|warning| self.notification("warning", warning)));
        for result in results {
            for warning in &result.warnings {
                let message = format!("{}: {warning}", result.qualified_name());
                let problem = Problem { file: result.file.clone(), line: result.line, column: 0, message };
                all.push(self.notification("warning", &problem));
            }
        }
        all
    }

    fn notification(&mut self, level: &str, problem: &Problem) -> Value {
        let mut notification = json!({"level": level, "message": message(&problem.message)});
        if !problem.file.is_empty() {
            let mut location = self.location(&problem.file, problem.line);
            if problem.line > 0 && problem.column > 0 {
                location["physicalLocation"]["region"] =
                    json!({"startLine": problem.line, "startColumn": problem.column});
            }
            notification["locations"] = json!([location]);
        }
        notification
    }

    fn finding(&mut self, result: &'a EntryResult) -> Option<Value> {
        let index = RULES.iter().position(|rule| rule.verdict == result.verdict)?;
        let (file, line, text) = match (&result.counterexample, &result.reason) {
            (Some(example), _) => (&example.file, example.line, describe_failure(example)),
            (_, Some(reason)) => (&reason.file, reason.line, describe_reason(reason)),
            _ => (&None, 0, RULES[index].short.into()),
        };
        let (file, line) = match line {
            0 => (&result.file, result.line),
            _ => (file.as_ref().unwrap_or(&result.file), line),
        };
        let name = result.qualified_name();
        let mut at = self.location(file, line);
        at["logicalLocations"] =
            json!([{"name": result.method, "fullyQualifiedName": name, "kind": "function"}]);
        let mut entry = self.location(&result.file, result.line);
        entry["message"] = message(&format!("The entry {name}."));
        let mut finding = json!({
            "ruleId": result.verdict,
            "ruleIndex": index,
            "level": RULES[index].level,
            "message": message(&format!("{name}: {text}")),
            "locations": [at],
            "relatedLocations": [entry],
        });
        if let Some(fingerprint) = self.fingerprint(file, line) {
            finding["partialFingerprints"] = json!({"primaryLocationLineHash": fingerprint});
        }
        if let Some(example) = &result.counterexample {
            self.add_stack(&mut finding, &result.file, example);
        }
        Some(finding)
    }

    /// A stack starts with the innermost call. A code flow, which is what GitHub shows, ends with it.
    fn add_stack(&mut self, finding: &mut Value, file: &str, example: &Counterexample) {
        let mut frames = Vec::new();
        for (call, text) in example.short_stack(|call| call.method.clone()) {
            let mut location = self.location(call.file.as_deref().unwrap_or(file), call.line);
            location["message"] = message(&text);
            frames.push(json!({"location": location}));
        }
        if !frames.is_empty() {
            finding["stacks"] = json!([{"frames": frames}]);
            frames.reverse();
            finding["codeFlows"] = json!([{"threadFlows": [{"locations": frames}]}]);
        }
    }

    fn fingerprint(&mut self, file: &'a str, line: u32) -> Option<&String> {
        let source = self.report.sources.get(file)?;
        let lines = self.fingerprints.entry(file).or_insert_with(|| fingerprint::of_lines(&source.text));
        lines.get((line as usize).checked_sub(1)?)
    }

    /// A line without the blanks around it, or the whole file for line 0.
    fn location(&mut self, file: &str, line: u32) -> Value {
        let mut physical = json!({"artifactLocation": self.uris.artifact(file)});
        if let Some(text) = self.report.line(file, line) {
            let end = text.trim_end().chars().count() + 1;
            let start = end - text.trim().chars().count();
            physical["region"] =
                json!({"startLine": line, "startColumn": start, "endLine": line, "endColumn": end});
        } else if line > 0 {
            physical["region"] = json!({"startLine": line});
        }
        json!({"physicalLocation": physical})
    }
}

fn describe_failure(example: &Counterexample) -> String {
    let mut lines = vec![example.failure.clone()];
    if !example.args.is_empty() {
        lines.push(format!("Input: {}", listed(&example.args)));
    }
    let mut collections = example.ghosts.clone();
    collections.retain(|ghost| matches!(ghost.value, super::Value::Collection(_)));
    if !collections.is_empty() {
        lines.push(format!("Contents: {}", listed(&collections)));
    }
    if !example.choices.is_empty() {
        lines.push(format!("Results of methods without a body: {}", example.short_choices()));
    }
    lines.extend(long::lines(&example.heap));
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
