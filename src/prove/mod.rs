//! The prover. It alone decides that an entry is correct, and it sees only the IR and arithmetic.
//!
//! A procedure is executed symbolically from its precondition. Formulas are *produced* into a state and
//! *consumed* from it; a call consumes its callee's precondition and produces its postcondition. Each proof
//! rule is a function whose comment starts with the rule's name in bold.

mod applied;
mod budget;
mod call;
mod conjecture;
mod consume;
mod contents;
mod definition;
mod describe;
mod each;
mod engine;
mod entail;
mod execute;
mod facts;
mod failure;
mod finite;
mod ghosts;
mod goal;
mod growth;
mod guess;
mod integers;
mod lemma;
mod lookup;
mod matching;
mod path;
mod produce;
mod proof;
mod rule;
mod sample;
mod site;
mod sizes;
mod solution;
mod splits;
mod start;
mod state;
mod summary;
mod task;
mod termination;
mod terms;
mod theory;
mod witness;

pub use budget::{Budget, Limit};
pub use entail::Decision;
pub use failure::{Failure, Obligation};
pub use guess::{Finding, Guesses, Knowledge, Probe};
pub use proof::{Gap, Proof, Proofs};
pub use sample::Start;
pub use site::{Guess, Site, Support};
pub use sizes::HEAP_BOUND;
pub use solution::Solution;
pub use task::{Job, Task, Usage};
pub use termination::{ContractId, Descent, Gauge};
pub use theory::{Theory, Variance};
