//! Debug labels, which say where in a frame a trace is.

use std::sync::Arc;

use ash::vk::{self, Handle};

use crate::state::DeviceState;
use crate::tracing::commands::LabelCommands;
use crate::tracing::recorder::Recorder;
use crate::tracing::steps::Step;
use crate::tracing::submit::MOST_LABELS;
use crate::{dispatch, raw};

/// # Safety
/// The label is the application's, for all of `'a`.
unsafe fn name<'a>(label: *const vk::DebugUtilsLabelEXT) -> &'a [u8] {
    // SAFETY: by this function's contract.
    unsafe { raw::reference(label).and_then(|it| raw::string(it.p_label_name)) }.unwrap_or_default()
}

/// The command buffer may be of a device whose traces are not checked.
///
/// # Safety
/// It is null or live.
unsafe fn note<Command>(
    command_buffer: vk::CommandBuffer,
    pick: impl FnOnce(&LabelCommands) -> Option<Command>,
    note: impl FnOnce(&Recorder),
) -> Option<Command> {
    // SAFETY: by this function's contract.
    unsafe {
        match Recorder::of(command_buffer).inspect(|recorder| note(recorder)) {
            Some(recorder) => pick(&recorder.device.instance.labels),
            None => pick(&dispatch::device_of(command_buffer)?.instance.labels),
        }
    }
}

pub unsafe extern "system" fn begin(
    command_buffer: vk::CommandBuffer,
    label: *const vk::DebugUtilsLabelEXT,
) {
    // SAFETY: the arguments are the application's.
    unsafe {
        let begin = |recorder: &Recorder| recorder.draft().labels.begin(name(label));
        if let Some(next) = note(command_buffer, |next| next.begin_label, begin) {
            next(command_buffer, label);
        }
    }
}

pub unsafe extern "system" fn end(command_buffer: vk::CommandBuffer) {
    let end = |recorder: &Recorder| {
        let mut draft = recorder.draft();
        if !draft.labels.end() {
            draft.recording.steps.push(Step::EndLabel);
        }
    };
    // SAFETY: the argument is the application's.
    unsafe {
        if let Some(next) = note(command_buffer, |next| next.end_label, end) {
            next(command_buffer);
        }
    }
}

fn change_labels(state: &DeviceState, queue: vk::Queue, change: impl FnOnce(&mut Vec<Arc<str>>)) {
    let order = &mut state.tracing.ledger.lock().order;
    let queue = order.queue(queue.as_raw());
    change(&mut order.queues[queue].own_labels);
}

pub unsafe extern "system" fn begin_on_queue(
    queue: vk::Queue,
    label: *const vk::DebugUtilsLabelEXT,
) {
    // SAFETY: the arguments are the application's.
    unsafe {
        let Some(state) = dispatch::device_of(queue) else {
            return;
        };
        change_labels(&state, queue, |labels| {
            labels.truncate(MOST_LABELS - 1);
            labels.push(String::from_utf8_lossy(name(label)).into());
        });
        if let Some(next) = state.instance.labels.begin_queue_label {
            next(queue, label);
        }
    }
}

pub unsafe extern "system" fn end_on_queue(queue: vk::Queue) {
    // SAFETY: the argument is the application's.
    unsafe {
        let Some(state) = dispatch::device_of(queue) else {
            return;
        };
        change_labels(&state, queue, |labels| _ = labels.pop());
        if let Some(next) = state.instance.labels.end_queue_label {
            next(queue);
        }
    }
}
