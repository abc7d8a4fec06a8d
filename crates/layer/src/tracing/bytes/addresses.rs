//! From a device address to the buffers that hold it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use ash::vk::BufferUsageFlags;
use parking_lot::RwLock;
use raylint_core::tracing::Backing;
use smallvec::SmallVec;

use super::{Buffer, Span};

/// By address and handle.
type Buffers = BTreeMap<(u64, u64), Arc<Buffer>>;

/// Buffers overlap when they share memory. Keeping them by the logarithm of their size bounds how
/// far before an address one that holds it can start.
#[derive(Default)]
pub struct Addresses(RwLock<BTreeMap<u32, Buffers>>);

fn class_of(buffer: &Buffer) -> u32 {
    buffer.size.max(1).ilog2()
}

impl Addresses {
    pub fn add(&self, buffer: &Arc<Buffer>, address: u64) {
        if address != 0 && buffer.address() != address {
            self.remove(buffer);
            let mut classes = self.0.write();
            buffer.address.store(address, Relaxed);
            let class = classes.entry(class_of(buffer)).or_default();
            class.insert((address, buffer.handle), Arc::clone(buffer));
        }
    }

    pub fn remove(&self, buffer: &Buffer) {
        if buffer.address() == 0 {
            return;
        }
        let mut classes = self.0.write();
        if let Some(class) = classes.get_mut(&class_of(buffer)) {
            class.remove(&(buffer.address(), buffer.handle));
            if class.is_empty() {
                classes.remove(&class_of(buffer));
            }
        }
    }

    /// Of several buffers at the address, the one that best fits the size and the usage.
    pub fn find(
        &self,
        address: u64,
        size: u64,
        usage: BufferUsageFlags,
    ) -> (Backing, Option<Span>) {
        if address == 0 {
            return (Backing::Null, None);
        }
        let classes = self.0.read();
        let near = classes.iter().flat_map(|(class, buffers)| {
            let first = address.saturating_sub(u64::MAX >> (63 - class));
            buffers.range((first, 0)..=(address, u64::MAX))
        });
        let there: SmallVec<[_; 2]> = near
            .filter(|((start, _), buffer)| address - start < buffer.size)
            .map(|(_, buffer)| buffer)
            .collect();
        let models = there.iter().map(|buffer| buffer.model());
        let backing = Backing::among(models, address.saturating_add(size), usage.as_raw().into());
        let span = backing.buffer().and_then(|chosen| {
            let buffer = there.iter().find(|it| it.handle == chosen.handle)?;
            Some(Span::new(
                Arc::clone(buffer),
                address - chosen.address,
                size,
            ))
        });
        (backing, span)
    }
}
