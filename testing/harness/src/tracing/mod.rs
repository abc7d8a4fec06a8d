//! Buffers, binding tables, scenes and traces, on the test driver and on a real one alike.
//!
//! The rays of [`sources::RAY_GENERATION`] make a picture of [`WIDTH`] by [`HEIGHT`] numbers, in
//! which pixel (x, y) shows geometry y of instance x.

mod canvas;
mod commands;
mod memory;
mod scene;
pub mod sources;
mod table;

pub use canvas::{Canvas, HEIGHT, WIDTH};
pub use commands::Commands;
pub use memory::{Buffer, Memory, Place};
pub use scene::{Geometry, SceneInstance, Structure, instance_bytes};
pub use table::{CALLABLE, HIT, MISS, RAY_GENERATION, Table, Trace, TraceCommand};

use crate::{Dialect, Setup};

impl Setup {
    /// With the features that these helpers use.
    pub fn tracing(self) -> Self {
        let common = (self.feature("timelineSemaphore"))
            .feature("synchronization2")
            .feature("bufferDeviceAddress");
        match common.dialect {
            Dialect::Nv => common,
            Dialect::Khr => common
                .feature("rayTracingPipelineTraceRaysIndirect")
                .feature("rayTracingPipelineTraceRaysIndirect2"),
        }
    }
}
