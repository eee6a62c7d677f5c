//! A few of a solid's points, which show what its depths and its shadow maps must cover.

use glam::DVec3;

/// The share of the points at each end of a range that it need not hold.
const STRAY: f64 = 0.002;

#[derive(Default)]
pub(super) struct Survey {
    /// Those in the frame, in the camera's axes.
    points: Vec<DVec3>,
    pub share_in_view: f64,
}

impl Survey {
    /// The fourth number of a point is 1 if it is in the frame.
    pub fn new(points: &[[f32; 4]]) -> Self {
        let in_view = points.iter().filter(|point| point[3] == 1.0);
        let own: Vec<DVec3> =
            in_view.map(|point| glam::Vec3::from_slice(point).as_dvec3()).collect();
        Self { share_in_view: own.len() as f64 / points.len() as f64, points: own }
    }

    /// The least, the median and the greatest coordinate along `axis`, but for a few strays.
    pub fn range(&self, axis: DVec3) -> [f64; 3] {
        let mut all: Vec<f64> = self.points.iter().map(|point| point.dot(axis)).collect();
        all.sort_unstable_by(f64::total_cmp);
        let at = |share: f64| all.get((share * all.len() as f64) as usize).copied().unwrap_or(0.0);
        [STRAY, 0.5, 1.0 - STRAY].map(at)
    }
}
