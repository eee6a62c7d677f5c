//! A queue of jobs on the device, for work whose cost cannot be known in advance.
//!
//! Each workgroup claims one job and reports what it cost. Once a dispatch has spent its allowance,
//! its other workgroups claim nothing, and the next dispatch goes on from there. So no run of dear
//! jobs can make a submission long, and the host need not know how far the device has come.

use std::collections::VecDeque;
use std::time::Duration;

use super::commands::WORKGROUP;
use super::layout::shared;
use super::shader::shader;
use super::{Bind, Gpu, Readback, Shader, Ticket};
use crate::error::Result;

/// The most workgroups in a dispatch, for each thread that fills the device and in all.
const GROUPS: [u64; 2] = [2048, 32_768];

shared! {
    #[derive(Default)]
    pub(crate) struct JobQueue {
        /// The jobs are done in rounds, and a dispatch stays within one.
        round: u32,
        next: u32,
        stop: u32,
        /// In software microseconds.
        spent: u32,
        allowance: u32,
        /// The items, such as pixels, that the jobs have finished; and those that they set aside.
        finished: u32,
        deferred: u32,
        padding: u32,
    }
}

shared! {
    struct Refill {
        jobs: u32,
        rounds: u32,
        allowance: u32,
        padding: u32,
    }
}

shader! {
    struct RefillShader("gpu/refill") {}
}

pub(crate) struct Jobs {
    /// The shader's `job_queue`.
    pub buffer: wgpu::Buffer,
    /// The jobs in each round, and the rounds.
    jobs: u64,
    rounds: u64,
    /// The queue as last read, and what was read with it.
    pub known: JobQueue,
    pub results: Vec<u32>,
    /// For each dispatch since, its workgroups and the queue after it.
    coming: VecDeque<(u64, Readback)>,
    /// What a job has lately cost, in software microseconds.
    cost: Option<f64>,
    /// What the next dispatch's allowance is divided by.
    slow_start: u64,
}

impl Jobs {
    pub fn new(gpu: &Gpu, jobs: u64, rounds: u64) -> Self {
        Self {
            buffer: gpu.zeros(size_of::<JobQueue>() as u64),
            jobs,
            rounds,
            known: JobQueue::default(),
            results: Vec::new(),
            coming: VecDeque::new(),
            cost: None,
            slow_start: 1,
        }
    }

    /// Makes the first slices short, so that a first part of the picture comes soon.
    pub fn starting_slowly(self) -> Self {
        Self { slow_start: 16, ..self }
    }

    fn least_groups(gpu: &Gpu) -> u64 {
        (gpu.sizes().threads / WORKGROUP).max(16)
    }

    fn most_groups(gpu: &Gpu) -> u64 {
        (GROUPS[0] * gpu.sizes().threads).min(GROUPS[1])
    }

    /// Goes on from `state`.
    pub fn restore(&mut self, gpu: &Gpu, state: JobQueue) {
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(&state));
        self.known = state;
    }

    /// The jobs of all rounds that are known to be done.
    pub fn done(&self) -> u64 {
        let known = u64::from(self.known.round) * self.jobs + self.jobs.min(self.known.next.into());
        known.min(self.total())
    }

    pub fn total(&self) -> u64 {
        self.jobs * self.rounds
    }

    /// The most that can be done once all dispatches so far have run.
    pub fn most_done(&self) -> u64 {
        let within_round =
            |done: u64, (groups, _): &(u64, _)| done + (*groups).min(self.jobs - done % self.jobs);
        self.coming.iter().fold(self.done(), within_round)
    }

    /// Takes in the reports that have come.
    pub fn update(&mut self, gpu: &Gpu) -> Result<()> {
        while let Some((_, report)) = self.coming.pop_front_if(|(_, report)| report.is_ready()) {
            let (mut words, before): (Vec<u32>, _) = (report.take(gpu)?, self.done());
            self.results = words.split_off(size_of::<JobQueue>() / 4);
            self.known = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words));
            if self.done() > before {
                self.cost = Some(f64::from(self.known.spent) / (self.done() - before) as f64);
            }
        }
        Ok(())
    }

    /// What to wait for, if the dispatches so far may do all that is left.
    pub fn blocked_on(&self) -> Option<Ticket> {
        let oldest = self.coming.front().filter(|_| self.most_done() >= self.total());
        oldest.map(|(_, report)| report.ticket.clone())
    }

    /// Submits a slice of `shader`, whose bindings are `binds` and then the queue. The first
    /// `results.1` bytes of `results.0` are read back after it.
    pub fn run(
        &mut self,
        gpu: &Gpu,
        shader: &Shader,
        binds: &[Bind],
        slice: Duration,
        results: Option<(&wgpu::Buffer, u64)>,
    ) {
        let allowance = (gpu.sizes().allowance(slice) / 1000 / self.slow_start).max(1) as u32;
        self.slow_start = self.slow_start.div_ceil(4);
        let refill =
            Refill { jobs: self.jobs as u32, rounds: self.rounds as u32, allowance, padding: 0 };
        // A workgroup that gets no job is not free, so there are a few less than should get one.
        let affordable =
            self.cost.map_or(u64::MAX, |cost| (0.8 * f64::from(allowance) / cost) as u64);
        let left = self.jobs - self.most_done() % self.jobs;
        let groups = affordable.min(left).clamp(Self::least_groups(gpu), Self::most_groups(gpu));
        let (groups, queue) = (groups.min(self.jobs), Bind::Buffer(&self.buffer));
        let mut commands = gpu.commands();
        commands.dispatch(&RefillShader {}.build(), &[Bind::uniform(&refill), queue], 1);
        commands.dispatch(shader, &[binds, &[queue]].concat(), groups * WORKGROUP);
        let mut parts = vec![(&self.buffer, 0..size_of::<JobQueue>() as u64)];
        parts.extend(results.map(|(buffer, bytes)| (buffer, 0..bytes)));
        self.coming.push_back((groups, commands.read(&parts)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&RefillShader {}.build(), &[JobQueue::LAYOUT, Refill::LAYOUT]);
    }
}
