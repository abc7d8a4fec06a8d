//! Plain, safe data: what the rules know of a device, a call and the objects it names.

mod call;
mod device;
mod flags;
mod layout;
mod mapping;
mod pipeline;
mod stage;

use std::sync::Arc;

pub use call::*;
pub use device::Device;
pub use flags::PipelineFlags;
pub use layout::*;
pub use mapping::*;
pub use pipeline::*;
pub use stage::*;

/// A handle, and the object behind it.
#[derive(Debug)]
pub struct Ref<T> {
    pub handle: u64,
    /// `None` if the handle is null or dead, or stands for two different objects.
    pub object: Option<Arc<T>>,
}

impl<T> Ref<T> {
    pub fn is_null(&self) -> bool {
        self.handle == 0
    }

    pub fn get(&self) -> Option<&T> {
        self.object.as_deref()
    }
}

impl<T> Default for Ref<T> {
    fn default() -> Self {
        Self {
            handle: 0,
            object: None,
        }
    }
}

/// What an optional pointer leads to.
#[derive(Clone, Copy, Debug, Default)]
pub enum Pointee<T> {
    #[default]
    Null,
    /// Already reported; nothing follows from it.
    Unreadable,
    Read(T),
}

impl<T> Pointee<T> {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn get(&self) -> Option<&T> {
        match self {
            Self::Read(value) => Some(value),
            _ => None,
        }
    }
}

/// What is known of a handle that is not null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Liveness {
    #[default]
    Live,
    Dead,
    OfAnotherDevice,
}
