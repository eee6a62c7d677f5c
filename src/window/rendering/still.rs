//! The picture at full size, which stays so that it can be restyled, refined, inspected and saved.

use super::{Cost, Request};
use crate::document::editing::{Edit, Setting};
use crate::document::{Scene, keys};
use crate::error::Result;
use crate::film::Purpose;
use crate::render::{Cache, Plan, TileRenderer};
use crate::spec::{Field, Spec};
use crate::window::pose::Pose;

/// About how long one step of refining takes. A new style, and the pointer's values, wait for its end.
const STEP_SECONDS: f64 = 1.5;

pub(super) struct Still {
    pub renderer: TileRenderer,
    /// The latest request that it serves, and the spec for that.
    pub request: Request,
    pub spec: Spec,
    pub field: Field,
    pub pose: Pose,
    /// The quality that it was started with, and the samples and the seconds that this took.
    first_quality: f64,
    first_samples: f64,
    first_seconds: Option<f64>,
    /// Its values, once they have been asked for.
    pub values: Vec<f32>,
    /// Whether it has turned out to take no more samples.
    is_exhausted: bool,
}

impl Still {
    /// `seconds` is `None` for one that came from a film.
    pub fn new(
        renderer: TileRenderer,
        request: &Request,
        spec: Spec,
        seconds: Option<f64>,
    ) -> Self {
        Self {
            pose: Pose::of_projection(&renderer.plan().film.projection),
            field: request.scene.field(),
            request: request.clone(),
            first_quality: spec.quality(),
            first_samples: renderer.progress().samples as f64,
            first_seconds: seconds,
            values: Vec::new(),
            is_exhausted: !renderer.takes_samples(),
            renderer,
            spec,
        }
    }

    /// Takes `spec` for `request` if only its shading or its quality differs; returns whether it did.
    pub fn take(&mut self, request: &Request, spec: &Spec, cache: &Cache) -> Result<bool> {
        let mut at_first_quality = spec.clone();
        at_first_quality.set_quality(self.first_quality);
        let serves = self.renderer.restyle(&Plan::new(&at_first_quality, Purpose::Picture, cache)?);
        if serves {
            (self.request, self.spec) = (request.clone(), spec.clone());
        }
        Ok(serves)
    }

    /// The quality that is asked for, over the first.
    fn raised(&self) -> f64 {
        let is_counted = self.spec.effort.samples.is_some() && !self.request.scene.is_landscape();
        if is_counted || self.first_quality == 0.0 {
            1.0
        } else {
            self.spec.quality() / self.first_quality
        }
    }

    fn missing_samples(&self) -> f64 {
        (self.first_samples * self.raised() - self.renderer.progress().samples as f64).max(0.0)
    }

    /// Whether it has the quality that is asked for.
    pub fn is_finished(&self) -> bool {
        self.is_exhausted || self.missing_samples() < 0.01 * self.first_samples
    }

    /// Starts a step towards that quality, or while the user `refines` beyond it. Returns whether there is one.
    pub fn start_step(&mut self, refines: bool) -> bool {
        if self.is_exhausted || self.is_finished() && !refines {
            return false;
        }
        let share = self.first_seconds.map_or(0.05, |seconds| STEP_SECONDS / seconds.max(1e-3));
        let samples = self.renderer.progress().samples as f64;
        let step = (self.first_samples * share).min(4.0 * samples);
        let step = if refines { step } else { step.min(self.missing_samples()) };
        self.is_exhausted = !self.renderer.extend((samples + step) as u64);
        self.values.clear();
        !self.is_exhausted
    }

    pub fn cost(&self) -> Option<Cost> {
        let share = self.raised() / crate::spec::Tile::whole(self.spec.size).pixels() as f64;
        Some(Cost {
            seconds_a_pixel: self.first_seconds? * share,
            samples_a_pixel: self.renderer.takes_samples().then_some(self.first_samples * share),
        })
    }

    /// The scene that its film is of.
    pub fn scene(&self) -> Result<Scene> {
        let size = Setting::Numbers(self.spec.size.map(f64::from).into());
        let scene = self
            .request
            .scene
            .seen_from(&self.request.viewpoint)?
            .edited(&Edit::Set(&keys::SIZE, size))?;
        match self.spec.style.antialias {
            antialias if antialias == scene.spec().style.antialias => Ok(scene),
            antialias => {
                scene.edited(&Edit::Set(&keys::ANTIALIAS, Setting::Number(antialias.into())))
            }
        }
    }
}
