//! The debugger, Ctrl-C and child processes.

use std::ffi::{OsStr, OsString};
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle, RawHandle};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, io, ptr, thread};

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{
    CTRL_BREAK_EVENT, CTRL_C_EVENT, GetConsoleProcessList, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Diagnostics::Debug::{DebugBreak, OutputDebugStringW};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_BREAKAWAY_OK,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectBasicAccountingInformation,
    JobObjectExtendedLimitInformation, QueryInformationJobObject, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, TerminateProcess, WaitForSingleObject,
};
use windows_sys::core::BOOL;

use super::{checked, terminated};
use crate::{Ending, variable};

/// Stops in the debugger. Without one the process ends.
pub fn break_into_debugger() {
    // SAFETY: the call has no preconditions.
    unsafe { DebugBreak() };
}

/// Whether the system has a channel to the debugger's output window.
pub const HAS_DEBUGGER_OUTPUT: bool = true;

/// Shows the text in the debugger's output window, where there is such a thing.
pub fn debug_output(text: &str) {
    // Viewers get at most 4 kB of a message.
    for line in text.split_inclusive('\n') {
        // SAFETY: the text is terminated.
        unsafe { OutputDebugStringW(terminated(line).as_ptr()) };
    }
}

const EXCEPTIONS: [(u32, &str); 14] = [
    (0x8000_0003, "breakpoint"),
    (0xC000_0005, "access violation"),
    (0xC000_001D, "illegal instruction"),
    (0xC000_007B, "a DLL of the wrong kind"),
    (0xC000_0094, "division by zero"),
    (0xC000_00FD, "stack overflow"),
    (0xC000_0135, "a DLL is missing"),
    (0xC000_0139, "a DLL lacks a function"),
    (0xC000_013A, "Ctrl-C"),
    (0xC000_0142, "a DLL failed to start"),
    (0xC000_0374, "heap corruption"),
    (0xC000_0409, "abort, or a stack buffer overrun"),
    (0xC000_0420, "failed assertion"),
    (0xE06D_7363, "uncaught C++ exception"),
];

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        let status = status.code().unwrap_or_default().cast_unsigned();
        let cause = match EXCEPTIONS.iter().find(|(code, _)| *code == status) {
            Some((_, name)) => Some(format!("exception {status:#010X} ({name})")),
            None => (status >> 16 == 0xC000).then(|| format!("exception {status:#010X}")),
        };
        Self { status, cause }
    }
}

/// Processes, and all that they start.
pub(super) struct Job(OwnedHandle);

impl Job {
    pub fn that_ends_with_its_handle() -> io::Result<Self> {
        // SAFETY: both arguments may be null, and a handle that comes back is ours.
        let job = unsafe {
            let handle = CreateJobObjectW(ptr::null(), ptr::null());
            checked((!handle.is_null()).into())?;
            Self(OwnedHandle::from_raw_handle(handle))
        };
        job.limit(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE).map(|()| job)
    }

    pub fn add(&self, process: &impl AsRawHandle) -> io::Result<()> {
        self.add_handle(process.as_raw_handle())
    }

    fn add_handle(&self, process: RawHandle) -> io::Result<()> {
        // SAFETY: a bad handle gives an error.
        checked(unsafe { AssignProcessToJobObject(self.0.as_raw_handle(), process) })
    }

    fn limit(&self, flags: u32) -> io::Result<()> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // Without this, a launcher that asks to leave its job could start nothing.
        limits.BasicLimitInformation.LimitFlags = flags | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
        let (job, class) = (self.0.as_raw_handle(), JobObjectExtendedLimitInformation);
        let (data, size) = ((&raw const limits).cast(), size_of_val(&limits) as u32);
        // SAFETY: the structure is that of the class.
        checked(unsafe { SetInformationJobObject(job, class, data, size) })
    }

    fn running(&self) -> u32 {
        let mut counts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (job, class) = (self.0.as_raw_handle(), JobObjectBasicAccountingInformation);
        let (data, size) = ((&raw mut counts).cast(), size_of_val(&counts) as u32);
        // SAFETY: the structure is that of the class.
        unsafe { QueryInformationJobObject(job, class, data, size, ptr::null_mut()) };
        counts.ActiveProcesses
    }
}

pub(super) fn ends_within(child: &Child, time: Duration) -> bool {
    let milliseconds = time.as_millis().min(u128::from(u32::MAX - 1)) as u32;
    // SAFETY: the handle is open.
    unsafe { WaitForSingleObject(child.as_raw_handle(), milliseconds) == 0 }
}

static TOLD_TO_STOP: AtomicBool = AtomicBool::new(false);

extern "system" fn on_console_event(event: u32) -> BOOL {
    TOLD_TO_STOP.store(true, Ordering::Relaxed);
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        return 1;
    }
    // The console closes. Returning would end this process before it has written its report.
    loop {
        thread::park();
    }
}

/// A program and all that it starts. This process outlives Ctrl-C from then on, so that it can sum
/// up. If it is killed instead, they end with it.
pub struct Family {
    program: Child,
    /// With this process in it, so that no child starts outside. Some sandboxes allow none.
    job: Option<Job>,
}

impl Family {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        // SAFETY: the handler is a function, and the other call has no preconditions.
        let this_process = unsafe {
            SetConsoleCtrlHandler(Some(on_console_event), 1);
            GetCurrentProcess()
        };
        let job = Job::that_ends_with_its_handle().ok();
        let job = job.filter(|job| job.add_handle(this_process).is_ok());
        match command.spawn() {
            Ok(program) => Ok(Self { program, job }),
            Err(error) => {
                release(job);
                Err(error)
            }
        }
    }

    pub fn wait_for_program(&mut self) -> io::Result<Ending> {
        while !ends_within(&self.program, Duration::from_millis(50)) {
            // The console tells its own processes, but a game with only a window is none of them.
            if self.told_to_stop() && !shares_our_console(&self.program) {
                let status = STATUS_CONTROL_C_EXIT.cast_unsigned();
                // SAFETY: the handle is open.
                unsafe { TerminateProcess(self.program.as_raw_handle(), status) };
            }
        }
        self.program.wait().map(Ending::from)
    }

    /// Waits for up to `pause`, and says whether the program has left anything running.
    pub fn outlives_program(&mut self, pause: Duration) -> bool {
        let has_others = self.job.as_ref().is_some_and(|job| job.running() > 1);
        if has_others {
            thread::sleep(pause);
        }
        has_others
    }

    /// Whether Ctrl-C or the like has asked this process to end.
    pub fn told_to_stop(&self) -> bool {
        TOLD_TO_STOP.load(Ordering::Relaxed)
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        release(self.job.take());
    }
}

/// Lets the job's processes live on, and this is one of them.
fn release(job: Option<Job>) {
    if let Some(job) = job.filter(|job| job.limit(0).is_err()) {
        std::mem::forget(job);
    }
}

fn shares_our_console(child: &Child) -> bool {
    let mut ids = [0; 1024];
    // SAFETY: the array has that length.
    let count = unsafe { GetConsoleProcessList(ids.as_mut_ptr(), ids.len() as u32) } as usize;
    ids.get(..count).is_none_or(|ids| ids.contains(&child.id()))
}

/// What starts the program that a user has named, as the shell would find it: first in the working
/// directory, and with or without its ending. The standard library quotes for a batch file.
pub fn command_for(program: &OsStr) -> Command {
    let mut folders = Vec::new();
    let is_bare = Path::new(program).file_name() == Some(program);
    if !is_bare || variable("NoDefaultCurrentDirectoryInExePath").is_none() {
        folders.push(PathBuf::from("."));
    }
    if is_bare {
        folders.extend(env::split_paths(&variable("PATH").unwrap_or_default()));
    }
    let as_given = Path::new(program).extension().map(|_| "");
    let endings = as_given.into_iter().chain([".com", ".exe", ".bat", ".cmd"]);
    let names: Vec<_> = endings
        .map(|ending| OsString::from_iter([program, ending.as_ref()]))
        .collect();
    let files = folders
        .iter()
        .flat_map(|folder| names.iter().map(|name| folder.join(name)));
    let found = files
        .flat_map(std::path::absolute)
        .find(|file| file.is_file());
    Command::new(found.as_deref().map_or(program, Path::as_os_str))
}

/// The words before this program's name. Here there are none.
pub fn own_launcher() -> Vec<OsString> {
    Vec::new()
}

/// Starts this program again.
pub fn own_command() -> Command {
    Command::new(env::current_exe().unwrap_or("raylint".into()))
}
