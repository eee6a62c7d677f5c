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
    /// Those of the `samples` that came from a film or a checkpoint, and were not taken again.
    pub kept_samples: u64,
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
    /// For the raw values of a measure, which are shares of the mass in view: log₁₀ of the view's
    /// own share of the whole mass. It is an estimate, and a logarithm since a deep view's share
    /// is too small for f64.
    pub log10_mass: Option<f64>,
    /// log₂ of the mass that an affine system's cover counts as 1.
    pub(crate) log_mass_unit: Option<f64>,
    /// Whether it is `empty` only as far as the samples show.
    pub(crate) unsampled: bool,
    /// The level that was drawn, for a scene that left it open.
    pub(crate) level: Option<u32>,
    /// How often the film has been brought up to date.
    pub(crate) rounds: u64,
}

impl Progress {
    pub(crate) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
