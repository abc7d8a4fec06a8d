//! The commands that give a queue work.

use std::ffi::c_void;

use ash::vk::{self, Handle};
use smallvec::SmallVec;

use super::find_owner;
use crate::commands::REFUSED;
use crate::tracing::Tracing;
use crate::tracing::commands::{self, Commands};
use crate::tracing::recorder::Recorder;
use crate::tracing::submit::{Batch, Signal, Submit};
use crate::{chain, raw};

/// A batch as a command takes it.
trait Given {
    /// The command's fence also waits for the queue's earlier work.
    const IS_ORDERED: bool = true;

    /// # Safety
    /// It is the application's.
    unsafe fn lower(&self, tracing: &Tracing) -> Batch;
}

macro_rules! submit {
    ($($hook:ident = $command:literal: $info:ident;)*) => {$(
        pub unsafe extern "system" fn $hook(
            queue: vk::Queue,
            count: u32,
            infos: *const vk::$info<'static>,
            fence: u64,
        ) -> vk::Result {
            // SAFETY: the arguments are the application's.
            unsafe { run($command, |next| next.$hook, queue, count, infos, fence) }
        }
    )*};
}

submit! {
    submit = "vkQueueSubmit": SubmitInfo;
    submit2 = "vkQueueSubmit2": SubmitInfo2;
    submit2_khr = "vkQueueSubmit2KHR": SubmitInfo2;
    bind_sparse = "vkQueueBindSparse": BindSparseInfo;
}

/// # Safety
/// The arguments are the application's.
#[inline]
unsafe fn run<Info: Given>(
    command: &'static str,
    pick: impl FnOnce(&Commands) -> Option<commands::Submit<Info>>,
    queue: vk::Queue,
    count: u32,
    infos: *const Info,
    fence: u64,
) -> vk::Result {
    // SAFETY: by this function's contract.
    unsafe {
        let Some((state, next)) = find_owner(queue, pick) else {
            return REFUSED;
        };
        let given = raw::slice(infos, count).unwrap_or_default();
        let batches: SmallVec<[_; 1]> = given
            .iter()
            .map(|info| info.lower(&state.tracing))
            .collect();
        let submit = Submit {
            device: &state,
            command,
            queue: queue.as_raw(),
            batches: &batches,
            fence: if Info::IS_ORDERED { fence } else { 0 },
        };
        let (must_fail, undo) = state.instance.guarded(command, || submit.check()).unzip();
        let result = match must_fail {
            Some(true) => REFUSED,
            _ => next(queue, count, infos, fence),
        };
        if let Some(undo) = undo.filter(|_| result != vk::Result::SUCCESS) {
            state.instance.guarded(command, || submit.take_back(undo));
        }
        result
    }
}

impl Given for vk::SubmitInfo<'_> {
    unsafe fn lower(&self, _: &Tracing) -> Batch {
        // SAFETY: by the trait's contract.
        unsafe {
            let waits = raw::slice(self.p_wait_semaphores, self.wait_semaphore_count);
            let signals = raw::slice(self.p_signal_semaphores, self.signal_semaphore_count);
            let command_buffers = raw::slice(self.p_command_buffers, self.command_buffer_count);
            Batch {
                recordings: (command_buffers.unwrap_or_default().iter())
                    .filter_map(|it| Recorder::finished(*it))
                    .collect(),
                ..semaphores(self.p_next, waits, signals, Self::IS_ORDERED)
            }
        }
    }
}

impl Given for vk::BindSparseInfo<'_> {
    const IS_ORDERED: bool = false;

    unsafe fn lower(&self, tracing: &Tracing) -> Batch {
        // SAFETY: by the trait's contract.
        unsafe {
            for buffer in
                raw::slice(self.p_buffer_binds, self.buffer_bind_count).unwrap_or_default()
            {
                for bind in raw::slice(buffer.p_binds, buffer.bind_count).unwrap_or_default() {
                    if let Some(memory) = tracing.memories.get(bind.memory.as_raw()).get() {
                        memory.make_foreign();
                    }
                }
            }
            let waits = raw::slice(self.p_wait_semaphores, self.wait_semaphore_count);
            let signals = raw::slice(self.p_signal_semaphores, self.signal_semaphore_count);
            semaphores(self.p_next, waits, signals, Self::IS_ORDERED)
        }
    }
}

/// # Safety
/// The chain is the application's.
unsafe fn semaphores(
    p_next: *const c_void,
    waits: Option<&[vk::Semaphore]>,
    signals: Option<&[vk::Semaphore]>,
    follows_all: bool,
) -> Batch {
    let values_type = vk::StructureType::TIMELINE_SEMAPHORE_SUBMIT_INFO.as_raw();
    // SAFETY: by this function's contract.
    let (wait_values, signal_values) = unsafe {
        let values = chain::find::<vk::TimelineSemaphoreSubmitInfo>(p_next, values_type);
        (
            values.and_then(|it| {
                raw::slice(it.p_wait_semaphore_values, it.wait_semaphore_value_count)
            }),
            values.and_then(|it| {
                raw::slice(
                    it.p_signal_semaphore_values,
                    it.signal_semaphore_value_count,
                )
            }),
        )
    };
    let signal = |(semaphore, value)| Signal {
        semaphore,
        value,
        follows_all,
    };
    Batch {
        waits: with_values(waits, wait_values).collect(),
        signals: with_values(signals, signal_values).map(signal).collect(),
        ..Batch::default()
    }
}

fn with_values(
    semaphores: Option<&[vk::Semaphore]>,
    values: Option<&[u64]>,
) -> impl Iterator<Item = (u64, u64)> {
    let values = values
        .unwrap_or_default()
        .iter()
        .copied()
        .chain(std::iter::repeat(0));
    semaphores
        .unwrap_or_default()
        .iter()
        .map(|it| it.as_raw())
        .zip(values)
}

impl Given for vk::SubmitInfo2<'_> {
    unsafe fn lower(&self, _: &Tracing) -> Batch {
        // SAFETY: by the trait's contract.
        let (waits, command_buffers, signals) = unsafe {
            (
                raw::slice(self.p_wait_semaphore_infos, self.wait_semaphore_info_count),
                raw::slice(self.p_command_buffer_infos, self.command_buffer_info_count),
                raw::slice(
                    self.p_signal_semaphore_infos,
                    self.signal_semaphore_info_count,
                ),
            )
        };
        let all = vk::PipelineStageFlags2::ALL_COMMANDS | vk::PipelineStageFlags2::BOTTOM_OF_PIPE;
        let signal = |it: &vk::SemaphoreSubmitInfo| Signal {
            semaphore: it.semaphore.as_raw(),
            value: it.value,
            follows_all: it.stage_mask.intersects(all),
        };
        Batch {
            waits: waits
                .unwrap_or_default()
                .iter()
                .map(|it| (it.semaphore.as_raw(), it.value))
                .collect(),
            recordings: (command_buffers.unwrap_or_default().iter())
                .filter_map(|it| Recorder::finished(it.command_buffer))
                .collect(),
            signals: signals.unwrap_or_default().iter().map(signal).collect(),
        }
    }
}
