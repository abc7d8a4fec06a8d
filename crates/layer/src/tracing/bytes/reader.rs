//! The bytes that the device will find in a buffer, where they can be known.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::contents::Piece;
use super::memory::State;
use super::{Buffer, Mapper, Memory, Span};
use crate::tracing::progress::{Moment, Progress, Reach};
use crate::tracing::unknown::Unknown;

/// Reads for one submit. The mappings that it needs end with it.
pub struct Reader<'a> {
    mapper: &'a Mapper,
    mapped: RefCell<Vec<Arc<Memory>>>,
}

impl<'a> Reader<'a> {
    pub fn new(mapper: &'a Mapper) -> Self {
        Self {
            mapper,
            mapped: RefCell::default(),
        }
    }

    /// All of `out`, from this offset in the span.
    pub fn read(
        &self,
        progress: &Progress,
        span: &Span,
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), Unknown> {
        let mut outcome = Ok(());
        self.read_known(progress, span, offset, out, |_, cause| {
            outcome = outcome.and(Err(cause))
        });
        outcome
    }

    /// Calls `gap` in order with each range of `out` that is not known, and leaves anything there.
    pub fn read_known(
        &self,
        progress: &Progress,
        span: &Span,
        offset: u64,
        out: &mut [u8],
        mut gap: impl FnMut(Range<usize>, Unknown),
    ) {
        let start = span.range.start.saturating_add(offset);
        let (memory, range) = match span
            .buffer
            .place(start..start.saturating_add(out.len() as u64))
        {
            Ok((memory, _)) if memory.is_foreign() => return gap(0..out.len(), Unknown::Foreign),
            Ok(place) => place,
            Err(cause) => return gap(0..out.len(), cause),
        };
        let mut state = memory.state.lock();
        let run = last_run(progress, &span.buffer, &state, &range);
        let needs_host = |(_, piece)| {
            matches!(
                source(progress, memory, &state, piece, run),
                Source::Host | Source::PieceIfHostAgrees(_)
            )
        };
        if !state.is_mapped_by_application()
            && state.pieces.parts(range.clone()).any(needs_host)
            && memory.ensure_mapping(&mut state, self.mapper)
        {
            self.mapped.borrow_mut().push(Arc::clone(memory));
        }
        for (part, piece) in state.pieces.parts(range.clone()) {
            let within = (part.start - range.start) as usize..(part.end - range.start) as usize;
            let out = &mut out[within.clone()];
            let from =
                |piece: &Piece, out: &mut [u8]| piece.content.read(part.start - piece.origin, out);
            let read = match source(progress, memory, &state, piece, run) {
                Source::Host => memory.read_mapped(&state, part.start, out),
                Source::Piece(piece) => from(piece, out),
                Source::PieceIfHostAgrees(piece) => from(piece, out).and_then(|()| {
                    let mut seen = vec![0; out.len()];
                    memory.read_mapped(&state, part.start, &mut seen)?;
                    (seen == out).then_some(()).ok_or(Unknown::Overtaken)
                }),
                Source::None(cause) => Err(cause),
            };
            if let Err(cause) = read {
                gap(within, cause);
            }
        }
    }

    /// Stays the same while the span's bytes surely do. `None` if the host can write them unseen.
    pub fn version(progress: &Progress, span: &Span) -> Option<u64> {
        let Ok((memory, range)) = span.buffer.place(span.range.clone()) else {
            return Some(0);
        };
        let state = memory.state.lock();
        (!state.is_mapped_by_application()).then(|| {
            let run = last_run(progress, &span.buffer, &state, &range);
            FxBuildHasher.hash_one((Arc::as_ptr(memory), state.version, run))
        })
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        for memory in self.mapped.get_mut() {
            memory.end_our_mapping(&mut memory.state.lock(), self.mapper);
        }
    }
}

/// The last work that may have written the range through this buffer, or one that shares it.
fn last_run(
    progress: &Progress,
    buffer: &Buffer,
    state: &State,
    range: &Range<u64>,
) -> Option<(Moment, Unknown)> {
    let (mut is_shared, mut storage) = (false, false);
    for tenants in state.tenants.parts(range.clone()).filter_map(|part| part.1) {
        is_shared |= tenants.all > 1;
        storage |= tenants.storage > 0;
    }
    let within = Reach {
        storage,
        addresses: is_shared || buffer.address() != 0,
        anything: true,
    };
    progress.last_run(within, if is_shared { 0 } else { buffer.born })
}

enum Source<'a> {
    Host,
    Piece(&'a Piece),
    /// The host may have written after the device did.
    PieceIfHostAgrees(&'a Piece),
    None(Unknown),
}

/// Who wrote last. The host's view is the truth once the device has nothing left to write; until
/// the application can know that a write is done, it must not write there itself.
fn source<'a>(
    progress: &Progress,
    memory: &Memory,
    state: &State,
    piece: Option<&'a Piece>,
    run: Option<(Moment, Unknown)>,
) -> Source<'a> {
    let has_arrived = |moment| memory.is_coherent() && progress.is_past(moment);
    let run = run.filter(|(moment, _)| piece.is_none_or(|piece| piece.written < *moment));
    match (run, piece) {
        (Some((moment, _)), _) if has_arrived(moment) => Source::Host,
        (Some((_, cause)), _) => Source::None(cause),
        (None, None) if memory.is_host_visible() => Source::Host,
        (None, None) => Source::None(Unknown::Unwritten),
        (None, Some(piece)) => {
            let is_known = !matches!(piece.content, super::Content::Unknown(_));
            let is_last = !state.was_mapped_since(piece) || !progress.may_seem_past(piece.written);
            if is_known && is_last {
                Source::Piece(piece)
            } else if has_arrived(piece.written) {
                Source::Host
            } else {
                Source::PieceIfHostAgrees(piece)
            }
        }
    }
}
