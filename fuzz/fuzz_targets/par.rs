//! The entries of Fractint's `.par` files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| frond_fuzz::read(b"a { reset=1960 ", bytes, b"}"));
