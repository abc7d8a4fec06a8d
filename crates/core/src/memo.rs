//! Remembers which checks found nothing, so that they are not run again.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::Findings;

const SLOTS: usize = 4096;

/// A fixed table without locks. A new key pushes out the one in its slot.
pub struct Memo(Box<[AtomicU64; SLOTS]>);

impl Default for Memo {
    fn default() -> Self {
        let slots: Box<[_]> = (0..SLOTS).map(|_| AtomicU64::new(0)).collect();
        Self(slots.try_into().expect("as many as were counted"))
    }
}

impl Memo {
    /// Runs the check unless it was silent for this key before. The key holds a number for the
    /// check itself and everything that its outcome depends on, apart from the device.
    #[inline]
    pub fn unless_clean(
        &self,
        key: &[u64],
        findings: &mut Findings,
        check: impl FnOnce(&mut Findings),
    ) {
        if !self.is_clean(key) {
            let before = findings.count();
            check(findings);
            if findings.count() == before {
                self.set_clean(key);
            }
        }
    }

    #[inline]
    pub fn is_clean(&self, key: &[u64]) -> bool {
        let (slot, digest) = self.place_of(key);
        slot.load(Ordering::Relaxed) == digest
    }

    pub fn set_clean(&self, key: &[u64]) {
        let (slot, digest) = self.place_of(key);
        slot.store(digest, Ordering::Relaxed);
    }

    #[inline]
    fn place_of(&self, key: &[u64]) -> (&AtomicU64, u64) {
        let digest = key
            .iter()
            .fold(0x243f_6a88_85a3_08d3, |state, part| mix(state ^ part));
        (&self.0[digest as usize % SLOTS], digest)
    }
}

/// A folded multiplication, in which every bit of the input moves every bit of the output.
#[inline]
fn mix(value: u64) -> u64 {
    let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
