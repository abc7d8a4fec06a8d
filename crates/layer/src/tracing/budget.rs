//! Bounds what is read again and again. Costs are in bytes of cached memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const MEGABYTE: i64 = 1 << 20;

/// So little is read every time.
pub const FREE: u64 = 8 << 10;

/// One submit, and when it came.
#[derive(Clone, Copy)]
pub struct Occasion {
    pub number: u64,
    pub time: Instant,
}

/// When something was last read. Only the thread that holds the budget touches it.
#[derive(Default)]
pub struct Turn {
    round: AtomicU64,
    occasion: AtomicU64,
}

impl Turn {
    /// It is read the next time, like something new.
    pub fn renew(&self) {
        self.round.store(0, Relaxed);
    }
}

/// While there is credit, everything is read. After that each thing is read once more, so what is
/// new is read at once, nothing starves, and what belongs together is known at the same time.
pub struct Budget {
    per_second: i64,
    most_credit: i64,
    most_debt: i64,
    balance: i64,
    round: u64,
    refilled: Instant,
}

impl Budget {
    fn new(per_second: i64, most_credit: i64, most_debt: i64) -> Self {
        Self {
            per_second,
            most_credit,
            most_debt,
            balance: most_credit,
            round: 1,
            refilled: Instant::now(),
        }
    }

    pub fn is_exhausted(&mut self, now: Occasion) -> bool {
        let elapsed = now.time.saturating_duration_since(self.refilled);
        let earned = (elapsed.as_secs_f64() * self.per_second as f64) as i64;
        self.refilled = self.refilled.max(now.time);
        self.balance = self.balance.saturating_add(earned).min(self.most_credit);
        self.balance <= -self.most_debt
    }

    /// Whether so much may be read. [`Self::spend`] what was really read.
    pub fn grants(&mut self, cost: u64, turn: &Turn, now: Occasion) -> bool {
        if cost <= FREE || turn.occasion.load(Relaxed) == now.number {
            return true;
        }
        if self.is_exhausted(now) {
            return false;
        }
        self.round += u64::from(self.balance > 0);
        let is_due = turn.round.swap(self.round, Relaxed) != self.round;
        if is_due {
            turn.occasion.store(now.number, Relaxed);
        }
        is_due
    }

    pub fn spend(&mut self, cost: u64) {
        if cost > FREE {
            self.spend_all(cost);
        }
    }

    /// For work of which even a little is worth counting.
    pub fn spend_all(&mut self, cost: u64) {
        self.balance = self.balance.saturating_sub_unsigned(cost);
    }
}

pub struct Budgets {
    /// Looking whether a table has changed, and keeping copies into tables.
    pub tables: Budget,
    /// Running the rules on what has changed.
    pub verdicts: Budget,
    pub instances: Budget,
    /// Keeping copies that may turn out to matter.
    pub guesses: Budget,
}

impl Default for Budgets {
    fn default() -> Self {
        Self {
            tables: Budget::new(2 * MEGABYTE, 2 * MEGABYTE, 256 * MEGABYTE),
            verdicts: Budget::new(16 * MEGABYTE, 256 * MEGABYTE, 0),
            instances: Budget::new(8 * MEGABYTE, 8 * MEGABYTE, 256 * MEGABYTE),
            guesses: Budget::new(MEGABYTE, 32 * MEGABYTE, 0),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// In which of so many frames of 16 ms each thing is read.
    fn readings(things: usize, cost: u64, frames: u64) -> Vec<Vec<u64>> {
        let mut budget = Budgets::default().instances;
        let (start, mut read) = (Instant::now(), vec![Vec::new(); things]);
        let turns: Vec<_> = (0..things).map(|_| Turn::default()).collect();
        for number in 1..=frames {
            let time = start + Duration::from_millis(16 * number);
            let thing = number as usize % things;
            if budget.grants(cost, &turns[thing], Occasion { number, time }) {
                budget.spend(cost);
                read[thing].push(number);
            }
        }
        read
    }

    #[test]
    fn large_things_are_read_at_the_rate_and_together() {
        let read = readings(2, 4 << 20, 1000);
        let times = read[0].len() + read[1].len();
        assert!((32..=38).contains(&times), "{read:?}");
        let has_neighbour = |frame: &u64| read[1].iter().any(|it| it.abs_diff(*frame) == 1);
        assert!(read[0].iter().filter(|it| **it < 1000).all(has_neighbour));
    }

    #[test]
    fn small_things_are_always_read() {
        assert_eq!(readings(1, FREE, 1000)[0].len(), 1000);
    }
}
