//! The registry keys of Vulkan. Each value is named after a file, and is 0 if that is to be read.

use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::{fmt, io, ptr};

use windows_sys::Win32::Foundation::{ERROR_MORE_DATA, ERROR_SUCCESS, WIN32_ERROR};
use windows_sys::Win32::System::Registry::{
    HKEY, HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, KEY_QUERY_VALUE, REG_DWORD, RegCloseKey,
    RegDeleteKeyValueW, RegEnumValueW, RegOpenKeyExW, RegSetKeyValueW,
};

use super::{LONGEST_NAME, terminated};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hive {
    Machine,
    User,
}

/// A key below `SOFTWARE\Khronos\Vulkan`.
#[derive(Clone, Copy)]
pub struct Key(pub Hive, pub &'static str);

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let hive = match self.0 {
            Hive::Machine => "HKEY_LOCAL_MACHINE",
            Hive::User => "HKEY_CURRENT_USER",
        };
        write!(f, r"{hive}\{}", self.path())
    }
}

impl Key {
    fn path(self) -> String {
        format!(r"SOFTWARE\Khronos\Vulkan\{}", self.1)
    }

    fn place(self) -> (HKEY, Vec<u16>) {
        let hive = match self.0 {
            Hive::Machine => HKEY_LOCAL_MACHINE,
            Hive::User => HKEY_CURRENT_USER,
        };
        (hive, terminated(self.path()))
    }

    /// Each file, and whether it is switched on.
    pub fn files(self) -> Vec<(PathBuf, bool)> {
        let ((hive, path), mut key) = (self.place(), ptr::null_mut());
        let mut files = Vec::new();
        // SAFETY: the path is terminated, each buffer has the size that goes with it, and the key
        // is open between its opening and its closing.
        unsafe {
            if RegOpenKeyExW(hive, path.as_ptr(), 0, KEY_QUERY_VALUE, &mut key) != ERROR_SUCCESS {
                return files;
            }
            let mut name = vec![0; LONGEST_NAME];
            for index in 0.. {
                let (mut length, mut kind) = (LONGEST_NAME as u32 - 1, 0);
                let (mut value, mut size) = ([0; 4], 4);
                let (text, data) = (name.as_mut_ptr(), value.as_mut_ptr());
                match RegEnumValueW(
                    key,
                    index,
                    text,
                    &mut length,
                    ptr::null(),
                    &mut kind,
                    data,
                    &mut size,
                ) {
                    ERROR_SUCCESS => files.push((
                        OsString::from_wide(&name[..length as usize]).into(),
                        kind == REG_DWORD && value == [0; 4],
                    )),
                    ERROR_MORE_DATA => {}
                    _ => break,
                }
            }
            RegCloseKey(key);
        }
        files
    }

    /// Creates the key if need be.
    pub fn add(self, file: &Path) -> io::Result<()> {
        let ((hive, path), name, on) = (self.place(), terminated(file), 0u32);
        let data = (&raw const on).cast();
        // SAFETY: both names are terminated, and the data has four bytes.
        self.outcome(unsafe {
            RegSetKeyValueW(hive, path.as_ptr(), name.as_ptr(), REG_DWORD, data, 4)
        })
    }

    pub fn remove(self, file: &Path) -> io::Result<()> {
        let ((hive, path), name) = (self.place(), terminated(file));
        // SAFETY: both names are terminated.
        self.outcome(unsafe { RegDeleteKeyValueW(hive, path.as_ptr(), name.as_ptr()) })
    }

    fn outcome(self, result: WIN32_ERROR) -> io::Result<()> {
        if result == ERROR_SUCCESS {
            return Ok(());
        }
        let error = io::Error::from_raw_os_error(result.cast_signed());
        let advice = match (self.0, error.kind()) {
            (Hive::Machine, io::ErrorKind::PermissionDenied) => "; call this as an administrator",
            _ => "",
        };
        Err(io::Error::new(
            error.kind(),
            format!("{self}: {error}{advice}"),
        ))
    }
}
