//! Kalles Fraktaler's files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| frond_fuzz::read(
    b"",
    bytes,
    b"\nRe: 0\nIm: 1\nZoom: 1\n"
));
