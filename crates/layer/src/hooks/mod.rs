//! The commands that the layer intercepts. Each forwards the application's own arguments.

pub mod creation;
pub mod debug;
pub mod deferred;
pub mod device;
pub mod instance;
pub mod objects;
pub mod other_pipelines;
pub mod queries;
pub mod tool;

use std::sync::Arc;

use ash::vk;
use raylint_report::Rule;

use crate::commands::DeviceCommands;
use crate::dispatch;
use crate::state::DeviceState;

/// What a call returns that a callback failed, or that cannot be forwarded.
const REFUSED: vk::Result = vk::Result::ERROR_VALIDATION_FAILED_EXT;

/// The device's state and the next layer's command.
#[inline]
fn find<Command>(
    device: vk::Device,
    pick: impl FnOnce(&DeviceCommands) -> Option<Command>,
) -> Option<(Arc<DeviceState>, Command)> {
    let state = dispatch::device(device)?;
    let command = pick(&state.next)?;
    Some((state, command))
}

/// [`find`] for a command whose `device` parameter has a row.
#[inline]
fn find_or_report<Command>(
    device: vk::Device,
    pick: impl FnOnce(&DeviceCommands) -> Option<Command>,
    command: &'static str,
    rule: &'static Rule,
) -> Option<(Arc<DeviceState>, Command)> {
    let found = find(device, pick);
    if found.is_none() {
        dispatch::report_unknown_device(rule, command, device);
    }
    found
}
