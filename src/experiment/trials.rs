//! Analyses each program under each configuration and seed, and keeps of each result what the tables need.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::plan::{Plan, Rows};
use super::table::Tables;
use super::tabulate::Tabulator;
use super::trial::{Entry, Trial};
use crate::analysis::calling_statements;
use crate::analysis::{self, Options};
use crate::front::Diagnostic;
use crate::ir::{ProcId, Program};
use crate::report::{EntryResult, Problem, Verdict};

/// The stage of an analysis in which invariants are learned.
const LEARNING: &str = "invariants";

/// A plan with its programs.
pub struct Study<'a> {
    plan: &'a Plan,
    files: Vec<File>,
    entries: Vec<Entry>,
}

struct File {
    name: String,
    program: Program,
    /// Its entries, each with its index among those of the study.
    entries: Vec<(ProcId, usize)>,
}

impl<'a> Study<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Study { plan, files: Vec::new(), entries: Vec::new() }
    }

    /// Adds a program to the suite with this index.
    pub fn add(&mut self, suite: usize, program: Program) {
        let mut own: Vec<ProcId> = program.procedures.indices().collect();
        own.retain(|&proc| program.procedures[proc].is_entry() && program.procedures[proc].span.file == 0);
        own.sort_by_key(|&proc| program.procedures[proc].span);
        let stem = program.files[0].path.file_stem().unwrap_or_default().to_string_lossy();
        let file = unique(&stem, self.files.iter().map(|file| &file.name));
        let entries = own.into_iter().zip(self.entries.len()..).collect::<Vec<_>>();
        for &(proc, _) in &entries {
            let procedure = &program.procedures[proc];
            let owner = procedure.class.map_or(&*stem, |class| &program.classes[class].name);
            let name =
                unique(&format!("{owner}.{}", procedure.name), self.entries.iter().map(|entry| &entry.name));
            let calls = calling_statements(&program, proc).len();
            let row = match self.plan.suites[suite].rows {
                Rows::Entries => name.clone(),
                Rows::Files => file.clone(),
                Rows::Calls => format!("{file}, {calls} call{}", if calls == 1 { "" } else { "s" }),
            };
            self.entries.push(Entry { suite, name, row, points: calls.saturating_sub(1) });
        }
        self.files.push(File { name: file, program, entries });
    }

    /// Fails if a suite has no entry, or a configuration selects none.
    pub fn check(&self, path: &Path) -> Result<(), Diagnostic> {
        let fail = |message: String| Err(Diagnostic::of_file(path, message));
        for (index, suite) in self.plan.suites.iter().enumerate() {
            if self.entries.iter().all(|entry| entry.suite != index) {
                return fail(format!("the suite `{}` has no method with a contract", suite.name));
            }
        }
        for configuration in &self.plan.configurations {
            if self.files.iter().all(|file| file.selected(&configuration.options).next().is_none()) {
                return fail(format!(
                    "the `method` of the configuration `{}` names no entry",
                    configuration.name
                ));
            }
        }
        Ok(())
    }

    /// How many times [`Study::run`] calls `advance`.
    pub fn runs(&self) -> usize {
        self.files.len() * self.plan.configurations.iter().map(|known| known.seeds.len()).sum::<usize>()
    }

    /// The results, which do not depend on the number of threads, and the times.
    pub fn run(&self, advance: impl Fn() + Sync) -> (Tables, Tables) {
        let configurations = self.plan.configurations.iter().enumerate();
        let settings =
            configurations.flat_map(|(index, known)| known.seeds.iter().map(move |&seed| (index, seed)));
        let runs: Vec<_> =
            settings.flat_map(|setting| self.files.iter().map(move |file| (setting, file))).collect();
        let run = |((configuration, seed), file)| {
            let trials = self.trials(file, configuration, seed);
            advance();
            trials
        };
        let trials: Vec<Trial> = runs.into_par_iter().with_max_len(1).flat_map_iter(run).collect();
        let tabulator = Tabulator::new(self.plan, &self.entries, &trials);
        let results = Tables { warnings: self.warnings(&trials), ..tabulator.results() };
        (results, tabulator.times())
    }

    /// What reading the programs warned of, each once.
    pub fn source_warnings(&self) -> Vec<Problem> {
        let all = self.files.iter().flat_map(|file| Problem::warnings_of(&file.program));
        all.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// All that `verify` would warn of, once, however many suites, configurations and seeds lead to it.
    fn warnings(&self, trials: &[Trial]) -> Vec<Problem> {
        let mut warnings = self.source_warnings();
        let mut seen = BTreeSet::new();
        for warning in trials.iter().flat_map(|trial| &trial.warnings) {
            // A warning may end in a state that shows its point, and each seed finds another.
            let point = warning.message.split(": for (").next().unwrap_or_default();
            if seen.insert(Problem { message: point.into(), ..warning.clone() }) {
                warnings.push(warning.clone());
            }
        }
        warnings
    }

    /// A warning is placed at its entry, unless it starts with a place in a rule file.
    fn placed(&self, result: &EntryResult, warning: &str) -> Problem {
        let mut inputs = self.plan.inputs.iter();
        if inputs.any(|path| warning.starts_with(&format!("{}:", path.display()))) {
            return Problem { message: warning.into(), ..Problem::default() };
        }
        Problem { file: result.file.clone(), line: result.line, column: 0, message: warning.into() }
    }

    fn trials(&self, file: &File, configuration: usize, seed: u64) -> Vec<Trial> {
        let options =
            Options { seed, timings: true, ..self.plan.configurations[configuration].options.clone() };
        let mut results = analysis::verify(&file.program, &options).results.into_iter();
        let trial = |(proc, entry): (ProcId, usize)| {
            // There are also results for the entries that the selected ones rely on.
            let procedure = &file.program.procedures[proc];
            let result = results
                .find(|result| result.line == procedure.span.line && result.method == procedure.name)?;
            Some(self.trial(entry, configuration, seed, result))
        };
        file.selected(&options).filter_map(trial).collect()
    }

    fn trial(&self, entry: usize, configuration: usize, seed: u64, result: EntryResult) -> Trial {
        let is_verified = result.verdict == Verdict::Verified;
        let proved = result.invariants.iter().filter(|invariant| invariant.proved && is_verified);
        let families: Vec<_> = proved.map(|invariant| invariant.families.clone()).collect();
        let texts: Vec<&str> = result.invariants.iter().map(|invariant| &invariant.text[..]).collect();
        let learning = result.timings.iter().filter(|timing| timing.stage == LEARNING);
        Trial {
            entry,
            configuration,
            seed,
            verdict: result.verdict,
            is_split: is_verified && families.len() >= self.entries[entry].points.max(texts.len()),
            families,
            invariants: FxBuildHasher.hash_one(texts),
            seconds: result.timings.iter().map(|timing| timing.seconds).sum(),
            learning_seconds: learning.map(|timing| timing.seconds).sum(),
            warnings: result.warnings.iter().map(|warning| self.placed(&result, warning)).collect(),
        }
    }
}

impl File {
    fn selected(&self, options: &Options) -> impl Iterator<Item = (ProcId, usize)> {
        self.entries
            .iter()
            .copied()
            .filter(|&(proc, _)| options.selects(&self.program, &self.program.procedures[proc]))
    }
}

/// The name, with a number if it is taken.
fn unique<'a>(name: &str, taken: impl Iterator<Item = &'a String>) -> String {
    let taken: BTreeSet<&String> = taken.filter(|other| other.starts_with(name)).collect();
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    [name.into()].into_iter().chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
}
