//! Thread pools whose stacks are large enough for every recursion that the limits allow.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Only the pages that are used cost memory.
const STACK_BYTES: usize = 256 << 20;

/// The address space that a thread takes: its stack, that on which it reads a file, and an arena of the
/// allocator for each.
#[cfg(unix)]
const ADDRESS_BYTES: usize = STACK_BYTES + 3 * (64 << 20);

/// A pool of this many threads, or of one for each core. It has fewer if there is no room for so many.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    let mut threads = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    threads = threads.min(room().unwrap_or(usize::MAX).max(1));
    loop {
        match ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
            Err(_) if threads > 1 => threads /= 2,
            built => return built,
        }
        // The threads that did start need a moment to give their stacks back.
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

/// How many threads leave half of a capped address space to the work itself.
#[cfg(unix)]
fn room() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call writes only to the limit that it is given.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    usize::try_from(limit.rlim_cur).ok().filter(|_| is_known).map(|bytes| bytes / 2 / ADDRESS_BYTES)
}

#[cfg(not(unix))]
fn room() -> Option<usize> {
    None
}
