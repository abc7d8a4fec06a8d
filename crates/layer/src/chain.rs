//! `pNext` chains, which may loop or never end.

use std::ffi::c_void;

use ash::vk;

use crate::raw;

pub const MAX_LINKS: usize = 1024;

pub type Link = *const vk::BaseInStructure<'static>;

/// Ends at a pointer that is not plausible, or one link past [`MAX_LINKS`].
///
/// # Safety
/// Each plausible pointer of the chain leads to a Vulkan structure, for as long as this is used.
#[inline]
pub unsafe fn iter(p_next: *const c_void) -> impl Iterator<Item = Link> {
    let plausible = |link: Link| raw::is_plausible(link).then_some(link);
    // SAFETY: by this function's contract.
    let next = move |link: &Link| plausible(unsafe { (**link).p_next });
    std::iter::successors(plausible(p_next.cast()), next).take(MAX_LINKS + 1)
}

/// The first structure with this `sType`.
///
/// # Safety
/// As for [`iter`], for all of `'a`; and `T` is the structure that `s_type` stands for.
#[inline]
pub unsafe fn find<'a, T>(p_next: *const c_void, s_type: i32) -> Option<&'a T> {
    // SAFETY: by this function's contract.
    unsafe {
        raw::reference(
            iter(p_next)
                .find(|link| (**link).s_type.as_raw() == s_type)?
                .cast(),
        )
    }
}

/// [`find`] for a structure of `vk_ext`, whose `sType` goes with its name.
macro_rules! chained {
    ($p_next:expr, $structure:ident) => {
        $crate::chain::find::<raylint_core::registry::vk_ext::$structure>(
            $p_next,
            raylint_core::registry::vk_ext::$structure::TYPE,
        )
    };
}
pub(crate) use chained;
