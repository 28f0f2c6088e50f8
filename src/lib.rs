//! A verifier for heap-manipulating programs that learns the specifications of callees and loops.

mod analysis;
mod arith;
mod backend;
mod features;
mod front;
mod ir;
mod learn;
mod prove;
mod report;
mod run;
mod system;
