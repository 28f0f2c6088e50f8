//! Splits the points of a hull by guards, and gathers the facts under each.

use super::hull::{Hull, Level, Point};
use super::region::Region;
use crate::ir::Expr;

/// Guards of two tests are left out above this many tests.
const PAIRED_TESTS: usize = 8;

impl Hull {
    /// The facts, simplest first. Many follow from earlier ones.
    pub fn facts(&self) -> Vec<Expr> {
        if self.points.is_empty() {
            return vec![Expr::Bool(false)];
        }
        let tests: Vec<usize> = (0..self.dimensions.len()).filter(|&at| self.dimensions[at].guards).collect();
        let literals = |tests: &[usize]| {
            tests.iter().flat_map(|&test| [(test, true), (test, false)]).collect::<Vec<_>>()
        };
        let mut guards = vec![Vec::new()];
        guards.extend(literals(&tests).into_iter().map(|literal| vec![literal]));
        let is_variable = |&at: &usize| matches!(self.dimensions[at].expr, Expr::Var(_) | Expr::Logical(_));
        let paired: Vec<usize> = tests
            .iter()
            .copied()
            .filter(|at| self.level == Level::Rich || is_variable(at))
            .take(PAIRED_TESTS)
            .collect();
        for a in literals(&paired) {
            guards.extend(literals(&paired).into_iter().filter(|b| a.0 < b.0).map(|b| vec![a, b]));
        }
        guards.into_iter().flat_map(|guard| self.facts_under(guard)).collect()
    }

    fn within(&self, guard: &[(usize, bool)]) -> Vec<&Point> {
        self.points
            .iter()
            .filter(|point| guard.iter().all(|&(test, value)| point[test] == Some(value.into())))
            .collect()
    }

    fn facts_under(&self, guard: Vec<(usize, bool)>) -> Vec<Expr> {
        let points = self.within(&guard);
        let parents: Vec<_> =
            (0..guard.len()).map(|at| self.within(&[&guard[..at], &guard[at + 1..]].concat())).collect();
        if points.is_empty() || parents.iter().any(|parent| parent.len() == points.len()) {
            return Vec::new();
        }
        Region { hull: self, guard, points, parents, facts: Vec::new() }.facts()
    }
}
