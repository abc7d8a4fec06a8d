//! The commands of tracing. Each forwards the application's own arguments.

mod events;
pub mod host;
mod labels;
mod memory;
mod pools;
mod queues;
mod structures;
mod traces;
mod transfers;
mod waiting;
mod work;

use std::sync::Arc;

use ash::vk::{self, Handle};

use super::commands::{Commands, LabelCommands};
use super::recorder::Recorder;
use crate::dispatch;
use crate::state::DeviceState;

pub const HOOKS: Commands = Commands {
    allocate: Some(memory::allocate),
    free: Some(memory::free),
    map: Some(memory::map),
    unmap: Some(memory::unmap),
    map2: Some(memory::map2),
    map2_khr: Some(memory::map2_khr),
    unmap2: Some(memory::unmap2),
    unmap2_khr: Some(memory::unmap2_khr),
    create_buffer: Some(memory::create_buffer),
    destroy_buffer: Some(memory::destroy_buffer),
    bind_buffer: Some(memory::bind_buffer),
    bind_buffers: Some(memory::bind_buffers),
    bind_buffers_khr: Some(memory::bind_buffers_khr),
    bind_image: Some(memory::bind_image),
    bind_images: Some(memory::bind_images),
    bind_images_khr: Some(memory::bind_images_khr),
    bind_structures_nv: Some(memory::bind_structures_nv),
    address: Some(memory::address),
    address_khr: Some(memory::address_khr),
    address_ext: Some(memory::address_ext),
    create_structure: Some(structures::create_structure),
    create_structure2: Some(structures::create_structure2),
    create_structure_nv: Some(structures::create_structure_nv),
    destroy_structure: Some(structures::destroy_structure),
    destroy_structure_nv: Some(structures::destroy_structure_nv),
    structure_address: Some(structures::structure_address),
    structure_handle_nv: Some(structures::structure_handle_nv),
    build: Some(structures::build),
    build_indirect: Some(structures::build_indirect),
    build_nv: Some(structures::build_nv),
    build_partitioned: Some(structures::build_partitioned),
    copy_structure: Some(structures::copy_structure),
    copy_structure_nv: Some(structures::copy_structure_nv),
    load_structure: Some(structures::load_structure),
    allocate_command_buffers: Some(pools::allocate_command_buffers),
    free_command_buffers: Some(pools::free_command_buffers),
    reset_pool: Some(pools::reset_pool),
    destroy_pool: Some(pools::destroy_pool),
    begin: Some(pools::begin),
    end: Some(pools::end),
    reset: Some(pools::reset),
    execute: Some(pools::execute),
    update: Some(transfers::update),
    fill: Some(transfers::fill),
    copy: Some(transfers::copy),
    copy2: Some(transfers::copy2),
    copy2_khr: Some(transfers::copy2_khr),
    copy_image: Some(transfers::copy_image),
    copy_image2: Some(transfers::copy_image2),
    copy_image2_khr: Some(transfers::copy_image2_khr),
    copy_queries: Some(transfers::copy_queries),
    write_marker: Some(transfers::write_marker),
    write_marker2: Some(transfers::write_marker2),
    store_structure: Some(transfers::store_structure),
    store_micromap: Some(transfers::store_micromap),
    create_shaders: Some(work::create_shaders),
    dispatch: Some(work::dispatch),
    dispatch_base: Some(work::dispatch_base),
    dispatch_base_khr: Some(work::dispatch_base_khr),
    dispatch_indirect: Some(work::dispatch_indirect),
    dispatch_indirect2: Some(work::dispatch_indirect2),
    dispatch_tile: Some(work::dispatch_tile),
    begin_pass: Some(work::begin_pass),
    begin_pass2: Some(work::begin_pass2),
    begin_pass2_khr: Some(work::begin_pass2_khr),
    begin_rendering: Some(work::begin_rendering),
    begin_rendering_khr: Some(work::begin_rendering_khr),
    generated: Some(work::generated),
    generated_nv: Some(work::generated_nv),
    copy_memory: Some(work::copy_memory),
    copy_image_to_memory: Some(work::copy_image_to_memory),
    update_memory: Some(work::update_memory),
    fill_memory: Some(work::fill_memory),
    copy_queries_to_memory: Some(work::copy_queries_to_memory),
    write_marker_to_memory: Some(work::write_marker_to_memory),
    copy_indirect: Some(work::copy_indirect),
    copy_indirect_nv: Some(work::copy_indirect_nv),
    decompress: Some(work::decompress),
    decompress_nv: Some(work::decompress_nv),
    decompress_indirect: Some(work::decompress_indirect),
    decompress_indirect_nv: Some(work::decompress_indirect_nv),
    launch_cu: Some(work::launch_cu),
    launch_cuda: Some(work::launch_cuda),
    dispatch_graph: Some(work::dispatch_graph),
    dispatch_graph_indirect: Some(work::dispatch_graph_indirect),
    dispatch_graph_count: Some(work::dispatch_graph_count),
    dispatch_data_graph: Some(work::dispatch_data_graph),
    build_clusters: Some(work::build_clusters),
    convert_matrices: Some(work::convert_matrices),
    bind_pipeline: Some(traces::bind_pipeline),
    set_stack_size: Some(traces::set_stack_size),
    trace: Some(traces::trace),
    trace_indirect: Some(traces::trace_indirect),
    trace_indirect2: Some(traces::trace_indirect2),
    trace_nv: Some(traces::trace_nv),
    submit: Some(queues::submit),
    submit2: Some(queues::submit2),
    submit2_khr: Some(queues::submit2_khr),
    bind_sparse: Some(queues::bind_sparse),
    create_semaphore: Some(waiting::create_semaphore),
    destroy_semaphore: Some(waiting::destroy_semaphore),
    import_semaphore_fd: Some(waiting::import_semaphore_fd),
    import_semaphore_win32: Some(waiting::import_semaphore_win32),
    signal: Some(waiting::signal),
    signal_khr: Some(waiting::signal_khr),
    wait_semaphores: Some(waiting::wait_semaphores),
    wait_semaphores_khr: Some(waiting::wait_semaphores_khr),
    semaphore_value: Some(waiting::semaphore_value),
    semaphore_value_khr: Some(waiting::semaphore_value_khr),
    destroy_fence: Some(waiting::destroy_fence),
    wait_fences: Some(waiting::wait_fences),
    fence_status: Some(waiting::fence_status),
    wait_queue: Some(waiting::wait_queue),
    wait_device: Some(waiting::wait_device),
    event_status: Some(waiting::event_status),
    query_results: Some(waiting::query_results),
    set_event: Some(events::set_event),
    reset_event: Some(events::reset_event),
    destroy_event: Some(events::destroy_event),
    record_reset: Some(events::record_reset),
    record_reset2: Some(events::record_reset2),
    record_reset2_khr: Some(events::record_reset2_khr),
    wait_events: Some(events::wait_events),
    wait_events2: Some(events::wait_events2),
    wait_events2_khr: Some(events::wait_events2_khr),
    ..Commands::NONE
};

pub const LABEL_HOOKS: LabelCommands = LabelCommands {
    begin_label: Some(labels::begin),
    end_label: Some(labels::end),
    begin_queue_label: Some(labels::begin_on_queue),
    end_queue_label: Some(labels::end_on_queue),
};

/// The device's state and the next layer's command.
#[inline]
fn find<Command>(
    device: vk::Device,
    pick: impl FnOnce(&Commands) -> Option<Command>,
) -> Option<(Arc<DeviceState>, Command)> {
    let state = dispatch::device(device)?;
    let command = pick(&state.tracing.next)?;
    Some((state, command))
}

/// [`find`] for a queue or a command buffer.
///
/// # Safety
/// The handle is null or live.
#[inline(never)]
unsafe fn find_owner<Command>(
    handle: impl Handle,
    pick: impl FnOnce(&Commands) -> Option<Command>,
) -> Option<(Arc<DeviceState>, Command)> {
    // SAFETY: by this function's contract.
    let state = unsafe { dispatch::device_of(handle) }?;
    let command = pick(&state.tracing.next)?;
    Some((state, command))
}

/// Takes note of a command, and gives the next layer's.
///
/// # Safety
/// The command buffer is null or live.
#[inline]
unsafe fn note<Command>(
    command_buffer: vk::CommandBuffer,
    pick: impl FnOnce(&Commands) -> Option<Command>,
    note: impl FnOnce(&Recorder),
) -> Option<Command> {
    // SAFETY: by this function's contract.
    unsafe {
        let Some(recorder) = Recorder::of(command_buffer) else {
            return Some(find_owner(command_buffer, pick)?.1);
        };
        recorder.device.instance.guarded("", || note(recorder));
        pick(&recorder.device.tracing.next)
    }
}

/// The hooks of a recorded command and its aliases. The body may follow the arguments' pointers.
macro_rules! recorded {
    ($($($hook:ident)|+ ($($parameters:tt)*) => |$recorder:ident| $body:expr;)*) => {
        $(recorded!(@each [$($hook)+] ($($parameters)*) $recorder $body);)*
    };
    (@each [$($hook:ident)+] $parameters:tt $recorder:ident $body:expr) => {
        $(recorded!(@one $hook $parameters $recorder $body);)+
    };
    (@one $hook:ident ($($parameter:ident: $type:ty),* $(,)?) $recorder:ident $body:expr) => {
        pub unsafe extern "system" fn $hook(command_buffer: ash::vk::CommandBuffer, $($parameter: $type),*) {
            // SAFETY: the arguments are the application's.
            unsafe {
                if let Some(next) = super::note(command_buffer, |next| next.$hook, |$recorder| _ = $body) {
                    next(command_buffer, $($parameter),*);
                }
            }
        }
    };
}
use recorded;

/// The hooks of a device's command and its aliases. The body makes the call through `forward`, and
/// may follow the arguments' pointers.
macro_rules! on_device {
    ($($($hook:ident)|+ ($($parameters:tt)*) $(-> $result:ty)? => |$state:ident, $forward:ident| $body:expr;)*) => {
        $(on_device!(@each [$($hook)+] ($($parameters)*) [$($result)?] $state $forward $body);)*
    };
    (@each [$($hook:ident)+] $parameters:tt $result:tt $state:ident $forward:ident $body:expr) => {
        $(on_device!(@one $hook $parameters $result $state $forward $body);)+
    };
    (@one $hook:ident ($($parameter:ident: $type:ty),* $(,)?) [$($result:ty)?] $state:ident $forward:ident $body:expr) => {
        pub unsafe extern "system" fn $hook(device: ash::vk::Device, $($parameter: $type),*) $(-> $result)? {
            let Some(($state, next)) = super::find(device, |next| next.$hook) else {
                return super::Outcome::WITHOUT_DEVICE;
            };
            // SAFETY: the arguments are the application's.
            unsafe {
                let $forward = || next(device, $($parameter),*);
                $body
            }
        }
    };
}
use on_device;

/// What a command returns.
trait Outcome {
    const WITHOUT_DEVICE: Self;
}

impl Outcome for () {
    const WITHOUT_DEVICE: Self = ();
}

impl Outcome for vk::Result {
    const WITHOUT_DEVICE: Self = crate::commands::REFUSED;
}

impl Outcome for vk::DeviceAddress {
    const WITHOUT_DEVICE: Self = 0;
}
