//! Writing from inside someone else's process.

use std::ffi::{c_int, c_uint, c_void};
use std::io::{self, Write};
use std::mem::transmute;
use std::os::windows::io::{AsRawHandle, RawHandle};
use std::ptr::NonNull;

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, GetConsoleWindow,
    SetConsoleMode,
};
use windows_sys::Win32::System::Pipes::GetNamedPipeServerProcessId;

use super::{file, library};
use crate::Stream;

/// Null in a program without a console.
fn handle(stream: Stream) -> RawHandle {
    match stream {
        Stream::Stdout => io::stdout().as_raw_handle(),
        Stream::Stderr => io::stderr().as_raw_handle(),
    }
}

fn console_mode(stream: Stream) -> Option<u32> {
    let mut mode = 0;
    // SAFETY: `mode` is valid for the call, and a bad handle gives an error.
    (unsafe { GetConsoleMode(handle(stream), &mut mode) } != 0).then_some(mode)
}

/// Readies a terminal for colour, and says whether that worked. One that is no console, as that of
/// MSYS2, needs nothing.
pub fn allow_colour(stream: Stream) -> bool {
    let wanted = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
    // SAFETY: the handle is a console's.
    console_mode(stream)
        .is_none_or(|mode| unsafe { SetConsoleMode(handle(stream), mode | wanted) } != 0)
}

/// The standard library converts to UTF-16 for a console, and drops what has nowhere to go.
pub fn write(stream: Stream, bytes: &[u8]) -> io::Result<()> {
    match stream {
        Stream::Stdout => {
            flush_applications_stdout();
            let mut stdout = io::stdout().lock();
            stdout.write_all(bytes).and_then(|()| stdout.flush())
        }
        Stream::Stderr => io::stderr().write_all(bytes),
    }
}

/// What the application printed earlier comes first. Its C library need not be ours.
fn flush_applications_stdout() {
    type StandardFile = unsafe extern "C" fn(c_uint) -> *mut c_void;
    type Flush = unsafe extern "C" fn(*mut c_void) -> c_int;
    for runtime in ["ucrtbase.dll", "ucrtbased.dll"] {
        let functions =
            [c"__acrt_iob_func", c"fflush"].map(|name| library::exported_by(runtime, name));
        if let [Some(file), Some(flush)] = functions {
            // SAFETY: the universal C runtime exports both with these signatures; 1 is stdout.
            unsafe {
                let file = transmute::<NonNull<c_void>, StandardFile>(file)(1);
                transmute::<NonNull<c_void>, Flush>(flush)(file);
            }
        }
    }
}

/// A pipe has no number, so it goes by the process that made it, which is the one that reads it.
pub fn destination(stream: Stream) -> Option<String> {
    if console_mode(stream).is_some() {
        // SAFETY: the call has no preconditions.
        return Some(format!("console {:?}", unsafe { GetConsoleWindow() }));
    }
    if is_pipe(stream) {
        let mut maker = 0;
        // SAFETY: the handle is a pipe's, and `maker` is valid for the call.
        let known = unsafe { GetNamedPipeServerProcessId(handle(stream), &mut maker) } != 0;
        return known.then(|| format!("pipe of {maker}"));
    }
    file::identity_on_disk(handle(stream)).map(|(volume, number)| format!("{volume}:{number}"))
}

pub fn is_pipe(stream: Stream) -> bool {
    // SAFETY: a bad handle gives an unknown type.
    unsafe { GetFileType(handle(stream)) == FILE_TYPE_PIPE }
}

/// Here a failed write raises no signal.
pub fn without_write_signals<T>(write: impl FnOnce() -> T) -> T {
    write()
}
