//! The limits on time, memory and work, which hold in every stage.
//!
//! Work runs inside [`Limits::enforce`]. Whatever it repeats calls [`poll`], mostly by way of the basic
//! operations of `ir`, `arith` and `run`. Past a limit that call does not return: the stack is unwound to
//! `enforce`, which says which limit it was. So no stage has to pass a budget on, and none can take a search
//! that was cut short for a complete one.
//!
//! A stage that has a use for half a result, such as the obligation at which a proof stood, looks at the
//! deadline itself. It has [`GRACE`] to wind up.
//!
//! Polls are also the measure of *work*. A search that is [`rationed`] stops at the same place on every machine.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use super::{memory, threads};

/// How long after its deadline work is stopped.
const GRACE: Duration = Duration::from_millis(250);

/// One poll in this many reads the clock.
const STRIDE: u64 = 64;

/// The limit that stopped some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    Time(Duration),
    /// In bytes.
    Memory(usize),
    Work,
}

impl Exceeded {
    /// What the user can do about it.
    pub fn advice(self) -> &'static str {
        match self {
            Exceeded::Time(_) => "Raise --timeout.",
            Exceeded::Memory(_) => "Raise --memory. Under a cap on the process, raise that or lower --jobs.",
            Exceeded::Work => "Raise --effort, or write a contract and let `heaplore verify` try harder.",
        }
    }
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Exceeded::Time(time) => write!(f, "the time limit of {} s", time.as_secs_f64()),
            Exceeded::Memory(bytes) => write!(f, "the memory limit of {} MB", bytes / memory::MEGABYTE),
            Exceeded::Work => write!(f, "its limit on work"),
        }
    }
}

/// What one piece of work may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// `None` if it is further off than a clock can tell.
    pub deadline: Option<Instant>,
    /// The time that the user asked for, which messages name.
    timeout: Duration,
    /// The bytes that the work may hold, beyond those that its thread held before.
    memory: usize,
}

/// The limits of the work that a thread is doing.
#[derive(Clone, Copy)]
struct Active {
    limits: Limits,
    /// What [`memory::held`] may reach.
    ceiling: isize,
}

thread_local! {
    static ACTIVE: Cell<Option<Active>> = const { Cell::new(None) };
    /// The polls since the present ration began, and how many it has.
    static POLLS: Cell<u64> = const { Cell::new(0) };
    static RATION: Cell<u64> = const { Cell::new(u64::MAX) };
}

impl Limits {
    /// For work that starts now. It gets less memory than it asks for if the process has a cap.
    pub fn new(timeout: Duration, memory: usize) -> Limits {
        let memory = memory.min(threads::memory_share().unwrap_or(usize::MAX));
        Limits { deadline: Instant::now().checked_add(timeout), timeout, memory }
    }

    /// The same limits, with a deadline that is `time` later.
    pub fn extended(self, time: Duration) -> Limits {
        Limits { deadline: self.deadline.and_then(|deadline| deadline.checked_add(time)), ..self }
    }

    /// The same limits, with no time left but that for winding up.
    pub fn ending_now(self) -> Limits {
        Limits { deadline: Some(Instant::now()), ..self }
    }

    /// Does the work, unless it meets a limit. Until it ends, these limits take the place of any others.
    ///
    /// Work that was stopped leaves what it has borrowed half changed. Callers keep only whole values from it.
    pub fn enforce<T>(self, work: impl FnOnce() -> T) -> Result<T, Exceeded> {
        let ceiling = memory::held().saturating_add_unsigned(self.memory);
        let outer = ACTIVE.replace(Some(Active { limits: self, ceiling }));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        ACTIVE.set(outer);
        outcome.map_err(|cause| match cause.downcast::<Exceeded>() {
            Ok(exceeded) => *exceeded,
            Err(panic) => resume_unwind(panic),
        })
    }
}

/// Prepares `work` to run on another thread under the limits of this one. Past them that thread unwinds, and
/// whoever joins it has to go on unwinding.
pub fn inherited<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let active = ACTIVE.get();
    move || match active {
        Some(active) => {
            active.limits.enforce(work).unwrap_or_else(|exceeded| resume_unwind(Box::new(exceeded)))
        }
        None => work(),
    }
}

/// Does work that is stopped after so many polls of this thread. They do not count against any ration around it.
pub fn rationed<T>(polls: u64, work: impl FnOnce() -> T) -> T {
    let outer = (POLLS.replace(0), RATION.replace(polls));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    POLLS.set(outer.0);
    RATION.set(outer.1);
    outcome.unwrap_or_else(|cause| resume_unwind(cause))
}

/// Stops the current work if it is past a limit. It is cheap enough for an inner loop. It must not be called
/// from a destructor, or from a function that C code calls.
#[inline]
pub fn poll() {
    poll_for(1);
}

/// The same for work that takes about as long as that between `count` polls.
#[inline]
pub fn poll_for(count: u64) {
    let before = POLLS.replace(POLLS.get().wrapping_add(count));
    if before % STRIDE + count >= STRIDE {
        check();
    }
}

/// The same as [`poll`], for a loop whose rounds are few and long.
#[inline(never)]
pub fn check() {
    if let Some(exceeded) = reached() {
        resume_unwind(Box::new(exceeded));
    }
}

/// The limit at which [`check`] would stop the current work.
pub fn reached() -> Option<Exceeded> {
    // A program that aborts on a panic cannot unwind, and has only the deadlines that stages look at.
    if !cfg!(panic = "unwind") {
        return None;
    }
    let Active { limits, ceiling } = ACTIVE.get()?;
    if memory::held() > ceiling {
        return Some(Exceeded::Memory(limits.memory));
    }
    if POLLS.get() > RATION.get() {
        return Some(Exceeded::Work);
    }
    if limits.deadline?.elapsed() > GRACE {
        return Some(Exceeded::Time(limits.timeout));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(3600);

    fn forever() {
        loop {
            poll();
        }
    }

    #[test]
    fn work_is_stopped_at_the_limit_that_it_meets() {
        assert_eq!(
            Limits::new(Duration::ZERO, usize::MAX).enforce(forever),
            Err(Exceeded::Time(Duration::ZERO))
        );
        let hoard = || {
            let mut blocks = Vec::new();
            for _ in 0..100 {
                blocks.push(vec![0u8; 1000]);
                check();
            }
            blocks.len()
        };
        assert_eq!(Limits::new(LONG, 50_000).enforce(hoard), Err(Exceeded::Memory(50_000)));
        assert_eq!(Limits::new(LONG, 200_000).enforce(hoard), Ok(100));
    }

    #[test]
    fn a_ration_counts_only_its_own_polls() {
        let limits = Limits::new(LONG, usize::MAX);
        assert_eq!(rationed(1000, || limits.enforce(forever)), Err(Exceeded::Work));
        let with_help = || {
            rationed(u64::MAX, || poll_for(5000));
            poll_for(900);
        };
        assert_eq!(rationed(1000, || limits.enforce(with_help)), Ok(()));
        assert_eq!(limits.enforce(|| poll_for(5000)), Ok(()));
    }

    #[test]
    fn memory_that_is_given_back_does_not_count() {
        let churn = || {
            for _ in 0..100 {
                let _block = std::hint::black_box(vec![0u8; 1000]);
                check();
            }
        };
        assert_eq!(Limits::new(LONG, 5000).enforce(churn), Ok(()));
    }

    #[test]
    fn the_outer_limits_come_back_and_reach_other_threads() {
        let stopped = Limits::new(Duration::ZERO, usize::MAX).enforce(|| {
            assert_eq!(Limits::new(LONG, usize::MAX).enforce(check), Ok(()));
            std::thread::spawn(inherited(forever)).join().unwrap_or_else(|cause| resume_unwind(cause));
        });
        assert_eq!(stopped, Err(Exceeded::Time(Duration::ZERO)));
    }

    #[test]
    #[should_panic = "a fault"]
    fn a_panic_is_not_taken_for_a_limit() {
        _ = Limits::new(LONG, usize::MAX).enforce(|| panic!("a fault"));
    }
}
