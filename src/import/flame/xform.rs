//! A flame's `<xform>` and `<finalxform>` elements.

use std::collections::HashSet;

use super::xml::Element;
use crate::document::flame::key_of;
use crate::document::{MAX_MAPS, MAX_STATES};
use crate::error::{Error, Result, quoted};
use crate::import::draft::{Draft, Number, list};
use crate::spec::variation::{NUMBERED, VARIATIONS, Variation};

/// Attributes that are read here, or that change nothing in a still picture from above.
const PLAIN: &[&str] = &[
    "weight",
    "color",
    "symmetry",
    "color_speed",
    "opacity",
    "coefs",
    "post",
    "chaos",
    "plotmode",
    "var",
    "var1",
    "name",
    "animate",
    "animate_origin",
    "var_color",
    "color_type",
    "enabled",
    "visible",
    "waves2_scalez",
    "waves2_freqz",
];
const PLAIN_STARTS: &[&str] =
    &["mod_", "material", "antialias_", "motion_", "wfield_", "flam3h_", "mirror_pre_post"];

pub(super) fn write(elements: &[Element], draft: &mut Draft, gaps: &mut Vec<Error>) -> Result<()> {
    let named = |name: &'static str| elements.iter().filter(move |element| element.name == name);
    let maps: Vec<&Element> = named("xform").collect();
    let chained = maps.iter().any(|map| {
        map.get("chaos").is_some_and(|row| row.split_whitespace().any(|x| x.parse() != Ok(1.0)))
    });
    let most = if chained { MAX_STATES } else { MAX_MAPS };
    if maps.is_empty() || maps.len() > most {
        return Err(elements[0]
            .place
            .error(format!("this flame has {} xforms, and needs 1 to {most}", maps.len())));
    }
    let weights: Vec<f64> =
        maps.iter().map(|map| map.value("weight", 0.0)).collect::<Result<_>>()?;
    if let Some(at) = weights.iter().position(|&weight| weight < 0.0) {
        return Err(maps[at].place_of("weight").error("an xform's weight cannot be negative"));
    }
    for (at, map) in maps.iter().enumerate() {
        draft.table("[[map]]");
        draft.key("weight", Number::rounded(weights[at]).toml);
        transform(map, (at % 2) as f64, draft, gaps)?;
        if chained {
            // A short row goes on with ones.
            let factors = map.numbers("chaos")?.unwrap_or_default();
            let factors = factors.iter().map(|factor| factor.value).chain(std::iter::repeat(1.0));
            let mut row: Vec<f64> =
                weights.iter().zip(factors).map(|(weight, factor)| weight * factor).collect();
            if row.iter().all(|&chance| chance == 0.0) {
                draft.notes.extend((weights[at] > 0.0).then(|| {
                    format!("xaos lets nothing follow xform {}, so the weights decide", at + 1)
                }));
                row.clone_from(&weights);
            }
            draft.key("next", list(row.into_iter().map(|chance| Number::rounded(chance).toml)));
        }
    }
    let mut finals = named("finalxform").filter(|last| last.get("enabled") != Some("0"));
    if let Some(last) = finals.next() {
        draft.table("[final]");
        transform(last, 0.0, draft, gaps)?;
    }
    gaps.extend(finals.next().map(|extra| extra.place.error("a flame has only one <finalxform>")));
    if named("motion").next().is_some() {
        draft.notes.push("the flame's <motion> elements are not played".into());
    }
    Ok(())
}

fn transform(
    map: &Element,
    default_color: f64,
    draft: &mut Draft,
    gaps: &mut Vec<Error>,
) -> Result<()> {
    // The coefficients come by columns.
    let parts = |[a, c, b, d, e, f]: [Number; 6]| {
        (list([list([a.toml, b.toml]), list([c.toml, d.toml])]), list([e.toml, f.toml]))
    };
    if let Some((matrix, offset)) = map.tuple("coefs")?.map(parts) {
        draft.key("matrix", matrix);
        draft.key("offset", offset);
    }
    draft.key("variations", format!("{{ {} }}", variations(map, gaps)?.join(", ")));
    if let Some((matrix, offset)) = map.tuple("post")?.map(parts) {
        draft.key("post", format!("{{ matrix = {matrix}, offset = {offset} }}"));
    }
    let color = map.numbers("color")?.and_then(|numbers| numbers.first().map(|first| first.value));
    let speed = map.value("color_speed", (1.0 - map.value("symmetry", 0.0)?) / 2.0)?;
    let opacity = if map.get("plotmode") == Some("off") {
        0.0
    } else {
        map.value("opacity", 1.0)?.clamp(0.0, 1.0)
    };
    for (key, value) in
        [("color", color.unwrap_or(default_color)), ("speed", speed), ("opacity", opacity)]
    {
        if (key, value) != ("opacity", 1.0) {
            draft.key(key, Number::rounded(value).toml);
        }
    }
    Ok(())
}

/// The map's variations, each as `name = …`.
fn variations(map: &Element, gaps: &mut Vec<Error>) -> Result<Vec<String>> {
    let mut weights: Vec<(&Variation, Number)> = Vec::new();
    let mut strangers: Vec<&str> = Vec::new();
    for (key, _) in &map.attributes {
        match Variation::named(key) {
            Some(Some(variation)) => {
                weights.extend(map.number(key)?.map(|weight| (variation, weight)))
            }
            Some(None) => {}
            None if PLAIN.contains(&key.as_str())
                || PLAIN_STARTS.iter().any(|start| key.starts_with(start)) => {}
            None if key.ends_with("_fx_priority") || owner(key).is_some() => {}
            None => strangers.push(key),
        }
        if weights.len() + strangers.len() > 4096 {
            return Err(map.place.error("an xform has at most 4096 variations"));
        }
    }
    // The oldest files give weights by position, or the number of one variation.
    weights.extend(VARIATIONS[..NUMBERED].iter().zip(map.numbers("var")?.unwrap_or_default()));
    if let Some(number) = map.number("var1")? {
        let found =
            VARIATIONS[..NUMBERED].get(number.value as usize).filter(|_| number.value >= 0.0);
        weights.push((
            found.ok_or_else(|| {
                map.place_of("var1").error("`var1` is the number of no variation")
            })?,
            Number::rounded(1.0),
        ));
    }
    let known: HashSet<&str> = strangers.iter().copied().collect();
    let is_parameter = |key: &str| key.match_indices('_').any(|(at, _)| known.contains(&key[..at]));
    for key in
        strangers.iter().filter(|key| !is_parameter(key) && map.value(key, 0.0).ok() != Some(0.0))
    {
        gaps.push(map.place_of(key).error(format!("frond has no variation {}", quoted(key))));
    }

    let mut texts = Vec::new();
    for variation in VARIATIONS.iter() {
        let own: Vec<&Number> = weights
            .iter()
            .filter(|own| own.0.name == variation.name && own.1.value != 0.0)
            .map(|own| &own.1)
            .collect();
        let weight = match own[..] {
            [] => continue,
            [one] => one.toml.clone(),
            _ => Number::rounded(own.iter().map(|weight| weight.value).sum()).toml,
        };
        let mut keys = vec![format!("weight = {weight}")];
        for &(parameter, _) in &variation.parameters {
            let written = map
                .attributes
                .iter()
                .find(|(key, _)| owner(key) == Some((variation.name, parameter)));
            let value = written.map(|(key, _)| map.number(key)).transpose()?.flatten();
            keys.extend(value.map(|value| format!("{} = {}", key_of(parameter), value.toml)));
        }
        texts.push(format!(
            "{} = {}",
            variation.name,
            if keys.len() > 1 { format!("{{ {} }}", keys.join(", ")) } else { weight }
        ));
    }
    Ok(texts)
}

/// The variation and the parameter that an attribute stands for.
fn owner(key: &str) -> Option<(&'static str, &'static str)> {
    let key = key.to_ascii_lowercase();
    let key = if key.starts_with("oscope_") { format!("oscill{key}") } else { key };
    let key = if key.starts_with("re_") || key.starts_with("im_") {
        format!("mobius_{key}")
    } else {
        key
    };
    VARIATIONS.iter().find_map(|variation| {
        let rest = key.strip_prefix(variation.name)?.strip_prefix('_')?;
        variation
            .parameters
            .iter()
            .find(|parameter| parameter.0 == rest)
            .map(|parameter| (variation.name, parameter.0))
    })
}
