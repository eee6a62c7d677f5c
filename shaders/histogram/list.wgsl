// Listing samples for the host to sort; see `src/histogram/list.rs`. The shader declares `list`.

// The bins along a page.
const PAGE_SIDE = 240.0;

// That of step number `step` of `thread`, in a dispatch of so many `steps`. A workgroup writes its entries in order.
fn list_entry(thread: u32, step: u32, steps: u32) -> u32 {
    return (thread / 64u * steps + step) * 64u + thread % 64u;
}

// `place` is among bins that are `width` across. `SampleFormat` in `src/storage/page.rs` describes the `amounts`.
fn list_sample(entry: u32, place: vec2f, width: f32, amounts: u32) {
    // Half a bin keeps the quotients clear of whole numbers, however the device divides.
    let bin = floor(place);
    let page = floor((bin + 0.5) * (1.0 / PAGE_SIDE));
    let within = bin - page * PAGE_SIDE;
    let number = page.y * ceil((width - 0.5) * (1.0 / PAGE_SIDE)) + page.x;
    list[entry] = vec2u((u32(i32(number)) << 16u) | u32(i32(within.y * PAGE_SIDE + within.x)), amounts);
}
