//! Fields of systems in space, on a plane.

mod common;

use common::*;

const OBLIQUE: &str =
    "slice.origin=0.4,0.3,0.2;slice.right=2,0,1;slice.up=0,1,0;view.center=0,0;span=1.3;size=21x21";

#[test]
fn each_field_on_an_oblique_plane_is_that_of_the_reference() {
    let mut random = Random(3);
    let [distance, escape, potential] = ["distance", "escape", "potential"]
        .map(|field| scene("tetrahedron", &format!("{OBLIQUE};field={field};escape.radius=3")));
    let (found, pixel) = ([&distance, &escape, &potential].map(values), 1.3 / 21.0);
    for _ in 0..12 {
        let at = random.below(21 * 21);
        let [u, v] = [(at % 21) as f64 - 10.0, 10.0 - (at / 21) as f64].map(|x| x * pixel);
        let point =
            format!("{},{},{}", 0.4 + u * 2.0 / 5f64.sqrt(), 0.3 + v, 0.2 + u / 5f64.sqrt());
        let probe = frond::probe(&escape, &point).unwrap();
        let apart = probe.nearest.unwrap().distance / pixel;
        assert!((found[0][at] - apart).abs() <= 0.25, "distance at {point}");
        if apart > 1.0 {
            assert!((found[1][at] - probe.escape_time.unwrap()).abs() <= 0.01, "escape at {point}");
            let (value, error) = probe.potential.unwrap();
            assert!((found[2][at] - value).abs() <= 0.001 + error, "potential at {point}");
        }
    }
}

#[test]
fn a_segment_has_its_closed_forms() {
    // From the origin to (0, 0, 1), seen on the plane z = 1.5.
    let segment =
        "[[map]]\nscale = 0.5\noffset = [0, 0, 0]\n[[map]]\nscale = 0.5\noffset = [0, 0, 0.5]\n";
    let field = |name| {
        values(&scene(
            segment,
            &format!("slice.origin=0,0,1.5;view.center=0,0;span=2;size=16x16;field={name}"),
        ))
    };
    let radii = (0..256).map(|at| (f64::from(at % 16) - 7.5).hypot(f64::from(at / 16) - 7.5) / 8.0);
    let distances: Vec<f64> = radii.clone().map(|r| r.hypot(0.5) * 8.0).collect();
    let potentials: Vec<f64> = radii.map(|r| (1.5 / r).asinh() - (0.5 / r).asinh()).collect();
    assert!(worst(&field("distance"), &distances) <= 0.25);
    assert!(worst(&field("potential"), &potentials) <= 0.001);
}
