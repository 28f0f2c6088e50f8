//! Mutants of the programs whose contracts speak of contents. One that fails on a generated input may not be proved.
//!
//! `HEAPLORE_MUTANTS` sets the size of the sample, and `HEAPLORE_MUTANT_STEPS` the steps for each stage of a proof.

use std::path::Path;

use rayon::prelude::*;

use super::operators::Change;
use super::{Subject, is_refused, sample, subjects};
use crate::analysis::{Options, verify};
use crate::damage::setting;
use crate::front;
use crate::ir::ProcId;
use crate::report::{EntryResult, Verdict};
use crate::run::Generator;
use crate::system::threads;

const FILES: [&str; 3] = ["Lists.java", "Sorting.java", "Trees.java"];

/// The inputs on which each mutant is run.
const INPUTS: usize = 150;

/// What the prover says of a mutant that fails, with the search for bugs off.
struct Refusal {
    with_learning: EntryResult,
    /// With the contracts that prove the original, if that is proved within the steps.
    with_old_contracts: Option<EntryResult>,
}

impl Subject<'_> {
    /// Generates the inputs, and learns the contracts of the original.
    fn prepare(&self, steps: u64) {
        let contract = &self.program.procedures[self.entry].contracts[0];
        let inputs = Generator::new(self.program, self.entry, contract, 0).inputs(INPUTS);
        assert!(!inputs.is_empty() && !self.fails(self.program, &inputs), "{}", self.name());
        _ = self.inputs.set(inputs);

        let options = Options { annotate: true, step_ceiling: Some(steps), ..self.options() };
        let learned = verify(self.program, &options).learned.into_iter().find(|found| found.0 == self.entry);
        _ = self.learned.set(learned.map(|found| found.1));
    }

    /// Tries to prove a mutant, if it fails on some input.
    fn refusal(&self, (proc, change): &(ProcId, Change), steps: u64) -> Option<Refusal> {
        let mut mutant = self.program.clone();
        mutant.set_body(*proc, change.body.clone());
        if !self.fails(&mutant, self.inputs()) {
            return None;
        }
        let blind = Options { find_bugs: false, step_ceiling: Some(steps), ..self.options() };
        let with_learning = self.result(&mutant, &blind);
        let check = |program| self.result(&program, &Options { learn: false, ..blind });
        Some(Refusal { with_learning, with_old_contracts: self.with_old_contracts(&mutant).map(check) })
    }
}

#[test]
fn mutants_that_break_a_contract_about_contents_are_never_proved() {
    let size = setting("HEAPLORE_MUTANTS").unwrap_or(72);
    let steps = setting("HEAPLORE_MUTANT_STEPS").unwrap_or(3000) as u64;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/contents");
    let programs = FILES.map(|name| front::load(&folder.join(name)).unwrap());
    let subjects = subjects(&programs);
    let sample = sample(&subjects, size);
    let refusals: Vec<Option<Refusal>> = threads::pool(None).unwrap().install(|| {
        subjects.par_iter().for_each(|subject| subject.prepare(steps));
        sample.par_iter().map(|(subject, mutant)| subject.refusal(mutant, steps)).collect()
    });

    let mut proved = Vec::new();
    for ((subject, mutant), refusal) in sample.iter().zip(&refusals) {
        let Some(Refusal { with_learning, with_old_contracts }) = refusal else { continue };
        if with_old_contracts.iter().chain([with_learning]).any(|result| result.verdict == Verdict::Verified)
        {
            proved.push(subject.describe(mutant));
        }
    }
    let failing: Vec<&Refusal> = refusals.iter().flatten().collect();
    let checked: Vec<&EntryResult> = failing.iter().filter_map(|it| it.with_old_contracts.as_ref()).collect();
    let refused = failing.iter().filter(|it| is_refused(&it.with_learning)).count();
    let refused_in_check = checked.iter().filter(|result| is_refused(result)).count();
    let originals = subjects.iter().filter(|subject| matches!(subject.learned.get(), Some(Some(_)))).count();
    println!("{originals} of {} originals are proved in {steps} steps", subjects.len());
    println!("{} mutants, {} fail, {} of those are proved", sample.len(), failing.len(), proved.len());
    println!(
        "An obligation fails for {refused}, and for {refused_in_check} of {} with old contracts",
        checked.len()
    );
    assert!(proved.is_empty(), "wrong, and yet verified:\n{}", proved.join("\n"));

    // A proof that merely runs out of steps shows nothing, so most have to reach the obligation that fails.
    assert!(sample.len() == size && 3 * failing.len() > size);
    assert!(2 * refused_in_check > failing.len());
}
