//! A collection as a row of pieces.
//!
//! Join, reverse, filter and map all distribute over such a row. For a bag its order means nothing, and for a set
//! neither do its repetitions. So `\bag` and `\set` leave a word as it is.

use std::rc::Rc;

use super::Examination;
use crate::arith::{Constraint, Contents, Reference, Term};
use crate::ir::{Element, Expr, Function, Kind, Type};
use crate::prove::applied::Applied;
use crate::prove::terms::Env;

/// A collection with more pieces than this stays one piece, of which less can be proved.
const PIECES: usize = 128;

pub(super) type Word = Vec<Piece>;

/// Some elements, and what is done to each of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub source: Source,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Unit(Term),
    /// A collection that is not taken apart further.
    Base {
        base: Contents,
        reversed: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Keep(Lambda),
    Map(Lambda, Element),
    /// Keeps the elements that are not in this word.
    Outside(Word),
}

/// The body of a form such as `\forall`, with the values that it reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lambda {
    body: Rc<Expr>,
    captured: Vec<Term>,
}

impl Lambda {
    pub fn of(applied: &Applied) -> Option<Lambda> {
        Some(Lambda { body: applied.body.clone()?, captured: applied.operands[1..].to_vec() })
    }

    fn env(&self, element: &Term) -> Env<'static> {
        Env::binding(self.captured.iter().rev().chain([element]).cloned().collect())
    }
}

/// A word that equals some collection wherever the premises hold. They do in the model of the round.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Normal {
    pub word: Word,
    pub premises: Vec<Constraint>,
}

impl Piece {
    pub fn unit(element: Term) -> Piece {
        Piece { source: Source::Unit(element), stages: Vec::new() }
    }

    pub fn whole(base: Contents) -> Piece {
        Piece { source: Source::Base { base, reversed: false }, stages: Vec::new() }
    }

    pub fn base(&self) -> Option<Contents> {
        if let Source::Base { base, .. } = self.source { Some(base) } else { None }
    }

    pub fn is_reversed(&self) -> bool {
        matches!(self.source, Source::Base { reversed: true, .. })
    }

    /// The base, if nothing but its direction is changed.
    pub fn plain(&self) -> Option<Contents> {
        self.base().filter(|_| self.stages.is_empty())
    }

    pub fn is_mapped(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage, Stage::Map(..)))
    }

    pub fn is_filtered(&self) -> bool {
        self.stages.iter().any(|stage| !matches!(stage, Stage::Map(..)))
    }

    pub fn mentions(&self, base: Contents) -> bool {
        let is_inside = |stage: &Stage| matches!(stage, Stage::Outside(word) if mentions(word, base));
        self.base() == Some(base) || self.stages.iter().any(is_inside)
    }
}

pub(super) fn mentions(word: &[Piece], base: Contents) -> bool {
    word.iter().any(|piece| piece.mentions(base))
}

pub(super) fn reversed(mut word: Word) -> Word {
    word.reverse();
    for piece in &mut word {
        if let Source::Base { reversed, .. } = &mut piece.source {
            *reversed = !*reversed;
        }
    }
    word
}

pub(super) fn staged(mut word: Word, stages: &[Stage]) -> Word {
    word.iter_mut().for_each(|piece| piece.stages.extend_from_slice(stages));
    word
}

pub(super) fn add_premises(premises: &mut Vec<Constraint>, more: impl IntoIterator<Item = Constraint>) {
    for premise in more {
        if premise != Constraint::True && !premises.contains(&premise) {
            premises.push(premise);
        }
    }
}

impl Examination<'_> {
    /// The word of a collection, with the equations of this round put in.
    pub(super) fn normal(&self, contents: Contents) -> Normal {
        let mut premises = Vec::new();
        Normal { word: self.resolve(self.spelt(contents), &mut premises), premises }
    }

    /// The word that the definition of a collection gives.
    pub(super) fn spelt(&self, contents: Contents) -> Word {
        if contents.name == Reference::Null {
            return Vec::new();
        }
        let registry = self.state.registry.as_ref();
        let definition = registry.zip(contents.name.as_var()).and_then(|(all, name)| all.definition(name));
        let word = definition.and_then(|applied| self.spelt_application(applied));
        word.filter(|word| word.len() <= PIECES).unwrap_or_else(|| vec![Piece::whole(contents)])
    }

    fn spelt_application(&self, applied: &Applied) -> Option<Word> {
        let operand = |index: usize| self.spelt(applied.collection(index));
        Some(match applied.function {
            Function::Literal => applied.operands.iter().cloned().map(Piece::unit).collect(),
            Function::Join => [operand(0), operand(1)].concat(),
            Function::Reverse => reversed(operand(0)),
            Function::ToBag | Function::ToSet => operand(0),
            Function::Filter => staged(operand(0), &[Stage::Keep(Lambda::of(applied)?)]),
            Function::Map(to) => staged(operand(0), &[Stage::Map(Lambda::of(applied)?, to)]),
            Function::Without if applied.of.kind == Kind::Set => {
                staged(operand(0), &[Stage::Outside(operand(1))])
            }
            _ => return None,
        })
    }

    /// Replaces each base that has been solved for, and adds the premises of those solutions.
    pub(super) fn resolve(&self, word: Word, premises: &mut Vec<Constraint>) -> Word {
        let mut resolved = Word::new();
        for mut piece in word {
            crate::system::limits::poll();
            for stage in &mut piece.stages {
                if let Stage::Outside(others) = stage {
                    *others = self.resolve(std::mem::take(others), premises);
                }
            }
            match piece.base().and_then(|base| self.solved.get(&base)) {
                Some(solution) => {
                    add_premises(premises, solution.premises.iter().cloned());
                    let inner = self.resolve(solution.word.clone(), premises);
                    let inner = if piece.is_reversed() { reversed(inner) } else { inner };
                    resolved.extend(staged(inner, &piece.stages));
                }
                None => resolved.push(piece),
            }
        }
        resolved
    }

    /// Whether an element gets through the stages, and what it is then.
    pub(super) fn through(&mut self, stages: &[Stage], element: &Term) -> (Constraint, Term) {
        let (mut passes, mut element) = (Vec::new(), element.clone());
        for stage in stages {
            match stage {
                Stage::Keep(test) => passes.push(self.test(test, &element)),
                Stage::Map(change, to) => element = self.image(change, &element, to.ty()),
                Stage::Outside(others) => passes.push(self.contains(others, &element).negated()),
            }
        }
        (Constraint::all(passes), element)
    }

    pub(super) fn test(&mut self, lambda: &Lambda, element: &Term) -> Constraint {
        lambda.env(element).truth(&lambda.body, &mut self.state)
    }

    fn image(&mut self, lambda: &Lambda, element: &Term, ty: Type) -> Term {
        lambda.env(element).term(&lambda.body, ty, &mut self.state)
    }
}
