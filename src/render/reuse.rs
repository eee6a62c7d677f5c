//! Whether the work of an earlier run serves this one, and if not, why.

use super::layout::Layout;
use super::plan::{FilmPlan, Shading, Stage};
use super::stored::Head;
use super::{Plan, Request};
use crate::cover::Coloring;
use crate::error::Result;
use crate::film::Purpose;
use crate::flame::{Look, Settings};
use crate::spec::flame::FlameImage;
use crate::spec::{Effort, Spec};

/// How much work a scene asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Demand {
    effort: Effort,
    /// The samples for each pixel that a flame, a formula or the ray tracer takes by default.
    quality: f64,
}

impl Demand {
    pub fn of(spec: &Spec) -> Self {
        Self { effort: spec.effort, quality: spec.quality() }
    }

    /// Whether it asks for less than `other`, as far as the two can be compared.
    pub fn is_below(&self, other: &Self) -> bool {
        let given = |demand: &Self| (demand.effort.samples, demand.effort.tolerance);
        match (given(self), given(other)) {
            ((Some(samples), _), (Some(others), _)) => samples < others,
            ((None, Some(tolerance)), (None, Some(others))) => tolerance > others,
            ((None, None), (None, None)) => self.quality < other.quality,
            _ => false,
        }
    }
}

/// Why the earlier work does not serve.
pub(super) type Refusal = &'static str;

/// The plan by which the work of `head`, on the scene `earlier`, gives what `wanted` would. If it
/// `is_final`, no sample is added to that work, and it is not stored again.
pub(super) fn plan_for(
    request: &Request,
    wanted: &Plan,
    (earlier, head): (&Spec, &Head),
    is_final: bool,
) -> Result<Result<Plan, Refusal>> {
    let (purpose, cache) = (wanted.film.purpose, request.cache);
    if head.purpose == Purpose::Values && purpose == Purpose::Picture {
        return Ok(Err(
            "it holds raw values, without the colours and the antialiasing of a picture",
        ));
    }
    let same_purpose = Plan::new(earlier, purpose, cache)?;
    if let Err(refusal) = compare(&same_purpose.film, &wanted.film) {
        return Ok(Err(refusal));
    }
    let stored = Plan::new(earlier, head.purpose, cache)?;
    let binning = |plan: &Plan| match &plan.film.stage {
        Stage::Flame(settings) => settings.binning(request.gpu, plan.film.projection.size),
        _ => (1, 0),
    };
    let plan = if head.purpose == purpose {
        Ok(wanted.clone())
    } else {
        for_values(&stored, wanted, request.spec)
    };
    Ok(plan.and_then(|plan| {
        let ((bins, margin), (stored_bins, stored_margin)) = (binning(&plan), binning(&stored));
        let layout = &head.layout;
        if bins != stored_bins {
            Err("it has another `antialias`")
        } else if margin > stored_margin || margin < stored_margin && !is_final {
            Err("its samples reach as far beyond the picture as its own blur needs, and this blur has another width")
        } else if layout.is_split() && layout.margin < Layout::margin_for(wanted) && purpose == Purpose::Picture {
            Err("its tiles overlap too little for a halftone")
        } else if layout.size != plan.film.projection.size || !layout.fits(request.gpu, &plan) {
            Err("its tiles do not fit this device")
        } else if layout.is_paged != (layout.is_split() && plan.film.stage.samples_everywhere()) {
            Err("its tiles are not those of this kind of scene")
        } else {
            Ok(plan)
        }
    }))
}

/// The plan that reads the values that are `wanted` of `spec` from the film of a `picture`.
fn for_values(picture: &Plan, wanted: &Plan, spec: &Spec) -> Result<Plan, Refusal> {
    let mut plan = Plan { notes: wanted.notes.clone(), ..picture.clone() };
    plan.film.effort = wanted.film.effort;
    let (has_finer_pixels, takes_samples) =
        (plan.film.supersample > 1, plan.film.stage.takes_samples());
    match &mut plan.film.stage {
        _ if plan.shading == Shading::Traced => {
            return Err(
                "it holds a picture's light, and no depths; with `output.raw` a film holds those",
            );
        }
        _ if has_finer_pixels && !takes_samples => {
            return Err(
                "its pixels are antialiased; with `output.raw` a film holds the raw values",
            );
        }
        Stage::Flame(Settings { flame, sampling, look }) => {
            sampling.quality = Demand::of(spec).quality;
            if let Look::Image { image, .. } = look {
                if image.jitter.min_element() > 0.0
                    || image.filter_shift != 0.0
                    || !flame.palette_alpha.is_empty()
                {
                    return Err(
                        "its samples are jittered, shifted, or faded by the palette; with `output.raw` a film holds the measure",
                    );
                }
                plan.film.purpose = Purpose::Values;
            }
        }
        Stage::FormulaMeasure(_, quality, whole_set) => {
            (*quality, *whole_set) = (Demand::of(spec).quality, None);
        }
        _ => {}
    }
    Ok(plan)
}

/// Fails unless the films of `earlier` are those of `wanted`, but for their count of samples.
fn compare(earlier: &FilmPlan, wanted: &FilmPlan) -> Result<(), Refusal> {
    let palette = |plan: &FilmPlan| match &plan.stage {
        Stage::Flame(Settings { look: Look::Image { palette, .. }, .. }) => Some(palette.clone()),
        _ => None,
    };
    let (is_traced, [before, now]) =
        (wanted.stage.is_traced(), [earlier, wanted].map(|it| it.effort.tolerance));
    let is_precise =
        before == now || before.zip(now).is_some_and(|(before, now)| before <= now && !is_traced);
    let differences = [
        (earlier.projection.size != wanted.projection.size, "it has another size"),
        (
            palette(earlier).zip(palette(wanted)).is_some_and(|(before, now)| before != now),
            "a flame's samples hold their colours, and those are from another palette",
        ),
        (
            essentials(&earlier.stage, &wanted.stage) != wanted.stage
                || earlier.outlines != wanted.outlines,
            "it has another system, field or light",
        ),
        (
            earlier.projection != wanted.projection || earlier.slice != wanted.slice,
            "it has another view",
        ),
        (earlier.effort.seed != wanted.effort.seed, "it has another seed"),
        (earlier.supersample != wanted.supersample, "it has another `antialias`"),
        (
            earlier.coloring != wanted.coloring && wanted.coloring != Coloring::Off,
            "it lacks the colour index of this `style.color`",
        ),
        (
            !is_precise && (is_traced || !wanted.stage.takes_samples()),
            "this field is computed to a tolerance, which more samples cannot lower",
        ),
        (
            earlier.effort.samples != wanted.effort.samples && !wanted.stage.takes_samples(),
            "this method cannot add to its samples",
        ),
    ];
    differences.into_iter().find(|(differs, _)| *differs).map_or(Ok(()), |(_, cause)| Err(cause))
}

/// `stage` with what `other` has for its count of samples, and for developing them.
fn essentials(stage: &Stage, other: &Stage) -> Stage {
    let mut stage = stage.clone();
    match (&mut stage, other) {
        (Stage::Flame(settings), Stage::Flame(others)) => {
            settings.sampling.quality = others.sampling.quality;
            if let (
                Look::Image { image, antialias, magnified, .. },
                Look::Image { image: wanted, antialias: a, magnified: m, .. },
            ) = (&mut settings.look, &others.look)
            {
                *image = FlameImage {
                    jitter: image.jitter,
                    filter_shift: image.filter_shift,
                    palette_mode: image.palette_mode,
                    ..*wanted
                };
                (*antialias, *magnified) = (*a, *m);
            }
        }
        (
            Stage::FormulaMeasure(_, quality, whole_set),
            Stage::FormulaMeasure(_, others, other_set),
        ) => {
            (*quality, *whole_set) = (*others, *other_set);
        }
        _ => {}
    }
    if let (Some(light), Some(other)) = (stage.light_mut(), other.light()) {
        light.passes = other.passes;
    }
    stage
}
