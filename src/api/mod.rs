//! The library's public functions. Each takes a [`Scene`] apart, and hands its spec to the layers
//! that draw and write.

mod convert;
mod measure;
mod minibrot;
mod options;
mod probe;
mod raw;
mod renderer;
mod save;
mod sheet;

use std::ops::ControlFlow;

use image::RgbaImage;

use crate::document::Scene;
use crate::error::{Error, Result};
use crate::film::{Progress, Purpose};
use crate::gpu::Gpu;
use crate::memory;
use crate::render::{Cache, Plan, Request};
use crate::render::{Observer, bands};
use crate::spec::formula::Kind;
use crate::spec::{Projection, Subject};
use crate::system::{Dimension, real};
use crate::task::block_on;
pub use measure::{Points, box_counts, box_counts_in_view, points};
pub use options::{Part, SaveOptions};
pub use probe::{Probe, probe, probe_points};
pub use raw::{RawField, raw_field};
pub use renderer::Renderer;
pub(crate) use save::save_with;
pub use save::{save, save_with_options};
pub use sheet::save_sheet;

/// Renders `scene` at any size.
///
/// # Errors
/// If the system has no attractor, the view is impossible, the device fails, or the picture does not fit the host's memory.
pub fn render(gpu: &Gpu, scene: &Scene) -> Result<RgbaImage> {
    Ok(block_on(picture_of(gpu, scene, Observer::default()))?.0)
}

/// As [`render`], with how it went. `watch` is told of the progress a few times a second, and may stop the work.
///
/// # Errors
/// As for [`render`], or if `watch` stops it.
pub fn render_with_progress(
    gpu: &Gpu,
    scene: &Scene,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<(RgbaImage, Progress)> {
    block_on(picture_of(gpu, scene, Observer::watching(&mut watch)))
}

pub(crate) async fn picture_of(
    gpu: &Gpu,
    scene: &Scene,
    observer: Observer<'_>,
) -> Result<(RgbaImage, Progress)> {
    let (mut pixels, cache) = (memory::reserve(scene.size(), 4)?, Cache::default());
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let progress = bands::pictures(scene.request(gpu, &cache), format, observer, |band| {
        pixels.extend_from_slice(band);
        Ok(())
    })
    .await?;
    let [width, height] = scene.size();
    let picture =
        RgbaImage::from_raw(width, height, pixels).expect("the bands make up the picture");
    Ok((picture, scene.with_key_notes(progress)))
}

/// Computes the raw field of `scene` at any size: its values row by row from the top, and how it
/// went. [`raw_field`] gives the same with its width and height.
///
/// # Errors
/// As for [`render`].
pub fn values(gpu: &Gpu, scene: &Scene) -> Result<(Vec<f32>, Progress)> {
    block_on(values_of(gpu, scene, Observer::default()))
}

/// As [`values`]. `watch` is told of the progress a few times a second, and may stop the work.
///
/// # Errors
/// As for [`render`], or if `watch` stops it.
pub fn values_with_progress(
    gpu: &Gpu,
    scene: &Scene,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<(Vec<f32>, Progress)> {
    block_on(values_of(gpu, scene, Observer::watching(&mut watch)))
}

pub(crate) async fn values_of(
    gpu: &Gpu,
    scene: &Scene,
    observer: Observer<'_>,
) -> Result<(Vec<f32>, Progress)> {
    let (mut values, cache) = (memory::reserve(scene.size(), 1)?, Cache::default());
    let (progress, factor) = bands::values(scene.request(gpu, &cache), observer, |band| {
        values.extend_from_slice(band);
        Ok(())
    })
    .await?;
    values.iter_mut().for_each(|value| *value = (f64::from(*value) * factor) as f32);
    Ok((values, scene.with_key_notes(progress)))
}

impl Scene {
    pub(crate) fn request<'a>(&'a self, gpu: &'a Gpu, cache: &'a Cache) -> Request<'a> {
        Request { earlier: self.film.as_deref(), ..Request::new(gpu, self.spec(), cache) }
    }

    /// The plan for its picture.
    pub(crate) fn plan(&self, cache: &Cache) -> Result<Plan> {
        let mut plan = Plan::new(self.spec(), Purpose::Picture, cache)?;
        plan.notes.extend_from_slice(self.key_notes());
        Ok(plan)
    }

    /// The best estimate of the box dimension of its attractor, graph or aggregate, where there is one.
    pub fn dimension(&self) -> Option<Dimension> {
        let Subject::Formula(formula, _) = &self.spec().subject else {
            return self.system()?.dimension();
        };
        let (value, method) = match formula.kind {
            Kind::Weierstrass => (2.0 - formula.constants[1], "closed form"),
            Kind::Dla => (
                crate::formula::dla::dimension(&Cache::default().formula(formula).ok()?.1.points),
                "radius of gyration",
            ),
            _ => return None,
        };
        Some(Dimension { value, method, exact: formula.kind == Kind::Weierstrass })
    }

    /// The least and the greatest corner of a box around its attractor, or around the axes of an
    /// L-system's lines and its polygons. `None` for other scenes, and where f64 cannot hold it.
    ///
    /// # Errors
    /// If an L-system draws nothing, or is past a limit.
    pub fn bounding_box(&self) -> Result<Option<([f64; 3], [f64; 3])>> {
        let Some(lsystem) = self.lsystem() else {
            return Ok(self.system().and_then(crate::system::System::bounding_box));
        };
        let extent = Cache::default().drawing(lsystem)?.drawn.extent()?;
        Ok(extent.map(|extent| (extent.min.to_array(), extent.max.to_array())))
    }

    /// The world coordinates of the picture's left, right, bottom and top edges, as matplotlib's
    /// `extent` takes them. Those of a slice are along its plane.
    ///
    /// # Errors
    /// If the view is a camera's, is turned, or is so deep that f64 cannot tell its pixels apart.
    pub fn extent(&self) -> Result<[f64; 4]> {
        let projection = self.projection(&Cache::default())?;
        let right = projection.rotation.row(0);
        if projection.focal.is_some() || !right.abs_diff_eq(glam::DVec3::X, 1e-12) {
            return Err(Error::input("only a view of the plane that is not turned has an extent"));
        }
        let center = real::rounded(&real::sum(&projection.center, &projection.origin));
        let pixel = 1.0 / real::float(&projection.scale);
        if pixel <= 4.0 * f64::EPSILON * center.abs().max_element() {
            return Err(Error::input("the view is too deep for an extent in 64-bit numbers"));
        }
        let [x, y] = self.size().map(|side| f64::from(side) * pixel / 2.0);
        Ok([center.x - x, center.x + x, center.y - y, center.y + y])
    }

    pub(crate) fn projection(&self, cache: &Cache) -> Result<Projection> {
        Ok(Plan::new(self.spec(), Purpose::Values, cache)?.film.projection)
    }

    pub(crate) fn with_key_notes(&self, mut progress: Progress) -> Progress {
        let is_old =
            |note: &String| self.film.as_ref().is_some_and(|it| it.key_notes.contains(note));
        self.key_notes().iter().filter(|note| !is_old(note)).for_each(|note| progress.note(note));
        progress
    }

    /// The distance from the camera's eye to the attractor in world units, to about a hundredth, so
    /// that a flight can pace itself. In the plane it is that from the view's centre.
    ///
    /// # Errors
    /// If the system has no bounds, or the camera is impossible.
    pub fn clearance(&self) -> Result<f64> {
        self.require_ifs()?;
        Ok(Cache::default().log_clearance(self.spec())?.exp2())
    }
}
