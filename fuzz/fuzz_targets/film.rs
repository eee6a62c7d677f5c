//! Films. The first half of the bytes are blobs and the rest is their index, under a checksum that holds.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (start, index) = (b"frond film 1\n", &bytes[bytes.len() / 2..]);
    let mut checksum = flate2::Crc::new();
    checksum.update(index);
    let place = (start.len() + bytes.len() / 2) as u64;
    let rest = index.len() as u64 | u64::from(checksum.sum()) << 32;
    frond_fuzz::read(start, bytes, [place, rest].map(u64::to_le_bytes).as_flattened());
});
