//! Libraries that this process has loaded.

use std::ffi::{CStr, c_void};
use std::path::{Path, PathBuf};
use std::ptr::{self, NonNull};

use windows_sys::Win32::Foundation::HMODULE;
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS as FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN as PIN,
    GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT as NO_REFERENCE, GetModuleFileNameW,
    GetModuleHandleExW, GetProcAddress,
};

use super::{name_from, terminated};

/// Keeps the library that holds this crate loaded from the start, as `-z nodelete` does on Linux:
/// its threads, its open reports and what it knows outlive the last instance.
#[used]
#[unsafe(link_section = ".CRT$XCU")]
static AT_LOAD: extern "C" fn() = {
    extern "C" fn pin() {
        module_at(pin as *const c_void, PIN);
    }
    pin
};

fn module_at(address: *const c_void, flag: u32) -> Option<HMODULE> {
    let mut module = ptr::null_mut();
    // SAFETY: with this flag the address is only looked up.
    let found = unsafe { GetModuleHandleExW(FROM_ADDRESS | flag, address.cast(), &mut module) };
    (found != 0).then_some(module)
}

fn module_named(name: &str) -> Option<HMODULE> {
    let (name, mut module) = (terminated(name), ptr::null_mut());
    // SAFETY: the name is terminated.
    let found = unsafe { GetModuleHandleExW(NO_REFERENCE, name.as_ptr(), &mut module) };
    (found != 0).then_some(module)
}

fn export(module: HMODULE, name: &CStr) -> Option<NonNull<c_void>> {
    // SAFETY: the name is terminated, and a module that has gone gives an error.
    let function = unsafe { GetProcAddress(module, name.as_ptr().cast()) }?;
    NonNull::new(function as *mut c_void)
}

/// What the library that holds `address` exports under this name.
pub fn exported_beside(address: *const c_void, name: &CStr) -> Option<NonNull<c_void>> {
    export(module_at(address, NO_REFERENCE)?, name)
}

pub(super) fn exported_by(library: &str, name: &CStr) -> Option<NonNull<c_void>> {
    export(module_named(library)?, name)
}

/// The file from which this process loaded a library. `name` may lack `.dll`, and may start with
/// the `lib` that the same library has on Linux.
pub fn loaded_library(name: &str) -> Option<PathBuf> {
    let module = module_named(name).or_else(|| module_named(name.strip_prefix("lib")?))?;
    // SAFETY: the buffer has that length, and a module that has gone gives an error.
    let file = name_from(|buffer, length| unsafe { GetModuleFileNameW(module, buffer, length) })?;
    Some(super::paths::plain(Path::new(&file)))
}
