//! Says each fault once, and goes on refusing one that was refused.

use parking_lot::Mutex;
use raylint_report::Finding;
use rustc_hash::FxHashMap;

use crate::state::DeviceState;

/// A table that is garbage in ever new places must not fill the memory.
const MOST_FAULTS: usize = 1 << 12;

/// By fault, whether its call was refused.
#[derive(Default)]
pub struct Faults(Mutex<FxHashMap<u64, bool>>);

impl Faults {
    /// Returns whether the call must fail. The caller holds no lock.
    pub fn tell(&self, device: &DeviceState, findings: Vec<(u64, Finding)>) -> bool {
        let mut must_fail = false;
        for (fault, finding) in findings {
            let mut told = self.0.lock();
            if let Some(was_refused) = told.get(&fault) {
                must_fail |= was_refused;
            } else if told.len() < MOST_FAULTS {
                told.insert(fault, false);
                drop(told);
                if device.deliver(vec![finding]) {
                    self.0.lock().insert(fault, true);
                    must_fail = true;
                }
            }
        }
        must_fail
    }

    pub fn refuses_any(&self, faults: &[u64]) -> bool {
        !faults.is_empty() && {
            let told = self.0.lock();
            faults.iter().any(|fault| told.get(fault) == Some(&true))
        }
    }
}
