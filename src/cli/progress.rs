//! A line on standard error that shows how far a long run has come, if that is a terminal.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often the line is drawn. A run that is shorter shows none.
const INTERVAL: Duration = Duration::from_millis(250);

pub struct Progress {
    done: AtomicUsize,
    total: usize,
    unit: &'static str,
}

impl Progress {
    /// Does some work of `total` units, such as "files", and clears the line afterwards.
    pub fn during<T>(total: usize, unit: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
        let progress = &Progress { done: AtomicUsize::new(0), total, unit };
        if !std::io::stderr().is_terminal() {
            return work(progress);
        }
        std::thread::scope(|scope| {
            let (_working, finished) = mpsc::channel();
            scope.spawn(move || progress.draw_until(&finished));
            work(progress)
        })
    }

    /// Counts one unit as done.
    pub fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    fn draw_until(&self, finished: &Receiver<()>) {
        let (start, mut width) = (Instant::now(), 0);
        while finished.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let (done, seconds) = (self.done.load(Ordering::Relaxed), start.elapsed().as_secs());
            let line = format!("{done} of {} {} done, {seconds} s", self.total, self.unit);
            width = line.len();
            _ = write!(std::io::stderr(), "\r{line}");
        }
        if width > 0 {
            _ = write!(std::io::stderr(), "\r{:width$}\r", "");
        }
    }
}
