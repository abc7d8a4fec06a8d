// Written by `cargo xtask generate` from Vulkan 1.4.363. Do not edit.

/// The Vulkan release that the rule tables describe.
pub const API_VERSION: &str = "1.4.363";
