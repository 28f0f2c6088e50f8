//! Why something holds, and why a search ends without a model.

use crate::system::limits;
use smallvec::SmallVec;

/// A set of labels. The first labels are the positions of facts, and those after them are steps of the search.
///
/// Whatever carries a cause follows from the facts and cases in it.
#[derive(Debug, Default)]
pub struct Cause(SmallVec<[u64; 4]>);

impl Clone for Cause {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Cause {
    pub fn of(label: usize) -> Self {
        let mut words = SmallVec::from_elem(0, label / 64 + 1);
        words[label / 64] = 1 << (label % 64);
        Self(words)
    }

    pub fn add(&mut self, other: &Cause) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    pub fn with(&self, other: &Cause) -> Cause {
        let mut union = self.clone();
        union.add(other);
        union
    }

    pub fn remove(&mut self, label: usize) {
        if let Some(word) = self.0.get_mut(label / 64) {
            *word &= !(1 << (label % 64));
        }
    }

    /// The highest label.
    pub fn last(&self) -> Option<usize> {
        let index = self.0.iter().rposition(|&word| word != 0)?;
        Some(index * 64 + self.0[index].ilog2() as usize)
    }

    /// The labels in ascending order.
    pub fn labels(&self) -> Vec<usize> {
        let mut labels = Vec::new();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                labels.push(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        labels
    }
}

/// Why no model was found.
#[derive(Clone, Debug)]
pub enum Stop {
    /// These facts and cases contradict each other.
    Conflict(Cause),
    /// A number grew too large or the steps ran out.
    Limit,
}

/// The steps that are left.
pub struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        limits::poll_for(steps as u64);
        self.0 = self.0.saturating_sub(steps as u64);
        if self.0 == 0 { Err(Stop::Limit) } else { Ok(()) }
    }
}
