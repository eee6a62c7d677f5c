//! Finding and opening an adapter.

use wgpu::{Adapter, DeviceType};

use super::{Gpu, Shared, Sizes, lock};
use crate::error::{Error, Result, quoted};
use crate::task::{self, IN_BROWSER, block_on};

const NO_ADAPTER: &str = if IN_BROWSER {
    "this browser has WebGPU, but offers no adapter: its hardware acceleration may be turned off"
} else if cfg!(target_os = "linux") {
    "no GPU adapter was found. Install your GPU's Vulkan driver, or to render without a GPU, Mesa's: \
     on Debian or Ubuntu `sudo apt-get install mesa-vulkan-drivers libvulkan1`"
} else {
    "no GPU adapter was found. Install or update your GPU's driver: frond needs Vulkan, Metal or DirectX 12"
};

pub(crate) fn instance() -> wgpu::Instance {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    wgpu::Instance::new(descriptor.with_env())
}

/// The adapters that run compute shaders, the likely fastest first.
async fn adapters(instance: &wgpu::Instance) -> Result<Vec<Adapter>> {
    let mut found = if IN_BROWSER {
        // A browser lists none, but picks one.
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        instance.request_adapter(&options).await.into_iter().collect()
    } else {
        instance.enumerate_adapters(wgpu::Backends::all()).await
    };
    found.retain(|a| {
        a.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    });
    found.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    if found.is_empty() { Err(Error::device(NO_ADAPTER)) } else { Ok(found) }
}

fn describe(adapter: &Adapter) -> String {
    let info = adapter.get_info();
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "discrete GPU",
        DeviceType::IntegratedGpu => "integrated GPU",
        DeviceType::VirtualGpu => "virtual GPU",
        DeviceType::Cpu => "software, on the CPU",
        DeviceType::Other => "other",
    };
    format!("{}\t{kind}\t{}\t{} {}", info.name, info.backend, info.driver, info.driver_info)
}

/// The adapter whose number, or part of whose description, is `which`; or the first that can
/// draw on `surface`.
pub(crate) async fn choose(
    instance: &wgpu::Instance,
    which: Option<&str>,
    surface: Option<&wgpu::Surface<'_>>,
) -> Result<Adapter> {
    let mut found = adapters(instance).await?;
    if let (None, Some(surface)) = (which, surface) {
        found.sort_by_key(|adapter| !adapter.is_surface_supported(surface));
    }
    let which = which.unwrap_or("1");
    let at = match which.parse::<usize>() {
        Ok(number) if (1..=found.len()).contains(&number) => Some(number - 1),
        Ok(0..100) => None,
        _ => found.iter().position(|a| describe(a).to_lowercase().contains(&which.to_lowercase())),
    };
    let missing = || {
        Error::input(format!("no adapter matches {}; `frond devices` lists them", quoted(which)))
    };
    Ok(found.swap_remove(at.ok_or_else(missing)?))
}

/// Where the adapter that was `lost` is among those that are `present` now.
fn position_of(lost: &wgpu::AdapterInfo, present: &[wgpu::AdapterInfo]) -> Option<usize> {
    let identity = |info: &wgpu::AdapterInfo| {
        (info.backend, info.vendor, info.device, info.device_pci_bus_id.clone())
    };
    let same = present.iter().enumerate().filter(|(_, info)| identity(info) == identity(lost));
    // One card may have several drivers.
    let best = same.min_by_key(|(_, info)| {
        (info.driver != lost.driver, info.name != lost.name, info.driver_info != lost.driver_info)
    });
    best.map(|(at, _)| at)
}

impl Gpu {
    /// Opens the likely fastest adapter.
    ///
    /// # Errors
    /// If there is none; the error says what to install.
    pub fn new() -> Result<Self> {
        Self::open(None)
    }

    /// Opens an adapter by its number in [`adapters`](Self::adapters), from 1, or by a part of its line there.
    ///
    /// # Errors
    /// If none matches.
    pub fn named(which: &str) -> Result<Self> {
        Self::open(Some(which))
    }

    fn open(which: Option<&str>) -> Result<Self> {
        block_on(Self::on(&block_on(choose(&instance(), which, None))?))
    }

    /// Opens the same card through the same back end as `info` describes. Its driver may be newer.
    pub(super) fn open_again(info: &wgpu::AdapterInfo) -> Result<Self> {
        let found = block_on(adapters(&instance()))?;
        let infos: Vec<_> = found.iter().map(Adapter::get_info).collect();
        let gone =
            || Error::device(format!("{} is no longer there under {}", info.name, info.backend));
        block_on(Self::on(&found[position_of(info, &infos).ok_or_else(gone)?]))
    }

    /// A line about each adapter, the likely fastest first: name, kind, API and driver, between tabs.
    ///
    /// # Errors
    /// If there is none; the error says what to install.
    pub fn adapters() -> Result<Vec<String>> {
        Ok(block_on(adapters(&instance()))?.iter().map(describe).collect())
    }

    pub(crate) async fn on(adapter: &Adapter) -> Result<Self> {
        let mut wanted = wgpu::Features::TIMESTAMP_QUERY;
        // The only backend that these shaders have been run on.
        wanted.set(Self::ATOMIC64, adapter.get_info().backend == wgpu::Backend::Vulkan);
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wanted,
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|cause| {
            Error::device(format!("cannot open {}: {cause}", adapter.get_info().name))
        })?;
        let mut gpu = Self::with(device, queue, Shared { opened_here: true, ..Shared::default() });
        gpu.sizes = Sizes::asked()?.unwrap_or(gpu.sizes);
        // A loss bypasses error scopes.
        let lost = gpu.shared.lost.clone();
        gpu.device.set_device_lost_callback(move |reason, message| {
            *lock(&lost) = Some(match reason {
                wgpu::DeviceLostReason::Destroyed => "it was closed".into(),
                _ if message.contains("memory") => "it ran out of memory".into(),
                _ => "the driver gave it up".into(),
            });
            task::wake();
        });
        if IN_BROWSER {
            let late = gpu.shared.late_fault.clone();
            gpu.device.on_uncaptured_error(std::sync::Arc::new(move |fault| {
                lock(&late).get_or_insert_with(|| super::error_of(&fault));
            }));
            gpu.sizes.report_delay = gpu.measure_report_delay().await?;
        }
        Ok(gpu)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_adapter_is_not_taken_for_its_twin_or_for_another_back_end() {
        let base = Gpu::new().unwrap().device.adapter_info();
        let card = |backend, bus: &str| wgpu::AdapterInfo {
            backend,
            device_pci_bus_id: bus.into(),
            ..base.clone()
        };
        let (vulkan, dx12) = (wgpu::Backend::Vulkan, wgpu::Backend::Dx12);
        let present = [card(vulkan, "1"), card(dx12, "1"), card(vulkan, "2")];
        let found = [card(dx12, "1"), card(vulkan, "2"), card(dx12, "2")]
            .map(|lost| position_of(&lost, &present));
        assert_eq!(found, [Some(1), Some(2), None]);
    }
}
