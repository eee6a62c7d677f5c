//! Rounds that end by a given time. A round cannot be cut short, so each is sized by the pace of the last.

use web_time::Instant;

use super::Schedule;

/// The samples of one half in a round whose pace is not known, and the least that are worth a round.
const FIRST_ROUND: f64 = 262_144.0;
const LEAST_ROUND: f64 = 32_768.0;
/// A round is at most this many times the last.
const GROWTH: f64 = 16.0;
/// The share of the time left that a round is sized for, in case the machine slows down.
const CAUTION: f64 = 0.8;
/// No round is started in this last share of the time.
const SLACK: f64 = 0.02;

pub(super) struct Deadline {
    start: Instant,
    end: Instant,
    /// Whether only the time ends the work.
    pub is_open_ended: bool,
    /// When the latest round was started, and its samples of one half.
    round: Option<(Instant, f64)>,
}

impl Deadline {
    pub fn new(end: Instant, is_open_ended: bool) -> Self {
        Self { start: Instant::now(), end, is_open_ended, round: None }
    }

    /// The share of the time that has passed.
    pub fn fraction(&self) -> f64 {
        let time = self.end.saturating_duration_since(self.start).as_secs_f64();
        self.start.elapsed().as_secs_f64() / time.max(1e-9)
    }

    pub fn start_round(&mut self, schedule: &Schedule) {
        self.round = schedule.next().map(|size| (Instant::now(), size.half()));
    }

    /// Cuts the round that is due to the time that is left. There is always a first round.
    pub fn fit(&mut self, schedule: &mut Schedule) {
        let Some((start, samples)) = self.round else { return schedule.cut_to(FIRST_ROUND) };
        let left = self.end.saturating_duration_since(Instant::now()).as_secs_f64();
        let affordable = samples * (CAUTION * left / start.elapsed().as_secs_f64()).min(GROWTH);
        if affordable < LEAST_ROUND || self.fraction() > 1.0 - SLACK {
            schedule.stop();
        } else {
            schedule.cut_to(affordable);
        }
    }
}
