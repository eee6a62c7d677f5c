//! The expressions of a formula.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| frond_fuzz::read(
    b"[params]\nk = 2\n[formula]\nkind = 'escape'\nstep = '''",
    bytes,
    b"'''\n"
));
