//! Commands that write a buffer which they name.

use std::ffi::c_void;
use std::sync::Arc;

use ash::vk::{self, Handle};

use super::recorded;
use crate::raw;
use crate::tracing::bytes::{Content, Purpose, Span};
use crate::tracing::recorder::Recorder;
use crate::tracing::steps::{Step, Transfer, work};
use crate::tracing::unknown::Unknown;

const UNFOLLOWED: Content = Content::Unknown(Unknown::UnfollowedWrite);

/// More is not valid, so the size may be garbage.
const LARGEST_UPDATE: u64 = 1 << 16;

recorded! {
    update(buffer: u64, offset: u64, size: u64, data: *const c_void) => |recorder| {
        if let Some(span) = span(recorder, buffer, offset, size) {
            let content = keep(recorder, &span, data).unwrap_or(Content::Unknown(Unknown::NotKept));
            recorder.add(Step::Write(span, content));
        }
    };
    fill(buffer: u64, offset: u64, size: u64, word: u32) => |recorder| {
        if let Some(mut span) = span(recorder, buffer, offset, size) {
            // A fill to the end of a buffer leaves out what is less than a word.
            span.range.end -= span.size() % 4;
            recorder.add(Step::Write(span, Content::Fill(word)));
        }
    };
    copy(source: u64, destination: u64, count: u32, regions: *const vk::BufferCopy) => |recorder| {
        let regions = raw::slice(regions, count).unwrap_or_default().iter();
        transfer(recorder, source, destination, regions.map(|it| (it.src_offset, it.dst_offset, it.size)))
    };
    copy2 | copy2_khr(info: *const vk::CopyBufferInfo2) => |recorder| {
        if let Some(info) = raw::reference(info) {
            let regions = raw::slice(info.p_regions, info.region_count).unwrap_or_default().iter();
            let regions = regions.map(|it| (it.src_offset, it.dst_offset, it.size));
            transfer(recorder, info.src_buffer.as_raw(), info.dst_buffer.as_raw(), regions)
        }
    };

    // How far these reach depends on an image's format, a query's type or a structure's size.
    copy_image(image: u64, layout: i32, buffer: u64, count: u32, regions: *const vk::BufferImageCopy)
        => |recorder| {
        let first = raw::slice(regions, count).unwrap_or_default().iter().map(|it| it.buffer_offset).min();
        spoil(recorder, buffer, first.unwrap_or(0), vk::WHOLE_SIZE)
    };
    copy_image2 | copy_image2_khr(info: *const vk::CopyImageToBufferInfo2) => |recorder| {
        if let Some(info) = raw::reference(info) {
            let regions = raw::slice(info.p_regions, info.region_count).unwrap_or_default();
            let first = regions.iter().map(|it| it.buffer_offset).min();
            spoil(recorder, info.dst_buffer.as_raw(), first.unwrap_or(0), vk::WHOLE_SIZE)
        }
    };
    copy_queries(pool: u64, first: u32, count: u32, buffer: u64, offset: u64, stride: u64, flags: u32)
        => |recorder| spoil(recorder, buffer, offset, vk::WHOLE_SIZE);
    store_structure(info: *const vk::CopyAccelerationStructureToMemoryInfoKHR)
        => |recorder| raw::reference(info).map(|info| spoil_from(recorder, info.dst.device_address));
    store_micromap(info: *const vk::CopyMicromapToMemoryInfoEXT)
        => |recorder| raw::reference(info).map(|info| spoil_from(recorder, info.dst.device_address));

    write_marker(stage: u32, buffer: u64, offset: u64, marker: u32)
        => |recorder| spoil(recorder, buffer, offset, 4);
    write_marker2(stages: u64, buffer: u64, offset: u64, marker: u32)
        => |recorder| spoil(recorder, buffer, offset, 4);
}

/// The part of a buffer that is written. A write to a buffer that we don't know may be anywhere.
fn span(recorder: &Recorder, buffer: u64, offset: u64, size: u64) -> Option<Span> {
    let buffer = recorder.device.tracing.buffers.get(buffer).object;
    if buffer.is_none() {
        recorder.add_work(work::ANYTHING);
    }
    Some(Span::new(buffer?, offset, size))
}

/// # Safety
/// A plausible pointer leads to as many bytes as the span has.
unsafe fn keep(recorder: &Recorder, span: &Span, data: *const c_void) -> Option<Content> {
    let purpose = match span.buffer.purpose(&span.range) {
        _ if span.size() > LARGEST_UPDATE => return None,
        Purpose::Guess if span.buffer.is_build_input() => Purpose::Instances,
        purpose => purpose,
    };
    let mut kept = recorder.device.tracing.store.room(span.size(), purpose)?;
    // SAFETY: by this function's contract.
    let given = unsafe { raw::bytes(data, span.size() as usize) }?;
    kept.bytes.copy_from_slice(given);
    Some(Content::Bytes(Arc::new(kept)))
}

fn spoil(recorder: &Recorder, buffer: u64, offset: u64, size: u64) {
    if let Some(span) = span(recorder, buffer, offset, size) {
        recorder.add(Step::Write(span, UNFOLLOWED));
    }
}

fn spoil_from(recorder: &Recorder, address: u64) {
    match recorder
        .device
        .tracing
        .find(address, vk::WHOLE_SIZE, vk::BufferUsageFlags::empty())
        .1
    {
        Some(span) => recorder.add(Step::Write(span, UNFOLLOWED)),
        None => recorder.add_work(work::ANYTHING),
    }
}

/// A region is the source's offset, the destination's, and the size.
fn transfer(
    recorder: &Recorder,
    source: u64,
    destination: u64,
    regions: impl Iterator<Item = (u64, u64, u64)>,
) {
    if let Some(Span { buffer, range: all }) = span(recorder, destination, 0, vk::WHOLE_SIZE) {
        let regions = regions
            .map(|(from, to, size)| (from, to.min(all.end)..to.saturating_add(size).min(all.end)));
        recorder.add(Step::Copy(Arc::new(Transfer {
            source: recorder.device.tracing.buffers.get(source).object,
            destination: buffer,
            regions: regions.collect(),
        })));
    }
}
