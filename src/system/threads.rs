//! Thread pools whose stacks are large enough for every recursion that the limits allow.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Only the pages that are used cost memory.
const STACK_BYTES: usize = 256 << 20;

/// The address space that a thread takes: its stack, that on which it reads a file, and an arena of the
/// allocator for each.
const ADDRESS_BYTES: usize = STACK_BYTES + 3 * (64 << 20);

/// A pool of this many threads, or of one for each core. It has fewer if there is no room for so many.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    let mut threads = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    if let Some(cap) = address_cap() {
        // Half of the address space is left to the work itself.
        threads = threads.min(cap / 2 / ADDRESS_BYTES).max(1);
    }
    loop {
        match ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
            Err(_) if threads > 1 => threads /= 2,
            built => return built,
        }
        // The threads that did start need a moment to give their stacks back.
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

/// The memory that the work of one thread of the current pool may hold, if the process has a cap. That is half
/// of its part of what the threads leave, since a table that grows doubles before any limit is looked at.
pub fn memory_share() -> Option<usize> {
    let cap = address_cap()?;
    let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
    Some(cap / 4 / threads)
}

/// The cap on the address space, as `ulimit -v` sets it.
#[cfg(unix)]
fn address_cap() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call writes only to the limit that it is given.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    if !is_known || limit.rlim_cur == libc::RLIM_INFINITY {
        return None;
    }
    usize::try_from(limit.rlim_cur).ok()
}

#[cfg(not(unix))]
fn address_cap() -> Option<usize> {
    None
}
