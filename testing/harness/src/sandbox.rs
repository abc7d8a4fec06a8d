//! A user's machine in miniature: an empty home folder, a clean environment and an application.

use crate::windows::Registered;
use crate::{Child, Driver, Kind, LAYER, Setup, paths, shaders};
use raylint_platform::LayerKind;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

pub(crate) const STEPS: &str = "RAYLINT_TEST_STEPS";

/// Make it first in a case, because the application is this program started again.
pub struct Sandbox {
    root: PathBuf,
    application: Child,
}

/// What a process printed, and its exit status as a shell gives it.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    /// The id that the step `error` raises.
    pub const ERROR: &str =
        "VUID-VkRayTracingPipelineCreateInfoKHR-maxPipelineRayRecursionDepth-03589";

    /// The exit status of a process that aborts, as with the step `crash`.
    pub const ABORTED: u32 = if cfg!(windows) { 0xC000_0409 } else { 134 };
    /// That of one that meets a breakpoint with no debugger.
    pub const STOPPED: u32 = if cfg!(windows) { 0x8000_0003 } else { 133 };

    #[expect(
        clippy::new_without_default,
        reason = "in the child it runs the application"
    )]
    pub fn new() -> Self {
        let application = Child::new(application);
        let root = paths::temporary();
        for folder in ["home", "tmp"] {
            fs::create_dir_all(root.join(folder)).unwrap();
        }
        Self { root, application }
    }

    /// Below the working directory, which holds `home` and `tmp`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(paths::native(name))
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// Writes `vk_layer_settings.txt` where vkconfig does. It counts while the result lives.
    #[must_use]
    pub fn write_as_vkconfig(&self, content: impl AsRef<[u8]>) -> Option<Registered<'_>> {
        const FILE: &str = "home/.local/share/vulkan/settings.d/vk_layer_settings.txt";
        self.write(FILE, content);
        cfg!(windows).then(|| Registered::new(self, "Settings", FILE))
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
        let mut command = self.inside(Command::new(program));
        command.args(arguments);
        command
    }

    /// The application after the words of `wrapper`. It asks for no layer, and takes these steps:
    ///
    /// - `valid`, `deep` (valid, with depth 2) and `error` create a pipeline and print the result;
    /// - `mismatch` creates one whose miss shader, `sky.rmiss`, has the wrong payload;
    /// - `layers` prints the name of each layer that the loader lists, and `environment` and
    ///   `arguments` print those; `exit:N` exits;
    /// - `pause` prints `pausing` and sleeps;
    /// - on Windows, `interrupt` is Ctrl-C in its console, and `debugger` prints what one would show;
    /// - `wait` prints `waiting` and reads a line, `instance` creates another, and `crash` aborts;
    /// - `messenger`, `lavapipe`, `by-name` (it asks for the layer) and `key=value` (a setting)
    ///   change the instance, and `elsewhere` the folder in which it is created.
    pub fn application(&self, wrapper: &[&str], steps: &str) -> Command {
        let mut command = self.inside(self.application.wrapped(wrapper));
        command.env(STEPS, steps);
        command
    }

    /// The application, with the layer turned on by the environment.
    pub fn under_layer(&self, steps: &str) -> Command {
        let mut command = self.application(&[], steps);
        command.env("VK_ADD_LAYER_PATH", paths::layer_folder());
        command.env("VK_INSTANCE_LAYERS", LAYER);
        command
    }

    fn inside(&self, mut command: Command) -> Command {
        for (name, _) in env::vars_os() {
            let starts = |start| name.to_string_lossy().starts_with(start);
            let is_setting = ["VK_", "XDG_", "RAYLINT_", "NO_COLOR", "CLICOLOR"]
                .into_iter()
                .any(starts);
            if is_setting && !starts("RAYLINT_TEST_") {
                command.env_remove(name);
            }
        }
        command
            .current_dir(&self.root)
            .env("HOME", self.path("home"))
            .env_remove(raylint_platform::CACHE_FOLDER_VARIABLE)
            // A newer spirv-val of this machine has no say.
            .env("RAYLINT_SPIRV_VAL", "none")
            .env("TMPDIR", self.path("tmp"))
            // A raylint that this machine has installed stays out of sight.
            .env("XDG_DATA_DIRS", self.path("system"))
            .env("VK_DRIVER_FILES", Driver::Lavapipe.manifest());
        if cfg!(windows) {
            for (name, folder) in [
                ("USERPROFILE", "home"),
                ("LOCALAPPDATA", "home/.cache"),
                ("ProgramFiles", "programs"),
                ("ProgramW6432", "programs"),
                ("TMP", "tmp"),
            ] {
                command.env(name, self.path(folder));
            }
        }
        command
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // The registry of Windows is not part of the sandbox.
        for kind in LayerKind::BOTH {
            let places = raylint_platform::layer_places(kind).into_iter();
            for file in places.flat_map(|place| raylint_platform::canonical(&place.path)) {
                if file.starts_with(&self.root) {
                    let _ = raylint_platform::unregister(&file, kind);
                }
            }
        }
        let _ = fs::remove_dir_all(&self.root);
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        assert!(self.status == status, "not status {status}: {self}");
        self
    }

    /// On either output.
    pub fn count(&self, text: &str) -> usize {
        self.stdout.matches(text).count() + self.stderr.matches(text).count()
    }

    #[track_caller]
    pub fn says(&self, parts: &[&str]) -> &Self {
        for part in parts {
            assert!(self.count(part) > 0, "no {part:?}: {self}");
        }
        self
    }

    #[track_caller]
    pub fn says_times(&self, text: &str, times: usize) -> &Self {
        assert!(
            self.count(text) == times,
            "not {times} times {text:?}: {self}"
        );
        self
    }
}

impl std::fmt::Display for Ran {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self {
            status,
            stdout,
            stderr,
        } = self;
        write!(f, "status {status}\n-- stdout\n{stdout}-- stderr\n{stderr}")
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        Self {
            status: raylint_platform::Ending::from(output.status)
                .status
                .cast_signed(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

fn application() {
    let steps = env::var(STEPS).unwrap();
    let mut setup = Setup::default().layers(&[]).without_messenger();
    for step in steps.split_whitespace() {
        match (step, step.split_once('=')) {
            (_, Some((key, value))) => setup = setup.setting(key, value),
            ("messenger", _) => setup.messenger = true,
            ("elsewhere", _) => env::set_current_dir("/").unwrap(),
            #[cfg(windows)]
            ("debugger", _) => crate::windows::print_debugger_output(),
            ("by-name", _) => setup = setup.layers(&[LAYER]),
            ("lavapipe", _) => setup = setup.on(Driver::Lavapipe),
            _ => {}
        }
    }
    let gpu = setup.open();
    for step in steps.split_whitespace() {
        let mut pipeline = gpu.pipeline();
        match step {
            "valid" => {}
            "deep" => pipeline.depth = 2,
            "error" => pipeline.depth = 32,
            "mismatch" => {
                let source = "#version 460\n#extension GL_EXT_ray_tracing : require\n\
                    layout(location = 0) rayPayloadInEXT uint hits;\nvoid main() { hits = 0; }";
                let code =
                    shaders::glslang("sky.rmiss", source, &["-g", "--target-env", "vulkan1.2"]);
                pipeline.stages[1] = gpu.stage(Kind::Miss, &code);
            }
            "instance" => {
                setup.open();
                continue;
            }
            "layers" | "environment" | "arguments" => {
                listing(step).iter().for_each(|line| println!("{line}"));
                continue;
            }
            _ if step.starts_with("exit:") => {
                std::process::exit(step[5..].parse::<u32>().unwrap().cast_signed())
            }
            "pause" => {
                println!("pausing");
                std::thread::sleep(Duration::from_secs(8));
                continue;
            }
            #[cfg(windows)]
            "interrupt" => {
                crate::windows::interrupt();
                std::thread::sleep(Duration::from_secs(60));
                continue;
            }
            "crash" => std::process::abort(),
            "wait" => {
                println!("waiting");
                io::stdin().read_line(&mut String::new()).unwrap();
                continue;
            }
            _ => continue,
        }
        println!("result {}", gpu.call(&[pipeline]).run().result.as_raw());
    }
    for finding in gpu.findings().take() {
        println!("messenger got {}", finding.id);
    }
}

fn listing(step: &str) -> Vec<String> {
    match step {
        "environment" => env::vars()
            .map(|(name, value)| format!("{name}={value}"))
            .collect(),
        "arguments" => env::args()
            .skip(1)
            .map(|word| format!("<{word}>"))
            .collect(),
        _ => {
            // SAFETY: the command has no preconditions.
            let layers = unsafe { crate::entry().enumerate_instance_layer_properties() }.unwrap();
            let names = layers.iter().flat_map(|layer| layer.layer_name_as_c_str());
            names.map(|name| format!("layer {name:?}")).collect()
        }
    }
}
