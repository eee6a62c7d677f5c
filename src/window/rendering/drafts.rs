//! The specs of a request's pictures, from a rough draft to the finished one. No text is read for them.

use super::Request;
use crate::film::Film;
use crate::gpu::Gpu;
use crate::spec::style::ColorBy;
use crate::spec::{Spec, Subject, Tile};

impl Request {
    /// Its spec at its size over `shrink`. A shrunken one is rough in every other way too.
    pub(super) fn spec(&self, gpu: &Gpu, shrink: f64) -> Spec {
        let ([width, height], (pixels, side)) = (self.size.map(f64::from), Film::limits(gpu));
        let to_fit =
            (width * height / pixels as f64).sqrt().max(width.max(height) / f64::from(side)) * 1.01;
        let size = [width, height].map(|side| (side / shrink.max(to_fit)).round().max(1.0) as u32);
        let (scene, mut spec) =
            (&self.scene, Spec { size, tile: None, ..self.scene.spec().clone() });
        spec.look_from(&self.viewpoint);
        if self.is_transparent {
            spec.style.background = glam::Vec4::ZERO;
        }
        let samples_a_pixel = if self.course.is_some() { 8 } else { 12 };
        match spec.subject {
            _ if shrink <= 1.0 => {}
            // A landscape's count of samples is that of its terrain, which is kept from frame to frame.
            _ if scene.is_landscape() => spec.set_quality(1.0),
            _ if scene.is_traced() => spec.effort.samples = Some(Tile::whole(size).pixels()),
            // A quality, unlike a count, gives a close view the work that it needs.
            Subject::Flame(..) => {
                (spec.effort.samples, spec.effort.tolerance) = (None, None);
                spec.set_quality(samples_a_pixel as f64);
            }
            _ if scene.setting(&crate::document::keys::SAMPLES).is_some() => {
                spec.effort.samples = Some(samples_a_pixel * Tile::whole(size).pixels());
            }
            _ => {}
        }
        // Flames and ray tracing antialias within their films, which always fit.
        let supersample =
            if spec.style.color.by == ColorBy::Flame { 1 } else { spec.style.antialias };
        if !scene.is_traced() && (shrink > 1.0 || !Film::fits(gpu, size, supersample)) {
            spec.style.antialias = 1;
        }
        spec
    }

    /// Whether it is for the very picture that the scene's film may hold, at the film's own size.
    pub(super) fn may_show_film(&self) -> bool {
        self.scene.has_film() && self.viewpoint == Default::default() && !self.is_transparent
    }
}
