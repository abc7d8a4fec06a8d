//! The hooks of instances, devices and debugging, and what all hooks share.

pub mod debug;
pub mod device;
pub mod instance;
pub mod tool;

use std::sync::Arc;

use ash::vk;
use raylint_report::Rule;

use crate::commands::DeviceCommands;
use crate::dispatch;
use crate::state::DeviceState;

/// What a call returns that a callback failed, or that cannot be forwarded.
pub const REFUSED: vk::Result = vk::Result::ERROR_VALIDATION_FAILED_EXT;

/// The device's state and the next layer's command.
#[inline]
pub fn find<Command>(
    device: vk::Device,
    pick: impl FnOnce(&DeviceCommands) -> Option<Command>,
) -> Option<(Arc<DeviceState>, Command)> {
    let state = dispatch::device(device)?;
    let command = pick(&state.next)?;
    Some((state, command))
}

/// [`find`] for a command whose `device` parameter has a row.
#[inline]
pub fn find_or_report<Command>(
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
