//! The commands of creation. Each forwards the application's own arguments.

mod deferred;
mod objects;
mod other_pipelines;
mod pipelines;
mod queries;

use std::sync::Arc;

use ash::vk;
use raylint_report::Rule;

use super::commands::Commands;
use crate::dispatch;
use crate::state::DeviceState;

pub const HOOKS: Commands = Commands {
    create_module: Some(objects::create_module),
    destroy_module: Some(objects::destroy_module),
    create_set_layout: Some(objects::create_set_layout),
    destroy_set_layout: Some(objects::destroy_set_layout),
    create_layout: Some(objects::create_layout),
    destroy_layout: Some(objects::destroy_layout),
    create_cache: Some(objects::create_cache),
    destroy_cache: Some(objects::destroy_cache),
    create_validation_cache: Some(objects::create_validation_cache),
    destroy_validation_cache: Some(objects::destroy_validation_cache),
    create_binaries: Some(objects::create_binaries),
    destroy_binary: Some(objects::destroy_binary),
    create_sampler: Some(objects::create_sampler),
    destroy_sampler: Some(objects::destroy_sampler),
    destroy_pipeline: Some(objects::destroy_pipeline),
    create_khr: Some(pipelines::create_khr),
    create_nv: Some(pipelines::create_nv),
    create_graphics: Some(other_pipelines::create_graphics),
    create_compute: Some(other_pipelines::create_compute),
    create_execution_graphs: Some(other_pipelines::create_execution_graphs),
    create_data_graphs: Some(other_pipelines::create_data_graphs),
    merge_caches: Some(other_pipelines::merge_caches),
    group_handles: Some(queries::group_handles),
    group_handles_nv: Some(queries::group_handles_nv),
    replay_handles: Some(queries::replay_handles),
    stack_size: Some(queries::stack_size),
    compile_deferred: Some(queries::compile_deferred),
    create_operation: Some(deferred::create),
    destroy_operation: Some(deferred::destroy),
    join: Some(deferred::join),
    operation_result: Some(deferred::result),
    max_concurrency: Some(deferred::max_concurrency),
    build_structures: Some(deferred::build_structures),
    copy_structure: Some(deferred::copy_structure),
    store_structure: Some(deferred::store_structure),
    load_structure: Some(deferred::load_structure),
    build_micromaps: Some(deferred::build_micromaps),
    copy_micromap: Some(deferred::copy_micromap),
    store_micromap: Some(deferred::store_micromap),
    load_micromap: Some(deferred::load_micromap),
};

/// The device's state and the next layer's command.
#[inline]
fn find<Command>(
    device: vk::Device,
    pick: impl FnOnce(&Commands) -> Option<Command>,
) -> Option<(Arc<DeviceState>, Command)> {
    let state = dispatch::device(device)?;
    let command = pick(&state.creation.next)?;
    Some((state, command))
}

/// [`find`] for a command whose `device` parameter has a row.
#[inline]
fn find_or_report<Command>(
    device: vk::Device,
    pick: impl FnOnce(&Commands) -> Option<Command>,
    command: &'static str,
    rule: &'static Rule,
) -> Option<(Arc<DeviceState>, Command)> {
    let found = find(device, pick);
    if found.is_none() {
        dispatch::report_unknown_device(rule, command, device);
    }
    found
}
