//! Deep views of polynomials, against their orbits in whole numbers.

mod common;

use std::ops::{Add, Mul, Sub};

use common::*;
use dashu_int::IBig;
use frond::{Animation, Scene};

const SIZE: [usize; 2] = [161, 91];

/// A complex number in units of 2 to the power of minus its last part.
#[derive(Clone)]
struct Exact(IBig, IBig, usize);

impl Exact {
    /// From decimals such as `-1.5e-7`.
    fn parse(parts: [&str; 2], bits: usize) -> Self {
        let [re, im] = parts.map(|text| {
            let (digits, power) = text.trim().split_once('e').unwrap_or((text.trim(), "0"));
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let (digits, power) = (
                format!("{whole}{fraction}").parse::<IBig>().unwrap() << bits,
                power.parse::<isize>().unwrap() - fraction.len() as isize,
            );
            if power < 0 {
                digits / IBig::from(10).pow(power.unsigned_abs())
            } else {
                digits * IBig::from(10).pow(power as usize)
            }
        });
        Self(re, im, bits)
    }

    fn like(&self, re: &str, im: &str) -> Self {
        Self::parse([re, im], self.2)
    }

    fn conj(&self) -> Self {
        Self(self.0.clone(), -&self.1, self.2)
    }

    fn pow(&self, power: usize) -> Self {
        (1..power).fold(self.clone(), |product, _| &product * self)
    }

    fn size(&self) -> f64 {
        let [re, im] = [&self.0, &self.1].map(|part| (part >> (self.2 - 20)).to_f64().value());
        re.hypot(im) / f64::from(1 << 20)
    }
}

impl Add<&Exact> for Exact {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        Self(self.0 + &other.0, self.1 + &other.1, self.2)
    }
}

impl Sub<&Exact> for Exact {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        Self(self.0 - &other.0, self.1 - &other.1, self.2)
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: Self) -> Exact {
        Exact(
            (&self.0 * &other.0 - &self.1 * &other.1) >> self.2,
            (&self.0 * &other.1 + &self.1 * &other.0) >> self.2,
            self.2,
        )
    }
}

struct Formula {
    keys: &'static str,
    start: fn(&Exact) -> Exact,
    step: fn(&Exact, &Exact) -> Exact,
    degree: f64,
}

const MANDELBROT: Formula = Formula {
    keys: "kind = 'mandelbrot'",
    start: Exact::clone,
    step: |z, c| z * z + c,
    degree: 2.0,
};

impl Formula {
    fn scene(&self, settings: &str) -> Scene {
        let kind = if self.keys.contains("kind") { "" } else { "kind = 'escape'" };
        scene(
            &format!("[formula]\n{kind}\n{}\n", self.keys),
            &format!("field=escape;size={}x{};{settings}", SIZE[0], SIZE[1]),
        )
    }

    /// From two points far out, which also show the leading coefficient.
    fn time(&self, c: &Exact, most: usize) -> f64 {
        let mut z = (self.start)(c);
        for steps in 0..most {
            let next = (self.step)(&z, c);
            if z.size() > 1e6 {
                let log_size = (next.size().ln() - z.size().ln()) / (self.degree - 1.0);
                return steps as f64 - (log_size / 100f64.ln()).log(self.degree);
            }
            z = next;
        }
        f64::INFINITY
    }

    /// Compares every few of the pixels that are over a quarter of a pixel from the set, and some that are taken to be inside.
    fn check(&self, view: &Scene) {
        let (center, span) = (view.get("view.center").unwrap(), view.get("view.span").unwrap());
        let (x, y) = center.trim_matches(['[', ']']).split_once(',').unwrap();
        let digits = span.split_once("e-").map_or(0, |(_, power)| power.parse::<usize>().unwrap());
        let center = Exact::parse([x, y], 8 * digits + 200);
        let mut far = view.clone();
        far.set("field", "distance").unwrap();
        let (times, distances, span) = (values(view), values(&far), center.like(&span, "0"));
        let exact = |at: usize, most| {
            let [right, up] = [
                2 * (at % SIZE[0]) as i64 + 1 - SIZE[0] as i64,
                SIZE[1] as i64 - 2 * (at / SIZE[0]) as i64 - 1,
            ]
            .map(|halves| &span.0 * halves / (2 * SIZE[1]));
            self.time(&(Exact(right, up, center.2) + &center), most)
        };
        let apart: Vec<usize> = (0..times.len()).filter(|&at| distances[at] > 0.25).collect();
        let (low, high) = apart
            .iter()
            .fold((f64::MAX, 0f64), |(low, high), &at| (low.min(times[at]), high.max(times[at])));
        assert!(
            apart.len() > 30 && high - low > 1.0,
            "{}: {} pixels from {low} to {high}",
            self.keys,
            apart.len()
        );
        for &at in apart.iter().step_by(apart.len() / if digits > 200 { 8 } else { 24 }) {
            let exact = exact(at, 2 * high as usize + 100);
            assert!(
                (exact - times[at]).abs() < 0.02,
                "{} at {digits} digits, pixel {at}: {} for {exact}",
                self.keys,
                times[at]
            );
        }
        let inside: Vec<usize> = (0..times.len()).filter(|&at| times[at].is_infinite()).collect();
        assert!(
            inside.iter().step_by(inside.len() / 3 + 1).all(|&at| exact(
                at,
                2 * high as usize + 100
            )
            .is_infinite()),
            "{}",
            self.keys
        );
    }
}

/// log₁₀ of the span of `view`.
fn log_span(view: &Scene) -> f64 {
    let span = view.get("view.span").unwrap();
    let (digits, power) = span.split_once('e').unwrap_or((&span, "0"));
    digits.parse::<f64>().unwrap().log10() + power.parse::<f64>().unwrap()
}

impl Formula {
    /// Goes to the minibrot in `view`, and checks the way there where its symmetry has doubled. Then it moves a little aside
    /// from there, where the next minibrot is much smaller.
    fn descend(&self, view: &mut Scene) {
        let before = log_span(view);
        view.zoom_to_minibrot().unwrap();
        let times = values(view);
        assert!(
            times[times.len() / 2].is_infinite() && times[0].is_finite(),
            "{}: the minibrot is framed",
            self.keys
        );
        let power = (0.4 * before + 0.6 * log_span(view)).round();
        view.set("view.span", &format!("1e{power}")).unwrap();
        self.check(view);
        let [x, y] = ["view.center.1", "view.center.2"].map(|key| view.get(key).unwrap());
        view.set_all([
            ("view.center", format!("{x} + 0.3e{power}, {y} + 0.1e{power}")),
            ("view.span", format!("0.2e{power}")),
        ])
        .unwrap();
    }
}

#[test]
fn the_mandelbrot_set_is_exact_down_a_chain_of_minibrots() {
    let mut view = MANDELBROT.scene("center=-0.10109636384562,0.95628651080914;span=1e-12");
    (0..5).for_each(|_| MANDELBROT.descend(&mut view));
    assert!(log_span(&view) < -80.0);
}

#[test]
fn the_mandelbrot_set_is_exact_at_1e1000() {
    // i and −2 are on the boundary, and the minibrots near them are as small as the square of their distance.
    MANDELBROT.check(&MANDELBROT.scene("center=0,1;span=3e-1000"));
    MANDELBROT.check(&MANDELBROT.scene("center=-2,0;span=1e-1200"));
    let mut view = MANDELBROT.scene("center=0,1;span=1e-640");
    MANDELBROT.descend(&mut view);
    assert!(log_span(&view) < -1000.0);
}

#[test]
fn users_polynomials_are_exact_around_their_minibrots() {
    for formula in [
        Formula {
            keys: "start = 0\nstep = 'z^3 + c'",
            start: |c| c.like("0", "0"),
            step: |z, c| z.pow(3) + c,
            degree: 3.0,
        },
        Formula { keys: "step = 'z^7 + c'", step: |z, c| z.pow(7) + c, degree: 7.0, ..MANDELBROT },
        Formula { keys: "step = 'conj(z)^2 + c'", step: |z, c| z.conj().pow(2) + c, ..MANDELBROT },
        Formula {
            keys: "step = 'conj(z)^3 + c'",
            step: |z, c| z.conj().pow(3) + c,
            degree: 3.0,
            ..MANDELBROT
        },
        Formula {
            keys: "kind = 'mandellambda'",
            start: |c| c * &c.like("0.25", "0"),
            step: |z, c| c * &(z.clone() - &(z * z)),
            degree: 2.0,
        },
        Formula {
            keys: "start = 0.5\nstep = 'z^3 - 0.75*z + c^2'",
            start: |c| c.like("0.5", "0"),
            step: |z, c| z.pow(3) + &(c * c) - &(z * &z.like("0.75", "0")),
            degree: 3.0,
        },
    ] {
        for span in ["1e-4", "1e-30"] {
            formula.descend(&mut formula.scene(&format!("span={span}")));
        }
    }
}

#[test]
fn julia_sets_are_exact_at_a_fixed_point_and_at_the_critical_point() {
    let dendrite = Formula {
        keys: "kind = 'julia'\nre = 0\nim = 1",
        step: |z, _| z * z + &z.like("0", "1"),
        ..MANDELBROT
    };
    for view in ["center=0,0;span=1e-40", "center=0,-1;span=1e-300", "center=0,0;span=1e-5"] {
        dendrite.check(&dendrite.scene(view));
    }
    // 1.1 + 0.3i is a fixed point, and 0 is drawn into a cycle, so the set has an inside.
    let filled = Formula {
        keys: "step = 'z^2 + c'\njulia = [-0.02, -0.36]",
        step: |z, _| z * z + &z.like("-0.02", "-0.36"),
        ..MANDELBROT
    };
    let view = filled.scene("center=1.1,0.3;span=1e-60");
    filled.check(&view);
    let (times, progress) = raw(&view);
    assert!(
        times.iter().filter(|time| time.is_infinite()).count() > 100 && progress.notes.is_empty(),
        "{:?}",
        progress.notes
    );
}

#[test]
fn the_iterations_rise_as_far_as_the_view_needs() {
    // At ε above the neck, an orbit takes π / ε steps.
    let neck = |settings: &str| {
        raw(&scene("mandelbrot", &format!("size=1x1;center=-0.75,1e-5;span=1e-14;{settings}")))
    };
    assert!((neck("").0[0] - 314_159.0).abs() < 10.0, "{:?}", neck("").0);
    let (cut_short, progress) = neck("iterations=300000");
    assert!(cut_short[0].is_infinite() && progress.notes[0].contains("may not be"));
    // Were the inside not recognised, this would take days.
    assert!(
        values(&scene("mandelbrot", "size=64x64;center=-0.1,0.2;span=0.1;iterations=1e9"))
            .iter()
            .all(|time| time.is_infinite())
    );
    assert!(
        values(&scene("mandelbrot", "size=64x64;center=-0.1,0.2;span=1e-30"))
            .iter()
            .all(|time| time.is_infinite())
    );
}

#[test]
fn a_zoom_without_a_centre_has_detail_at_any_depth() {
    let cubic = "[formula]\nkind = 'escape'\nstep = 'z^3 + c'\n";
    for (source, zoom) in [
        ("mandelbrot", "1e7"),
        ("mandelbrot", "1e1000"),
        ("mandellambda", "1e50"),
        ("julia", "1e50"),
        (cubic, "1e50"),
    ] {
        let distances = values(&scene(source, &format!("size=32x32;field=distance;zoom={zoom}")));
        let [near, far] = [0.0..0.5, 1.0..1e3]
            .map(|range| distances.iter().filter(|distance| range.contains(*distance)).count());
        assert!(near > 20 && far > 20, "{source} {zoom}: {near} and {far}");
    }
    let (_, progress) =
        frond::render_with_progress(&GPU, &scene("julia", "size=16x16;zoom=1e20"), |_| {
            std::ops::ControlFlow::Continue(())
        })
        .unwrap();
    assert!(progress.notes[0].contains("by its escape time"));
}

#[test]
fn tiles_agree_and_a_dive_does_not_flicker() {
    let [whole, tiled] = ["", "tile=16"]
        .map(|tile| values(&scene("mandelbrot", &format!("size=40x30;zoom=1e25;{tile}"))));
    assert_eq!(whole, tiled);
    // Among these are the depths at which the kernel, the reference's bits and the look change.
    for zoom in [1.1e4, 2.95e4, 1e5, 1.05e6, 1e9, 1e20, 1e100] {
        let dive = Animation::dive(
            &scene("mandelbrot", &format!("size=64x64;zoom={zoom:e};frames=4")),
            "1.02",
        )
        .unwrap();
        let frames =
            Vec::from_iter((0..4).map(|frame| {
                frond::image::imageops::blur(&picture(&dive.scene(frame).unwrap()), 3.0)
            }));
        let changes =
            Vec::from_iter(frames.windows(2).map(|pair| picture_difference(&pair[0], &pair[1])));
        assert!(changes.iter().all(|&change| change < 2.0), "{zoom}: {changes:?}");
    }
}
