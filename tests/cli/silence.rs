//! The loader finds each name once, and the layer works once, however it is switched on.

use std::fs;
use std::process::Command;

use raylint_harness::{Case, LAYER, Ran, Sandbox, System, paths, scenario};
use serde_json::json;

use crate::{RAYLINT, installed, installed_library, raylint, run_command};

const ENABLE: (&str, &str) = ("RAYLINT_ENABLE", "1");
const BY_VARIABLE: (&str, &str) = ("VK_INSTANCE_LAYERS", LAYER);
const BY_FILTER: (&str, &str) = ("VK_LOADER_LAYERS_ENABLE", "*raylint*");

/// An old loader lists a duplicate twice, and a new one warns of it. The steps start with `layers`.
fn without_duplicate(command: &mut Command) -> Ran {
    let ran = Ran::of(command.env("VK_LOADER_DEBUG", "warn"));
    ran.says_times(&format!("layer {LAYER:?}"), 1)
        .says_times("is a duplicate", 0);
    ran
}

/// What release 0.1.0 installed, with this build's library.
fn install_the_first_way(sandbox: &Sandbox) {
    let prefix = sandbox.path("home/.local");
    let manifest = |kind| format!("share/vulkan/{kind}_layer.d/VkLayer_raylint.json");
    for (sample, name) in [
        ("installed", "share/raylint/installed.json".into()),
        ("implicit", manifest("implicit")),
        ("explicit", manifest("explicit")),
    ] {
        let sample = format!("tests/cli/samples/installed-1/{sample}.json");
        let text = fs::read_to_string(paths::workspace().join(sample)).unwrap();
        let text = text.replace("PREFIX", prefix.to_str().unwrap());
        sandbox.write(&installed(&name), text);
    }
    let library = fs::read(paths::layer_library()).unwrap();
    sandbox.write(&installed_library(), library);
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("silence: an installed layer that is off is not spoken of", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"]).exits(0);
            let ran = without_duplicate(&mut sandbox.application(&[], "layers error"));
            assert!(!ran.stderr.contains("RAYLINT"), "{ran}");
            ran.says_times("= fix:", 0);

            let mut hidden = sandbox.application(&[], "error");
            hidden.envs([("VK_LAYER_PATH", "tmp"), ("VK_LOADER_DEBUG", "warn"), ENABLE]);
            let ran = Ran::of(&mut hidden);
            assert!(!ran.stderr.contains("RAYLINT"), "{ran}");
            ran.says_times("= fix:", 1);
        }),
        scenario("silence: each way to switch it on, and all at once, give one finding", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"]).exits(0);
            for (variables, steps) in [
                (&[][..], "layers by-name error"),
                (&[ENABLE], "layers error"),
                (&[BY_VARIABLE], "layers error"),
                (&[BY_FILTER], "layers error"),
                (&[ENABLE, BY_VARIABLE, BY_FILTER], "layers by-name instance error"),
            ] {
                let mut command = sandbox.application(&[], steps);
                without_duplicate(command.envs(variables.iter().copied()))
                    .exits(0)
                    .says_times("= fix:", 1);
            }
        }),
        scenario("silence: run adds no duplicate, installed or not", |_| {
            let sandbox = Sandbox::new();
            for subcommand in ["uninstall", "install"] {
                raylint(&sandbox, &[subcommand]).exits(0);
                for (variables, steps) in [
                    (&[][..], "layers error"),
                    (&[ENABLE, BY_VARIABLE], "layers by-name error"),
                    (&[("VK_LAYER_PATH", "tmp")], "layers by-name error"),
                ] {
                    let mut command = run_command(&sandbox, &[], steps);
                    without_duplicate(command.envs(variables.iter().copied()))
                        .exits(1)
                        .says(&["1 pipeline checked, 1 error"]);
                }
            }
        }),
        scenario("silence: under run the loader has no word to say of the layer", |_| {
            let sandbox = Sandbox::new();
            let ran = without_duplicate(&mut run_command(&sandbox, &[], "layers valid"));
            assert!(!ran.exits(0).stderr.contains("RAYLINT"), "{ran}");
        })
        .only_on(System::Linux),
        scenario("silence: run obeys a user who disables all layers, or finds another way", |_| {
            let sandbox = Sandbox::new();
            for (filter, status) in [("~all~", 3), ("~implicit~", 1), ("~explicit~", 1)] {
                let mut command = run_command(&sandbox, &[], "error");
                Ran::of(command.env("VK_LOADER_LAYERS_DISABLE", filter)).exits(status);
            }
        }),
        scenario("silence: the first release's installation works, and is upgraded or removed", |_| {
            let sandbox = Sandbox::new();
            install_the_first_way(&sandbox);
            Ran::of(sandbox.application(&[], "error").envs([ENABLE])).says_times("= fix:", 1);
            Ran::of(run_command(&sandbox, &[], "by-name error").envs([ENABLE]))
                .says(&["1 pipeline checked, 1 error"]);
            raylint(&sandbox, &["doctor"]).says(&["install this one over it"]);
            raylint(&sandbox, &["uninstall"]).exits(0);
            assert!(!sandbox.path("home/.local").exists());

            install_the_first_way(&sandbox);
            raylint(&sandbox, &["install"]).says_times("the same layer", 0);
            without_duplicate(sandbox.application(&[], "layers error").envs([ENABLE]))
                .says_times("= fix:", 1);
            raylint(&sandbox, &["uninstall"]).exits(0);
            assert!(!sandbox.path("home/.local").exists());
        })
        .only_on(System::Linux),
        scenario("silence: a second installation is pointed out", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"]).exits(0);
            let mut second = sandbox.command(RAYLINT, &["install", "--prefix", "second"]);
            Ran::of(second.env("XDG_DATA_DIRS", sandbox.path("second/share")))
                .exits(0)
                .says(&["Remove one of the two"]);
        }),
        scenario("silence: RAYLINT_ENABLE and run work whatever vkconfig says of the layer", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"]).exits(0);
            let path = sandbox.path(&installed("share/vulkan/explicit_layer.d/VkLayer_raylint.json"));
            for control in ["auto", "on", "off"] {
                let layers = json!([
                    { "name": LAYER, "path": path, "control": control, "treat_as_implicit_manifest": false },
                    { "control": "unordered_layer_location" },
                ]);
                let file = json!({ "file_format_version": "1.0.0", "settings_array": [{ "layers": layers }] });
                let name = installed("share/vulkan/loader_settings.d/vk_loader_settings.json");
                sandbox.write(&name, file.to_string());
                Ran::of(sandbox.application(&[], "error").envs([ENABLE])).says_times("= fix:", 1);
                Ran::of(&mut run_command(&sandbox, &[], "error")).says(&["1 pipeline checked, 1 error"]);
            }
        })
        .only_on(System::Linux),
        scenario("run and doctor: the loader's settings file is found in each of its places", |_| {
            let sandbox = Sandbox::new();
            // Each comes before the one that was written last.
            for folder in ["system", "config", "home/.local/share", "home/.config"] {
                let name = format!("{folder}/vulkan/loader_settings.d/vk_loader_settings.json");
                let file = sandbox.write(&name, "{}");
                for arguments in [&["doctor"][..], &["run", "--", "true"]] {
                    let mut command = sandbox.command(RAYLINT, arguments);
                    Ran::of(command.env("XDG_CONFIG_DIRS", sandbox.path("config")))
                        .says(&[file.to_str().unwrap()]);
                }
            }
        })
        .only_on(System::Linux),
    ]
}
