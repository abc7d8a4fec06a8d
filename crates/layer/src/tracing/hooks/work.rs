//! Commands that may write memory without saying where.

use std::ffi::c_void;

use ash::vk;

use super::{on_device, recorded};
use crate::raw;
use crate::tracing::recorder::Recorder;
use crate::tracing::steps::work;

type Info = *const c_void;

on_device! {
    create_shaders(
        count: u32, infos: *const vk::ShaderCreateInfoEXT,
        allocator: *const vk::AllocationCallbacks, shaders: *mut vk::ShaderEXT,
    ) -> vk::Result => |state, forward| {
        state.instance.guarded("vkCreateShadersEXT", || {
            for info in raw::slice(infos, count).unwrap_or_default() {
                state.tracing.address_writers.add_object(info);
            }
        });
        forward()
    };
}

recorded! {
    dispatch(x: u32, y: u32, z: u32) => |recorder| recorder.dispatch();
    dispatch_base | dispatch_base_khr(base_x: u32, base_y: u32, base_z: u32, x: u32, y: u32, z: u32)
        => |recorder| recorder.dispatch();
    dispatch_indirect(buffer: u64, offset: u64) => |recorder| recorder.dispatch();
    dispatch_indirect2 | dispatch_tile(info: Info) => |recorder| recorder.dispatch();

    // Draws are not hooked. They come only in a render pass, where no transfer or trace does.
    begin_pass(info: Info, contents: i32) => |recorder| recorder.add_work(work::DRAW);
    begin_pass2 | begin_pass2_khr(info: Info, subpass: Info) => |recorder| recorder.add_work(work::DRAW);
    begin_rendering | begin_rendering_khr(info: Info) => |recorder| recorder.add_work(work::DRAW);

    generated | generated_nv(is_preprocessed: u32, info: Info) => |recorder| run_generated(recorder);
}

/// They may bind any pipeline and run it.
fn run_generated(recorder: &Recorder) {
    let writers = &recorder.device.tracing.address_writers;
    recorder.bind_compute(writers.compute_pipelines.was_ever_used());
    recorder.dispatch();
    recorder.add_work(work::TRACE);
    recorder.draft().pipeline = None;
}

/// Commands that write to addresses which we don't follow.
macro_rules! unfollowed {
    ($($($hook:ident)|+ ($($parameters:tt)*);)*) => {
        recorded! { $($($hook)|+ ($($parameters)*) => |recorder| recorder.add_work(work::ANYTHING);)* }
    };
}

unfollowed! {
    copy_memory | copy_image_to_memory | write_marker_to_memory | copy_indirect(info: Info);
    decompress | launch_cu | launch_cuda | build_clusters(info: Info);
    update_memory(range: Info, flags: u32, size: u64, data: Info);
    fill_memory(range: Info, flags: u32, data: u32);
    copy_queries_to_memory(pool: u64, first: u32, count: u32, range: Info, flags: u32, result_flags: u32);
    copy_indirect_nv(address: u64, count: u32, stride: u32);
    decompress_nv | convert_matrices(count: u32, infos: Info);
    decompress_indirect(method: u64, commands: u64, count: u64, most: u32, stride: u32);
    decompress_indirect_nv(commands: u64, count: u64, stride: u32);
    dispatch_graph | dispatch_graph_indirect(scratch: u64, size: u64, info: Info);
    dispatch_graph_count(scratch: u64, size: u64, count: u64);
    dispatch_data_graph(session: u64, info: Info);
}
