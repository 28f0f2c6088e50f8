//! The operations of Java's library during a run.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Value;
use super::machine::{Machine, Word};
use super::runner::Semantics;
use crate::ir::{Kind, Routine, arranged, words};
use crate::jdk;

/// What a run keeps for them.
#[derive(Default)]
pub struct Library {
    /// The text of each `StringBuilder`, whose value is its position here, counted from 1.
    builders: Vec<Word>,
    /// Whether a result was used that another JVM may give with another last bit.
    pub approximated: bool,
}

impl Machine<'_> {
    /// The result of a routine. It is a guess if an operand is, or if it is not known.
    pub fn call_library(&mut self, routine: Routine, operands: &[Word]) -> Word {
        let unknown = Word { value: 0, guessed: true };
        let builders = &mut self.library.builders;
        let position = |builder: &Word| (builder.value as usize).wrapping_sub(1);
        match (routine, operands) {
            (Routine::Literal(value), _) => Word::sure(value),
            (Routine::NewBuilder, &[text]) => {
                builders.push(text);
                Word::sure(builders.len() as Value)
            }
            (Routine::ReadBuilder, [builder]) if !builder.guessed => {
                builders.get(position(builder)).copied().unwrap_or(unknown)
            }
            (Routine::WriteBuilder, &[builder, text]) => {
                match builders.get_mut(position(&builder)) {
                    Some(held) if !builder.guessed => *held = text,
                    _ => self.relied_on_guess = true,
                }
                builder
            }
            (Routine::Sorted, [all]) => {
                let sorted =
                    words::elements(all.value).and_then(|all| words::word(&arranged(Kind::Bag, all)));
                sorted.map_or(unknown, |value| Word { value, ..*all })
            }
            (Routine::Member, [set, position]) => {
                let member = words::element(set.value, position.value as usize);
                member.map_or(unknown, |value| Word { value, guessed: set.guessed || position.guessed })
            }
            (Routine::InAnyOrder, [set, word]) => {
                Word { guessed: word.guessed || words::size(set.value).is_none_or(|size| size > 1), ..*word }
            }
            _ if operands.iter().any(|operand| operand.guessed) => unknown,
            _ => {
                let values: Vec<Value> = operands.iter().map(|operand| operand.value).collect();
                self.call_method(routine, &values).map_or(unknown, Word::sure)
            }
        }
    }

    fn call_method(&mut self, routine: Routine, operands: &[Value]) -> Option<Value> {
        match routine {
            Routine::Throws(signature) => jdk::find(signature)?.does_throw(operands).map(Value::from),
            Routine::Result(signature) => {
                let method = jdk::find(signature)?;
                self.library.approximated |= method.is_approximate;
                method.result_off_by(operands, self.error(signature, operands))
            }
            _ => None,
        }
    }

    /// The error of an approximate result: all one way, all the other, or mixed. Equal calls have equal errors.
    fn error(&self, signature: &str, operands: &[Value]) -> i64 {
        match self.semantics {
            Semantics::JvmWithErrors(0) => 1,
            Semantics::JvmWithErrors(1) => -1,
            Semantics::JvmWithErrors(pattern) => {
                fastrand::Rng::with_seed(FxBuildHasher.hash_one((pattern, signature, operands))).i64(-1..=1)
            }
            _ => 0,
        }
    }
}
