//! Flame files of flam3, Apophysis, Fractorium, JWildfire and their kin. What a file leaves out has flam3's default.

mod colors;
mod xform;
mod xml;

use std::sync::Arc;

use super::Entry;
use super::draft::{Draft, Number, list, string};
use crate::document::Scene;
use crate::error::{Error, Result, Source};
use xml::Element;

/// A flame's attributes, their keys in `[flame]`, and their defaults. The keys are the short names,
/// since a checkpoint resumes only if the scene's text is the same as when it was made.
const IMAGE_KEYS: [(&str, &str, f64); 8] = [
    ("brightness", "brightness", 4.0),
    ("gamma_threshold", "threshold", 0.01),
    ("vibrancy", "vibrancy", 1.0),
    ("highlight_power", "highlight", -1.0),
    ("filter", "filter", 0.5),
    ("estimator_radius", "spread", 9.0),
    ("estimator_minimum", "least_spread", 0.0),
    ("estimator_curve", "spread_curve", 0.4),
];
const CAMERA: [&str; 7] =
    ["cam_pitch", "cam_yaw", "cam_roll", "cam_persp", "cam_perspective", "cam_dist", "cam_dof"];

pub(super) fn recognises(text: &str) -> bool {
    // Flames are often pasted from a message, with its words around them.
    text.trim_start().starts_with('<')
        || text.contains("<xform")
            && !text.contains("[map]")
            && !xml::starts(text, "flame").is_empty()
}

pub(super) fn entries(source: &Arc<Source>) -> Result<Vec<Entry>> {
    let starts = xml::starts(&source.text, "flame");
    if starts.is_empty() {
        return Err(source.place(0..1).error("this looks like XML, but it holds no <flame>"));
    }
    let ends = starts[1..].iter().copied().chain([source.text.len()]);
    let entry = |(span, number): (std::ops::Range<usize>, usize)| {
        let head = xml::elements(source, span.clone(), Some(1)).unwrap_or_default();
        let name = head
            .first()
            .and_then(|head| head.get("name"))
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let (name, source) = (name.map_or(format!("flame {number}"), String::from), source.clone());
        Entry::with_gaps(name.clone(), move || {
            read(&name, &xml::elements(&source, span.clone(), None)?)
        })
    };
    Ok(starts.iter().zip(ends).map(|(&start, end)| start..end).zip(1..).map(entry).collect())
}

/// The scene, and what it has that frond cannot draw.
fn read(name: &str, elements: &[Element]) -> Result<(Scene, Vec<Error>)> {
    let (head, mut draft, mut gaps) = (&elements[0], Draft::new(name), Vec::new());
    xform::write(elements, &mut draft, &mut gaps)?;
    for key in CAMERA {
        // Apophysis once wrote a distance of 1 for a camera without perspective.
        if head.value(key, 0.0)? != 0.0 && (key != "cam_dist" || head.value(key, 0.0)? != 1.0) {
            gaps.push(head.place_of(key).error(format!(
                "`{key}` asks for a camera in space, and frond sees flames from straight above"
            )));
        }
    }
    if head.get("post_symmetry_type").is_some_and(|kind| kind != "NONE") {
        gaps.push(head.place_of("post_symmetry_type").error("frond has no `post_symmetry_type`"));
    }
    let number = |value: f64| Number::rounded(value).toml;
    let size = head.tuple("size")?.map_or([100.0; 2], |size| size.map(|side| side.value));
    let zoom = head.value("zoom", 0.0)?.exp2();
    let scale = head.value("scale", 50.0)? * zoom * head.value("cam_zoom", 1.0)?;
    if !(scale.is_normal() && scale > 0.0) {
        return Err(head.place_of("scale").error("`scale` must be greater than zero"));
    }
    draft.table("[render]");
    draft.key("size", list(size.map(number)));

    let [x, y] = head.tuple("center")?.map_or([0.0; 2], |center| center.map(|x| x.value));
    draft.table("[view]");
    draft.key("center", list([x, -y].map(number)));
    draft.key("span", number(size[1] / scale));
    draft.key("rotate", number(head.value("rotate", -head.value("angle", 0.0)?.to_degrees())?));

    draft.table("[flame]");
    draft.key("flip", true);
    draft.key("density", number((head.value("quality", 1.0)? * zoom * zoom).clamp(1e-3, 1e7)));
    for (attribute, key, default) in IMAGE_KEYS {
        let off =
            key == "spread" && head.get("enable_de") == Some("0") && head.get(attribute).is_none();
        draft.key(key, number(head.value(attribute, if off { 0.0 } else { default })?));
    }
    draft.key("blend", head.get("palette_mode") == Some("linear"));
    if let Some(symmetry) = elements.iter().find(|element| element.name == "symmetry") {
        draft.key("symmetry", number(symmetry.value("kind", 1.0)?));
    }

    let background = head.tuple("background")?.map_or([0.0; 3], |color| color.map(|x| x.value));
    // A few programs write 0 to 255.
    let full = if background.iter().any(|&x| x > 1.0) { 1.0 } else { 255.0 };
    let [r, g, b] = background.map(|x| (x * full).round() as u8);
    draft.table("[style]");
    draft.key("background", string(&format!("#{r:02x}{g:02x}{b:02x}")));
    draft.key("gamma", number(head.value("gamma", 4.0)?));
    draft.key(
        "antialias",
        number(head.value("supersample", head.value("oversample", 1.0)?)?.round().clamp(1.0, 2.0)),
    );
    match colors::read(elements)? {
        Ok(colors) => draft.key("palette", super::palette::list(&colors)),
        Err(note) => draft.notes.push(note),
    }
    if let Some(shape) =
        head.get("filter_shape").filter(|shape| !shape.eq_ignore_ascii_case("gaussian"))
    {
        draft.notes.push(format!(
            "the filter {} is drawn as a Gaussian",
            crate::error::quoted(&crate::error::printable(shape))
        ));
    }
    let bent = |key| {
        head.numbers(key).is_ok_and(|curve| {
            curve.unwrap_or_default().chunks(2).any(|p| p[0].value != p[p.len() - 1].value)
        })
    };
    if ["overall_curve", "red_curve", "green_curve", "blue_curve"].into_iter().any(bent) {
        draft.notes.push("the flame's colour curves are not applied".into());
    }
    Ok((draft.finish(&head.place)?, gaps))
}
