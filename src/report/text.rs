//! Results for a terminal. The text carries colour codes, which the output stream drops where they do not belong.

use anstyle::{AnsiColor, Style};

use super::place::{place, placed};
use super::state::listed;
use super::{
    Binding, Cell, Counterexample, EntryResult, Inference, Invariant, Obligation, Reason, Report, Verdict,
    long,
};

const PLAIN: Style = Style::new();
const HEADING: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();
const FORMULA: Style = AnsiColor::Cyan.on_default();
const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default();

/// Text without the characters that would command a terminal.
pub fn printable(text: &str) -> String {
    text.replace("\r\n", "\n")
        .replace('\t', "    ")
        .replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

impl Report {
    /// Each verdict with its evidence, and a closing summary.
    pub fn text(&self) -> String {
        let mut page = Page { report: self, text: String::new() };
        self.results.iter().for_each(|result| page.entry(result));
        page.line(0, &[(HEADING, &self.summary())]);
        if self.results.len() > 1 {
            let open = self.results.iter().filter(|result| result.verdict != Verdict::Verified);
            open.for_each(|result| page.verdict(2, result));
        }
        page.text
    }
}

struct Page<'a> {
    report: &'a Report,
    text: String,
}

impl Page<'_> {
    /// Adds a line of styled parts. Where a part has several lines, they stay under its start.
    fn line(&mut self, indent: usize, parts: &[(Style, &str)]) {
        let mut column = indent;
        self.text += &" ".repeat(indent);
        for (style, part) in parts.iter().filter(|(_, part)| !part.is_empty()) {
            let part = printable(part.trim_end_matches('\n')).replace('\n', &format!("\n{:column$}", ""));
            self.text += &format!("{style}{part}{style:#}");
            column = (column + part.chars().count()).min(40);
        }
        self.text.push('\n');
    }

    fn section<T>(&mut self, heading: &str, items: &[T], mut show: impl FnMut(&mut Self, &T)) {
        if !items.is_empty() {
            self.line(2, &[(HEADING, heading)]);
            items.iter().for_each(|item| show(self, item));
        }
    }

    fn verdict(&mut self, indent: usize, result: &EntryResult) {
        let style = match result.verdict {
            Verdict::Verified => GOOD,
            Verdict::Bug => BAD,
            Verdict::Vacuous | Verdict::Unknown => DOUBTFUL,
        };
        let (verdict, name) = (result.verdict.to_string(), format!(" {} ", result.qualified_name()));
        let place = format!("({})", place(Some(&result.file), result.line));
        self.line(indent, &[(style.bold(), &verdict), (HEADING, &name), (FAINT, &place)]);
    }

    fn entry(&mut self, result: &EntryResult) {
        let file = &result.file;
        self.verdict(0, result);
        self.section("Counterexample", result.counterexample.as_slice(), |page, it| {
            page.counterexample(file, it)
        });
        self.section("Reason", result.reason.as_slice(), |page, reason| page.reason(file, reason));
        if result.inference.as_ref().is_none_or(|inference| inference.annotation.is_none()) {
            self.learned(result);
        }
        result.inference.iter().for_each(|inference| self.inference(file, inference));
        self.section("Warnings", &result.warnings, |page, text| page.line(4, &[(DOUBTFUL, text)]));
        self.section("Assumptions", &result.assumptions, |page, text| page.line(4, &[(FAINT, text)]));
        self.section("Timings", &result.timings, |page, timing| {
            page.line(4, &[(PLAIN, &format!("{:9.3} ms  {}", timing.seconds * 1000.0, timing.stage))]);
        });
        self.text.push('\n');
    }

    fn inference(&mut self, file: &str, inference: &Inference) {
        self.section("Contract", inference.annotation.as_slice(), |page, text| {
            page.line(4, &[(FORMULA, text)])
        });
        self.section("Outside the precondition", inference.outside.as_slice(), |page, it| {
            page.counterexample(file, it)
        });
    }

    fn learned(&mut self, result: &EntryResult) {
        let file = &result.file;
        let mut quoted = 0;
        self.section("Invariants", &result.invariants, |page, it| page.invariant(file, it, &mut quoted));
        self.section("Predicates", &result.predicates, |page, text| page.line(4, &[(FORMULA, text)]));
        self.section("Lemmas", &result.lemmas, |page, text| page.line(4, &[(FORMULA, text)]));
        self.section("Contracts", &result.contracts, |page, contract| {
            page.line(4, &[(PLAIN, &placed(contract.file.as_deref(), contract.line, &contract.procedure))]);
            page.line(6, &[(FORMULA, &contract.text)]);
        });
        self.section("Triples", &result.obligations, Self::triple);
    }

    fn quote(&mut self, file: &str, line: u32) {
        if let Some(source) = self.report.line(file, line) {
            let shown: String = source.trim().chars().take(200).collect();
            self.line(4, &[(FAINT, &format!("{line:4} | ")), (PLAIN, &shown)]);
        }
    }

    /// `quoted` is the line that was quoted last, which two invariants may share.
    fn invariant(&mut self, file: &str, invariant: &Invariant, quoted: &mut u32) {
        let is_new = std::mem::replace(quoted, invariant.line) != invariant.line;
        if invariant.after && is_new {
            self.quote(file, invariant.line);
        }
        let status = if invariant.proved { "" } else { "  (not proved)" };
        self.line(4, &[(FAINT, "     | "), (FORMULA, &invariant.annotation()), (DOUBTFUL, status)]);
        if !invariant.after {
            self.quote(file, invariant.line);
        }
    }

    fn triple(&mut self, triple: &Obligation) {
        let status = if triple.proved { (GOOD, "proved") } else { (DOUBTFUL, "not proved") };
        self.line(4, &[(PLAIN, &placed(None, triple.line, "")), status]);
        self.line(6, &[(PLAIN, "{ "), (FORMULA, &triple.pre), (PLAIN, " }")]);
        self.line(6, &[(PLAIN, &triple.statement)]);
        self.line(6, &[(PLAIN, "{ "), (FORMULA, &triple.post), (PLAIN, " }")]);
        if let Some(frame) = &triple.frame {
            self.line(6, &[(FAINT, "frame: "), (FORMULA, frame)]);
        }
    }

    fn counterexample(&mut self, file: &str, example: &Counterexample) {
        self.line(4, &[(BAD, &placed(example.file.as_deref(), example.line, &example.failure))]);
        self.quote(example.file.as_deref().unwrap_or(file), example.line);
        self.state("input:   ", &example.args, &example.heap);
        if !example.ghosts.is_empty() {
            self.labelled("where:   ", &listed(&example.ghosts));
        }
        if !example.choices.is_empty() {
            self.labelled("results: ", &example.short_choices());
        }
        if example.stack.len() > 1 {
            self.labelled("calls:   ", &example.stack_lines().join("\n"));
        }
    }

    fn reason(&mut self, file: &str, reason: &Reason) {
        self.line(4, &[(DOUBTFUL, &placed(reason.file.as_deref(), reason.line, &reason.obligation))]);
        self.quote(reason.file.as_deref().unwrap_or(file), reason.line);
        reason.known.iter().for_each(|known| self.labelled("known:   ", known));
        reason.missing.iter().for_each(|missing| self.labelled("missing: ", missing));
        if let Some(pair) = &reason.inseparable {
            self.line(4, &[(PLAIN, "No feature tells these two states apart.")]);
            self.state("passes:  ", &pair.passing.variables, &pair.passing.heap);
            self.state("fails:   ", &pair.failing.variables, &pair.failing.heap);
        }
        reason.advice.iter().for_each(|advice| self.labelled("advice:  ", advice));
    }

    fn labelled(&mut self, label: &str, text: &str) {
        self.line(4, &[(FAINT, label), (PLAIN, text)]);
    }

    fn state(&mut self, label: &str, variables: &[Binding], heap: &[Cell]) {
        let mut lines = vec![if variables.is_empty() { "no variables".into() } else { listed(variables) }];
        lines.extend(long::lines(heap));
        self.labelled(label, &lines.join("\n"));
    }
}
