//! Libraries that this process has loaded.

use std::ffi::{CStr, c_void};
use std::fs;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;

/// What the library that holds `address` exports under this name.
#[expect(
    clippy::not_unsafe_ptr_arg_deref,
    reason = "the address is only looked up"
)]
pub fn exported_beside(address: *const c_void, name: &CStr) -> Option<NonNull<c_void>> {
    // SAFETY: `Dl_info` is plain data and the names are terminated. With `RTLD_NOLOAD` no code is
    // run, and the one reference that is taken is given back.
    unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(address, &mut found) == 0 {
            return None;
        }
        let library = libc::dlopen(found.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        let library = NonNull::new(library)?.as_ptr();
        let symbol = libc::dlsym(library, name.as_ptr());
        libc::dlclose(library);
        NonNull::new(symbol)
    }
}

/// The file from which this process loaded the library whose name starts with `name`.
pub fn loaded_library(name: &str) -> Option<PathBuf> {
    let maps = fs::read_to_string("/proc/self/maps").ok()?;
    maps.lines()
        .filter_map(|line| Some(Path::new(&line[line.find('/')?..])))
        .find(|path| {
            path.file_name()
                .is_some_and(|file| file.to_string_lossy().starts_with(name))
        })
        .map(Path::to_path_buf)
}
