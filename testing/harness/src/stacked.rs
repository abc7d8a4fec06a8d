//! The run of `scripts/test-stacked`: valid cases only, with the Khronos layer beside ours.

use crate::paths;
use std::env;
use std::process::Command;

/// What a scenario prints if it opened a device, and raylint never objected to a call.
pub const VALID: &str = "this scenario makes only valid calls";

pub fn is_wanted() -> bool {
    env::var_os("RAYLINT_TEST_STACKED").is_some()
}

/// This program on the loader and the Khronos layer that `scripts/setup stacked` has unpacked.
pub fn command(order: &str) -> Command {
    let mut command = Command::new(paths::cached("khronos/ld.so"));
    command
        .arg("--library-path")
        .arg(paths::cached("khronos/libraries"))
        .arg(paths::executable())
        .env("VK_ADD_LAYER_PATH", paths::cached("khronos/manifests"))
        .env("VK_KHRONOS_VALIDATION_CHECK_SHADERS_CACHING", "false")
        .env("RAYLINT_TEST_KHRONOS", order);
    command
}
