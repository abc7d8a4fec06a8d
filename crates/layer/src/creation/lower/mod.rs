//! From the application's structures to models. What cannot be read is left out; the implicit
//! rules report it.
//!
//! The unsafe functions here share one contract: each plausible pointer leads to what Vulkan says
//! it does, and stays so for the lifetime of the result.

mod create_info;
mod ignored;
mod layouts;
mod mappings;
mod stage;

use std::sync::Arc;

use raylint_core::model::Pointee;
use raylint_spirv::Module;
use rustc_hash::FxHashMap;

use crate::raw;
use crate::state::DeviceState;
pub use ignored::Ignored;
pub use layouts::{layout, set_layout};
pub use stage::code_to_check;

/// One call's lowering.
pub struct Lowering<'s> {
    state: &'s DeviceState,
    /// By address and size, so that code chained to many stages is read once.
    chained_code: FxHashMap<(usize, usize), Arc<Module>>,
}

impl<'s> Lowering<'s> {
    #[inline]
    pub fn new(state: &'s DeviceState) -> Self {
        Self {
            state,
            chained_code: FxHashMap::default(),
        }
    }
}

#[inline]
unsafe fn pointee<Raw, T>(pointer: *const Raw, read: impl FnOnce(&Raw) -> Option<T>) -> Pointee<T> {
    if pointer.is_null() {
        return Pointee::Null;
    }
    // SAFETY: by the module's contract.
    unsafe { raw::reference(pointer) }
        .and_then(read)
        .map_or(Pointee::Unreadable, Pointee::Read)
}
