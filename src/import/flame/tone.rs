//! A flame's quality, filter and tones.

use super::post_symmetry::PostSymmetry;
use super::xform::Layer;
use super::{Dialect, Import, curves};
use crate::error::{Result, printable, quoted};
use crate::import::draft::{Number, list, string};
use crate::spec::dialect::JWILDFIRE_GAIN;
use crate::spec::filter_kernel::FilterKernel;
use crate::spec::flame::FLAM3_GAIN;

/// The samples a pixel that Apophysis renders with, whatever the file says of its previews.
const APOPHYSIS_QUALITY: f64 = 200.0;

impl Import<'_> {
    pub(super) fn oversample(&self) -> Result<f64> {
        Ok(self.head.value("supersample", self.head.value("oversample", 1.0)?)?.round().max(1.0))
    }

    /// The radius of the flame's filter. JWildfire's kernel is written as a key; any other is a Gaussian.
    fn filter(&mut self) -> Result<f64> {
        let radius = self.head.value("filter", 0.5)?;
        let shape =
            self.head.get("filter_shape").or(self.head.get("filter_kernel")).unwrap_or("gaussian");
        let name = match shape {
            "BELL" => "quadratic".into(),
            "MITCHELL_SINEPOW" => "mitchell-smooth".into(),
            _ => shape.to_ascii_lowercase().replace('_', "-"),
        };
        if self.dialect == Dialect::JWildfire
            && FilterKernel::ALL[1..].iter().any(|own| own.0 == name)
        {
            if shape == "MITCHELL_SINEPOW" {
                self.note(
                    "the adaptive filter is drawn with its sharpening kernel everywhere".into(),
                );
            }
            if !self.is_solid()? {
                self.draft.key("kernel", string(&name));
            }
            return Ok(radius);
        }
        if !shape.eq_ignore_ascii_case("gaussian") {
            self.note(format!("the filter {} is drawn as a Gaussian", quoted(&printable(shape))));
        }
        Ok(radius)
    }

    /// The keys of `[flame]` for the samples and the tone map.
    pub(super) fn tone(&mut self, layers: &[Layer]) -> Result<()> {
        let (head, dialect, zoom) = (self.head, self.dialect, self.zoom()?);
        let jwildfire = dialect == Dialect::JWildfire;
        // The layers take turns, and each copy of a symmetry gets samples of its own.
        let symmetry = PostSymmetry::read(head)?.filter(|_| jwildfire);
        let (plots, dimming) =
            symmetry.map_or((1.0, 1.0), |symmetry| (symmetry.plots, symmetry.dimming));
        let passes =
            plots * layers.iter().map(|layer| layer.share).sum::<f64>() / layers.len() as f64;
        let least = if dialect == Dialect::Apophysis { APOPHYSIS_QUALITY } else { 0.0 };
        let quality = (head.value("quality", 1.0)? * zoom * zoom).max(least) * passes;
        // JWildfire takes more samples as it oversamples, which closes the holes in a solid.
        let quality = quality * if self.is_solid()? { self.oversample()?.min(2.0) } else { 1.0 };
        self.draft.number("density", quality.clamp(1e-3, 1e7));
        let gain = if jwildfire { JWILDFIRE_GAIN * passes / dimming } else { 1.0 };
        let brightness = head.value("brightness", 4.0)? * gain;
        let has_density = !self.is_solid()?;
        let estimates = !dialect.follows_apophysis()
            && (head.get("enable_de") != Some("0") || head.has("estimator_radius"));
        let keys = [
            ("brightness", brightness),
            (
                "threshold",
                head.value(
                    "gamma_threshold",
                    if dialect == Dialect::Apophysis { 0.0 } else { 0.01 },
                )?,
            ),
            ("vibrancy", head.value("vibrancy", 1.0)?),
            (
                "highlight",
                if dialect.follows_apophysis() {
                    -1.0
                } else {
                    head.value("highlight_power", -1.0)?
                },
            ),
            ("filter", self.filter()?),
            ("spread", if estimates { head.value("estimator_radius", 9.0)? } else { 0.0 }),
            ("least_spread", head.value("estimator_minimum", 0.0)?),
            ("spread_curve", head.value("estimator_curve", 0.4)?),
        ];
        for (key, value) in keys.into_iter().filter(|_| has_density) {
            self.draft.number(key, value);
        }
        let blends =
            head.get("palette_mode") == Some("linear") || head.get("smooth_gradient") == Some("1");
        let mode = match (blends, jwildfire) {
            (true, _) => "linear",
            (false, true) => "nearest",
            (false, false) => "step",
        };
        self.draft.key("palette_mode", format!("\"{mode}\""));
        if let [symmetry] = layers[0].named("symmetry").collect::<Vec<_>>()[..] {
            self.draft.number("symmetry", symmetry.value("kind", 1.0)?);
        }
        if jwildfire {
            self.jwildfire_tone(brightness, passes)?;
        }
        if let Some(curves) = curves::read(head, dialect)? {
            let number = |value: f64| Number::rounded((value * 1e4).round() / 1e4).toml;
            self.draft.key("curves", list(curves.map(|curve| list(curve.map(number)))));
        }
        Ok(())
    }

    fn jwildfire_tone(&mut self, brightness: f64, passes: f64) -> Result<()> {
        let (head, oversample) = (self.head, self.oversample()?);
        self.draft.unless("filter_shift", f64::from(head.value("filter", 0.5)? >= 0.25), 0.0);
        let contrast = head.value("contrast", 1.0)?.clamp(1e-3, 1e3);
        let glow = head.value("low_density_brightness", 0.24)? * oversample * passes
            / (contrast * brightness.max(1e-3) * FLAM3_GAIN);
        let keys = [
            ("contrast", (contrast * oversample / passes).max(1e-6), 1.0),
            ("glow", glow, 0.0),
            ("jitter", head.value("antialias_amount", 0.25)?.clamp(0.0, 1.0), 0.0),
            ("jitter_radius", head.value("antialias_radius", 0.5)?.clamp(0.0, 4.0), 0.5),
        ];
        if !self.is_solid()? {
            keys.into_iter()
                .for_each(|(key, value, default)| self.draft.unless(key, value, default));
        }
        let white = 200.0 / head.value("white_level", 220.0)?.max(1.0);
        let white = if self.is_solid()? { 1.0 } else { white };
        let [red, green, blue] =
            ["balancing_red", "balancing_green", "balancing_blue"].map(|key| head.value(key, 1.0));
        self.draft.numbers("color_gain", [red?, green?, blue?].map(|balance| balance * white));
        self.draft.unless(
            "alpha_gain",
            (1.0 - (3.0 * (head.value("fg_opacity", 1.0)? - 1.0)).atan() / 1.25).max(0.0),
            1.0,
        );
        self.draft.unless("saturation", head.value("saturation", 1.0)?.max(0.0), 1.0);
        if self.is_solid()? {
            self.solid()?;
        }
        Ok(())
    }
}
