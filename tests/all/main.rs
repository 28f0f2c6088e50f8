//! The integration tests, as one target so that they are linked once.

mod acceptance;
#[cfg(unix)]
mod backends;
mod choices;
mod clauses;
mod cli;
mod constructs;
mod disguise;
mod docs;
mod endless;
mod entail;
mod experiment;
mod facts;
mod families;
mod far;
mod features;
mod hip;
mod infer;
mod java;
mod layers;
mod layouts;
#[cfg(target_os = "linux")]
mod limits;
mod outputs;
mod overflow;
mod released;
mod replay;
mod rewrites;
mod rules;
mod strict;
mod syntax;
mod tasks;
mod typing;
