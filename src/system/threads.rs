//! Thread pools whose stacks are large enough for every recursion that the limits allow.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Only the pages that are used cost memory.
const STACK_BYTES: usize = 256 << 20;

/// A pool of this many threads, or of one for each core. It has fewer if there is no room for so many.
pub fn pool(jobs: Option<usize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    let mut threads = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    loop {
        match ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build() {
            Err(_) if threads > 1 => threads /= 2,
            built => return built,
        }
        // The threads that did start need a moment to give their stacks back.
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}
