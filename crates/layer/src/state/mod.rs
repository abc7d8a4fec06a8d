//! What lives on an instance and on a device.

mod device;
mod instance;
mod objects;
mod table;

pub use device::DeviceState;
pub use instance::{InstanceState, catch_panic};
pub use objects::{Objects, Operation};
pub use table::{Table, Tracked};
