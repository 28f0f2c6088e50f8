//! Whole commands against their targets: `cargo bench --bench commands`.
//!
//! The comparisons with HIP need `hip` on the path, and two of them also a copy of its sources in the folder
//! that `HIP_SOURCES` names.

#[cfg(unix)]
mod costly;
mod inputs;
mod measure;

use std::path::{Path, PathBuf};
use std::process::Command;

use measure::{Sample, side_by_side};
use serde_json::Value;

const SUITE: &str = "tests/programs/paper";

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    println!("| Work | Measured | Target |\n|---|---|---|");
    suite();
    contents();
    strict();
    growth(scratch.path());
    graphs(scratch.path());
    #[cfg(unix)]
    limits(scratch.path());
    against_hip(scratch.path());
}

fn heaplore(line: &str, paths: &[PathBuf]) -> Vec<Command> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_heaplore"));
    command.args(line.split(' ')).args(paths);
    vec![command]
}

fn results(sample: &Sample) -> Vec<Value> {
    serde_json::from_str::<Value>(&sample.output).unwrap()["results"].as_array().unwrap().clone()
}

fn verified(sample: &Sample) -> String {
    let results = results(sample);
    let count = results.iter().filter(|result| result["verdict"] == "verified").count();
    format!("{count} of {} verified", results.len())
}

/// The time of an entry, from `--timings`.
fn seconds(result: &Value) -> f64 {
    result["timings"].as_array().unwrap().iter().map(|stage| stage["seconds"].as_f64().unwrap()).sum()
}

fn suite() {
    let run = |flags: &str| heaplore(&format!("verify --format json {flags}"), &[SUITE.into()]);
    let [one, two, timed] = side_by_side(3, [run("--jobs 1"), run("--jobs 2"), run("--jobs 2 --timings")]);
    let slowest = results(&timed).iter().map(seconds).fold(0.0, f64::max);
    println!(
        "| All of `{SUITE}` | {two}, {:.0} MB, slowest entry {slowest:.2} s, {} | 30 s, 500 MB, 10 s |",
        two.megabytes,
        verified(&two)
    );
    let bytes = if one.output == two.output { "the same bytes" } else { "OTHER BYTES" };
    println!(
        "| `--jobs 2` against `--jobs 1` | {two} against {one}: {:.2} times faster, {bytes} | 1.6 times |",
        one.seconds / two.seconds
    );
}

fn contents() {
    let paths =
        ["Lists", "Sorting", "Trees"].map(|name| format!("tests/programs/contents/{name}.java").into());
    let [sample] = side_by_side(3, [heaplore("verify --format json --jobs 2 --timings", &paths)]);
    let mut times: Vec<f64> = results(&sample).iter().map(seconds).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "| The right entries of `tests/programs/contents` | median {:.3} s, slowest {:.2} s, {:.0} MB, {} \
         | 0.2 s, 5 s, 500 MB |",
        times[times.len() / 2],
        times[times.len() - 1],
        sample.megabytes,
        verified(&sample)
    );
}

fn strict() {
    let paths = [SUITE.into(), "tests/programs/idioms".into()];
    let run = |flags: &str| heaplore(&format!("verify --format json --jobs 2{flags}"), &paths);
    let [usual, strict] = side_by_side(5, [run(""), run(" --strict")]);
    println!(
        "| `--strict` on the tasks and idioms | {strict} against {usual}: {:.2} times, {} | at most 2 times |",
        strict.seconds / usual.seconds,
        verified(&strict)
    );
}

fn growth(scratch: &Path) {
    for (what, sizes, limit) in
        [("entries", [(10, 2), (100, 2)], 12), ("calls in an entry", [(1, 4), (1, 40)], 30)]
    {
        let run =
            |(entries, calls)| heaplore("verify --format json", &[inputs::calls(scratch, entries, calls)]);
        let [small, large] = side_by_side(5, sizes.map(run));
        println!(
            "| Ten times the {what} | {large} against {small}: {:.1} times, {} | at most {limit} times |",
            large.seconds / small.seconds,
            verified(&large)
        );
    }
}

fn graphs(scratch: &Path) {
    for relation in ["reaches", "separate", "reach"] {
        let out = |cells: usize| scratch.join(format!("{relation}{cells}"));
        let run = |cells| {
            let paths = [inputs::facts(scratch, cells), "--out".into(), out(cells)];
            heaplore(&format!("features --relation {relation} --facts"), &paths)
        };
        let [small, large] = side_by_side(5, [100, 1000].map(run));
        let [few, many] = [100, 1000].map(|cells| {
            std::fs::read_to_string(out(cells).join(format!("{relation}.csv"))).unwrap().lines().count()
        });
        println!(
            "| `{relation}` on 1,000 cells against 100 | {many} rows, {large}, {:.0} MB against {few} rows, \
             {small}, {:.0} MB | in step with the table |",
            large.megabytes, small.megabytes
        );
    }
}

/// Each costly input with a second of time, under a cap of 2 GB.
#[cfg(unix)]
fn limits(scratch: &Path) {
    for costly::Costly { name, command, file, text } in costly::all() {
        std::fs::write(scratch.join(file), text).unwrap();
        let mut capped = Command::new("sh");
        capped.current_dir(scratch).args(["-c", "ulimit -v 2000000 && exec \"$@\" 2>&1", "sh"]);
        capped.arg(env!("CARGO_BIN_EXE_heaplore")).args(command.split(' ')).args([file, "--timeout", "1"]);
        let [sample] = side_by_side(3, [vec![capped]]);
        let endings = ["time limit", "memory limit", "not exported", "limit on proof steps", "verified"];
        let ending =
            endings.into_iter().find(|ending| sample.output.contains(ending)).unwrap_or("NO VERDICT");
        let command = command.split(' ').next().unwrap();
        println!(
            "| {name}, `{command} --timeout 1` | {sample}, {:.0} MB, {ending} | 2 s |",
            sample.megabytes
        );
    }
}

fn against_hip(scratch: &Path) {
    let hip = |paths: &[PathBuf]| -> Vec<Command> {
        let run = |path: &PathBuf| {
            let mut command = Command::new("hip");
            command.arg(std::path::absolute(path).unwrap()).current_dir(scratch);
            command
        };
        paths.iter().map(run).collect()
    };
    let figure = || hip(&["benches/figure1.ss".into()]);
    if figure()[0].output().is_err() {
        return eprintln!("There is no `hip` on the path, so nothing is compared with it.");
    }
    let compare = |work: &str, own: &Sample, hip: &Sample, target: u32| {
        println!(
            "| {work} | {own}, {}, against {hip}, {} successes: {:.1} times faster | {target} times |",
            verified(own),
            hip.output.matches(" SUCCESS").count(),
            hip.seconds / own.seconds
        );
    };
    let [own, other] =
        side_by_side(9, [heaplore("verify --format json examples/Figure1.java", &[]), figure()]);
    compare("`verify` Figure 1, against HIP with written contracts", &own, &other, 5);

    let Some(sources) = std::env::var_os("HIP_SOURCES") else {
        return eprintln!("HIP_SOURCES is not set, so HIP's own files are left out.");
    };
    let core = inputs::core_files(Path::new(&sources));
    let [check, verify] =
        ["check", "verify --ignore-contracts"].map(|line| heaplore(&format!("{line} --format json"), &core));
    let [check, verify, other] = side_by_side(3, [check, verify, hip(&core)]);
    compare("`check` on the 25 core HIP files, against HIP", &check, &other, 20);
    compare("`verify --ignore-contracts` on them, against the same", &verify, &other, 2);
}
