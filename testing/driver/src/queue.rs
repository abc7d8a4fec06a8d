//! Queues and what they wait for. Work is done as soon as its timeline semaphores allow.

use crate::device::{Child, Device, Unread, creator, destroyer, no_op};
use crate::{chained, commands, slice};
use ash::vk::{self, Handle};
use std::collections::{BTreeMap, VecDeque};

/// Semaphores, each with a value.
type Points = Vec<(u64, u64)>;

#[derive(Default)]
pub struct Queues {
    /// By family and index.
    handles: BTreeMap<(u32, u32), Box<Child>>,
    /// The value of each timeline semaphore.
    values: BTreeMap<u64, u64>,
    /// By queue, what each batch that is not done waits for and signals.
    pending: BTreeMap<usize, VecDeque<(Points, Points)>>,
}

impl Queues {
    fn advance(&mut self) {
        let values = &mut self.values;
        let mut step = |batches: &mut VecDeque<(Points, Points)>| {
            let is_reached = |(semaphore, value): &(u64, u64)| {
                values.get(semaphore).is_none_or(|now| now >= value)
            };
            let is_ready = (batches.front()).is_some_and(|(waits, _)| waits.iter().all(is_reached));
            if is_ready && let Some((_, signals)) = batches.pop_front() {
                for (semaphore, value) in signals {
                    values.entry(semaphore).and_modify(|now| *now = value);
                }
            }
            is_ready
        };
        while self.pending.values_mut().any(&mut step) {}
    }
}

pub fn command(name: &str) -> *const () {
    commands!(name.trim_end_matches("KHR"), {
        "GetDeviceQueue" => get_queue,
        "GetDeviceQueue2" => get_queue2,
        "QueueSubmit" => submit,
        "QueueSubmit2" => submit2,
        "CreateSemaphore" => create_semaphore,
        "DestroySemaphore" => destroy_semaphore,
        "SignalSemaphore" => signal,
        "GetSemaphoreCounterValue" => counter_value,
        "WaitSemaphores" => no_op!("vkWaitSemaphores"),
        "CreateFence" => creator!("vkCreateFence"),
        "DestroyFence" => destroyer!("vkDestroyFence"),
        "ResetFences" => no_op!("vkResetFences"),
        "GetFenceStatus" => no_op!("vkGetFenceStatus"),
        "WaitForFences" => no_op!("vkWaitForFences"),
        "CreateEvent" => creator!("vkCreateEvent"),
        "DestroyEvent" => destroyer!("vkDestroyEvent"),
        "SetEvent" => no_op!("vkSetEvent"),
        "ResetEvent" => no_op!("vkResetEvent"),
    })
}

unsafe extern "system" fn get_queue(
    device: &Device,
    family: u32,
    index: u32,
    out: *mut *const Child,
) {
    let mut queues = device.queues.lock().unwrap();
    let queue = (queues.handles.entry((family, index))).or_insert_with(|| Child::of(device));
    // SAFETY: the application passes room for the handle.
    unsafe { out.write(&raw const **queue) };
}

unsafe extern "system" fn get_queue2(
    device: &Device,
    info: &vk::DeviceQueueInfo2,
    out: *mut *const Child,
) {
    // SAFETY: the caller's own arguments.
    unsafe { get_queue(device, info.queue_family_index, info.queue_index, out) }
}

fn enqueue(queue: &Child, batches: impl Iterator<Item = (Points, Points)>) {
    let mut queues = queue.device().queues.lock().unwrap();
    let pending = queues.pending.entry(std::ptr::from_ref(queue).addr());
    pending.or_default().extend(batches);
    queues.advance();
}

unsafe extern "system" fn submit(
    queue: &Child,
    count: u32,
    infos: *const vk::SubmitInfo,
    _: vk::Fence,
) -> vk::Result {
    // SAFETY: each array has as many elements as its count says, and the chains are valid.
    unsafe {
        let points = |semaphores: *const vk::Semaphore, values: *const u64, count| {
            let semaphores = slice(semaphores, count).iter().map(|each| each.as_raw());
            semaphores.zip(slice(values, count).to_vec()).collect()
        };
        let batch = |info: &vk::SubmitInfo| {
            let values = chained::<vk::TimelineSemaphoreSubmitInfo>(info.p_next)?;
            let waits = values.wait_semaphore_value_count;
            let signals = values.signal_semaphore_value_count;
            Some((
                points(
                    info.p_wait_semaphores,
                    values.p_wait_semaphore_values,
                    waits,
                ),
                points(
                    info.p_signal_semaphores,
                    values.p_signal_semaphore_values,
                    signals,
                ),
            ))
        };
        enqueue(queue, slice(infos, count).iter().filter_map(batch));
    }
    queue.device().leave("vkQueueSubmit", vk::Result::SUCCESS)
}

unsafe extern "system" fn submit2(
    queue: &Child,
    count: u32,
    infos: *const vk::SubmitInfo2,
    _: vk::Fence,
) -> vk::Result {
    // SAFETY: each array has as many elements as its count says.
    unsafe {
        let points = |infos: *const vk::SemaphoreSubmitInfo, count| {
            let point = |info: &vk::SemaphoreSubmitInfo| (info.semaphore.as_raw(), info.value);
            slice(infos, count).iter().map(point).collect()
        };
        let batch = |info: &vk::SubmitInfo2| {
            (
                points(info.p_wait_semaphore_infos, info.wait_semaphore_info_count),
                points(
                    info.p_signal_semaphore_infos,
                    info.signal_semaphore_info_count,
                ),
            )
        };
        enqueue(queue, slice(infos, count).iter().map(batch));
    }
    queue.device().leave("vkQueueSubmit2", vk::Result::SUCCESS)
}

unsafe extern "system" fn create_semaphore(
    device: &Device,
    info: &vk::SemaphoreCreateInfo,
    _: Unread,
    out: *mut u64,
) -> vk::Result {
    let handle = device.control.new_handle();
    // SAFETY: the chain is valid, and the application passes room for the handle.
    let kind = unsafe {
        out.write(handle);
        chained::<vk::SemaphoreTypeCreateInfo>(info.p_next)
    };
    if let Some(kind) = kind.filter(|kind| kind.semaphore_type == vk::SemaphoreType::TIMELINE) {
        (device.queues.lock().unwrap().values).insert(handle, kind.initial_value);
    }
    device.leave("vkCreateSemaphore", vk::Result::SUCCESS)
}

extern "system" fn destroy_semaphore(device: &Device, semaphore: u64, _: Unread) {
    device.queues.lock().unwrap().values.remove(&semaphore);
    device.control.free_handle(semaphore);
    device.control.leave("vkDestroySemaphore");
}

extern "system" fn signal(device: &Device, info: &vk::SemaphoreSignalInfo) -> vk::Result {
    let mut queues = device.queues.lock().unwrap();
    queues.values.insert(info.semaphore.as_raw(), info.value);
    queues.advance();
    drop(queues);
    device.leave("vkSignalSemaphore", vk::Result::SUCCESS)
}

unsafe extern "system" fn counter_value(
    device: &Device,
    semaphore: u64,
    out: *mut u64,
) -> vk::Result {
    let value = (device.queues.lock().unwrap().values.get(&semaphore)).map_or(0, |value| *value);
    // SAFETY: the application passes room for the value.
    unsafe { out.write(value) };
    device.leave("vkGetSemaphoreCounterValue", vk::Result::SUCCESS)
}
