//! Where the time of a piece of work goes: to the device, by its own timestamps, and to the host.

use std::time::Duration;

use web_time::Instant;

use super::shader::shader;
use super::{Gpu, lock};
use crate::error::Result;

/// The timestamps of one query set. A submission takes four.
const QUERIES: u32 = 1024;

#[derive(Default)]
pub(super) struct Clock {
    /// Each with the count of its queries that are in use.
    sets: Vec<(wgpu::QuerySet, u32)>,
    /// How long the host has waited for the device.
    waited: Duration,
}

/// What [`Gpu::profile`] measured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timings {
    /// From start to end.
    pub total: Duration,
    /// The time in the submissions, if the device has timestamps.
    pub device: Option<Duration>,
    /// The time in which the host was neither waiting for the device nor handing it work.
    pub host: Duration,
}

shader! {
    struct IdleShader("gpu/idle") {}
}

impl Gpu {
    /// Runs `work`, which renders on this device from one thread, and says where its time went.
    ///
    /// # Errors
    /// Those of `work`.
    pub fn profile<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<(T, Timings)> {
        *lock(&self.shared.clock) = Some(Clock::default());
        let (start, result) = (Instant::now(), work());
        let (total, clock) = (start.elapsed(), lock(&self.shared.clock).take().unwrap_or_default());
        let (result, host) = (result?, total.saturating_sub(clock.waited));
        let device =
            self.has_timestamps().then(|| self.with_error_scopes(|| self.read_clock(&clock)));
        Ok((result, Timings { total, device: device.transpose()?.flatten(), host }))
    }

    /// As [`profile`](Self::profile), giving only the device's time.
    ///
    /// # Errors
    /// Those of `work`.
    pub fn timed<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<(T, Option<Duration>)> {
        self.profile(work).map(|(result, timings)| (result, timings.device))
    }

    /// Runs `call`, whose time is not the host's own.
    pub(super) fn waiting<T>(&self, call: impl FnOnce() -> T) -> T {
        let (start, result) = (Instant::now(), call());
        lock(&self.shared.clock).iter_mut().for_each(|clock| clock.waited += start.elapsed());
        result
    }

    /// Writes the timestamps `first` and the next around a pass. Only the first is used: a software
    /// adapter writes a timestamp only when the next is asked for.
    pub(super) fn stamp(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        query_set: &wgpu::QuerySet,
        first: u32,
    ) {
        let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        });
        // Metal gives a pass without a dispatch the time 0.
        let pipeline = self.compute_pipeline(&IdleShader {}.build());
        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        pass.set_pipeline(&pipeline);
        pass.dispatch_workgroups(1, 1, 1);
    }

    fn has_timestamps(&self) -> bool {
        self.device.features().contains(wgpu::Features::TIMESTAMP_QUERY)
    }

    /// While profiling: a query set, and the first of four queries in it for one submission.
    pub(super) fn reserve_timestamps(&self) -> Option<(wgpu::QuerySet, u32)> {
        let mut clock = lock(&self.shared.clock);
        let sets = &mut clock.as_mut().filter(|_| self.has_timestamps())?.sets;
        if sets.last().is_none_or(|(_, used)| *used == QUERIES) {
            let descriptor = wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: QUERIES,
            };
            sets.push((self.device.create_query_set(&descriptor), 0));
        }
        let (set, used) = sets.last_mut()?;
        *used += 4;
        Some((set.clone(), *used - 4))
    }

    /// `None` if the device has left timestamps unwritten.
    fn read_clock(&self, clock: &Clock) -> Result<Option<Duration>> {
        // Some drivers resolve a query before it is written, unless its pass has been waited for.
        crate::task::block_on(self.until_idle())?;
        let mut ticks = 0;
        for (set, used) in &clock.sets {
            let bytes = 8 * u64::from(*used);
            let buffer = self
                .buffer(bytes, wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC);
            let mut commands = self.commands();
            commands.encoder.resolve_query_set(set, 0..*used, &buffer, 0);
            let stamps: Vec<[u64; 4]> = commands.read(&[(&buffer, 0..bytes)]).take(self)?;
            if stamps.iter().any(|&[start, _, end, _]| start == 0 || end == 0) {
                return Ok(None);
            }
            ticks +=
                stamps.iter().map(|[start, _, end, _]| end.saturating_sub(*start)).sum::<u64>();
        }
        Ok(Some(Duration::from_nanos(
            (ticks as f64 * f64::from(self.queue.get_timestamp_period())) as u64,
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&IdleShader {}.build(), &[]);
    }
}
