//! The top of the tree of inverse maps for a deep view, in big numbers.
//!
//! While the inverse maps have not yet blown the view up to a visible size, all its pixels go the
//! same way, so one point stands for them.

use glam::{DAffine2, DMat2, DVec2};

use super::{Branch, Escape, List, Node};

use crate::error::Result;
use crate::field::Task;
use crate::system::real::{self, ExactMap, Point, Real, real};
use crate::system::{ROOT, linear};

/// log₂ of the size of the view's preimage, in radii of the circle, from which f64 takes over.
const HANDOVER: f64 = -24.0;
/// The most preimages that are followed.
const BEAM: usize = 160;

struct Preimage {
    point: Point,
    /// From pixels to the circle's units, over 2^`power`.
    stretch: DMat2,
    power: f64,
    node: Node,
}

fn inverse(map: &ExactMap) -> ExactMap {
    let [[a, c, _], [b, d, _], _] = &map.columns;
    let determinant = a * d - b * c;
    let over = |x: Real| if real::is_zero(&determinant) { x } else { x / &determinant };
    let columns = [
        [over(d.clone()), over(-c.clone()), Real::ZERO],
        [over(-b.clone()), over(a.clone()), Real::ZERO],
        [Real::ZERO; 3],
    ];
    let turned = ExactMap { columns, offset: [Real::ZERO; 3] };
    ExactMap { offset: turned.stretch(&map.offset).map(|x| -x), ..turned }
}

impl Escape {
    /// The list for a whole deep view, and whether preimages had to be left out.
    pub(super) fn deep_list(&self, task: &Task) -> Result<(List, bool)> {
        let (projection, circle) = (&task.target.projection, &self.circle);
        let exact = task.attractor.exact_to_depth(projection.depth + 16.0)?;
        let inverses: Vec<ExactMap> = exact.maps.iter().map(inverse).collect();
        let center = real::point(circle.center, 64);
        let place = |point: &Point| {
            real::rounded(&real::difference(point, &center)).truncate() / circle.radius
        };
        let power = -real::log2(&(&projection.scale * real(circle.radius, 64)));
        let log_view = f64::from(projection.size[0].max(projection.size[1])).log2();
        let at = |point: &Point| {
            linear::in_space(&DAffine2::from_mat2_translation(DMat2::ZERO, place(point)))
        };
        let node = Node {
            own: Some(at(&projection.center)),
            parent: at(&projection.center),
            log_size: -power,
            ..Node::root(ROOT)
        };
        let stretch =
            linear::plane(&glam::DAffine3::from_mat3(projection.rotation)).matrix2.transpose();
        let mut open = vec![Preimage { point: projection.center.clone(), stretch, power, node }];
        let (mut list, mut thinned) = (List::new(self.tolerance), false);
        open.retain(|root| self.metric.length(place(&root.point)) < 1.0);
        while !open.is_empty() {
            let mut next = Vec::new();
            for outer in open {
                let here = place(&outer.point);
                if outer.power + log_view > HANDOVER {
                    let own =
                        DAffine2::from_mat2_translation(outer.stretch * outer.power.exp2(), here);
                    list.branches.push(Branch {
                        node: Node { own: Some(linear::in_space(&own)), ..outer.node },
                        parts: None,
                    });
                    continue;
                }
                list.stay(self, &outer.node, 1.0);
                for edge in &self.graph.states[outer.node.state].edges {
                    let mut node = self.child(&outer.node, edge);
                    let length = node.own.map(|own| self.metric.length_in_space(own.translation));
                    if length.is_none_or(|length| length >= 1.0) {
                        list.leave(
                            self,
                            &node,
                            super::share_inside(self.metric.length(here), length),
                        );
                        continue;
                    }
                    let point = inverses[edge.index].apply(&outer.point);
                    let stretch = linear::plane(&edge.map).matrix2.inverse() * outer.stretch;
                    let size = linear::singular_values(stretch.x_axis, stretch.y_axis).0;
                    node.own = Some(at(&point));
                    next.push(Preimage {
                        point,
                        stretch: stretch / size,
                        power: outer.power + size.log2(),
                        node,
                    });
                }
            }
            let upper_bound = |preimage: &Preimage| -> (f64, DVec2) {
                let point = place(&preimage.point);
                (
                    f64::from(preimage.node.steps)
                        + self.most_left(preimage.node.state, &[point.extend(0.0)]),
                    point,
                )
            };
            let mut ranked: Vec<_> =
                next.into_iter().map(|preimage| (upper_bound(&preimage), preimage)).collect();
            ranked.retain(|((most, _), _)| self.weighted() || *most + 1.0 > list.floor);
            // Among those that may stay for ever, the ones that slow maps led to will have most steps.
            ranked.sort_by(|(a, p), (b, q)| {
                b.0.total_cmp(&a.0)
                    .then(p.power.total_cmp(&q.power))
                    .then(a.1.length().total_cmp(&b.1.length()))
            });
            thinned |= ranked.len() > BEAM || list.branches.len() > 8 * BEAM;
            open = ranked.into_iter().take(BEAM).map(|(_, preimage)| preimage).collect();
            if list.branches.len() > 8 * BEAM {
                list.branches.drain(..4 * BEAM);
            }
        }
        Ok((list, thinned))
    }
}
