//! Whether the heap grows. For Linux only.

/// The bytes that the process has from `malloc`, which the layer shares.
#[cfg(unix)]
fn heap_in_use() -> usize {
    // SAFETY: the call has no argument.
    let heap = unsafe { libc::mallinfo2() };
    heap.uordblks + heap.hblkhd
}

#[cfg(not(unix))]
fn heap_in_use() -> usize {
    unreachable!("these cases are for Linux")
}

/// After `warm_up` cycles, `cycles` more may add next to nothing to the highest use so far.
/// A cache that is emptied when full makes the use a sawtooth, so peaks are compared.
pub fn assert_flat(warm_up: u32, cycles: u32, mut cycle: impl FnMut(u32)) {
    let mut peak_of = |numbers: std::ops::Range<u32>| {
        let uses = numbers.filter_map(|number| {
            cycle(number);
            number.is_multiple_of(16).then(heap_in_use)
        });
        uses.max().unwrap()
    };
    let (warm, later) = (peak_of(0..warm_up), peak_of(warm_up..warm_up + cycles));
    println!("peak heap: {warm} bytes while warming up, {later} in {cycles} more cycles");
    // The allocator's caches and rounding move the figure a little before it settles.
    assert!(
        later < warm + warm / 100 + (64 << 10),
        "from {warm} to {later} bytes"
    );
}
