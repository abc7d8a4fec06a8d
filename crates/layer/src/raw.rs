//! The application's pointers as references, where that is not plainly a mistake.

use std::ffi::{CStr, c_char};

/// A count beyond this is a number that was never set, and following it would crash.
pub const MAX_ELEMENTS: usize = 1 << 22;

/// No platform maps the first page.
const FIRST_ADDRESS: usize = 4096;

#[inline]
pub fn is_plausible<T>(pointer: *const T) -> bool {
    pointer.addr() >= FIRST_ADDRESS && pointer.is_aligned()
}

/// # Safety
/// A plausible pointer leads to a `T` that stays unchanged for `'a`.
#[inline]
pub unsafe fn reference<'a, T>(pointer: *const T) -> Option<&'a T> {
    // SAFETY: by this function's contract.
    is_plausible(pointer).then(|| unsafe { &*pointer })
}

/// The pointer is ignored if the count is 0.
///
/// # Safety
/// A plausible pointer leads to `count` elements that stay unchanged for `'a`.
#[inline]
pub unsafe fn slice<'a, T>(pointer: *const T, count: u32) -> Option<&'a [T]> {
    let count = count as usize;
    if count == 0 {
        return Some(&[]);
    }
    // SAFETY: by this function's contract.
    (count <= MAX_ELEMENTS && is_plausible(pointer))
        .then(|| unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// Like [`slice`], for data of any size and alignment.
///
/// # Safety
/// A plausible pointer leads to `size` bytes that stay unchanged for `'a`.
#[inline]
pub unsafe fn bytes<'a, T>(pointer: *const T, size: usize) -> Option<&'a [u8]> {
    let pointer = pointer.cast::<u8>();
    if size == 0 {
        return Some(&[]);
    }
    // SAFETY: by this function's contract.
    (isize::try_from(size).is_ok() && is_plausible(pointer))
        .then(|| unsafe { std::slice::from_raw_parts(pointer, size) })
}

/// Without its terminator.
///
/// # Safety
/// A plausible pointer leads to a terminated string that stays unchanged for `'a`.
#[inline]
pub unsafe fn string<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: by this function's contract.
    is_plausible(pointer).then(|| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

#[inline]
pub fn is_utf8(text: &[u8]) -> bool {
    text.is_ascii() || str::from_utf8(text).is_ok()
}

/// An array of handles that the driver fills, perhaps later and on another thread.
#[derive(Clone, Copy)]
pub struct OutHandles {
    first: *mut u64,
    count: usize,
}

// SAFETY: it is only an address; each access has its own contract.
unsafe impl Send for OutHandles {}

impl OutHandles {
    pub fn new(first: *mut u64, count: u32) -> Self {
        let usable = is_plausible(first.cast::<u8>()) && count as usize <= MAX_ELEMENTS;
        Self {
            first,
            count: if usable { count as usize } else { 0 },
        }
    }

    /// # Safety
    /// The array is alive and the driver is done with it.
    pub unsafe fn read(self) -> impl Iterator<Item = u64> {
        // SAFETY: by this function's contract.
        (0..self.count).map(move |index| unsafe { self.first.add(index).read_unaligned() })
    }

    /// # Safety
    /// The array is alive and the driver has not seen it.
    pub unsafe fn clear(self) {
        for index in 0..self.count {
            // SAFETY: by this function's contract.
            unsafe { self.first.add(index).write_unaligned(0) };
        }
    }
}
