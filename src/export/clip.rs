//! Lines and polygons cut to a page, which runs from the origin to its size.

use glam::DVec2;

use crate::system::polygon::clip;

pub(super) fn is_on_page(point: DVec2, page: DVec2) -> bool {
    point.min_element() >= 0.0 && point.cmple(page).all()
}

/// The part of the segment that is on the page, as shares of its length (Liang and Barsky).
fn shares(from: DVec2, to: DVec2, page: DVec2) -> Option<[f64; 2]> {
    let (mut enter, mut leave, along) = (0f64, 1f64, to - from);
    for axis in 0..2 {
        if along[axis] != 0.0 {
            let [a, b] = [0.0, page[axis]].map(|edge| (edge - from[axis]) / along[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if !(0.0..=page[axis]).contains(&from[axis]) {
            return None;
        }
    }
    (enter < leave).then_some([enter, leave])
}

/// The runs of a line that are on the page.
pub(super) fn line(points: &[DVec2], page: DVec2) -> Vec<Vec<DVec2>> {
    let (mut runs, mut goes_on) = (Vec::<Vec<DVec2>>::new(), false);
    for pair in points.windows(2) {
        let inside = shares(pair[0], pair[1], page);
        if let Some(shares) = inside {
            let [start, end] =
                shares.map(|share| pair[0].lerp(pair[1], share).clamp(DVec2::ZERO, page));
            match runs.last_mut().filter(|_| goes_on) {
                Some(run) => run.push(end),
                None => runs.push(vec![start, end]),
            }
        }
        goes_on = inside.is_some_and(|[_, leave]| leave == 1.0);
    }
    runs
}

/// The part of a convex polygon that is on the page.
pub(super) fn polygon(corners: &[DVec2], page: DVec2) -> Vec<DVec2> {
    let sides = [(DVec2::NEG_X, 0.0), (DVec2::NEG_Y, 0.0), (DVec2::X, page.x), (DVec2::Y, page.y)];
    let inside = sides
        .into_iter()
        .fold(corners.to_vec(), |corners, (normal, limit)| clip(&corners, normal, limit));
    inside.into_iter().map(|corner| corner.clamp(DVec2::ZERO, page)).collect()
}
