//! Work on many modules at once, on threads that end before the call returns.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{panic, thread};

use corosensei::on_stack;
use corosensei::stack::DefaultStack;

use crate::validate::{self, Store};
use crate::{Module, Target};

/// Reading is so fast that a thread pays off only for this many words.
const WORDS_FOR_A_READER: usize = 1 << 17;
const WORDS_FOR_A_VALIDATOR: usize = 1 << 11;

/// Reads, and with a target validates, those of the modules not yet done, on all cores.
/// Only a speed-up: every accessor of [`Module`] does its own work on demand.
#[inline]
pub fn prepare<'a>(modules: impl IntoIterator<Item = &'a Module>, target: Option<&Target>) {
    let target = target.filter(|_| validate::IS_BUILT);
    let mut jobs = Vec::new();
    for module in modules {
        match module.words_to_do(target) {
            0 => {}
            words => jobs.push((words, module)),
        }
    }
    if !jobs.is_empty() {
        run(jobs, target);
    }
}

fn run(mut jobs: Vec<(usize, &Module)>, target: Option<&Target>) {
    // Largest first, so that no thread starts a long one when the others are done.
    jobs.sort_unstable_by_key(|(words, module)| (Reverse(*words), module.id()));
    jobs.dedup_by_key(|(_, module)| module.id());
    let store = target.map(Store::open);
    let is_new = |module: &Module| store.as_ref().is_some_and(|store| !module.recall(store));
    let new = jobs.iter().filter(|(_, module)| is_new(module));
    let new_words: usize = new.map(|(words, _)| words).sum();
    let store = store.as_ref().filter(|_| new_words > 0);

    let next = AtomicUsize::new(0);
    let work = || {
        while let Some((_, module)) = jobs.get(next.fetch_add(1, Relaxed)) {
            module.work(store);
        }
        validate::release_memory();
    };
    let work_here = || match store {
        None => work(),
        // The application's stack may be too small for the validator.
        Some(_) => _ = DefaultStack::new(validate::STACK_BYTES).map(|stack| on_stack(stack, work)),
    };

    let words: usize = jobs.iter().map(|(words, _)| words).sum();
    let worth = (words / WORDS_FOR_A_READER).max(new_words / WORDS_FOR_A_VALIDATOR);
    let workers = match worth.min(jobs.len()) {
        0 | 1 => return work_here(),
        many => many.min(cores()),
    };
    thread::scope(|scope| {
        let spawn = |_| {
            let builder = thread::Builder::new().name("raylint".to_owned());
            let builder = builder.stack_size(validate::STACK_BYTES);
            builder.spawn_scoped(scope, work).ok()
        };
        let threads: Vec<_> = (1..workers).map_while(spawn).collect();
        work_here();
        // The scope alone would wait for their work, but not until the threads are gone.
        for thread in threads {
            thread
                .join()
                .unwrap_or_else(|cause| panic::resume_unwind(cause));
        }
    });
}

fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}
