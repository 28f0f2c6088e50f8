//! The strings and floating-point numbers that a task chooses.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::ir::Domain;
use crate::jdk;

/// A string or a floating-point number. It is shown as Java source, and in JSON it is a string with that source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    domain: Domain,
    raw: i64,
}

impl Literal {
    /// `None` for any other value.
    pub(super) fn new(domain: Domain, raw: i64) -> Option<Literal> {
        jdk::java_literal(domain, raw).map(|_| Literal { domain, raw })
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&jdk::java_literal(self.domain, self.raw).unwrap_or_default())
    }
}

impl Serialize for Literal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
