//! How far a render has come.

/// How far a render has come, and how good it is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Whether the work is finished.
    pub done: bool,
    /// An estimate of the share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// The samples taken so far.
    pub samples: u64,
    /// The error in the field's own unit, once it is known: an estimate for the measure's
    /// samplers, and a bound otherwise.
    pub error: Option<f64>,
    /// Whether `error` is a bound, and not an estimate.
    pub bound: bool,
    /// The seconds that the host has spent on the cover.
    pub cover_seconds: f64,
    /// Whether nothing of the attractor was found in view. A note says whether that is proved.
    pub empty: bool,
    /// What else the user should know about the result, such as a thinned cover.
    pub notes: Vec<String>,
    /// Whether it is `empty` only as far as the samples show.
    pub(crate) unsampled: bool,
    /// How often the film has been brought up to date.
    pub(crate) rounds: u64,
    /// For a flame: the mass in the film, which its error counts by among those of other tiles.
    pub(crate) mass: f64,
}

impl Progress {
    pub(crate) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
