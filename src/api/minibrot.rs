//! Going to a small copy of the Mandelbrot set.

use crate::document::{Scene, keys};
use crate::error::{Error, Result};
use crate::formula::deep::search::Minibrot;
use crate::render::Cache;
use crate::system::complex::Complex;
use crate::system::real;

impl Scene {
    /// Moves the view to the minibrot of lowest period in it, or else to the nearest beyond it, and frames
    /// that. Returns its period.
    ///
    /// ```
    /// let mut scene = frond::Scene::builtin("mandelbrot")?;
    /// scene.set_all([("center", "-1.77, 0"), ("span", "0.1")])?;
    /// assert_eq!(scene.zoom_to_minibrot()?, 3);
    /// # Ok::<(), frond::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the scene is not the parameter plane of a polynomial, or no minibrot is found. The scene is then unchanged.
    pub fn zoom_to_minibrot(&mut self) -> Result<u64> {
        let cause = "only the Mandelbrot set has minibrots, and other polynomials in `c` that start at a critical point or its image";
        let formula = self.formula_with_minibrots().ok_or_else(|| Error::input(cause))?;
        let projection = self.as_plane()?.projection(&Cache::default())?;
        let center = Complex::of_point(real::sum(&projection.center, &projection.origin));
        let found = Minibrot::near(formula, &center, projection.log_inner_radius())?;
        let coordinates =
            [0, 1].map(|axis| real::text(&found.nucleus[axis], found.log_span - 30.0));
        self.set_all([
            (keys::CENTER.path, coordinates.join(",")),
            (keys::SPAN.path, real::power_text(found.log_span, 4)),
            (keys::ZOOM.path, String::new()),
        ])?;
        Ok(found.period as u64)
    }

    pub(crate) fn formula_with_minibrots(
        &self,
    ) -> Option<&std::sync::Arc<crate::spec::escape_formula::EscapeFormula>> {
        self.formula()?.polynomial().filter(|formula| Minibrot::exist_in(formula))
    }
}
