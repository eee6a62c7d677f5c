//! Lines and polygons cut to a page, which runs from the origin to its size.

use glam::DVec2;

use crate::system::polygon::{polygon_within, segment_within};

pub(super) fn is_on_page(point: DVec2, page: DVec2) -> bool {
    point.min_element() >= 0.0 && point.cmple(page).all()
}

/// The runs of a line that are on the page.
pub(super) fn line(points: &[DVec2], page: DVec2) -> Vec<Vec<DVec2>> {
    let (mut runs, mut goes_on) = (Vec::<Vec<DVec2>>::new(), false);
    for pair in points.windows(2) {
        let inside = segment_within([pair[0], pair[1]], [DVec2::ZERO, page]);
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

/// The part of a polygon that is on the page.
pub(super) fn polygon(corners: &[DVec2], page: DVec2) -> Vec<DVec2> {
    let inside = polygon_within(corners, [DVec2::ZERO, page]);
    inside.into_iter().map(|corner| corner.clamp(DVec2::ZERO, page)).collect()
}
