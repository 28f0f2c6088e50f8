//! The cases that a search has taken to be true or false, why, and what it has learned from its conflicts.

use rustc_hash::FxHashMap;

use super::cause::Cause;
use super::number::Int;
use super::references::Member;
use super::simplex::{Col, Side};
use super::theory::Node;

/// A statement or its negation: twice the number of the statement, plus 1 for the negation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Literal(usize);

impl Literal {
    pub fn negated(self) -> Literal {
        Literal(self.0 ^ 1)
    }

    fn statement(self) -> usize {
        self.0 / 2
    }
}

/// What makes two nodes one statement.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    AtMost(Col, Int),
    Same(Member, Member),
    /// A conjunction or disjunction, by its kind and its parts.
    Compound(bool, usize, usize),
}

struct Statement {
    node: Node,
    /// Its position on the trail, while it has a truth value.
    step: Option<usize>,
    /// The number of the last conflict that it took part in.
    activity: usize,
    /// The learned clauses to look at when it gets a value.
    watchers: Vec<usize>,
}

struct Step {
    literal: Literal,
    /// How many suppositions were open.
    level: usize,
    /// What it follows from. Empty for a supposition.
    reason: Cause,
}

/// One of the literals holds, given these facts. The first two are those that are watched.
struct Learned {
    literals: Vec<Literal>,
    facts: Cause,
}

/// What a conflict teaches: a literal that already holds at an earlier level.
pub struct Lesson {
    pub level: usize,
    pub literal: Literal,
    pub reason: Cause,
}

/// The label of a step in a [`Cause`] is its position, after those of the facts.
pub struct Trail {
    facts: usize,
    statements: Vec<Statement>,
    numbers: FxHashMap<Key, usize>,
    steps: Vec<Step>,
    /// How many steps the learned clauses have been told of.
    propagated: usize,
    learned: Vec<Learned>,
    pub conflicts: usize,
}

impl Trail {
    pub fn new(facts: usize) -> Trail {
        let (statements, numbers, steps, learned) = Default::default();
        Trail { facts, statements, numbers, steps, propagated: 0, learned, conflicts: 0 }
    }

    /// The literal that says what a node does.
    pub fn literal(&mut self, node: &Node) -> Literal {
        let (key, is_negation) = match *node {
            Node::Bound(bound) if bound.side == Side::Upper => (Key::AtMost(bound.col, bound.value), false),
            Node::Bound(bound) => (Key::AtMost(bound.col, bound.negated().value), true),
            Node::Same(a, b) => (Key::Same(a.min(b), a.max(b)), false),
            Node::Distinct(a, b) => (Key::Same(a.min(b), a.max(b)), true),
            Node::All(ref parts) => (Key::Compound(true, parts.start, parts.end), false),
            Node::Any(ref cases) => (Key::Compound(false, cases.start, cases.end), false),
        };
        let number = *self.numbers.entry(key).or_insert_with(|| {
            let node = if is_negation { node.negated() } else { None }.unwrap_or_else(|| node.clone());
            self.statements.push(Statement { node, step: None, activity: 0, watchers: Vec::new() });
            self.statements.len() - 1
        });
        Literal(2 * number + usize::from(is_negation))
    }

    /// What the theory can assume of a literal. The negation of a compound is only remembered here.
    pub fn node(&self, literal: Literal) -> Option<Node> {
        let node = &self.statements[literal.statement()].node;
        if literal.0.is_multiple_of(2) { Some(node.clone()) } else { node.negated() }
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        Some(self.steps[self.statements[literal.statement()].step?].literal == literal)
    }

    /// The label of the step that gave a literal its truth value.
    pub fn why(&self, literal: Literal) -> Cause {
        self.statements[literal.statement()].step.map(|step| Cause::of(self.facts + step)).unwrap_or_default()
    }

    pub fn activity(&self, literal: Literal) -> usize {
        self.statements[literal.statement()].activity
    }

    /// Makes a literal true that has no value yet.
    pub fn push(&mut self, literal: Literal, level: usize, reason: Cause) {
        self.statements[literal.statement()].step = Some(self.steps.len());
        self.steps.push(Step { literal, level, reason });
    }

    /// Takes back the steps above a level.
    pub fn retreat(&mut self, level: usize) {
        while let Some(step) = self.steps.pop_if(|step| step.level > level) {
            self.statements[step.literal.statement()].step = None;
        }
        self.propagated = self.propagated.min(self.steps.len());
    }

    /// A literal that is not true, though all others of a learned clause are false, and the cause of that.
    pub fn next_forced(&mut self) -> Option<(Literal, Cause)> {
        while let Some(step) = self.steps.get(self.propagated) {
            let falsified = step.literal.negated();
            let mut at = 0;
            while let Some(&clause) = self.statements[falsified.statement()].watchers.get(at) {
                if let Some(forced) = self.rewatch(clause, falsified, &mut at) {
                    return Some(forced);
                }
            }
            self.propagated += 1;
        }
        None
    }

    /// Lets a clause watch another literal than one that is now false. `at` is its place among the watchers.
    fn rewatch(&mut self, clause: usize, falsified: Literal, at: &mut usize) -> Option<(Literal, Cause)> {
        if self.learned[clause].literals[0] == falsified {
            self.learned[clause].literals.swap(0, 1);
        }
        let literals = &self.learned[clause].literals;
        if literals[1] != falsified || self.truth(literals[0]) == Some(true) {
            *at += 1;
            return None;
        }
        if let Some(other) = (2..literals.len()).find(|&other| self.truth(literals[other]) != Some(false)) {
            self.statements[literals[other].statement()].watchers.push(clause);
            self.statements[falsified.statement()].watchers.swap_remove(*at);
            self.learned[clause].literals.swap(1, other);
            return None;
        }
        let mut cause = self.learned[clause].facts.clone();
        literals[1..].iter().for_each(|&literal| cause.add(&self.why(literal)));
        Some((literals[0], cause))
    }

    /// Traces a conflict back to one step of its last level, and learns that this step cannot go with the rest of
    /// the cause. Fails with the facts to blame if the conflict rests on no supposition.
    pub fn analyse(&mut self, mut cause: Cause) -> Result<Lesson, Cause> {
        self.conflicts += 1;
        let mut literals = Vec::new();
        // The steps of lower levels that stay in the clause, and the highest of those levels.
        let (mut kept, mut level) = (Cause::default(), 0);
        while let Some(label) = cause.last().filter(|&label| label >= self.facts) {
            cause.remove(label);
            let step = &self.steps[label - self.facts];
            self.statements[step.literal.statement()].activity = self.conflicts;
            let next = cause.last().and_then(|label| self.steps.get(label.checked_sub(self.facts)?));
            let is_alone = next.is_none_or(|next| next.level < step.level);
            if step.level == 0 || literals.is_empty() && !is_alone {
                cause.add(&step.reason);
                continue;
            }
            if !literals.is_empty() {
                kept.add(&Cause::of(label));
                level = level.max(step.level);
            }
            literals.push(step.literal.negated());
        }
        let Some(&literal) = literals.first() else { return Err(cause) };
        let reason = cause.with(&kept);
        if let [first, second, ..] = literals[..] {
            for watched in [first, second] {
                self.statements[watched.statement()].watchers.push(self.learned.len());
            }
            self.learned.push(Learned { literals, facts: cause });
        }
        Ok(Lesson { level, literal, reason })
    }
}
