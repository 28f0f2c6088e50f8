//! The renderers, on a made-up report that uses every part.

use serde_json::{Value as Json, json};

use super::*;

const SOURCE: &str = "class Lists {
    //@ requires m <= n;
    void main(int m, int n) {
        Node x = create(m);
        sum(x, create(n));
    }

    //@ requires dll(x, _);
    int last(Node x) {
        return x.next.next.data;
    }
}
";

fn bind(name: &str, value: Value) -> Binding {
    Binding { name: name.into(), value }
}

fn state(length: i64) -> State {
    let link = |cell| if (1..=length).contains(&cell) { Value::Ref { cell } } else { Value::Null };
    let cell = |id| Cell {
        id,
        class: "Node".into(),
        fields: vec![bind("data", Value::Int(-id)), bind("next", link(id + 1)), bind("prev", link(id - 1))],
        note: (id == 3).then(|| "not owned".into()),
    };
    State {
        variables: vec![bind("x", link(1)), bind("b", Value::Bool(true))],
        heap: (1..=length).map(cell).collect(),
    }
}

fn invariant(word: &str) -> Invariant {
    let mutant = Mutant { change: format!("x.next = {word}"), passed: false, state: state(2) };
    let rows =
        [("01N", true), ("100", false)].map(|(values, passed)| MatrixRow { values: values.into(), passed });
    Invariant {
        line: 4,
        after: true,
        text: format!("{word}(x, ?a) && a <= n"),
        proved: true,
        features: vec![format!("{word}(x)")],
        families: Vec::new(),
        history: vec![
            Round { text: "true".into(), mutant: None },
            Round { text: format!("{word}(x, _)"), mutant: Some(mutant) },
        ],
        matrix: Some(Matrix {
            features: vec!["x == null".into(), format!("{word}(x)"), "len(x) <= n".into()],
            rows: rows.into(),
        }),
    }
}

fn verified(entry: EntryResult, word: &str) -> EntryResult {
    let (pre, post) = ("m <= n".into(), format!("{word}(x, _)"));
    let statement = "Node x = create(m);".into();
    let text = format!("requires true;\nensures {word}(\\result, max(n, 0));");
    EntryResult {
        method: "main".into(),
        line: 3,
        verdict: Verdict::Verified,
        invariants: vec![invariant(word)],
        contracts: vec![Contract {
            procedure: "create".into(),
            file: Some("Make.java".into()),
            line: 7,
            text,
            ..Contract::default()
        }],
        predicates: vec![format!("pred segment(Node x) = {word}(x, _);")],
        lemmas: vec![format!("lemma {word}(x, ?n) ==> n >= 0;")],
        obligations: vec![Obligation {
            line: 4,
            pre,
            statement,
            post,
            frame: Some(word.into()),
            proved: true,
        }],
        assumptions: vec![format!("{word} has no body")],
        ..entry
    }
}

fn bug(entry: EntryResult, word: &str, length: i64) -> EntryResult {
    let call = |method: &str, line| Call { method: method.into(), file: None, line };
    let State { variables: args, heap } = state(length);
    let example = Counterexample {
        args,
        ghosts: vec![bind(word, Value::Int(2))],
        choices: Vec::new(),
        heap,
        failure: format!("reads a cell outside {word}"),
        file: None,
        line: 10,
        stack: vec![call(word, 10), call(word, 10), call("last", 9)],
    };
    EntryResult { verdict: Verdict::Bug, counterexample: Some(example), warnings: vec![word.into()], ..entry }
}

fn unknown(entry: EntryResult, word: &str) -> EntryResult {
    let reason = Reason {
        file: None,
        line: 10,
        obligation: "x.next may be null".into(),
        known: Some(format!("{word}(x, _)")),
        missing: Some("x.next != null".into()),
        advice: Some(format!("add a rule for {word}")),
        inseparable: Some(Inseparable { passing: state(1), failing: state(0) }),
    };
    let guess = Invariant { line: 10, text: "x != null".into(), ..Invariant::default() };
    let timings = vec![Timing { stage: "prove".into(), seconds: 0.0015 }];
    EntryResult { reason: Some(reason), invariants: vec![guess], timings, ..entry }
}

/// `word` stands wherever a user's text can, and `length` is the size of the counterexample.
fn report(word: &str, length: i64) -> Report {
    let file = format!("my src/{word}.java");
    let class = Some("Lists".into());
    let entry =
        EntryResult { file: file.clone(), method: "last".into(), class, line: 9, ..EntryResult::default() };
    let results = vec![verified(entry.clone(), word), bug(entry.clone(), word, length), unknown(entry, word)];
    let errors = vec![Problem { file: "Bad.java".into(), line: 2, column: 5, message: format!("no {word}") }];
    let mut report = Report { results, errors, ..Report::default() };
    report.add_source(file, &SOURCE.replace("dll", word));
    report
}

#[test]
fn text_shows_every_part() {
    insta::assert_snapshot!(anstream::adapter::strip_str(&report("sll", 3).text()).to_string());
}

#[test]
fn json_has_the_documented_keys() {
    let document: Json = serde_json::from_str(&report("sll", 3).json()).unwrap();
    assert_eq!(document["format"], 1);
    assert_eq!(document["results"][0]["verdict"], "verified");
    assert_eq!(document["results"][0].get("counterexample"), None);
    let example = &document["results"][1]["counterexample"];
    assert_eq!(example["args"], json!([{"name": "x", "value": {"cell": 1}}, {"name": "b", "value": true}]));
    assert_eq!(example["heap"][0]["fields"][2], json!({"name": "prev", "value": null}));
    assert_eq!(
        document["errors"],
        json!([{"file": "Bad.java", "line": 2, "column": 5, "message": "no sll"}])
    );
}

#[test]
fn sarif_has_a_finding_for_each_entry_that_is_not_verified() {
    let document: Json = serde_json::from_str(&report("sll", 1).sarif()).unwrap();
    let run = &document["runs"][0];
    let findings = run["results"].as_array().unwrap();
    assert_eq!(findings.iter().map(|finding| &finding["ruleId"]).collect::<Vec<_>>(), ["bug", "unknown"]);
    let region = json!({"startLine": 10, "startColumn": 9, "endLine": 10, "endColumn": 33});
    let expected = json!({"artifactLocation": {"uri": "my%20src/sll.java"}, "region": region});
    assert_eq!(findings[0]["locations"][0]["physicalLocation"], expected);
    assert!(
        findings[0]["message"]["text"]
            .as_str()
            .unwrap()
            .ends_with("Node{{data: -1, next: null, prev: null}}")
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn users_text_stays_text() {
    let (plain, marked) = (report("sll", 3), report("<i>\"&\u{1b}[2J", 3));
    assert_eq!(
        marked.html().replace("&lt;i&gt;&quot;&amp;\u{fffd}[2J", "sll").matches('<').count(),
        plain.html().matches('<').count()
    );
    assert!(!marked.html().contains("<i>") && !marked.html().contains("\"&\u{fffd}"));
    assert!(!marked.text().contains("\u{1b}[2J"));
}

#[test]
fn html_puts_an_invariant_between_its_lines_and_draws_every_pointer() {
    let html = report("sll", 3).html();
    let position = |text| html.find(text).unwrap_or_else(|| panic!("{text} is missing"));
    let invariant = position("//@ assert sll(x, ?a) &amp;&amp; a &lt;= n;");
    assert!(position("Node x = create(m);") < invariant && invariant < position("sum(x, create(n));"));
    let input = &html[position("The input")..];
    assert_eq!(input[..input.find("</svg>").unwrap()].matches("<path").count(), 5);
    assert!(!html.contains("<script") && !html.contains("://"));
}

#[test]
fn a_large_heap_is_cut_short_and_says_so() {
    let report = report("sll", 5000);
    assert!(report.html().contains("48 of 5000 cells") && report.html().len() < 100_000);
    assert!(report.text().contains("5000 cells in all") && report.text().lines().count() < 150);
    assert!(report.sarif().contains("5000 cells in all") && report.sarif().len() < 20_000);
}

#[test]
fn cells_that_continue_a_pattern_share_a_line() {
    let list = |key: fn(i64) -> i64| -> Vec<Cell> {
        let cell = |id| {
            let next = if id < 100 { Value::Ref { cell: id + 1 } } else { Value::Null };
            let fields = [("key", Value::Int(key(id))), ("next", next)];
            let fields = fields.map(|(name, value)| Binding { name: name.into(), value }).into();
            Cell { id, class: "N".into(), fields, note: None }
        };
        (1..=100).map(cell).collect()
    };
    let expected = [
        "#1 |-> N{key: 0, next: #2}",
        "#2..#49 |-> N{key: 0, next: #3..#50}",
        "#50..#99 |-> N{key: 100..198, next: #51..#100}",
        "#100 |-> N{key: 200, next: null}",
        "100 cells in all, and `..` goes in equal steps; --format json lists them",
    ];
    assert_eq!(long::lines(&list(|id| if id < 50 { 0 } else { 2 * id })), expected);

    let irregular = long::lines(&list(|id| id * id));
    assert_eq!(irregular[31], "... 61 more cells");
    assert_eq!(
        irregular[39..],
        ["#100 |-> N{key: 10000, next: null}", "100 cells in all; --format json lists them"]
    );
}
