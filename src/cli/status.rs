//! The two ways in which a command ends.

/// How a command ended. The number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    /// An entry has a bug, or the results of an experiment are not the stored ones.
    Bug = 1,
    Error = 2,
    Undecided = 3,
}

/// What stops a command. It is printed, and the status is [`Status::Error`].
pub type Failure = Box<dyn std::error::Error + Send + Sync>;
