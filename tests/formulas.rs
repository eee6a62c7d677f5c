//! The papers' dynamical systems against known values.

mod common;

use common::*;

#[test]
fn the_julia_set_of_zero_is_the_unit_circle() {
    let field = |settings: &str| {
        let (scene, grid) =
            viewed("julia", &format!("re=0;im=0;{settings}"), [0.03, 0.01], 3.0, [61, 61]);
        let radii: Vec<f64> = grid.points().map(|[x, y]| x.hypot(y)).collect();
        (values(&scene).into_iter().zip(radii).collect::<Vec<_>>(), grid.pixel())
    };
    let (masses, pixel) = field("");
    assert!(
        masses.iter().all(|(mass, radius)| *mass == 0.0 || (radius - 1.0).abs() < 0.71 * pixel)
    );
    assert!((masses[..61 * 30].iter().map(|pair| pair.0).sum::<f64>() - 0.49).abs() < 0.01);
    type Exact = fn(f64) -> f64;
    let cases: [(&str, Exact, f64); 3] = [
        ("field=potential", |r| -r.ln(), 0.0),
        ("field=escape;escape.radius=10", |r| (10f64.ln() / r.ln()).log2(), f64::INFINITY),
        ("field=distance", |r| r * r.ln() * 61.0 / 3.0, 0.0),
    ];
    for (settings, outside, inside) in cases {
        for (value, radius) in
            field(settings).0.into_iter().filter(|(_, radius)| (radius - 1.0).abs() > 0.01)
        {
            assert!(
                worst(&[value], &[if radius > 1.0 { outside(radius) } else { inside }]) < 1e-3,
                "{settings}: {value} at {radius}"
            );
        }
    }
}

#[test]
fn known_parameters_stay_or_escape() {
    let stays = |name, point| values(&viewed(name, "", point, 0.01, [1, 1]).0)[0].is_infinite();
    for (name, inside, outside) in [
        (
            "mandelbrot",
            [[0.24, 0.0], [-1.0, 0.24], [-1.755, 0.0]],
            [[0.26, 0.0], [-1.0, 0.3], [-2.01, 0.0]],
        ),
        (
            "mandellambda",
            [[0.0, 0.98], [2.0, 0.98], [3.83, 0.0]],
            [[1.0, 0.5], [4.01, 0.0], [-2.01, 0.0]],
        ),
        (
            "barnsley-m3",
            [[0.0, 0.0], [0.1, 0.05], [1.0, 0.0]],
            [[1.7, 0.0], [0.0, 1.5], [3.0, 0.0]],
        ),
    ] {
        assert!(inside.iter().all(|&point| stays(name, point)), "{name}");
        assert!(!outside.iter().any(|&point| stays(name, point)), "{name}");
    }
}

#[test]
fn the_logistic_map_doubles_its_period() {
    // The doublings are at 3, 1 + √6 and 3.5441.
    for (rate, period) in
        [(2.95, 1), (3.05, 2), (3.42, 2), (3.48, 4), (3.53, 4), (3.555, 8), (3.835, 3)]
    {
        let column = values(&viewed("logistic", "", [rate, 0.5], 1.0, [1, 1000]).0);
        let bands = column.windows(2).filter(|pair| pair[0] < 1e-3 && pair[1] >= 1e-3).count();
        assert_eq!(bands, period, "{rate}");
    }
}

#[test]
fn the_henon_measure_has_its_known_mean() {
    let (scene, grid) = viewed("henon", "samples=4e6", [0.0, 0.0], 1.0, [300, 100]);
    let mean = |of: fn([f64; 2]) -> f64| {
        values(&scene).iter().zip(grid.points()).map(|(mass, p)| mass * of(p)).sum::<f64>()
    };
    // Averaging the map itself ties the moments together.
    assert!((mean(|p| p[0]) - 0.257).abs() < 0.003);
    assert!((mean(|p| 1.0 - 1.4 * p[0] * p[0] + p[1] - p[0])).abs() < 0.002);
}

#[test]
fn the_lorenz_flow_rests_on_its_fixed_points_below_the_onset_of_chaos() {
    // For rho = 7 they are (±4, ±4, 6). From far above, a pixel is one unit.
    let found = values(&scene(
        "lorenz",
        "rho=7;eye=0,0,1006;target=0,0,6;up=0,1,0;fov=0.63025;size=11x11;samples=1e6",
    ));
    assert!((found[11 + 9] - 0.5).abs() < 0.06 && (found[9 * 11 + 1] - 0.5).abs() < 0.06);
}

#[test]
fn limits_and_missing_fields_are_stated() {
    for (name, settings, limited) in [
        ("henon", "", "a nonlinear system"),
        ("burning-ship", "", "no polynomial"),
        ("mandelbrot", "field=potential", "the potential"),
        ("julia", "method=chaos", "the measure of a Julia set"),
    ] {
        let error =
            frond::render(&GPU, &scene(name, &format!("view.zoom=1e6;{settings}"))).unwrap_err();
        assert!(
            error.message().contains("zooms up to") && error.message().contains(limited),
            "{error}"
        );
    }
    let error = scene("henon", "").set("field", "escape").unwrap_err();
    assert!(error.message().contains("which has: measure"), "{error}");
}

#[test]
fn a_julia_picture_shows_the_whole_set() {
    let settings = "re=-0.4;im=0.6;size=128x128;background=black";
    let apart = values(&scene("julia", &format!("{settings};field=distance")));
    let picture = picture(&scene("julia", settings));
    let near: Vec<_> =
        picture.pixels().zip(apart).filter(|(_, apart)| (1e-30..0.25).contains(apart)).collect();
    let lit = near.iter().filter(|(pixel, _)| pixel.0[..3].iter().any(|&x| x > 20)).count();
    assert!(near.len() > 1000 && lit * 10 > near.len() * 9, "{lit} of {}", near.len());
}

#[test]
fn transients_are_not_drawn_and_the_frame_holds_every_attractor() {
    // The cycle of period 4, and the one of period 7 in the window that long chaotic transients lead to.
    for (a, period) in [(1.0, 4), (1.24, 7)] {
        let masses = values(&scene("henon", &format!("formula.a={a};size=200x200")));
        assert_eq!(masses.iter().filter(|&&mass| mass > 0.0).count(), period, "{a}");
    }
    let column = values(&viewed("logistic", "", [2.995, 0.665], 1.0, [1, 1000]).0);
    assert!(column[498..500].iter().sum::<f64>() > 0.999);
}

#[test]
fn a_zoom_without_a_centre_stays_on_the_boundary_or_the_attractor() {
    for name in ["mandelbrot", "mandellambda", "barnsley-m3"] {
        for zoom in [100, 1000, 8000] {
            // Away from the boundary, times differ by less than one step, or are all infinite.
            let times = values(&scene(name, &format!("size=32x32;zoom={zoom}")));
            let steps: std::collections::BTreeSet<u32> =
                times.iter().map(|&time| time as u32).collect();
            assert!(steps.len() > 12, "{name} {zoom}: {steps:?}");
        }
    }
    for name in ["henon", "logistic", "julia", "dla"] {
        let masses = values(&scene(name, "size=128x128;zoom=100"));
        assert!(masses.iter().filter(|&&mass| mass > 0.0).count() > 20, "{name}");
    }
    // While the middle has something to show, the view stays there.
    let [whole, closer] = ["", "zoom=10"].map(|zoom| scene("mandelbrot", zoom).extent().unwrap());
    for axis in [0, 2] {
        let shift = whole[axis] + whole[axis + 1] - closer[axis] - closer[axis + 1];
        assert!(shift.abs() < 1e-9, "{whole:?} {closer:?}");
    }
}

#[test]
fn a_negative_rate_has_its_logistic_orbit() {
    // The chaotic orbit spans the first two images of the critical point.
    let (rate, size) = (-1.8, 200);
    let low = rate / 4.0;
    let (scene, grid) = viewed("logistic", "", [rate, 0.5], 2.2, [1, size]);
    let heights: Vec<f64> = grid
        .points()
        .zip(values(&scene))
        .filter(|(_, mass)| *mass > 0.0)
        .map(|([_, y], _)| y)
        .collect();
    assert!(
        worst(&[heights[heights.len() - 1], heights[0]], &[low, rate * low * (1.0 - low)]) < 0.02,
        "{heights:?}"
    );
}

#[test]
fn a_built_in_exposure_goes_with_its_own_field() {
    let mut julia = scene("julia", "size=32x32;field=potential");
    let plain = scene("[formula]\nkind = 'julia'\n", "size=32x32;field=potential");
    assert!(
        picture(&julia) == picture(&plain)
            && picture(&scene(&julia.to_toml(), "")) == picture(&plain)
    );
    julia.set("field", "").unwrap();
    assert_eq!(julia.to_toml(), scene("julia", "size=32x32").to_toml());
    assert_eq!(scene("julia", "exposure=1.5;field=escape").get("exposure").unwrap(), "1.5");
}
