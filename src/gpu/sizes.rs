//! How work is sized for a class of device. Every such choice is made here.
//!
//! Work is counted in *software nanoseconds*: about the time that it takes Mesa's software adapter
//! on two cores. Each stage knows the cost of one of its steps in that unit, so a submission is
//! bounded by what is in it, and never by how long the last one happened to take.

use std::time::Duration;

use wgpu::{AdapterInfo, DeviceType};

use crate::error::{Error, Result, quoted};

/// How long one submission should take at most. Systems reset a GPU after about two seconds.
pub(crate) const LONGEST_SLICE: Duration = Duration::from_millis(40);

#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    /// The threads that a dispatch needs to fill the device.
    pub threads: u64,
    /// How many times as fast as the software adapter it is taken to be.
    speed: u64,
    /// The most counters that are copied to a texture at once. A software adapter wants them in its cache.
    pub band: u32,
    /// The side in pixels down to which the host narrows a search. A GPU's host is no faster than
    /// a software adapter's, so it leaves more to the device.
    pub search_side: u32,
    /// The frames of an animation that are on the device at once. A software adapter takes all the
    /// host's cores, so there nothing is gained by overlap.
    pub frames: usize,
    /// Whether it skips a branch that no lane takes. Old releases of Mesa's software adapter run every one.
    pub branches: bool,
    /// How long the host may have to wait for the news that work is done.
    pub report_delay: Duration,
}

impl Sizes {
    pub const SOFTWARE: Self = Self {
        threads: 1,
        speed: 1,
        band: 1 << 19,
        search_side: 16,
        frames: 1,
        branches: true,
        report_delay: Duration::ZERO,
    };
    const INTEGRATED: Self = Self {
        threads: 1 << 17,
        speed: 10,
        band: 1 << 22,
        search_side: 64,
        frames: 2,
        ..Self::SOFTWARE
    };
    const DISCRETE: Self = Self { speed: 50, ..Self::INTEGRATED };

    pub(super) fn of(adapter: &AdapterInfo) -> Self {
        let mesa =
            adapter.driver_info.strip_prefix("Mesa ").and_then(|text| text.split('.').next());
        let is_old =
            mesa.and_then(|major| major.parse::<u32>().ok()).is_some_and(|major| major < 25);
        match adapter.device_type {
            DeviceType::Cpu => Self { branches: !is_old, ..Self::SOFTWARE },
            DeviceType::DiscreteGpu => Self::DISCRETE,
            _ => Self::INTEGRATED,
        }
    }

    /// The sizes that the environment asks for, for a device that is not as fast as its class.
    pub(super) fn asked() -> Result<Option<Self>> {
        match &*std::env::var_os("FROND_DEVICE_CLASS").unwrap_or_default().to_string_lossy() {
            "" => Ok(None),
            "software" => Ok(Some(Self::SOFTWARE)),
            "integrated" => Ok(Some(Self::INTEGRATED)),
            "discrete" => Ok(Some(Self::DISCRETE)),
            other => Err(Error::input(format!(
                "FROND_DEVICE_CLASS must be software, integrated or discrete, not {}",
                quoted(other)
            ))),
        }
    }

    /// The software nanoseconds that fit a slice of this time.
    pub fn allowance(&self, slice: Duration) -> u64 {
        slice.clamp(Duration::from_micros(200), LONGEST_SLICE).as_nanos() as u64 * self.speed
    }

    /// How many of `left` units, each of which costs `cost`, go in the next slice. The slices are
    /// even, so the last is not left narrow.
    pub fn portion(&self, slice: Duration, cost: u64, left: u64) -> u64 {
        let most = (self.allowance(slice) / cost.max(1)).max(1);
        left.div_ceil(left.div_ceil(most).max(1))
    }

    /// How often the device can take a poster's samples again, each time for another part of the
    /// picture, in the time that the host would need to sort them.
    pub fn most_regions(&self) -> usize {
        (self.speed as usize / 2).max(1)
    }

    /// The threads that share each of `rows` rows of a film.
    pub fn lanes(&self, rows: u32) -> u32 {
        ((self.threads / u64::from(rows)).next_power_of_two() as u32).clamp(16, 1024)
    }
}
