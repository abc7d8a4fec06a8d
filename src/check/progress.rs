//! Work on all cores, and a line that says how far a long run is.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use raylint_platform::Stream;

use crate::output::print;

/// A quicker run shows nothing.
const PATIENCE: Duration = Duration::from_millis(400);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
/// That of the main thread on Linux.
const STACK_BYTES: usize = 8 << 20;

/// Rubs its line out when it is dropped.
pub struct Progress {
    is_terminal: bool,
    line: Mutex<Line>,
}

struct Line {
    due: Instant,
    width: usize,
}

impl Progress {
    pub fn start() -> Self {
        let line = Line {
            due: Instant::now() + PATIENCE,
            width: 0,
        };
        Self {
            is_terminal: io::stderr().is_terminal(),
            line: Mutex::new(line),
        }
    }

    /// Calls `work`, which uses all cores itself, on as few parts as the line needs.
    pub fn in_parts<T>(&self, what: &str, items: &[T], work: impl Fn(&[T])) {
        let size = match self.is_terminal {
            true => 4 * cores(),
            false => items.len().max(1),
        };
        for (index, part) in items.chunks(size).enumerate() {
            self.show(index * size, items.len(), what);
            work(part);
        }
    }

    /// The results are in the order of the items.
    pub fn map<T: Sync, R: Send>(
        &self,
        what: &str,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        let next = AtomicUsize::new(0);
        let take = || {
            let index = next.fetch_add(1, Relaxed);
            let item = items.get(index)?;
            self.show(index, items.len(), what);
            Some((index, work(item)))
        };
        let drain = || std::iter::from_fn(take).collect::<Vec<_>>();
        let mut results = thread::scope(|scope| {
            let spawn = |_| {
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                builder.spawn_scoped(scope, drain).ok()
            };
            let threads: Vec<_> = (1..cores().min(items.len())).map_while(spawn).collect();
            let mut results = drain();
            for thread in threads {
                results.extend(
                    thread
                        .join()
                        .unwrap_or_else(|cause| panic::resume_unwind(cause)),
                );
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn show(&self, done: usize, all: usize, what: &str) {
        let mut line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_terminal && Instant::now() >= line.due {
            let text = format!("raylint: {done} of {all} {what} checked");
            line.width = line.width.max(text.len());
            line.due = Instant::now() + BETWEEN_UPDATES;
            print(Stream::Stderr, format_args!("\r{text:0$}", line.width));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let line = self.line.get_mut().unwrap_or_else(PoisonError::into_inner);
        if line.width > 0 {
            print(
                Stream::Stderr,
                format_args!("\r{}\r", " ".repeat(line.width)),
            );
        }
    }
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}
