//! Exports to HIP and GRASShopper, and the driver that runs them.
//!
//! A job first becomes a [`plan::Plan`]: procedures with contracts and plain bodies, in no particular
//! syntax. What was learned is only a hint in it, since the other verifier checks every procedure, the one
//! that joins the triples included. What has to be faithful is the code and the written contracts.

mod answer;
mod classes;
mod contents;
mod driver;
mod formulas;
mod grasshopper;
mod hip;
mod listing;
mod names;
mod plan;
mod terms;

use std::collections::BTreeSet;
use std::fmt;

pub use answer::{Accepted, Rejection};
pub use driver::Tool;

use self::listing::Listing;
use crate::ir::{ProcId, Span};
use crate::prove::Job;

/// A verifier that heaplore writes tasks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Hip,
    Grasshopper,
}

impl Target {
    /// The usual name of its binary.
    pub fn command(self) -> &'static str {
        match self {
            Target::Hip => "hip",
            Target::Grasshopper => "grasshopper",
        }
    }

    /// The extension of its source files.
    pub fn extension(self) -> &'static str {
        match self {
            Target::Hip => "ss",
            Target::Grasshopper => "spl",
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Target::Hip => "HIP",
            Target::Grasshopper => "GRASShopper",
        })
    }
}

/// Something that the target cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub span: Span,
    /// A noun phrase.
    pub what: String,
}

impl Refusal {
    pub fn message(&self, target: Target) -> String {
        format!("a task for {target} cannot express {}", self.what)
    }
}

type Written<T> = Result<T, Refusal>;

fn refuse<T>(span: Span, what: impl Into<String>) -> Written<T> {
    Err(Refusal { span, what: what.into() })
}

/// The task for one written contract.
#[derive(Clone, Debug)]
pub struct Export {
    listing: Listing,
    /// The written contracts, by procedure and index, that the task declares and does not prove.
    pub relies_on: BTreeSet<(ProcId, usize)>,
    /// What else the task takes for granted.
    pub assumptions: BTreeSet<String>,
    /// The first construct outside the subset. The task claims that no run gets to any.
    pub unsupported: Option<Refusal>,
}

impl Export {
    /// Translates a job, with all the contracts and invariants that were learned for it.
    pub fn new(target: Target, job: &Job) -> Result<Export, Refusal> {
        if let Some(span) = job.theory.program.first_use_of_array(job.entry) {
            return refuse(span, "an array");
        }
        let plan = plan::Plan::new(job)?;
        let listing = match target {
            Target::Hip => hip::write(job, &plan)?,
            Target::Grasshopper => grasshopper::write(job, &plan)?,
        };
        Ok(Export {
            listing,
            relies_on: plan.relies_on,
            assumptions: plan.assumptions,
            unsupported: plan.unsupported,
        })
    }

    pub fn text(&self) -> String {
        self.listing.text()
    }
}
