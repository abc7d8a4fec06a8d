//! What the cases need of Windows.

use crate::{Ran, Sandbox};
use std::process::Command;

/// A value in one of Vulkan's registry keys, while this lives. Every process sees it, so its case
/// runs [alone](crate::Case::alone).
pub struct Registered<'a> {
    sandbox: &'a Sandbox,
    key: String,
    file: String,
}

impl<'a> Registered<'a> {
    /// Names a file of the sandbox, in the hive that the loader reads in this process.
    pub fn new(sandbox: &'a Sandbox, key: &str, file: &str) -> Self {
        let hive = match raylint_platform::is_elevated() {
            true => "HKLM",
            false => "HKCU",
        };
        let key = format!(r"{hive}\SOFTWARE\Khronos\Vulkan\{key}");
        let file = sandbox.path(file).display().to_string();
        let add = ["add", &key, "/v", &file, "/t", "REG_DWORD", "/d", "0", "/f"];
        Ran::of(&mut sandbox.command("reg", &add)).exits(0);
        Self { sandbox, key, file }
    }
}

impl Drop for Registered<'_> {
    fn drop(&mut self) {
        let delete = ["delete", &self.key, "/v", &self.file, "/f"];
        Ran::of(&mut self.sandbox.command("reg", &delete));
    }
}

/// Keeps its Ctrl-C from the tests.
pub fn in_a_console_of_its_own(command: &mut Command) -> &mut Command {
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NO_WINDOW);
    }
    command
}

/// Ctrl-C, for all processes of this console.
#[cfg(windows)]
pub(crate) fn interrupt() {
    use windows_sys::Win32::System::Console::{CTRL_C_EVENT, GenerateConsoleCtrlEvent};
    // SAFETY: the call has no preconditions.
    assert_ne!(unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) }, 0);
}

/// From now on prints what a debugger would show, each message after `debugger: `.
#[cfg(windows)]
pub(crate) fn print_debugger_output() {
    use windows_sys::Win32::Foundation::DBG_PRINTEXCEPTION_WIDE_C;
    use windows_sys::Win32::System::Diagnostics::Debug::{
        AddVectoredExceptionHandler, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
    };

    // `OutputDebugStringW` reaches a debugger as this exception.
    unsafe extern "system" fn print(exception: *mut EXCEPTION_POINTERS) -> i32 {
        // SAFETY: the system passes a valid record. Those of this code hold the message's length
        // with its terminator, and its address.
        unsafe {
            let record = &*(*exception).ExceptionRecord;
            if record.ExceptionCode == DBG_PRINTEXCEPTION_WIDE_C {
                let [length, address, ..] = record.ExceptionInformation;
                let text = std::slice::from_raw_parts(address as *const u16, length - 1);
                print!("debugger: {}", String::from_utf16_lossy(text));
            }
        }
        EXCEPTION_CONTINUE_SEARCH
    }
    // SAFETY: the handler is a function that handles nothing.
    unsafe { AddVectoredExceptionHandler(1, Some(print)) };
}
