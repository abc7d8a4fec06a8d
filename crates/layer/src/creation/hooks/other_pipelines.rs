//! Pipelines that trace no rays: they can be named as a base or a library, and they use caches.

use std::ffi::c_void;

use ash::vk;
use raylint_core::model::{PipelineFlags, PipelineKind};

use super::find;
use crate::chain::chained;
use crate::commands::{Allocator, REFUSED};
use crate::creation::activity::Visits;
use crate::creation::pending::Batch;
use crate::raw::{self, OutHandles};
use crate::state::DeviceState;
use crate::tracing::AddressWriters;

/// # Safety
/// The chain is the application's.
unsafe fn flags(flags: vk::PipelineCreateFlags, p_next: *const c_void) -> PipelineFlags {
    // SAFETY: by this function's contract.
    let flags2 = unsafe { chained!(p_next, PipelineCreateFlags2CreateInfo) };
    PipelineFlags::effective(flags.as_raw(), flags2.map(|it| it.flags))
}

fn visit(state: &DeviceState, cache: u64) -> Visits {
    let mut visits = Visits::default();
    visits.enter_cache(state.objects.caches.get(cache).get());
    visits
}

/// For the graph pipelines, whose flags no rule needs.
fn no_flags(count: u32) -> impl Iterator<Item = PipelineFlags> {
    std::iter::repeat_n(PipelineFlags::NONE, raw::MAX_ELEMENTS.min(count as usize))
}

fn batch(
    state: &DeviceState,
    kind: PipelineKind,
    flags: impl Iterator<Item = PipelineFlags>,
    cache: u64,
    handles: OutHandles,
) -> Batch {
    let made = flags
        .map(|flags| state.checker.other_pipeline(kind, flags))
        .collect();
    Batch {
        made,
        handles,
        visits: visit(state, cache),
    }
}

/// `$note_code` tells tracing of the shaders of each pipeline that was made.
macro_rules! create {
    ($hook:ident, $info:ty, $kind:ident, $note_code:expr) => {
        create!($hook, $info, $kind, $note_code, |infos, count| {
            let infos = raw::slice(infos, count).unwrap_or_default();
            infos.iter().map(|info| flags(info.flags, info.p_next))
        });
    };
    ($hook:ident, $info:ty, $kind:ident, $note_code:expr, |$infos:ident, $count:ident| $flags:expr) => {
        pub unsafe extern "system" fn $hook(
            device: vk::Device,
            cache: u64,
            $count: u32,
            $infos: *const $info,
            allocator: Allocator,
            pipelines: *mut u64,
        ) -> vk::Result {
            let Some((state, next)) = find(device, |next| next.$hook) else {
                return REFUSED;
            };
            // SAFETY: the arguments are the application's.
            unsafe {
                let batch = batch(
                    &state,
                    PipelineKind::$kind,
                    $flags,
                    cache,
                    OutHandles::new(pipelines, $count),
                );
                let result = next(device, cache, $count, $infos, allocator, pipelines);
                state.conclude(batch, 0, result);
                if state.tracing.is_on && result != REFUSED {
                    let infos = raw::slice($infos, $count).unwrap_or_default();
                    let made = OutHandles::new(pipelines, $count).read().zip(infos);
                    state.instance.guarded("", || {
                        for (handle, info) in made.filter(|(handle, _)| *handle != 0) {
                            $note_code(&state.tracing.address_writers, handle, info);
                        }
                    });
                }
                result
            }
        }
    };
}

create!(
    create_graphics,
    vk::GraphicsPipelineCreateInfo<'static>,
    Graphics,
    |writers: &AddressWriters, _, info: &vk::GraphicsPipelineCreateInfo| {
        writers.add_graphics(info, flags(info.flags, info.p_next))
    }
);
create!(
    create_compute,
    vk::ComputePipelineCreateInfo<'static>,
    Compute,
    AddressWriters::add_compute
);
create!(
    create_execution_graphs,
    c_void,
    ExecutionGraph,
    |_, _, _| (),
    |infos, count| no_flags(count)
);

pub unsafe extern "system" fn create_data_graphs(
    device: vk::Device,
    operation: u64,
    cache: u64,
    count: u32,
    infos: *const c_void,
    allocator: Allocator,
    pipelines: *mut u64,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.create_data_graphs) else {
        return REFUSED;
    };
    let batch = batch(
        &state,
        PipelineKind::DataGraph,
        no_flags(count),
        cache,
        OutHandles::new(pipelines, count),
    );
    // SAFETY: the arguments are the application's.
    unsafe {
        let result = next(device, operation, cache, count, infos, allocator, pipelines);
        state.conclude(batch, operation, result);
        result
    }
}

pub unsafe extern "system" fn merge_caches(
    device: vk::Device,
    destination: u64,
    count: u32,
    sources: *const u64,
) -> vk::Result {
    let Some((state, next)) = find(device, |next| next.merge_caches) else {
        return REFUSED;
    };
    let _visits = visit(&state, destination);
    // SAFETY: the arguments are the application's.
    unsafe { next(device, destination, count, sources) }
}
