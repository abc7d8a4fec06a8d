use std::fs;
use std::path::{Path, PathBuf};

use raylint_harness::{Case, LAYER, Ran, Sandbox, System, entry, scenario, vk};
use raylint_platform::LIBRARY_NAME;
use raylint_settings::manifest::IMPLICIT_NAME;
use serde_json::json;

use crate::{installed, installed_library, raylint, run, start_until_waiting};

fn tree(sandbox: &Sandbox) -> Vec<PathBuf> {
    fn below(folder: &Path) -> Vec<PathBuf> {
        let entries = folder.read_dir().into_iter().flatten();
        let paths = entries.map(|entry| entry.unwrap().path());
        paths
            .flat_map(|path| [below(&path), vec![path]].concat())
            .collect()
    }
    let mut paths = below(&sandbox.path(""));
    paths.sort();
    paths
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("install: the layer is off until asked for", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"])
                .exits(0)
                .says_times("does not look here", 0);
            for (variables, findings) in [
                (&[][..], 0),
                (&[("RAYLINT_ENABLE", "1")], 1),
                (&[("VK_INSTANCE_LAYERS", LAYER)], 1),
                (&[("RAYLINT_ENABLE", "1"), ("VK_INSTANCE_LAYERS", LAYER)], 1),
                (&[("RAYLINT_ENABLE", "1"), ("RAYLINT_DISABLE", "1")], 0),
            ] {
                let mut command = sandbox.application(&[], "error");
                Ran::of(command.envs(variables.iter().copied()))
                    .exits(0)
                    .says_times("= fix:", findings);
            }
        }),
        scenario(
            "install: an application may enable all extensions on offer",
            |_| {
                let sandbox = Sandbox::new();
                raylint(
                    &sandbox,
                    &["run", "--allow-empty", "--", "vulkaninfo", "--summary"],
                )
                .exits(0);
                raylint(&sandbox, &["install"]).exits(0);
                let mut command = sandbox.command("vulkaninfo", &["--summary"]);
                Ran::of(command.env("RAYLINT_ENABLE", "1"))
                    .exits(0)
                    .says(&["VK_EXT_debug_utils"]);
            },
        ).only_on(System::Linux),
        scenario(
            "install: a relative prefix with odd characters works, and says how to use it",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["install", "--prefix", "my \"é\" tools"])
                    .exits(0)
                    .says(&["XDG_DATA_DIRS"]);
                let mut command = sandbox.application(&["env", "-C", "/"], "error");
                command
                    .env("XDG_DATA_DIRS", sandbox.path("my \"é\" tools/share"))
                    .env("RAYLINT_ENABLE", "1");
                Ran::of(&mut command).says(&[Sandbox::ERROR]);
            },
        ).only_on(System::Linux),
        scenario(
            "install: a running application outlives a reinstall and an uninstall",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["install"]).exits(0);
                // A second name shows whether the file that is mapped gets written to.
                let (library, mapped) = (sandbox.path(&installed_library()), sandbox.path("mapped"));
                fs::hard_link(&library, &mapped).unwrap();
                let written = || mapped.metadata().unwrap().modified().unwrap();
                let before = written();
                let child = start_until_waiting(
                    sandbox
                        .application(&[], "wait error")
                        .env("RAYLINT_ENABLE", "1"),
                );
                raylint(&sandbox, &["install"]).exits(0);
                assert!(written() == before && library.exists());
                raylint(&sandbox, &["uninstall"]).exits(0);
                assert!(!library.exists());
                Ran::from(child.wait_with_output().unwrap())
                    .exits(0)
                    .says(&[Sandbox::ERROR]);
            },
        ),
        scenario(
            "install: the loader settings that vkconfig writes turn the layer on",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["install"]).exits(0);
                // SAFETY: the command has no preconditions.
                let version = unsafe { entry().try_enumerate_instance_version() }.unwrap();
                let loader_reads_file = version >= Some(vk::make_api_version(0, 1, 3, 301));
                for (folder, name) in [("implicit_layer.d", IMPLICIT_NAME), ("explicit_layer.d", LAYER)]
                {
                    let manifest = sandbox.path(&format!(
                        "home/.local/share/vulkan/{folder}/VkLayer_raylint.json"
                    ));
                    let layers = json!([
                        { "name": name, "path": manifest, "control": "on", "treat_as_implicit_manifest": name != LAYER },
                        { "control": "unordered_layer_location" },
                    ]);
                    let file = json!({ "file_format_version": "1.0.0", "settings_array": [{ "layers": layers }] });
                    sandbox.write(
                        "home/.local/share/vulkan/loader_settings.d/vk_loader_settings.json",
                        file.to_string(),
                    );
                    let mut command = sandbox.application(&[], "error");
                    if !loader_reads_file {
                        command.env("RAYLINT_ENABLE", "1");
                    }
                    Ran::of(&mut command).says_times("= fix:", 1);
                    run(&sandbox, &[], "error")
                        .exits(1)
                        .says(&["1 pipeline checked, 1 error"]);
                }
            },
        ).only_on(System::Linux),
        scenario("uninstall: removes exactly what was put there", |_| {
            let sandbox = Sandbox::new();
            sandbox.write(&installed("share/vulkan/implicit_layer.d/other.json"), "{}");
            fs::create_dir(sandbox.path(&installed("lib"))).unwrap();
            let before = tree(&sandbox);
            for prefix in [&[][..], &["--prefix", "new/deep/"]] {
                for command in ["install", "install", "uninstall", "uninstall"] {
                    raylint(&sandbox, &[&[command], prefix].concat()).exits(0);
                    assert_eq!(tree(&sandbox) == before, command == "uninstall");
                }
            }
        }),
        scenario("uninstall: leaves what came later or another way", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["install"]).exits(0);
            let later = sandbox.write(&installed("lib/other"), "");
            raylint(&sandbox, &["uninstall"]).exits(0);
            let packaged = sandbox.write(&format!("usr/lib/{LIBRARY_NAME}"), "");
            raylint(&sandbox, &["uninstall", "--prefix", "usr"])
                .exits(0)
                .says(&["came another way"]);
            assert!(later.exists() && packaged.exists());
        }),
        scenario("install: a prefix that is a file is named", |_| {
            let sandbox = Sandbox::new();
            sandbox.write("file", "");
            raylint(&sandbox, &["install", "--prefix", "file"])
                .exits(2)
                .says(&["cannot write", &sandbox.path("file/").to_string_lossy()]);
        }),
    ]
}
