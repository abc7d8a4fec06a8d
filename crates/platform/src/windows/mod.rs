pub(crate) mod file;
mod helper;
mod layers;
mod library;
pub(crate) mod output;
mod paths;
mod process;
mod registry;

pub use helper::*;
pub use layers::*;
pub use library::*;
pub use output::without_write_signals;
pub use paths::*;
pub use process::*;

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};

/// The longest path or registry name, in UTF-16 units with the terminator.
const LONGEST_NAME: usize = 32768;

/// Turns the `FALSE` of a call into the error it stands for.
fn checked(result: windows_sys::core::BOOL) -> io::Result<()> {
    match result {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

fn terminated(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

/// The name that `call` writes, given a buffer and its length. It returns the name's length.
fn name_from(call: impl FnOnce(*mut u16, u32) -> u32) -> Option<OsString> {
    let mut buffer = vec![0; LONGEST_NAME];
    let length = call(buffer.as_mut_ptr(), LONGEST_NAME as u32) as usize;
    (1..LONGEST_NAME)
        .contains(&length)
        .then(|| OsString::from_wide(&buffer[..length]))
}
