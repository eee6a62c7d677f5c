//! Keeps a few slices of work on the device's queue, without ever waiting.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Integrator, Step};
use crate::error::Result;
use crate::gpu::sizes::LONGEST_SLICE;
use crate::gpu::{Gpu, Ticket};

/// With so many slices queued, the device has work while the host prepares the next.
const IN_FLIGHT: usize = 3;

/// The work on a film, and then on those that a picture lays over it.
pub(crate) struct Layers(pub Vec<Box<dyn Integrator>>);

impl Layers {
    pub fn one(layer: impl Integrator + 'static) -> Self {
        Self(vec![Box::new(layer)])
    }

    pub fn are_done(&self) -> bool {
        self.0.iter().all(|layer| layer.progress().done)
    }

    /// One step of the last layer that can take one.
    pub fn advance(&mut self, slice: Duration) -> Result<Step> {
        let mut first_wait = None;
        for layer in self.0.iter_mut().rev().filter(|layer| !layer.progress().done) {
            match layer.advance(slice)? {
                Step::Ready => return Ok(Step::Ready),
                Step::Blocked(ticket) => first_wait = first_wait.or(Some(ticket)),
            }
        }
        Ok(first_wait.map_or(Step::Ready, Step::Blocked))
    }
}

#[derive(Default)]
pub(crate) struct Driver {
    in_flight: VecDeque<Ticket>,
    /// Whether it keeps only one slice queued, so that another user of the queue waits for one at most.
    pub takes_turns: bool,
}

impl Driver {
    /// The time of a slice, for a caller that has `budget` for each turn. Where finished work is
    /// reported late, the slices in flight must last until then.
    pub fn slice(gpu: &Gpu, budget: Duration) -> Duration {
        (budget / 2).max(gpu.sizes().report_delay / IN_FLIGHT as u32)
    }

    /// Takes one step with `advance`, unless the queue is full.
    pub fn step(&mut self, gpu: &Gpu, advance: impl FnOnce() -> Result<Step>) -> Result<Step> {
        gpu.poll()?;
        self.in_flight.retain(|ticket| !ticket.is_done());
        if self.in_flight.len() >= if self.takes_turns { 1 } else { IN_FLIGHT } {
            return Ok(Step::Blocked(self.in_flight[0].clone()));
        }
        let step = advance()?;
        let known = |ticket: &Ticket| self.in_flight.back().is_some_and(|last| last.is(ticket));
        self.in_flight.extend(gpu.newest().filter(|ticket| !known(ticket)));
        Ok(step)
    }

    /// Blocks until `advance`, which takes a slice's time, gives a result.
    pub fn finish<T>(gpu: &Gpu, mut advance: impl FnMut(Duration) -> Result<Poll<T>>) -> Result<T> {
        let (mut driver, mut result) = (Self::default(), None);
        loop {
            let step = driver.step(gpu, || {
                Ok(match advance(LONGEST_SLICE)? {
                    Poll::Pending(step) => step,
                    Poll::Done(value) => {
                        result = Some(value);
                        Step::Ready
                    }
                })
            })?;
            match (result.take(), step) {
                (Some(value), _) => return Ok(value),
                (None, Step::Blocked(ticket)) => gpu.wait_for(&ticket)?,
                (None, Step::Ready) => {}
            }
        }
    }
}

/// A step of work that ends in a value on the host.
pub(crate) enum Poll<T> {
    Pending(Step),
    Done(T),
}

impl<T> Poll<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Poll<U> {
        match self {
            Self::Pending(step) => Poll::Pending(step),
            Self::Done(value) => Poll::Done(change(value)),
        }
    }
}

/// Finishes some layers, and reads their films back.
pub(crate) struct FilmReader {
    gpu: Gpu,
    pub layers: Layers,
    readbacks: Vec<crate::gpu::Readback>,
}

impl FilmReader {
    pub fn new(gpu: &Gpu, layers: Layers) -> Self {
        Self { gpu: gpu.clone(), layers, readbacks: Vec::new() }
    }

    /// Ends in each film's channels, row by row.
    pub fn advance(&mut self, slice: Duration) -> Result<Poll<Vec<Vec<f32>>>> {
        if !self.layers.are_done() {
            return self.layers.advance(slice).map(Poll::Pending);
        }
        if self.readbacks.is_empty() {
            let films = self.layers.0.iter().map(|layer| &layer.film().texture);
            self.readbacks = films.map(|texture| self.gpu.read_texture_later(texture)).collect();
        }
        if let Some(last) = self.readbacks.iter().rfind(|readback| !readback.is_ready()) {
            return Ok(Poll::Pending(Step::Blocked(last.ticket.clone())));
        }
        self.readbacks
            .drain(..)
            .map(|readback| readback.take(&self.gpu))
            .collect::<Result<_>>()
            .map(Poll::Done)
    }
}
