use raylint_harness::{Case, Driver, Ran, Sandbox, scenario};
use raylint_platform::{LIBRARY_NAME, LOADER_NAME};

use crate::{RAYLINT, installed_library, raylint};

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "doctor: finds the loader, ray tracing and the layer, installed or not",
            |_| {
                let sandbox = Sandbox::new();
                let found = [
                    LOADER_NAME,
                    "ray tracing: yes",
                    "`raylint run`: loads",
                    "installed: no",
                ];
                raylint(&sandbox, &["doctor"]).exits(0).says(&found);
                raylint(&sandbox, &["install"]).exits(0);
                raylint(&sandbox, &["doctor"]).says(&["installed: loads", "off until asked for"]);
                sandbox.write(&installed_library(), "broken");
                raylint(&sandbox, &["doctor"]).says(&[
                    "installed: does not load",
                    &format!("{LIBRARY_NAME} cannot be loaded"),
                ]);
            },
        ),
        scenario(
            "doctor: fails without a ray tracing driver, and goes on to the settings",
            |_| {
                let sandbox = Sandbox::new();
                for (driver, verdict) in [
                    (Driver::SwiftShader.manifest(), "ray tracing: no"),
                    (sandbox.path("none.json"), "none found"),
                ] {
                    let mut command = sandbox.command(RAYLINT, &["doctor"]);
                    Ran::of(command.env("VK_DRIVER_FILES", driver))
                        .exits(1)
                        .says(&[verdict, "spirv_val"]);
                }
            },
        ),
        scenario(
            "doctor: says where each setting comes from, and empties no log",
            |_| {
                let sandbox = Sandbox::new();
                sandbox.write("kept.log", "kept");
                let lines =
                    "raylint_validation.log_filename = kept.log\nraylint_validation.spirv_vl = off";
                sandbox.write("vk_layer_settings.txt", lines);
                let mut command = sandbox.command(RAYLINT, &["doctor"]);
                let ran = Ran::of(command.env("VK_VALIDATION_CHECK_SHADERS", "off"));
                ran.says(&["vk_layer_settings.txt:2", "did you mean spirv_val?"]);
                for row in [
                    ["log_filename", "kept.log", "vk_layer_settings.txt:1"],
                    ["check_shaders", "off", "VK_VALIDATION_CHECK_SHADERS"],
                    ["spirv_val", "true", "default"],
                ] {
                    let has_row = |line: &str| row.iter().all(|cell| line.contains(cell));
                    assert!(ran.stdout.lines().any(has_row), "no {row:?}: {ran}");
                }
                assert_eq!(sandbox.read("kept.log"), "kept");
            },
        ),
    ]
}
