//! The judge of the point at which a procedure is entered. It runs that procedure.

use rustc_hash::FxHashMap;

use crate::facts::{Graph, Vocabulary};
use crate::ir::{Assertion, Contract, Expr, Formula, LogicalId, ProcId, Program, Span, print};
use crate::learn::point::{Judge, Label};
use crate::rules::RuleSet;
use crate::run::{Failure, Generator, Input, Outcome, Record, Runner, Stop};
use crate::tables::{GraphId, Graphs, Tables};

/// The most fields that a variable of the rules reads here.
const DEPTH: usize = 2;

/// Runs that may use up their steps with no label to show for it, before no more are made.
const ENDLESS_RUNS: usize = 40;

pub struct CallJudge<'p> {
    proc: ProcId,
    /// Has the logical variables of the shape, and promises nothing.
    contract: Contract,
    runner: &'p Runner<'p>,
    graphs: Graphs<'p>,
    /// The logical variables that are roots, after the parameters.
    ghosts: Vec<LogicalId>,
    /// Whether the procedure is all that runs, so that a graph has no cell but those of the precondition.
    is_outermost: bool,
    inputs: FxHashMap<GraphId, Input>,
    generator: Option<(Formula, Generator<'p>)>,
    seed: u64,
    /// How many runs have said nothing since they used up their steps.
    pub endless: usize,
    pub failures: Vec<(Input, Failure)>,
    /// A construct outside the subset that some run reached.
    pub unsupported: Option<(String, Span)>,
}

impl<'p> CallJudge<'p> {
    /// The judge of a method that is tested by itself. `runner` has to run it against `contract`.
    pub fn outermost(
        program: &'p Program,
        rules: &'p RuleSet,
        (proc, contract): (ProcId, &Contract),
        runner: &'p Runner<'p>,
        seed: u64,
    ) -> Self {
        CallJudge {
            is_outermost: true,
            ..CallJudge::new(program, rules, (proc, contract), runner, Vec::new(), seed)
        }
    }

    /// The judge of a procedure that callers enter with more cells than it needs.
    pub(super) fn new(
        program: &'p Program,
        rules: &'p RuleSet,
        (proc, contract): (ProcId, &Contract),
        runner: &'p Runner<'p>,
        ghosts: Vec<LogicalId>,
        seed: u64,
    ) -> Self {
        let procedure = &program.procedures[proc];
        let names = print::variables(procedure);
        let params = procedure.params.iter().map(|&param| (Expr::Var(param), names[param].clone()));
        let logicals = ghosts.iter().map(|&ghost| (Expr::Logical(ghost), contract.logicals[ghost].clone()));
        let vocabulary = Vocabulary::new(program, params.chain(logicals), DEPTH);
        CallJudge {
            proc,
            contract: contract.clone(),
            runner,
            graphs: Graphs::new(program, runner.checker(), rules, vocabulary),
            ghosts,
            is_outermost: false,
            inputs: FxHashMap::default(),
            generator: None,
            seed,
            endless: 0,
            failures: Vec::new(),
            unsupported: None,
        }
    }

    /// Puts an input in the tables.
    pub fn add(&mut self, input: Input) -> GraphId {
        let ghosts = self.ghosts.iter().map(|&ghost| input.logicals.get(ghost).copied().unwrap_or(0));
        let roots = input.args.iter().copied().chain(ghosts).collect();
        let id = self.graphs.add(Graph { heap: input.heap.clone(), roots });
        if self.is_outermost {
            self.inputs.entry(id).or_insert(input);
        }
        id
    }

    /// The input that a graph of an outermost method was run as.
    pub fn input(&self, id: GraphId) -> Option<&Input> {
        self.inputs.get(&id)
    }

    /// The input for a graph, unless no call can start from it.
    fn input_for(&mut self, id: GraphId) -> Option<Input> {
        if let Some(input) = self.inputs.get(&id) {
            return Some(input.clone());
        }
        let Graph { heap, roots: mut args } = self.graphs.graph(id);
        args.truncate(args.len() - self.ghosts.len());
        let input = Input::new(heap, args, self.contract.logicals.iter().map(|_| 0).collect());
        if !self.is_outermost {
            return Some(input);
        }
        if !self.runner.is_well_formed(&input) {
            return None;
        }
        let input = self.runner.admit(&input)?;
        self.inputs.insert(id, input.clone());
        Some(input)
    }

    /// A precondition has to keep runs away from code outside the subset, so to get there is to fail.
    fn outermost_label(&mut self, input: Input, outcome: Outcome) -> Label {
        match outcome {
            Outcome::Passed => return Label::Passes,
            Outcome::Failed(failure) => self.failures.push((input, failure)),
            Outcome::Inconclusive(Stop::Guessed(_)) => {}
            Outcome::Inconclusive(Stop::Unsupported(what, span)) => {
                _ = self.unsupported.get_or_insert((what, span))
            }
            Outcome::Inconclusive(Stop::Bodiless(span)) => {
                self.unsupported.get_or_insert(("a call of a method without a body".into(), span));
            }
            Outcome::Inconclusive(stop) => {
                self.endless += usize::from(matches!(stop, Stop::Steps | Stop::Memory));
                return Label::Silent;
            }
        }
        Label::Fails
    }
}

impl<'p> Judge<'p> for CallJudge<'p> {
    fn tables(&self) -> &Tables<'p> {
        &self.graphs
    }

    fn tables_mut(&mut self) -> &mut Tables<'p> {
        &mut self.graphs
    }

    fn label(&mut self, id: GraphId) -> Label {
        if self.endless >= ENDLESS_RUNS {
            return Label::Silent;
        }
        let Some(input) = self.input_for(id) else { return Label::Silent };
        let outcome = self.runner.run(&input, &Record::default()).outcome;
        if self.is_outermost {
            return self.outermost_label(input, outcome);
        }
        // Only safety is proved of a callee, so a run that never ends is not what its proof lacks.
        match outcome {
            Outcome::Passed => Label::Passes,
            Outcome::Failed(_) => Label::Fails,
            Outcome::Inconclusive(_) => Label::Silent,
        }
    }

    fn build(&mut self, formula: &Assertion, count: usize) -> Vec<GraphId> {
        let known = self.generator.take().filter(|(known, _)| *known == formula.formula);
        let (requires, mut generator) = known.unwrap_or_else(|| {
            let (logicals, requires) = (formula.logicals.clone(), formula.formula.clone());
            let contract = Contract { logicals, requires, ..self.contract.clone() };
            let generator = Generator::new(self.graphs.program, self.proc, &contract, self.seed);
            (contract.requires, generator)
        });
        let ids = generator.inputs(count).into_iter().map(|input| self.add(input)).collect();
        self.generator = Some((requires, generator));
        ids
    }
}
