//! What goes on on a device across calls and threads.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use raylint_core::model::{Circumstances, CreateInfo, ReplayUse};
use rustc_hash::FxHashMap;

/// How many calls are inside something.
#[derive(Default)]
struct Occupancy(Arc<AtomicU32>);

/// One call's stay, which lasts until the call, or its deferred operation, completes.
struct Visit(Arc<AtomicU32>);

impl Occupancy {
    /// Also tells whether another call is inside.
    fn enter(&self) -> (Visit, bool) {
        (Visit(Arc::clone(&self.0)), self.0.fetch_add(1, SeqCst) > 0)
    }

    fn is_occupied(&self) -> bool {
        self.0.load(SeqCst) > 0
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        self.0.fetch_sub(1, SeqCst);
    }
}

/// An externally synchronized pipeline cache. Of any other, nothing needs to be known.
#[derive(Default)]
pub struct Cache(Occupancy);

#[derive(Default)]
pub struct Visits {
    cache: Option<Visit>,
    replay: Option<Visit>,
    captures: bool,
}

impl Visits {
    /// Returns whether another call uses the cache.
    #[inline]
    pub fn enter_cache(&mut self, cache: Option<&Cache>) -> bool {
        cache.is_some_and(|cache| {
            let (visit, busy) = cache.0.enter();
            self.cache = Some(visit);
            busy
        })
    }
}

#[derive(Default)]
pub struct Activity {
    pub live_samplers: AtomicU64,
    /// By digest. Each pipeline holds a token for each of its samplers.
    embedded_samplers: Mutex<FxHashMap<u64, Weak<u64>>>,
    capturing: Occupancy,
    replaying: Occupancy,
    captured_before: AtomicBool,
}

impl Activity {
    /// For a device on which calls with and without capture replay handles must not mix.
    pub fn enter_replay(&self, infos: &[CreateInfo], visits: &mut Visits, now: &mut Circumstances) {
        // In a large batch, the first part that does either speaks for the call.
        if visits.replay.is_some() {
            return;
        }
        let any = |which: fn(ReplayUse) -> bool| infos.iter().any(|info| which(info.replay_use()));
        if any(|uses| uses.replays) {
            visits.replay = Some(self.replaying.enter().0);
            now.capturing_now = self.capturing.is_occupied();
            now.captured_before = self.captured_before.load(SeqCst);
        } else if any(|uses| uses.captures) {
            visits.replay = Some(self.capturing.enter().0);
            visits.captures = true;
            now.replaying_now = self.replaying.is_occupied();
        }
    }

    /// A call that a callback failed never reached the driver, so it leaves no history.
    #[inline]
    pub fn note_forwarded(&self, visits: &Visits) {
        if visits.captures {
            self.captured_before.store(true, SeqCst);
        }
    }

    /// Gives each create info its tokens.
    pub fn embed_samplers(&self, infos: &mut [CreateInfo], now: &mut Circumstances) {
        let mut known = self.embedded_samplers.lock();
        known.retain(|_, token| token.strong_count() > 0);
        let mut token = |digest| {
            known
                .get(&digest)
                .and_then(Weak::upgrade)
                .unwrap_or_else(|| {
                    let token = Arc::new(digest);
                    known.insert(digest, Arc::downgrade(&token));
                    token
                })
        };
        for info in infos {
            info.sampler_tokens = info.embedded_samplers().map(&mut token).collect();
        }
        now.embedded_samplers = known.len() as u64;
        now.live_samplers = self.live_samplers.load(SeqCst);
    }
}
