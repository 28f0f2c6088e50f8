//! The settings of an analysis.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use crate::backend::{Target, Tool};
use crate::ir::{Procedure, Program};
use crate::learn::point::Settings;
use crate::rules::{RelationId, RuleSet};
use crate::run::RunOptions;
use crate::system::limits::Limits;
use crate::system::memory::MEGABYTE;

/// What becomes of the tasks for another verifier.
#[derive(Clone, Debug)]
pub enum External {
    /// They are kept in the analysis.
    Export(Target),
    /// They are checked.
    Run(Tool),
}

/// How entries are analysed. Start from the default, which is what `heaplore verify` uses, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Only the entries of this name, bare or as `Class.method`.
    pub method: Option<String>,
    /// The seed of every random choice.
    pub seed: u64,
    /// The number of initial tests, or `None` to let the analysis choose.
    pub tests: Option<usize>,
    /// The most field reads in a variable that features speak of: 1 allows `x.next`.
    pub depth: usize,
    /// The rules that features come from.
    pub rules: RuleSet,
    /// The time allowed for each entry.
    pub timeout: Duration,
    /// The bytes of memory allowed for each entry. It holds only with the [`CountingAllocator`](crate::CountingAllocator).
    pub memory: usize,
    /// Whether invariants are refined by mutating memory graphs.
    pub mutation: bool,
    /// Whether an entry's contract is only its goal, so that every call gets a learned specification.
    pub ignore_contracts: bool,
    /// Whether anything is learned. If not, the proof uses written specifications alone.
    pub learn: bool,
    /// Whether callees get inductive contracts. If not, each triple has to be its own induction hypothesis.
    pub learn_contracts: bool,
    /// Whether a failing run is reported. If not, the prover is tried even on entries that are known to fail.
    pub find_bugs: bool,
    /// Whether `int` and `long` wrap as on a JVM, and every run has to end.
    pub strict: bool,
    /// Whether results carry the time of each stage.
    pub timings: bool,
    /// Whether invariants and contracts carry their history and their matrix.
    pub detail: bool,
    /// Whether what was learned is kept for annotated copies of the sources.
    pub(crate) annotate: bool,
    /// Whether each bug gets a Java program that reproduces it.
    pub(crate) reproduce: bool,
    /// If set, no stage of a proof takes more steps, no invariant is learned, and only the likeliest
    /// contracts are tried.
    pub(crate) step_ceiling: Option<u64>,
    /// Whether the contracts of loops and callees leave out the elements of arrays and lists.
    pub(crate) sizes_only: bool,
    /// How many times its usual work `infer` may spend on a method.
    pub(crate) effort: u32,
    /// The limits of a larger task that this analysis is part of. They take the place of its own.
    pub(crate) within: Option<Limits>,
    /// The relations that a survey wants of each loop and callee, in the place of those that a report shows.
    pub(crate) surveyed: Option<Vec<RelationId>>,
    /// Another verifier that gets the obligations.
    pub(crate) external: Option<External>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            method: None,
            seed: 0,
            tests: None,
            depth: 1,
            rules: RuleSet::default(),
            timeout: Duration::from_secs(60),
            memory: 2000 * MEGABYTE,
            mutation: true,
            ignore_contracts: false,
            learn: true,
            learn_contracts: true,
            find_bugs: true,
            strict: false,
            timings: false,
            detail: false,
            annotate: false,
            reproduce: false,
            step_ceiling: None,
            sizes_only: false,
            effort: 1,
            within: None,
            surveyed: None,
            external: None,
        }
    }
}

impl Options {
    /// The largest values that a command line or an experiment may ask for.
    pub(crate) const MAX_TESTS: usize = 1_000_000;
    pub(crate) const MAX_DEPTH: usize = 8;

    /// The program as it is analysed: with the stock predicates that the rules name, and strict if asked for.
    pub(crate) fn prepare<'p>(&self, program: &'p Program) -> Cow<'p, Program> {
        let mut program = self.rules.with_named_predicates(program);
        if self.strict {
            program.to_mut().strict = true;
        }
        program
    }

    /// The limits of an entry that starts now.
    pub(crate) fn limits(&self) -> Limits {
        self.within.unwrap_or_else(|| Limits::new(self.timeout, self.memory))
    }

    /// Those for reading a file. It gets at least a second, so that a short time limit is no error in the input.
    pub(crate) fn limits_for_reading(&self) -> Limits {
        Limits::new(self.timeout.max(Duration::from_secs(1)), self.memory)
    }

    pub(crate) fn for_points(&self, deadline: Option<Instant>) -> Settings {
        Settings {
            depth: self.depth,
            mutation: self.mutation,
            seed: self.seed,
            detail: self.detail,
            deadline,
        }
    }

    pub(crate) fn for_runs(&self) -> RunOptions {
        RunOptions { ignore_contracts: self.ignore_contracts, ..RunOptions::default() }
    }

    /// Whether [`Options::method`] leaves this procedure in.
    pub(crate) fn selects(&self, program: &Program, procedure: &Procedure) -> bool {
        self.method.as_deref().is_none_or(|wanted| match wanted.rsplit_once('.') {
            Some((class, name)) => {
                name == procedure.name && procedure.class.is_some_and(|id| program.classes[id].name == class)
            }
            None => wanted == procedure.name,
        })
    }
}
