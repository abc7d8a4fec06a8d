//! From the settings to the options of the creation rules.

use raylint_core::creation::Options;
use raylint_settings::Settings;

pub fn options(settings: &Settings) -> Options {
    Options {
        check_shaders: settings.check_shaders,
        spirv_val: settings.spirv_val,
    }
}

/// For a device that creates no ray tracing pipelines.
pub fn unchecked() -> Options {
    Options {
        check_shaders: false,
        spirv_val: false,
    }
}
