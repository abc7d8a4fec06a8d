//! An allocation, and the lock that its mapping and unmapping share with our reading.

use std::ffi::c_void;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ash::vk::{self, MemoryPropertyFlags as Flags};
use parking_lot::{Mutex, RwLock};

use super::contents::{Content, Piece};
use super::ranges::RangeMap;
use crate::tracing::progress::Moment;
use crate::tracing::unknown::Unknown;

pub type Map =
    unsafe extern "system" fn(vk::Device, u64, u64, u64, u32, *mut *mut c_void) -> vk::Result;
pub type Unmap = unsafe extern "system" fn(vk::Device, u64);

/// Past this, all that was written to an allocation is forgotten.
const MOST_PIECES: usize = 1 << 18;

/// Maps memory that the application has not mapped.
pub struct Mapper {
    pub device: vk::Device,
    pub commands: Option<(Map, Unmap)>,
    /// Mapping needs the memory to itself, so binds hold this shared while they are in the driver.
    pub binding: RwLock<()>,
}

enum Mapping {
    None,
    /// The address of the range's start.
    Application(usize, Range<u64>),
    /// Of all of it, for the length of one submit.
    Ours(usize),
    Freed,
}

/// How many live buffers are bound to a range.
#[derive(Clone, Copy, Default)]
pub(super) struct Tenants {
    pub all: u32,
    pub storage: u32,
}

pub(super) struct State {
    mapping: Mapping,
    pub pieces: RangeMap<Piece>,
    pub tenants: RangeMap<Tenants>,
    unmaps: u64,
    /// Rises with every change that we see.
    pub version: u64,
}

pub struct Memory {
    handle: u64,
    pub(super) size: u64,
    flags: Flags,
    is_foreign: AtomicBool,
    pub(super) state: Mutex<State>,
}

impl Memory {
    pub fn new(handle: u64, size: u64, flags: Flags) -> Self {
        Self {
            handle,
            size,
            flags,
            is_foreign: AtomicBool::new(false),
            state: Mutex::new(State {
                mapping: Mapping::None,
                pieces: RangeMap::default(),
                tenants: RangeMap::default(),
                unmaps: 0,
                version: 0,
            }),
        }
    }

    /// It can be written in ways that we don't see.
    pub fn make_foreign(&self) {
        self.is_foreign.store(true, Relaxed);
    }

    pub(super) fn is_foreign(&self) -> bool {
        self.is_foreign.load(Relaxed)
    }

    pub(super) fn is_host_visible(&self) -> bool {
        self.flags.contains(Flags::HOST_VISIBLE)
    }

    /// The host sees what finished work has written, without being told to look again.
    pub(super) fn is_coherent(&self) -> bool {
        self.flags
            .contains(Flags::HOST_VISIBLE | Flags::HOST_COHERENT)
    }

    /// About how many times slower than cached memory the host reads it.
    pub(super) fn slowness(&self) -> u64 {
        if !self.is_host_visible() || self.flags.contains(Flags::HOST_CACHED) {
            1
        } else if self.flags.contains(Flags::DEVICE_LOCAL) {
            64
        } else {
            16
        }
    }

    /// `forward` is the application's call, and gives the address if it succeeded.
    pub fn map(
        &self,
        mapper: &Mapper,
        offset: u64,
        size: u64,
        forward: impl FnOnce() -> Option<usize>,
    ) {
        let mut state = self.state.lock();
        self.end_our_mapping(&mut state, mapper);
        if let Some(address) = forward() {
            let end = offset.saturating_add(size).min(self.size);
            state.mapping = Mapping::Application(address, offset..end);
            state.version += 1;
        }
    }

    /// `forward` is the application's call.
    pub fn unmap<T>(&self, forward: impl FnOnce() -> T, succeeded: fn(&T) -> bool) -> T {
        let mut state = self.state.lock();
        let result = forward();
        if succeeded(&result) {
            state.mapping = Mapping::None;
            state.unmaps += 1;
            state.version += 1;
        }
        result
    }

    /// Call it before the driver frees the memory.
    pub fn free(&self, mapper: &Mapper) {
        let mut state = self.state.lock();
        self.end_our_mapping(&mut state, mapper);
        state.mapping = Mapping::Freed;
        state.pieces = RangeMap::default();
        state.version += 1;
    }

    pub(super) fn end_our_mapping(&self, state: &mut State, mapper: &Mapper) {
        if let (Mapping::Ours(_), Some((_, unmap))) = (&state.mapping, mapper.commands) {
            let _alone = mapper.binding.write();
            // SAFETY: the memory is live and mapped, and the locks keep other threads from it.
            unsafe { unmap(mapper.device, self.handle) };
            state.mapping = Mapping::None;
        }
    }

    /// Returns whether it made a mapping, which the caller must end.
    pub(super) fn ensure_mapping(&self, state: &mut State, mapper: &Mapper) -> bool {
        let (Mapping::None, Some((map, _)), true) =
            (&state.mapping, mapper.commands, self.is_host_visible())
        else {
            return false;
        };
        let (_alone, mut address) = (mapper.binding.write(), std::ptr::null_mut());
        // SAFETY: the memory is live, host-visible and not mapped, and the locks keep it so.
        let result = unsafe {
            map(
                mapper.device,
                self.handle,
                0,
                vk::WHOLE_SIZE,
                0,
                &mut address,
            )
        };
        if result == vk::Result::SUCCESS {
            state.mapping = Mapping::Ours(address.expose_provenance());
        }
        result == vk::Result::SUCCESS
    }

    /// What the host sees now.
    pub(super) fn read_mapped(
        &self,
        state: &State,
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), Unknown> {
        let (address, mapped) = match &state.mapping {
            Mapping::Application(address, range) => (*address, range.clone()),
            Mapping::Ours(address) => (*address, 0..self.size),
            Mapping::None => return Err(Unknown::Unmappable),
            Mapping::Freed => return Err(Unknown::NoBuffer),
        };
        let end = offset.saturating_add(out.len() as u64);
        if address == 0 || offset < mapped.start || end > mapped.end {
            return Err(Unknown::Unmappable);
        }
        let from = std::ptr::with_exposed_provenance(address + (offset - mapped.start) as usize);
        // SAFETY: the range is mapped, and stays so while the state is locked.
        unsafe { std::ptr::copy_nonoverlapping(from, out.as_mut_ptr(), out.len()) };
        Ok(())
    }

    /// The content starts at `origin`.
    pub(super) fn write(
        &self,
        state: &mut State,
        range: Range<u64>,
        content: Content,
        origin: u64,
        now: Moment,
    ) {
        if matches!(state.mapping, Mapping::Freed) {
            return;
        }
        let piece = |content| Piece {
            content,
            origin,
            written: now,
            unmaps: state.unmaps,
        };
        if state.pieces.len() >= MOST_PIECES {
            let forgotten = piece(Content::Unknown(Unknown::NotKept));
            state.pieces.set(0..self.size, Some(forgotten));
        }
        state.pieces.set(range, Some(piece(content)));
        state.version += 1;
    }
}

impl State {
    pub fn is_mapped_by_application(&self) -> bool {
        matches!(self.mapping, Mapping::Application(..))
    }

    pub fn was_mapped_since(&self, piece: &Piece) -> bool {
        self.is_mapped_by_application() || self.unmaps != piece.unmaps
    }
}
