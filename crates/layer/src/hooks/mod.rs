//! The hooks that belong to neither half: those of instances, devices and debugging.

pub mod debug;
pub mod device;
pub mod instance;
pub mod tool;

use crate::commands::{DeviceCommands, InstanceCommands};

pub const OF_INSTANCE: InstanceCommands = InstanceCommands {
    destroy_instance: Some(instance::destroy),
    create_messenger: Some(debug::create_messenger),
    destroy_messenger: Some(debug::destroy_messenger),
    create_callback: Some(debug::create_callback),
    destroy_callback: Some(debug::destroy_callback),
    set_name: Some(debug::set_name),
    ..InstanceCommands::NONE
};

pub const OF_DEVICE: DeviceCommands = DeviceCommands {
    destroy_device: Some(device::destroy),
    set_name: Some(debug::set_name),
    set_marker_name: Some(debug::set_marker_name),
};
