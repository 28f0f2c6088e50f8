//! The ghost variables of a procedure that is entered under none of its written contracts.

use super::consume::{Purpose, Target};
use super::execute::Executor;
use super::path::Path;
use super::state::Lineage;
use crate::ir::Contract;

impl<'a> Executor<'a, '_> {
    /// **Bind ghosts.** A call gives the ghosts their values by a written precondition that holds. Where all of
    /// those are pure and one is proved to hold, there is a path for each, on which its logical variables have any
    /// values that satisfy it. Otherwise the ghosts stay unknown. `path` is at the start of the procedure's body.
    pub fn bind_ghosts(&mut self, path: Path<'a>) -> Vec<Path<'a>> {
        let theory = self.job.theory;
        let written: Vec<&Contract> = theory.program.procedures[path.frame.proc].written().collect();
        let is_pure = |contract: &&Contract| contract.requires.cases.iter().all(|case| case.atoms.is_empty());
        if written.iter().all(|contract| contract.ghosts.is_empty()) || !written.iter().all(is_pure) {
            return vec![path];
        }
        let at_entry = |contract: &'a Contract| path.frame.env.with_logicals(&contract.logicals.raw);
        let targets: Vec<Target> = written
            .iter()
            .flat_map(|contract| Target::cases(&contract.requires, &at_entry(contract)))
            .collect();
        if self.engine.consume(path.state.clone(), &targets, Purpose::Part).is_err() {
            return vec![path];
        }
        let mut paths = Vec::new();
        for contract in written {
            for case in &contract.requires.cases {
                let (mut bound, mut env) = (path.clone(), at_entry(contract));
                theory.produce(&mut bound.state, case, &mut env, &Lineage::default());
                for &(logical, ghost) in &contract.ghosts {
                    bound.frame.env.set(ghost, env.logical(logical, &mut bound.state));
                }
                paths.push(bound);
            }
        }
        paths
    }
}
