//! Looking for a place in a formula's set, which may take too long for the window's own thread.

use std::sync::Arc;

use crate::cover::Bounds;
use crate::error::{Error, Result};
use crate::formula::Destination;
use crate::formula::deep::search::Minibrot;
use crate::spec::Projection;
use crate::spec::escape_formula::EscapeFormula;
use crate::system::complex::Complex;
use crate::system::real::{self, Point};

/// Gives a point in world coordinates, to enough digits for a view at some depth.
pub(in crate::window) type Path = Box<dyn Fn(f64) -> Result<Point> + Send>;

pub(in crate::window) enum Goal {
    /// Where a zoom without a centre goes.
    Dive(Arc<Bounds>),
    Boundary(Arc<EscapeFormula>),
    Minibrot(Arc<EscapeFormula>),
}

pub(in crate::window) struct Search {
    pub goal: Goal,
    /// The view that it starts from.
    pub view: Projection,
}

pub(in crate::window) enum Found {
    Dive(Path),
    Minibrot(Minibrot),
}

impl Search {
    pub(super) fn run(self) -> Result<Found> {
        let (center, log_radius) =
            (real::sum(&self.view.center, &self.view.origin), self.view.log_inner_radius());
        let nothing = || Error::input("the autopilot finds no boundary in this view");
        let path: Path = match self.goal {
            Goal::Minibrot(formula) => {
                return Minibrot::near(&formula, &Complex::of_point(center), log_radius)
                    .map(Found::Minibrot);
            }
            Goal::Dive(bounds) => {
                let target = bounds.dive.clone().ok_or_else(nothing)?;
                Box::new(move |depth| Ok(real::sum(&(target.point)(depth)?, &bounds.origin)))
            }
            Goal::Boundary(formula) => {
                let destination =
                    Destination::near(&formula, center, log_radius).ok_or_else(nothing)?;
                Box::new(move |depth| Ok(destination.point(depth)))
            }
        };
        // The first digits are the slow ones.
        path(self.view.depth)?;
        Ok(Found::Dive(path))
    }
}
