//! A buffer, its place in memory, and what it may be used for.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use ash::vk::BufferUsageFlags as Usage;
use raylint_core::tracing as model;

use super::contents::Content;
use super::memory::{Memory, Tenants};
use crate::tracing::budget::Turn;
use crate::tracing::progress::Moment;
use crate::tracing::unknown::Unknown;

/// Why bytes that are written to a buffer are worth keeping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Or the arguments of an indirect trace.
    Table,
    Instances,
    /// They could become either, but most such bytes never do.
    Guess,
    None,
}

/// The least range that holds all that were added.
struct Hull([AtomicU64; 2]);

impl Hull {
    fn new() -> Self {
        Self([u64::MAX, 0].map(AtomicU64::new))
    }

    fn add(&self, range: &Range<u64>) {
        // Threads that record the same ranges again should not fight over the cache line.
        if range.start < self.0[0].load(Relaxed) || range.end > self.0[1].load(Relaxed) {
            self.0[0].fetch_min(range.start, Relaxed);
            self.0[1].fetch_max(range.end, Relaxed);
        }
    }

    fn meets(&self, range: &Range<u64>) -> bool {
        range.start < self.0[1].load(Relaxed) && self.0[0].load(Relaxed) < range.end
    }
}

pub struct Buffer {
    pub handle: u64,
    pub size: u64,
    usage: u64,
    is_sparse: bool,
    /// The last batch that was submitted before it was created.
    pub(super) born: u64,
    binding: OnceLock<(Arc<Memory>, u64)>,
    /// 0 until the application asks for it.
    pub(super) address: AtomicU64,
    is_destroyed: AtomicBool,
    tables: Hull,
    instances: Hull,
    /// For keeping what is copied into it.
    pub turn: Turn,
}

impl Buffer {
    pub fn new(handle: u64, size: u64, usage: u64, is_sparse: bool, born: u64) -> Self {
        Self {
            handle,
            size,
            usage,
            is_sparse,
            born,
            binding: OnceLock::new(),
            address: AtomicU64::new(0),
            is_destroyed: AtomicBool::new(false),
            tables: Hull::new(),
            instances: Hull::new(),
            turn: Turn::default(),
        }
    }

    pub fn address(&self) -> u64 {
        self.address.load(Relaxed)
    }

    pub fn model(&self) -> model::Buffer {
        model::Buffer {
            handle: self.handle,
            address: self.address(),
            size: self.size,
            usage: self.usage,
            has_memory: self.is_sparse || self.binding.get().is_some(),
        }
    }

    fn has(&self, any: Usage) -> bool {
        self.usage & u64::from(any.as_raw()) != 0
    }

    pub fn is_build_input(&self) -> bool {
        self.has(Usage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR)
    }

    /// Draws or dispatches can write it through a binding.
    fn is_storage(&self) -> bool {
        self.has(
            Usage::STORAGE_BUFFER
                | Usage::STORAGE_TEXEL_BUFFER
                | Usage::TRANSFORM_FEEDBACK_BUFFER_EXT
                | Usage::TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT,
        )
    }

    pub fn purpose(&self, range: &Range<u64>) -> Purpose {
        let is_for_tables = self.has(Usage::SHADER_BINDING_TABLE_KHR);
        let holds_meshes =
            self.is_build_input() || self.has(Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER);
        if self.instances.meets(range) {
            Purpose::Instances
        } else if self.tables.meets(range) || is_for_tables && !holds_meshes {
            Purpose::Table
        } else if is_for_tables
            || self.is_build_input()
            || self.has(Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC)
        {
            Purpose::Guess
        } else {
            Purpose::None
        }
    }

    pub fn bind(&self, memory: Arc<Memory>, offset: u64) {
        if self.has(Usage::VIDEO_ENCODE_DST_KHR) {
            memory.make_foreign();
        }
        if self.binding.set((memory, offset)).is_ok()
            && let Ok((memory, range)) = self.place(0..self.size)
        {
            memory.state.lock().tenants.change(range, |before| {
                let Tenants { all, storage } = before.copied().unwrap_or_default();
                Some(Tenants {
                    all: all + 1,
                    storage: storage + u32::from(self.is_storage()),
                })
            });
        }
    }

    /// `last_batch` is the last that was submitted.
    pub fn destroy(&self, last_batch: u64) {
        let place = self.place(0..self.size);
        self.is_destroyed.store(true, Relaxed);
        let Ok((memory, range)) = place else { return };
        let mut state = memory.state.lock();
        state.tenants.change(range.clone(), |before| {
            before.filter(|it| it.all > 1).map(|it| Tenants {
                all: it.all - 1,
                storage: it.storage.saturating_sub(self.is_storage().into()),
            })
        });
        let parts = state.tenants.parts(range);
        let parts: Vec<_> = parts.map(|(part, left)| (part, left.is_some())).collect();
        for (part, is_in_use) in parts {
            if !is_in_use {
                state.pieces.set(part, None);
            } else if self.is_storage() || self.address() != 0 {
                // What shaders wrote through this buffer shows in the others.
                let content = Content::Unknown(Unknown::UnfollowedWrite);
                let now = Moment {
                    batch: last_batch,
                    step: u64::MAX,
                };
                memory.write(&mut state, part, content, 0, now);
            }
        }
        state.version += 1;
    }

    /// Where a range of the buffer lies in its memory.
    pub(super) fn place(&self, range: Range<u64>) -> Result<(&Arc<Memory>, Range<u64>), Unknown> {
        if self.is_sparse {
            return Err(Unknown::Foreign);
        }
        let (memory, start) = self.binding.get().ok_or(Unknown::NoBuffer)?;
        let placed = start.saturating_add(range.start)..start.saturating_add(range.end);
        if self.is_destroyed.load(Relaxed) || range.end > self.size || placed.end > memory.size {
            return Err(Unknown::NoBuffer);
        }
        Ok((memory, placed))
    }

    /// The content starts at the offset `origin` of the buffer.
    pub fn write(&self, range: Range<u64>, content: Content, origin: u64, now: Moment) {
        if let Ok((memory, placed)) = self.place(range.start..range.end.min(self.size))
            && !placed.is_empty()
        {
            let origin = placed.start - (range.start - origin);
            memory.write(&mut memory.state.lock(), placed, content, origin, now);
        }
    }

    /// What it costs to read so many of its bytes from the host.
    pub fn cost(&self, bytes: u64) -> u64 {
        bytes.saturating_mul(
            self.binding
                .get()
                .map_or(1, |(memory, _)| memory.slowness()),
        )
    }
}

/// A part of a buffer, which never reaches past its end.
#[derive(Clone)]
pub struct Span {
    pub buffer: Arc<Buffer>,
    pub range: Range<u64>,
}

impl Span {
    pub fn new(buffer: Arc<Buffer>, offset: u64, size: u64) -> Self {
        Self {
            range: offset.min(buffer.size)..offset.saturating_add(size).min(buffer.size),
            buffer,
        }
    }

    pub fn size(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// From now on, what is written here is kept.
    pub fn holding_table(self) -> Self {
        self.buffer.tables.add(&self.range);
        self
    }

    /// From now on, what is written here is kept.
    pub fn holding_instances(self) -> Self {
        self.buffer.instances.add(&self.range);
        self
    }
}
