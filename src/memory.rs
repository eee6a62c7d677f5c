//! Room on the host for a whole picture, found before the work on it starts.

use crate::error::{Error, Result};

/// An empty list with room for `channels` items for each pixel of `size`.
pub(crate) fn reserve<T>(size: [u32; 2], channels: usize) -> Result<Vec<T>> {
    let count = u64::from(size[0]) * u64::from(size[1]) * channels as u64;
    let (bytes, mut items) = (count * size_of::<T>() as u64, Vec::new());
    let fits = bytes <= available()
        && usize::try_from(count).is_ok_and(|count| items.try_reserve_exact(count).is_ok());
    fits.then_some(items).ok_or_else(|| {
        Error::memory(format!(
            "{}x{} pixels need {} MB of memory, which is not to be had; saving to a file needs far less",
            size[0],
            size[1],
            bytes.div_ceil(1_000_000)
        ))
    })
}

/// The bytes that this process could fill. Linux grants more than it has, and kills the process that uses them.
fn available() -> u64 {
    let read = |path| std::fs::read_to_string(path).ok().filter(|_| cfg!(target_os = "linux"));
    let of_machine = read("/proc/meminfo").and_then(|text| {
        let kilobytes =
            |name| text.split_once(name)?.1.split_whitespace().next()?.parse::<u64>().ok();
        Some(1024 * (kilobytes("MemAvailable:")? + kilobytes("SwapFree:")?))
    });
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let of_container = limits.into_iter().filter_map(|path| read(path)?.trim().parse().ok());
    of_container.chain(of_machine).min().unwrap_or(u64::MAX)
}
