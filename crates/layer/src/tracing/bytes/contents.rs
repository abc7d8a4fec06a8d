//! What the device's own commands have put into memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Purpose;
use crate::tracing::progress::Moment;
use crate::tracing::unknown::Unknown;

/// Bounds the bytes that a device keeps.
#[derive(Default)]
pub struct Store {
    wanted: Arc<AtomicUsize>,
    guessed: Arc<AtomicUsize>,
}

impl Store {
    const MOST_WANTED: usize = 160 << 20;
    const MOST_GUESSED: usize = 16 << 20;

    /// Zeroed room, if there is any.
    pub fn room(&self, size: u64, purpose: Purpose) -> Option<Kept> {
        let (total, most) = match purpose {
            Purpose::Table | Purpose::Instances => (&self.wanted, Self::MOST_WANTED),
            Purpose::Guess => (&self.guessed, Self::MOST_GUESSED),
            Purpose::None => return None,
        };
        let size = usize::try_from(size).ok()?;
        let grown = |total: usize| total.checked_add(size).filter(|total| *total <= most);
        total.fetch_update(Relaxed, Relaxed, grown).ok()?;
        Some(Kept {
            bytes: vec![0; size].into(),
            total: Arc::clone(total),
        })
    }
}

pub struct Kept {
    pub bytes: Box<[u8]>,
    total: Arc<AtomicUsize>,
}

impl Drop for Kept {
    fn drop(&mut self) {
        self.total.fetch_sub(self.bytes.len(), Relaxed);
    }
}

#[derive(Clone)]
pub enum Content {
    Bytes(Arc<Kept>),
    /// One word, repeated.
    Fill(u32),
    Unknown(Unknown),
}

impl Content {
    pub fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), Unknown> {
        match self {
            Self::Bytes(kept) => out.copy_from_slice(&kept.bytes[offset as usize..][..out.len()]),
            Self::Fill(word) => {
                let pattern = word.to_ne_bytes().into_iter().cycle();
                let pattern = pattern.skip((offset % 4) as usize);
                out.iter_mut().zip(pattern).for_each(|(to, it)| *to = it);
            }
            Self::Unknown(cause) => return Err(*cause),
        }
        Ok(())
    }
}

/// What is left of one write.
#[derive(Clone)]
pub struct Piece {
    pub content: Content,
    /// Where in the memory the content starts.
    pub origin: u64,
    pub written: Moment,
    /// How often the memory had been unmapped by then.
    pub unmaps: u64,
}
