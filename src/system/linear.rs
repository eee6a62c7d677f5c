//! Norms and fixed points of affine maps. A plane map is a map of space whose z parts are zero.

use glam::{DAffine2, DAffine3, DMat3, DVec2, DVec3};

/// The part of `map` that acts in the plane.
pub(crate) fn plane(map: &DAffine3) -> DAffine2 {
    DAffine2::from_cols(
        map.matrix3.x_axis.truncate(),
        map.matrix3.y_axis.truncate(),
        map.translation.truncate(),
    )
}

/// `map` as a map of space.
pub(crate) fn in_space(map: &DAffine2) -> DAffine3 {
    DAffine3::from_cols(
        map.x_axis.extend(0.0),
        map.y_axis.extend(0.0),
        DVec3::ZERO,
        map.translation.extend(0.0),
    )
}

/// The most that `m` stretches a vector of the plane.
pub(crate) fn plane_norm(m: &DMat3) -> f64 {
    let (xx, yy, xy) =
        (m.x_axis.length_squared(), m.y_axis.length_squared(), m.x_axis.dot(m.y_axis));
    ((xx + yy + DVec2::new(xx - yy, 2.0 * xy).length()) / 2.0).sqrt()
}

/// The singular values of the 2×2 matrix with columns `x` and `y`, the larger first.
pub(crate) fn singular_values(x: DVec2, y: DVec2) -> (f64, f64) {
    let turning = DVec2::new(x.x + y.y, x.y - y.x).length();
    let mirroring = DVec2::new(x.x - y.y, x.y + y.x).length();
    ((turning + mirroring) / 2.0, (turning - mirroring).abs() / 2.0)
}

/// The spectral norm: the exact contraction ratio of a map with this linear part (HPS §2.2).
pub(crate) fn norm(m: &DMat3) -> f64 {
    if m.z_axis == DVec3::ZERO && m.x_axis.z == 0.0 && m.y_axis.z == 0.0 {
        return singular_values(m.x_axis.truncate(), m.y_axis.truncate()).0;
    }
    // One-sided Jacobi rotations make the columns orthogonal. The closed form for a cubic's roots
    // loses half its digits where two singular values meet, as they do in most systems.
    let mut columns = [m.x_axis, m.y_axis, m.z_axis];
    for _ in 0..16 {
        let mut turned = false;
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            let (a, b) = (columns[i], columns[j]);
            let (aa, bb, ab) = (a.dot(a), b.dot(b), a.dot(b));
            if ab.abs() > 1e-16 * (aa + bb) {
                let zeta = (bb - aa) / (2.0 * ab);
                let tan = zeta.signum() / (zeta.abs() + (1.0 + zeta * zeta).sqrt());
                let cos = 1.0 / (1.0 + tan * tan).sqrt();
                (columns[i], columns[j]) = ((a - b * tan) * cos, (b + a * tan) * cos);
                turned = true;
            }
        }
        if !turned {
            break;
        }
    }
    columns.iter().map(|c| c.length()).fold(0.0, f64::max)
}

/// 1 for a similarity of space, and less the more unevenly `m` stretches; 0 if it is singular.
pub(crate) fn stretch_ratio(m: &DMat3) -> f64 {
    (*m / norm(m).max(1e-300)).determinant().abs()
}

/// The Frobenius norm: a quick bound on [`norm`], at most √3 times too large.
pub(crate) fn rough_norm(m: &DMat3) -> f64 {
    (m.x_axis.length_squared() + m.y_axis.length_squared() + m.z_axis.length_squared()).sqrt()
}

/// The point that iterating `map` leads to, if it leads to one.
pub(crate) fn attracting_point(map: &DAffine3) -> Option<DVec3> {
    let mut power = *map;
    for _ in 0..48 {
        if rough_norm(&power.matrix3) < 1e-30 {
            return Some(power.translation).filter(|p| p.is_finite());
        }
        power = power * power;
    }
    None
}

/// The volume by which `m` scales a space of `space` dimensions.
pub(crate) fn determinant(m: &DMat3, space: usize) -> f64 {
    match space {
        2 => m.x_axis.truncate().perp_dot(m.y_axis.truncate()),
        _ => m.determinant(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system::Random;
    use glam::DQuat;

    #[test]
    fn the_norm_is_the_largest_singular_value() {
        let mut random = Random::new(1);
        let mut turn = || DMat3::from_quat(DQuat::from_scaled_axis(random.vector(3) * 3.0));
        for values in [[0.9, 0.2, 0.1], [0.3, 0.7, 0.7], [0.5, 0.5, 0.5], [0.0, 0.0, 2.0]] {
            for _ in 0..50 {
                let m = turn() * DMat3::from_diagonal(values.into()) * turn();
                assert!((norm(&m) - DVec3::from(values).max_element()).abs() < 1e-13);
            }
        }
    }

    #[test]
    fn the_product_of_ratios_is_99_times_the_ratio_of_the_product() {
        // HPS §2.2.
        let a = DMat3::from_diagonal(DVec3::new(0.01, 0.99, 0.0));
        let b = DMat3::from_diagonal(DVec3::new(0.99, 0.01, 0.0));
        assert!((norm(&a) * norm(&b) / norm(&(a * b)) - 99.0).abs() < 1e-9);
    }
}
