//! The integration tests, as one target so that they are linked once.

mod acceptance;
mod cli;
mod disguise;
mod features;
mod entail;
mod hip;
