//! An entailment as the proofs of this folder see it.

use crate::arith::Term;
use crate::ir::Lemma;
use crate::prove::consume::Target;
use crate::prove::state::{Lineage, State};
use crate::prove::terms::Env;
use crate::prove::theory::Theory;

/// A value for some variables of a lemma.
pub(super) type Bindings = Vec<Option<Term>>;

/// An entailment whose premise is a state.
pub(super) struct Sequent<'l> {
    pub lemma: &'l Lemma,
    /// The value of each variable of the premise.
    pub env: Env<'l>,
    pub start: State,
    pub targets: Vec<Target<'l>>,
}

impl<'l> Sequent<'l> {
    pub fn new(theory: &Theory, lemma: &'l Lemma) -> Self {
        let (mut start, mut env) = (State::default(), Env::new(&[], &lemma.logicals.raw));
        theory.produce(&mut start, &lemma.premise, &mut env, &Lineage::default());
        Sequent { lemma, targets: Target::cases(&lemma.conclusion, &env), env, start }
    }
}
