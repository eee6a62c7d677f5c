//! JWildfire's animation curves, which give an attribute its value at each frame.

use std::collections::HashMap;

use glam::{DMat2, DVec2};

use super::xml::Element;
use crate::error::Result;

/// The most points of a curve, and the most curves that are added to it.
const MAX_POINTS: usize = 100_000;
const MAX_PARENTS: usize = 16;
const IDENTITY: [f64; 6] = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];

/// The curves that are named after one of JWildfire's own fields, and the attribute of each.
const FIELDS: [(&str, &str); 48] = [
    ("camPerspective", "cam_persp"),
    ("camRoll", "rotate"),
    ("camZoom", "cam_zoom"),
    ("camPosX", "cam_pos_x"),
    ("camPosY", "cam_pos_y"),
    ("camPosZ", "cam_pos_z"),
    ("camZ", "cam_zpos"),
    ("focusX", "cam_xfocus"),
    ("focusY", "cam_yfocus"),
    ("focusZ", "cam_zfocus"),
    ("dimishZ", "cam_zdimish"),
    ("dimZDistance", "cam_zdimdist"),
    ("camDOF", "cam_dof"),
    ("camDOFScale", "cam_dof_scale"),
    ("camDOFExponent", "cam_dof_exponent"),
    ("camDOFArea", "cam_dof_area"),
    ("foregroundOpacity", "fg_opacity"),
    ("gamma", "gamma"),
    ("gammaThreshold", "gamma_threshold"),
    ("pixelsPerUnit", "scale"),
    ("whiteLevel", "white_level"),
    ("brightness", "brightness"),
    ("contrast", "contrast"),
    ("saturation", "saturation"),
    ("vibrancy", "vibrancy"),
    ("lowDensityBrightness", "low_density_brightness"),
    ("balanceRed", "balancing_red"),
    ("balanceGreen", "balancing_green"),
    ("balanceBlue", "balancing_blue"),
    ("postSymmetryOrder", "post_symmetry_order"),
    ("postSymmetryCentreX", "post_symmetry_centre_x"),
    ("postSymmetryCentreY", "post_symmetry_centre_y"),
    ("postSymmetryDistance", "post_symmetry_distance"),
    ("postSymmetryRotation", "post_symmetry_rotation"),
    ("weight", "weight"),
    ("density", "density"),
    ("color", "color"),
    ("colorSymmetry", "symmetry"),
    ("opacity", "opacity"),
    ("material", "material"),
    ("materialSpeed", "material_speed"),
    ("weightingFieldColorIntensity", "wfield_color_intensity"),
    ("weightingFieldVarAmountIntensity", "wfield_var_amount_intensity"),
    ("weightingFieldVarParam1Intensity", "wfield_var_param1_intensity"),
    ("weightingFieldVarParam2Intensity", "wfield_var_param2_intensity"),
    ("weightingFieldVarParam3Intensity", "wfield_var_param3_intensity"),
    ("weightingFieldJitterIntensity", "wfield_jitter_intensity"),
    ("weightingFieldNoiseFrequency", "wfield_noise_frequency"),
];

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Linear,
    /// Catmull and Rom's, through the points.
    Spline,
    /// Quadratic arcs between the middles of the lines that join them.
    Bezier,
}

#[derive(Clone)]
pub(super) struct Curve {
    pub name: String,
    /// It is the sum of these, whose points are a frame and a value. It is empty if any is malformed.
    parts: Vec<(Interpolation, Vec<DVec2>)>,
}

/// The value at `frame` of the line through `points`, which stays level beyond them.
fn value_of(interpolation: Interpolation, points: &[DVec2], frame: f64) -> f64 {
    let last = points.len() - 1;
    if frame <= points[0].x || frame >= points[last].x {
        return points[if frame <= points[0].x { 0 } else { last }].y;
    }
    let at = |number: usize| points[number.min(last)];
    let interpolation = if last < 2 { Interpolation::Linear } else { interpolation };
    let pieces = last - usize::from(interpolation == Interpolation::Bezier);
    // The frame follows the curve's parameter as the value does.
    let point = |parameter: f64| {
        let piece = (parameter as usize).min(pieces - 1);
        let (t, [a, b, c, d]) = (
            parameter - piece as f64,
            [piece.saturating_sub(1), piece, piece + 1, piece + 2].map(at),
        );
        match interpolation {
            Interpolation::Linear => b.lerp(c, t),
            Interpolation::Spline => {
                b + t
                    * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
                    / 2.0
            }
            Interpolation::Bezier => {
                let start = if piece == 0 { b } else { b.midpoint(c) };
                let end = if piece == pieces - 1 { d } else { c.midpoint(d) };
                start.lerp(c, t).lerp(c.lerp(end, t), t)
            }
        }
    };
    let halved = |(low, high): (f64, f64), _| {
        let middle = f64::midpoint(low, high);
        if point(middle).x < frame { (middle, high) } else { (low, middle) }
    };
    point((0..60).fold((0.0, pieces as f64), halved).1).y
}

impl Curve {
    /// The one whose attributes among `written` start with `name`.
    pub fn read(name: &str, written: &HashMap<&str, &str>) -> Self {
        let get = |curve: &str, key: &str| written.get(&*format!("{curve}_{key}")).copied();
        let part = |curve: &str| {
            let count = get(curve, "point_count")?
                .parse()
                .ok()
                .filter(|count| (1..=MAX_POINTS).contains(count))?;
            let number =
                |key: String| get(curve, &key)?.parse().ok().filter(|x: &f64| x.is_finite());
            let point =
                |at: usize| Some(DVec2::new(number(format!("x{at}"))?, number(format!("y{at}"))?));
            let mut points: Vec<DVec2> = (0..count).map(point).collect::<Option<_>>()?;
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let interpolation = match get(curve, "interpolation") {
                Some("LINEAR") => Interpolation::Linear,
                Some("BEZIER") => Interpolation::Bezier,
                Some("SPLINE") | None => Interpolation::Spline,
                Some(_) => return None,
            };
            Some((interpolation, points))
        };
        let names = std::iter::successors(Some(name), |curve| get(curve, "parent_curve"));
        let parts: Option<_> = names.take(MAX_PARENTS).map(part).collect();
        Self { name: name.into(), parts: parts.unwrap_or_default() }
    }

    /// Sets what it drives in `element` for `frame`. Returns whether it is well formed, and frond knows what that is.
    fn apply(&self, element: &mut Element, frame: f64) -> Result<bool> {
        if self.parts.is_empty() {
            return Ok(false);
        }
        let value: f64 =
            self.parts.iter().map(|(kind, points)| value_of(*kind, points, frame)).sum();
        let (key, numbers) = match self.name.strip_suffix("Curve") {
            // Those of a variation's parameters and of lights have their attributes' names.
            None if element.has(&self.name) => (self.name.as_str(), vec![value]),
            None => return Ok(false),
            Some("camPitch") => ("cam_pitch", vec![value.to_radians()]),
            Some("camYaw") => ("cam_yaw", vec![value.to_radians()]),
            Some("camBank") => ("cam_roll", vec![value.to_radians()]),
            Some(field @ ("centreX" | "centreY")) => {
                let mut center = element.vector("center")?.unwrap_or([0.0; 2]);
                center[usize::from(field == "centreY")] = value;
                ("center", center.into())
            }
            Some(field) => {
                let plain = FIELDS.iter().find(|(own, _)| *own == field).map(|(_, key)| *key);
                match plain.or(field.strip_suffix("_amount").filter(|name| element.has(name))) {
                    Some(key) => (key, vec![value]),
                    None => return apply_to_affine(element, field, value),
                }
            }
        };
        element.set(key, &numbers);
        Ok(true)
    }
}

/// For a `field` such as `xyCoeff01`, `yzPostRotate`, or in old files `scale`.
fn apply_to_affine(element: &mut Element, field: &str, value: f64) -> Result<bool> {
    let field = field.to_ascii_lowercase();
    let planes =
        [("yz", ["yzCoefs", "yzPost"]), ("zx", ["zxCoefs", "zxPost"]), ("xy", ["coefs", "post"])];
    let found =
        planes.into_iter().find_map(|(plane, keys)| Some((field.strip_prefix(plane)?, keys)));
    let (rest, [pre, post]) = found.unwrap_or((&field, planes[2].1));
    let (key, change) = rest.strip_prefix("post").map_or((pre, rest), |change| (post, change));
    let mut numbers = element.vector(key)?.unwrap_or(IDENTITY);
    let by = match change {
        "rotate" => DMat2::from_angle(-value.to_radians()),
        "scale" => DMat2::IDENTITY * value,
        _ => {
            let names = ["coeff00", "coeff01", "coeff10", "coeff11", "coeff20", "coeff21"];
            let Some(at) = names.iter().position(|name| *name == change) else { return Ok(false) };
            numbers[at] = value;
            DMat2::IDENTITY
        }
    };
    (by * DMat2::from_cols_slice(&numbers)).write_cols_to_slice(&mut numbers);
    element.set(key, &numbers);
    Ok(true)
}

/// `elements` at `frame`. They keep only the curves that could not be applied.
pub(super) fn at_frame(elements: &[Element], frame: f64) -> Result<Vec<Element>> {
    let mut elements = elements.to_vec();
    for element in &mut elements {
        let mut curves = std::mem::take(&mut element.curves);
        // A matrix is turned and scaled after its coefficients are set.
        curves.sort_by_key(|curve| !curve.name.to_ascii_lowercase().contains("coeff"));
        for curve in curves {
            if !curve.apply(element, frame)? {
                element.curves.push(curve);
            }
        }
    }
    Ok(elements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spline_meets_its_points_and_an_arc_cuts_the_corner() {
        let points = [(1.0, 2.0), (11.0, 6.0), (21.0, 2.0)].map(DVec2::from);
        for (kind, middle) in [
            (Interpolation::Linear, 6.0),
            (Interpolation::Spline, 6.0),
            (Interpolation::Bezier, 4.0),
        ] {
            for (frame, value) in
                [(-5.0, 2.0), (1.0, 2.0), (11.0, middle), (21.0, 2.0), (99.0, 2.0)]
            {
                assert!((value_of(kind, &points, frame) - value).abs() < 1e-9);
            }
        }
        assert!((value_of(Interpolation::Spline, &points[..2], 3.5) - 3.0).abs() < 1e-9);
    }
}
