//! The camera of a flame in space, against its formula.

use super::*;

/// A map that sends every point to (0.3, 0.4, 0.5).
const DOT: &str = "[[map]]\nscale = 0\noffset = [0.3, 0.4]\nzx = { scale = [1, 0], offset = [0, 0.5] }\nvariations = { linear3D = 1 }\n";

fn share_near(settings: &str, center: [f64; 2], span: f64) -> f64 {
    let (scene, _) = viewed(DOT, settings, center, 9.0 * span, [9, 9]);
    values(&scene)[40]
}

#[test]
fn a_point_is_turned_and_divided_by_its_depth() {
    assert_eq!(share_near("perspective=0.4", [0.3 / 0.8, 0.4 / 0.8], 1e-3), 1.0);
    assert_eq!(share_near("flame.yaw=90", [0.4, -0.3], 1e-3), 1.0);
    assert_eq!(share_near("flame.pitch=90", [0.3, -0.5], 1e-3), 1.0);
    assert_eq!(share_near("flame.pitch=90;perspective=0.5", [0.3 / 0.8, -0.5 / 0.8], 1e-3), 1.0);
}

#[test]
fn depth_of_field_blurs_by_the_distance_from_the_focus() {
    assert_eq!(share_near("depth_of_field=1;focus_point=[0,0,0.5]", [0.3, 0.4], 1e-3), 1.0);
    // The blur reaches 0.05.
    assert_eq!(share_near("depth_of_field=1", [0.3, 0.4], 0.101), 1.0);
    assert!((0.3..0.7).contains(&share_near("depth_of_field=1", [0.3, 0.4], 0.05)));
}
