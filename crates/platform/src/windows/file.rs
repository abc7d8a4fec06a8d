//! What a `SharedFile` needs. Where the file system has no locks, processes do not see each other.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Foundation::ERROR_LOCK_VIOLATION;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_TYPE_DISK, GetFileInformationByHandle, GetFileType,
    LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFileEx,
};
use windows_sys::Win32::System::IO::OVERLAPPED;

use super::checked;

/// The bytes that stand for the two locks. A lock keeps readers out, so they lie far past the end.
const IN_USE: u32 = 0;
const EDITING: u32 = 1;
const UPPER_HALF_OF_OFFSET: u32 = 1 << 30;

/// Not in append mode, which would forbid shortening the file.
pub fn open(path: &Path, create: bool) -> io::Result<File> {
    let open = |read| {
        let mut options = OpenOptions::new();
        options.read(read).write(true).create(create).open(path)
    };
    // A pipe may go one way only.
    open(true).or_else(|error| open(false).map_err(|_| error))
}

pub fn identity(file: &File) -> io::Result<(u64, u64)> {
    let handle = file.as_raw_handle();
    let of_device = (u64::MAX, handle.addr() as u64);
    Ok(identity_on_disk(handle).unwrap_or(of_device))
}

/// The volume and the file's number on it.
pub(super) fn identity_on_disk(handle: *mut std::ffi::c_void) -> Option<(u64, u64)> {
    let mut found = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the structure is valid for the call, and a bad handle gives an error.
    let known = unsafe {
        GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &mut found) != 0
    };
    let number = u64::from(found.nFileIndexHigh) << 32 | u64::from(found.nFileIndexLow);
    (known && number != 0).then_some((found.dwVolumeSerialNumber.into(), number))
}

pub fn is_regular(file: &File) -> bool {
    // SAFETY: the handle is open.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_DISK }
}

/// Keeps others from starting to use the file. Returns false if somebody already does.
pub fn claim(file: &File) -> bool {
    let claimed = lock(
        file,
        LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY,
        IN_USE,
    );
    !claimed.is_err_and(|error| error.raw_os_error() == Some(ERROR_LOCK_VIOLATION as i32))
}

/// Marks the file as in use while it is open, in place of a claim. Whoever claims it in between
/// finds nothing of ours to empty.
pub fn share(file: &File) {
    unlock(file, IN_USE);
    let _ = lock(file, 0, IN_USE);
}

pub fn append(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    if !is_regular(file) {
        return file.write_all(bytes);
    }
    alone(file, move || {
        file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)
    })
}

/// Runs `edit` while no other process does the same.
pub fn alone<T>(file: &File, edit: impl FnOnce() -> T) -> T {
    let _ = lock(file, LOCKFILE_EXCLUSIVE_LOCK, EDITING);
    let result = edit();
    unlock(file, EDITING);
    result
}

fn place(byte: u32) -> OVERLAPPED {
    let mut place = OVERLAPPED::default();
    place.Anonymous.Anonymous.Offset = byte;
    place.Anonymous.Anonymous.OffsetHigh = UPPER_HALF_OF_OFFSET;
    place
}

fn lock(file: &File, flags: u32, byte: u32) -> io::Result<()> {
    // SAFETY: the handle is open and synchronous, so the call is done with the place on return.
    checked(unsafe { LockFileEx(file.as_raw_handle(), flags, 0, 1, 0, &mut place(byte)) })
}

fn unlock(file: &File, byte: u32) {
    // SAFETY: as in `lock`.
    unsafe { UnlockFileEx(file.as_raw_handle(), 0, 1, 0, &mut place(byte)) };
}
