//! Runs part of a test in a process of its own.

use crate::paths;
use crate::runner::SELECTION;
use raylint_platform::CACHE_FOLDER_VARIABLE;
use std::ffi::{OsStr, OsString};
use std::process::Command;
use std::{env, process, thread};

const MARK: &str = "RAYLINT_TEST_CHILD";

pub(crate) fn is_child() -> bool {
    env::var_os(MARK).is_some()
}

/// The words that start this program, a dynamic linker that was run by hand included.
pub(crate) fn own_command_line() -> Vec<OsString> {
    let launcher = raylint_platform::own_launcher().into_iter();
    launcher.chain([paths::executable().into()]).collect()
}

/// The application side of a test: for what is printed, set by the environment, or ends a process.
pub struct Child(Vec<OsString>);

impl Child {
    /// In the child this runs `application` and exits, so call it first, once, on the test's thread.
    pub fn new(application: impl FnOnce()) -> Self {
        if is_child() {
            application();
            process::exit(0);
        }
        let mut words = own_command_line();
        // A case is selected by the environment, which the child inherits.
        if env::var_os(SELECTION).is_none() {
            let thread = thread::current();
            let test = thread.name().expect("a test's thread has its name");
            words.extend([test, "--exact", "--nocapture", "--quiet"].map(OsString::from));
        }
        Self(words)
    }

    pub fn command(&self) -> Command {
        self.wrapped::<&str>(&[])
    }

    /// The child's command line after these words, such as `raylint run --`.
    pub fn wrapped<S: AsRef<OsStr>>(&self, wrapper: &[S]) -> Command {
        let wrapper = wrapper.iter().map(AsRef::as_ref);
        let mut words = wrapper.chain(self.0.iter().map(OsString::as_os_str));
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env(MARK, "1");
        // A test may move `HOME`, and sets up layers by itself.
        command.env("RAYLINT_TEST_CACHE", paths::cache());
        command.env(CACHE_FOLDER_VARIABLE, paths::private_cache());
        if env::var_os("RAYLINT_TEST_KHRONOS").is_none() {
            command.env_remove("VK_ADD_LAYER_PATH");
        }
        command
    }
}
