//! Where a subject is seen from. What a view leaves open is later chosen to frame the subject.

use glam::{DMat3, DVec3};

use super::light::Light;
use super::params::ExactPoint;
use super::style::{ColorRule, Window};
use crate::error::{Place, Result};
use crate::system::real::Real;
use crate::system::{ROOT, System};

#[derive(Clone, Debug)]
pub(crate) enum View {
    Plane(PlaneView),
    Camera(Camera),
    /// A field of the plane as terrain.
    Landscape(Box<Landscape>),
}

#[derive(Clone, Debug)]
pub(crate) struct PlaneView {
    pub aim: Aim,
    /// The picture's height in world units, before `zoom`.
    pub span: Option<Real>,
    pub zoom: Real,
    /// Degrees by which the view's own axes are turned anticlockwise.
    pub rotate: f64,
    /// Where the scale was asked for.
    pub place: Place,
    /// For a system in space, the plane that the view is of.
    pub slice: Option<Slice>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    /// The point (0, 0) of the view.
    pub origin: Option<DVec3>,
    /// Right, up and the normal, as rows of unit length at right angles.
    pub axes: DMat3,
    /// Along the normal.
    pub offset: f64,
}

/// What is in the middle of a view or in front of a camera.
#[derive(Clone, Debug)]
pub(crate) enum Aim {
    /// The middle of the subject; with a zoom, a point of the attractor that is worth a dive.
    Auto,
    Point(ExactPoint),
    /// The point of the attractor that is nearest to this one.
    Nearest(ExactPoint),
    Address(Address),
}

#[derive(Clone, Debug)]
pub(crate) struct Camera {
    pub eye: Option<ExactPoint>,
    pub target: Aim,
    pub up: Option<DVec3>,
    /// Vertical, in degrees.
    pub fov: f64,
    /// Divides the eye's distance from its target.
    pub zoom: Real,
    /// Degrees about the line of sight.
    pub roll: f64,
    /// Where the eye and the up direction were asked for.
    pub places: [Place; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Landscape {
    /// The part of the plane that becomes the terrain, and how that is coloured.
    pub map: PlaneView,
    pub color: ColorRule,
    /// The cells across the terrain.
    pub cells: u32,
    pub relief: Relief,
    pub camera: Camera,
    pub light: Light,
}

/// How a field's values become a terrain's heights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Relief {
    /// The terrain's height over its width.
    pub height: f64,
    pub invert: bool,
    pub window: Window,
    /// Whether the attractor is marked on the terrain.
    pub marked: bool,
}

/// A piece of the attractor, or with a `cycle` a point of it. It holds map numbers from 0, the
/// last applied first: `lead`, and then `cycle` for ever.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    pub lead: Vec<usize>,
    pub cycle: Vec<usize>,
    pub place: Place,
}

impl PartialEq for Address {
    fn eq(&self, other: &Self) -> bool {
        self.lead == other.lead && self.cycle == other.cycle
    }
}

impl Address {
    /// The number of the map at `place`, from 0.
    pub fn map_at(&self, place: usize) -> Option<usize> {
        let in_cycle = || self.cycle.get((place - self.lead.len()).checked_rem(self.cycle.len())?);
        self.lead.get(place).or_else(in_cycle).copied()
    }

    /// The address of the whole attractor.
    pub fn whole(place: &Place) -> Self {
        Self { lead: Vec::new(), cycle: Vec::new(), place: place.clone() }
    }

    /// Checks that the control allows the address. Returns a state that its lead ends in.
    pub fn check(&self, system: &System) -> Result<usize> {
        let graph = &system.graph;
        let rounds = self.cycle.len() * (graph.states.len() + 1);
        let (mut states, mut after_lead) = (vec![ROOT], ROOT);
        for (at, &index) in
            self.lead.iter().chain(self.cycle.iter().cycle().take(rounds)).enumerate()
        {
            let edges = states.iter().flat_map(|&state| &graph.states[state].edges);
            states = edges.filter(|edge| edge.index == index).map(|edge| edge.inner).collect();
            states.sort_unstable();
            states.dedup();
            let Some(&state) = states.first() else {
                return Err(self.place.error(format!(
                    "map {} never runs at place {} of this address",
                    index + 1,
                    at + 1
                )));
            };
            after_lead = if at < self.lead.len() { state } else { after_lead };
        }
        Ok(after_lead)
    }
}
