//! What lives on an instance and on a device.

mod activity;
mod deferred;
mod device;
mod instance;
mod objects;
mod table;

pub use activity::{Cache, Visits};
pub use deferred::Batch;
pub use device::DeviceState;
pub use instance::{InstanceState, catch_panic};
pub use objects::{Objects, Operation};
pub use table::{Table, Tracked};
