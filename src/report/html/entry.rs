//! The part of the report that shows one entry.

use super::markup::Markup;
use super::{heap, learning, source};
use crate::report::place::{place, placed};
use crate::report::state::listed;
use crate::report::{Counterexample, EntryResult, Obligation, Reason, Report, Verdict};

pub fn show(html: &mut Markup, report: &Report, result: &EntryResult) {
    html.nest("h2", |html| {
        badge(html, result.verdict);
        html.leaf("span", result.qualified_name());
        html.leaf("span.faint", place(Some(&result.file), result.line));
    });
    source::method(html, report.lines(&result.file), result);
    let quote = |html: &mut Markup, file: &Option<String>, line| {
        source::single_line(html, report.lines(file.as_ref().unwrap_or(&result.file)), line);
    };
    html.section("Counterexample", result.counterexample.as_slice(), |html, example| {
        html.leaf("p.failure", placed(example.file.as_deref(), example.line, &example.failure));
        quote(html, &example.file, example.line);
        input(html, example);
    });
    html.section("Reason", result.reason.as_slice(), |html, reason| {
        html.leaf("p.warning", placed(reason.file.as_deref(), reason.line, &reason.obligation));
        quote(html, &reason.file, reason.line);
        explanation(html, reason);
    });
    html.section("Predicates", &result.predicates, |html, text| html.leaf("pre.formula", text));
    html.section("Lemmas", &result.lemmas, |html, text| html.leaf("pre.formula", text));
    html.section("Contracts", &result.contracts, |html, contract| {
        html.leaf("p", placed(contract.file.as_deref(), contract.line, &contract.procedure));
        html.leaf("pre.formula", &contract.text);
        learning::steps(html, &contract.features, &contract.history, contract.matrix.as_ref());
    });
    html.section("Triples", &result.obligations, triple);
    let learned: Vec<_> = result.invariants.iter().filter(|it| learning::has_detail(it)).collect();
    html.section("How the invariants were learned", &learned, |html, it| learning::show(html, it));
    html.section("The graphs of loops and callees", &result.call_points, learning::call_point);
    html.section("Warnings", &result.warnings, |html, text| html.leaf("p.warning", text));
    html.section("Assumptions", &result.assumptions, |html, text| html.leaf("p.faint", text));
    html.section("Timings", &result.timings, |html, timing| {
        html.leaf("p", format!("{}: {:.3} ms", timing.stage, timing.seconds * 1000.0));
    });
}

pub fn badge(html: &mut Markup, verdict: Verdict) {
    let tag = match verdict {
        Verdict::Verified => "span.badge.good",
        Verdict::Bug => "span.badge.bad",
        Verdict::Vacuous | Verdict::Unknown => "span.badge.doubtful",
    };
    html.leaf(tag, verdict);
}

fn triple(html: &mut Markup, triple: &Obligation) {
    html.nest("div.triple", |html| {
        html.nest("p", |html| {
            html.text(placed(None, triple.line, ""));
            if triple.proved { html.leaf("b.good", "proved") } else { html.leaf("b.doubtful", "not proved") }
        });
        html.leaf("pre.formula", format!("{{ {} }}", triple.pre));
        html.leaf("pre", &triple.statement);
        html.leaf("pre.formula", format!("{{ {} }}", triple.post));
        triple.frame.iter().for_each(|frame| html.leaf("pre.faint", format!("frame: {frame}")));
    });
}

fn input(html: &mut Markup, example: &Counterexample) {
    heap::draw(html, "The input", &example.args, &example.heap);
    if !example.ghosts.is_empty() {
        labelled(html, "In the precondition", &listed(&example.ghosts));
    }
    if !example.choices.is_empty() {
        labelled(html, "Results of methods without a body", &example.short_choices());
    }
    if example.stack.len() > 1 {
        labelled(html, "Calls, innermost first", &example.stack_lines().join("\n"));
    }
}

fn explanation(html: &mut Markup, reason: &Reason) {
    reason.known.iter().for_each(|known| labelled(html, "Known", known));
    reason.missing.iter().for_each(|missing| labelled(html, "Missing", missing));
    if let Some(pair) = &reason.inseparable {
        html.leaf("p", "No feature tells these two states apart.");
        heap::draw(html, "This state passes", &pair.passing.variables, &pair.passing.heap);
        heap::draw(html, "This state fails", &pair.failing.variables, &pair.failing.heap);
    }
    reason.advice.iter().for_each(|advice| html.leaf("p", advice));
}

fn labelled(html: &mut Markup, label: &str, text: &str) {
    html.leaf("p.faint", label);
    html.leaf("pre", text);
}
