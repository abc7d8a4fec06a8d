//! `pNext` chains of any structs, legal or not.

use ash::vk;
use std::ffi::c_void;

/// Keeps an array alive for good, so that a struct in a chain can point at it.
pub fn keep<T>(items: impl IntoIterator<Item = T>) -> &'static mut [T] {
    items.into_iter().collect::<Vec<_>>().leak()
}

/// `keep` for a single value.
pub fn keep_one<T>(item: T) -> &'static mut T {
    Box::leak(Box::new(item))
}

/// Copies of structs, linked in order when they are used. The last keeps its own `pNext`.
#[derive(Clone, Default)]
pub struct Chain(Vec<Vec<std::mem::MaybeUninit<u64>>>);

impl Chain {
    /// Appends a struct that starts with `sType` and `pNext`.
    pub fn push<T: Copy + 'static>(&mut self, link: T) -> &mut Self {
        assert!(size_of::<T>() >= size_of::<vk::BaseInStructure>() && align_of::<T>() <= 8);
        self.push_with(size_of::<T>(), |room| {
            // SAFETY: the room is large enough and aligned for `T`.
            unsafe { room.cast::<T>().write(link) }
        })
    }

    /// Appends a struct of this type whose members are these words, followed by zeros.
    pub fn push_words(&mut self, s_type: vk::StructureType, members: &[u32]) -> &mut Self {
        const ROOM_FOR_ANY_STRUCT: usize = 512;
        self.push_with(ROOM_FOR_ANY_STRUCT + size_of_val(members), |room| {
            // SAFETY: the room holds a header and the members.
            unsafe {
                (*room).s_type = s_type;
                let body = room.add(1).cast::<u32>();
                body.copy_from_nonoverlapping(members.as_ptr(), members.len());
            }
        })
    }

    fn push_with(
        &mut self,
        size: usize,
        fill: impl FnOnce(*mut vk::BaseOutStructure),
    ) -> &mut Self {
        let mut room = vec![std::mem::MaybeUninit::new(0); size.div_ceil(8)];
        fill(room.as_mut_ptr().cast());
        self.0.push(room);
        self
    }

    /// The value for the owner's `pNext`, good until the chain is dropped.
    pub fn link(&mut self) -> *const c_void {
        let mut next: Option<*mut vk::BaseOutStructure> = None;
        for link in self.0.iter_mut().rev() {
            let header = link.as_mut_ptr().cast::<vk::BaseOutStructure>();
            if let Some(next) = next {
                // SAFETY: every link starts with a header.
                unsafe { (*header).p_next = next };
            }
            next = Some(header);
        }
        next.unwrap_or_default().cast()
    }
}
