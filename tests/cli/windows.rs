//! What only Windows has.

use std::fs;

use raylint_harness::windows::{Registered, in_a_console_of_its_own};
use raylint_harness::{Case, LAYER, Ran, Sandbox, System, paths, scenario};
use raylint_platform::{LayerKind, is_elevated, layer_places};

use crate::{RAYLINT, installed, raylint, run};

/// Runs a batch file in which `%*` is the application.
fn batch(sandbox: &Sandbox, lines: &str, steps: &str) -> Ran {
    sandbox.write(
        "job.bat",
        format!("@echo off\n{lines}\n").replace('\n', "\r\n"),
    );
    Ran::of(&mut sandbox.application(&[RAYLINT, "run", "--", "job"], steps))
}

fn registered() -> Vec<String> {
    let places = LayerKind::BOTH.into_iter().flat_map(layer_places);
    places.map(|place| format!("{place:?}")).collect()
}

pub fn cases() -> Vec<Case> {
    let cases = [
        scenario(
            "run: a 32-bit exit code is passed on, and a crash is named",
            |_| {
                let sandbox = Sandbox::new();
                run(&sandbox, &[], "valid exit:65536").exits(65536);
                run(&sandbox, &[], "valid exit:3221225477")
                    .exits(0xC000_0005_u32.cast_signed())
                    .says(&["exception 0xC0000005 (access violation)"]);
            },
        ),
        scenario("run: a batch file gets its arguments intact", |_| {
            let sandbox = Sandbox::new();
            sandbox.write("my job.cmd", "@%*\r\n");
            let words = ["a b", "x&y", "(z)", "a,b;c=d", r"C:\dir\", "", "путь"];
            let mut command =
                sandbox.application(&[RAYLINT, "run", "--", "./my job"], "arguments valid");
            let ran = Ran::of(command.args(words));
            let expected = words.map(|word| format!("<{word}>\n")).concat();
            ran.exits(0).says(&[&expected]);
        }),
        scenario(
            "run: collects from the processes of a batch file, and shows what it hides",
            |_| {
                batch(&Sandbox::new(), "%* >NUL\ncd \\\n%* >NUL", "valid error")
                    .exits(1)
                    .says(&["4 pipelines checked, 2 errors"])
                    .says_times("= fix:", 1);
            },
        ),
        scenario(
            "run: waits for a program that a batch file starts and leaves",
            |_| {
                let launcher =
                    "start \"\" /b %* >log\n:again\nfindstr pausing log >NUL || goto again";
                batch(&Sandbox::new(), launcher, "pause error")
                    .exits(1)
                    .says(&["waiting for processes", "1 error"]);
            },
        ),
        scenario("run: outlives Ctrl-C, and still sums up", |_| {
            let sandbox = Sandbox::new();
            let mut command = crate::run_command(&sandbox, &[], "error interrupt");
            Ran::of(in_a_console_of_its_own(&mut command))
                .says(&["1 pipeline checked, 1 error", "Ctrl-C"]);
        }),
        scenario(
            "run: an elevated run that misses the layer says what works",
            |_| {
                let ran = raylint(&Sandbox::new(), &["run", "--", RAYLINT, "--version"]);
                ran.exits(3)
                    .says_times("Call `raylint install` once", is_elevated().into());
            },
        ),
        scenario(
            "run: finds the installed layer where the loader ignores path variables",
            |_| {
                let sandbox = Sandbox::new();
                raylint(&sandbox, &["install"]).exits(0);
                let ignoring = "set VK_ADD_LAYER_PATH=\nset VK_ADD_IMPLICIT_LAYER_PATH=\nset VK_LOADER_LAYERS_ENABLE=\n%*";
                batch(&sandbox, ignoring, "error")
                    .exits(1)
                    .says(&["1 pipeline checked, 1 error"]);
            },
        ),
        scenario(
            "run: works from a temporary folder with spaces and another script",
            |_| {
                let sandbox = Sandbox::new();
                let folder = sandbox.path("временная папка");
                fs::create_dir(&folder).unwrap();
                let report = folder.join("отчёт 1.jsonl");
                let mut command =
                    crate::run_command(&sandbox, &["--report", report.to_str().unwrap()], "error");
                Ran::of(command.env("TMP", &folder)).exits(1);
                assert!(fs::read_to_string(report).unwrap().contains(Sandbox::ERROR));
            },
        ),
        scenario(
            "install: registers two manifests, and uninstall touches no other value",
            |_| {
                let sandbox = Sandbox::new();
                sandbox.write("other/VkLayer_raylint.json", "{}");
                let _other =
                    Registered::new(&sandbox, "ExplicitLayers", "other/VkLayer_raylint.json");
                let before = registered();
                for prefix in ["plain", "мои слои"] {
                    for _ in 0..2 {
                        raylint(&sandbox, &["install", "--prefix", prefix]).exits(0);
                        assert_eq!(registered().len(), before.len() + 2);
                    }
                    let mut command = sandbox.application(&[], "error");
                    Ran::of(command.env("VK_INSTANCE_LAYERS", LAYER)).says_times("= fix:", 1);
                    raylint(&sandbox, &["doctor"]).says(&[
                        prefix,
                        r"Vulkan\ImplicitLayers",
                        r"Vulkan\ExplicitLayers",
                    ]);
                    raylint(&sandbox, &["uninstall", "--prefix", prefix]).exits(0);
                    assert_eq!(registered(), before);
                }
            },
        ),
        scenario("uninstall: unregisters what was deleted by hand", |_| {
            let (sandbox, before) = (Sandbox::new(), registered());
            raylint(&sandbox, &["install"])
                .exits(0)
                .says_times(r"\\?\", 0);
            fs::remove_dir_all(sandbox.path(&installed(""))).unwrap();
            raylint(&sandbox, &["uninstall"]).exits(0);
            assert_eq!(registered(), before);
        }),
        scenario(
            "settings: vkconfig's files are found through the registry",
            |_| {
                let sandbox = Sandbox::new();
                let files = [
                    "vkconfig/vk_layer_settings.txt",
                    "vkconfig/vk_loader_settings.json",
                ];
                sandbox.write(
                    files[0],
                    "raylint_validation.message_id_filter = 11855;03589\r\n",
                );
                sandbox.write(files[1], "{}");
                let _settings = Registered::new(&sandbox, "Settings", files[0]);
                run(&sandbox, &[], "error mismatch").exits(0);
                let _layers = Registered::new(&sandbox, "LoaderSettings", files[1]);
                raylint(&sandbox, &["doctor"]).says(&["vk_loader_settings.json turns layers on"]);
            },
        ),
        scenario("layer: once loaded, the DLL stays", |_| {
            let (file, name) = (paths::layer_library(), raylint_platform::LIBRARY_NAME);
            assert!(raylint_platform::loaded_library(name).is_none());
            // SAFETY: the layer starts nothing as it loads.
            unsafe { libloading::Library::new(file) }
                .unwrap()
                .close()
                .unwrap();
            assert!(raylint_platform::loaded_library(name).is_some());
        }),
    ];
    cases.map(|case| case.only_on(System::Windows)).into()
}
