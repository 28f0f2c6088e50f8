//! The integration tests, as one target so that they are linked once.

mod cli;
mod features;
mod hip;
