//! A view that a user has moved to, as data that takes the place of a spec's own.
//!
//! Its numbers are decimals, so that a scene which is given them as text has the very same view.

use glam::DVec3;

use super::expr::{Expr, Step};
use super::flame::FlameField;
use super::params::{ExactPoint, Params};
use super::view::{Aim, Camera, PlaneView};
use super::{Spec, Subject, View};
use crate::error::Place;
use crate::system::real::{BASE_BITS, Decimal, Real, decimal};

/// What it leaves out stays as the scene has it. A landscape has both a plane and a camera.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Viewpoint {
    pub plane: Option<PlanePosition>,
    pub camera: Option<CameraPosition>,
    /// The span that a flame's brightness suits.
    pub exposed_span: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlanePosition {
    pub center: [Decimal; 2],
    pub span: Decimal,
    /// In degrees.
    pub rotate: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CameraPosition {
    pub eye: [Decimal; 3],
    pub target: [Decimal; 3],
    /// `None` for a camera that looks along the scene's own.
    pub up: Option<DVec3>,
    /// In degrees.
    pub roll: f64,
    /// In degrees, if it is not the scene's.
    pub fov: Option<f64>,
}

fn exact(point: &[Decimal], place: &Place) -> ExactPoint {
    let number = |Decimal { digits, exponent }: &Decimal| Expr {
        steps: vec![(Step::Number(digits.clone(), *exponent), 0..0)],
        ..Expr::one(place)
    };
    ExactPoint::new(point.iter().map(number).collect(), &Params::default())
}

impl PlanePosition {
    fn replace(&self, view: &mut PlaneView) {
        view.aim = Aim::Point(exact(&self.center, &view.place));
        view.span = Some(decimal(self.span.digits.clone(), self.span.exponent, BASE_BITS));
        (view.zoom, view.rotate) = (Real::ONE, self.rotate);
    }
}

impl CameraPosition {
    fn replace(&self, camera: &mut Camera) {
        camera.eye = Some(exact(&self.eye, &camera.places[0]));
        camera.target = Aim::Point(exact(&self.target, &camera.places[0]));
        (camera.up, camera.fov) = (self.up.or(camera.up), self.fov.unwrap_or(camera.fov));
        (camera.zoom, camera.roll) = (Real::ONE, self.roll);
    }
}

impl Spec {
    pub fn look_from(&mut self, viewpoint: &Viewpoint) {
        let (plane, camera) = match &mut self.view {
            View::Plane(plane) => (Some(plane), None),
            View::Camera(camera) => (None, Some(camera)),
            View::Landscape(landscape) => (Some(&mut landscape.map), Some(&mut landscape.camera)),
        };
        if let Some((position, view)) = viewpoint.plane.as_ref().zip(plane) {
            position.replace(view);
        }
        if let Some((position, camera)) = viewpoint.camera.as_ref().zip(camera) {
            position.replace(camera);
        }
        if let Subject::Flame(_, FlameField::Image { image, .. }) = &mut self.subject {
            image.exposed_span = viewpoint.exposed_span.or(image.exposed_span);
        }
    }

    /// That of a view in space or of a landscape.
    pub fn camera(&self) -> Option<&Camera> {
        match &self.view {
            View::Plane(_) => None,
            View::Camera(camera) => Some(camera),
            View::Landscape(landscape) => Some(&landscape.camera),
        }
    }
}
