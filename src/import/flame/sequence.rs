//! A file whose flames have rising `time`s, as one scene with keyframes that blend as flam3 does.
//!
//! Each number that changes is a parameter. The columns of a matrix are written by their angles and
//! the logarithms of their lengths, so that they turn and do not collapse on the way.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2};

use super::xform::inline_table;
use super::xml::Element;
use super::{Dialect, FlameFile, colors};
use crate::document::transform::key_of;
use crate::document::{Scene, key, keys};
use crate::error::{Error, Result};
use crate::import::Entry;
use crate::import::draft::{Draft, Number, list, string};
use crate::import::palette;
use crate::spec::color::encoded;
use crate::spec::flame::{ColorStep, Flame, Term, Transform};

const FPS: f64 = 25.0;
/// The most moments that motion blur follows.
const BLUR: f64 = 4.0;
/// Keyframes blend colours in linear light, so flam3's blend gets keyframes of its own: between two
/// flames at least the first count and at most the second, and in all about the third.
const COLOR_STEPS: [f64; 3] = [4.0, 256.0, 1024.0];
/// A turn that is within this of a half turn counts as one.
const HALF_TURN_SLACK: f64 = 1e-10;
/// Variations that turn the plane inside out. A map that is missing opposite one is a half turn, undone.
const INVERTING: [&str; 7] =
    ["spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"];

/// The values of each parameter, by flame.
#[derive(Default)]
struct Tracks(Vec<Vec<f64>>);

impl Tracks {
    /// An expression that has these values.
    fn of(&mut self, values: impl IntoIterator<Item = f64>) -> String {
        let values: Vec<f64> = values.into_iter().collect();
        if values.iter().all(|&value| value == values[0]) {
            return Number::rounded(values[0]).toml;
        }
        self.0.push(values);
        format!("p{}", self.0.len())
    }

    /// One column of a matrix, by flame. Where it is zero, it has the angle of the matrix's `other` column.
    fn column(&mut self, columns: &[DVec2], other: &[DVec2], polar: bool) -> [String; 2] {
        if !polar || columns.iter().all(|column| *column == columns[0]) {
            return [0, 1].map(|axis| self.of(columns.iter().map(|column| column[axis])));
        }
        let directions = columns
            .iter()
            .zip(other)
            .map(|(&column, &other)| if column == DVec2::ZERO { other } else { column });
        let mut last: Option<f64> = None;
        let angle = self.of(directions.map(|direction| {
            // The shorter way round. A half turn always has one sense, so that both columns turn together.
            let angle = direction.to_angle();
            let turns =
                last.map_or(0.0, |last| ((last - angle + HALF_TURN_SLACK) / TAU + 0.5).floor());
            *last.insert(angle + TAU * turns)
        }));
        let length = match columns.iter().all(|column| column.length().ln() >= -10.0) {
            true => format!("exp({})", self.of(columns.iter().map(|column| column.length().ln()))),
            false => self.of(columns.iter().map(|column| column.length())),
        };
        ["cos", "sin"].map(|function| format!("{length} * {function}({angle})"))
    }

    fn affine(&mut self, maps: &[DAffine3], polar: bool) -> [(&'static str, String); 2] {
        let [x, y, offsets] = [
            |map: &DAffine3| map.x_axis,
            |map: &DAffine3| map.y_axis,
            |map: &DAffine3| map.translation,
        ]
        .map(|of| maps.iter().map(|map| of(map).truncate()).collect::<Vec<_>>());
        let mut column = |columns: &[DVec2], other: &[DVec2], polar| {
            self.column(columns, other, polar).map(|text| string(&text))
        };
        let ([a, c], [b, d]) = (column(&x, &y, polar), column(&y, &x, polar));
        [
            ("matrix", list([list([a, b]), list([c, d])])),
            ("offset", list(column(&offsets, &offsets, false))),
        ]
    }

    /// The keys of one map, which some flames may lack. `color` and `speed` are those of a map that stands in for it.
    fn transform(
        &mut self,
        maps: &[Option<&Transform>],
        [color, speed]: [f64; 2],
        polar: bool,
        draft: &mut Draft,
    ) {
        let all_terms = || maps.iter().flatten().flat_map(|map| &map.terms);
        let sign = if polar
            && all_terms()
                .any(|term| INVERTING.contains(&term.placed.variation.name) && term.weight > 0.0)
        {
            -1.0
        } else {
            1.0
        };
        let stand_in = Transform {
            terms: vec![Term { weight: sign, ..Term::linear() }],
            ..Transform::linear(DAffine3::from_scale(glam::DVec3::splat(sign)), color, speed)
        };
        let maps: Vec<&Transform> = maps.iter().map(|map| map.unwrap_or(&stand_in)).collect();
        for (key, value) in self.affine(&maps.iter().map(|map| map.pre).collect::<Vec<_>>(), polar)
        {
            draft.key(key, value);
        }
        draft.key(
            "post",
            inline_table(&self.affine(&maps.iter().map(|map| map.post).collect::<Vec<_>>(), polar)),
        );
        let mut variations: Vec<(String, String)> = Vec::new();
        for first in maps.iter().flat_map(|map| &map.terms) {
            let Some(name) =
                first.placed.name().filter(|name| variations.iter().all(|own| own.0 != *name))
            else {
                continue;
            };
            let terms: Vec<Option<&Term>> = maps
                .iter()
                .map(|map| map.terms.iter().find(|term| term.placed == first.placed))
                .collect();
            let mut keys = vec![(
                "weight",
                string(&self.of(terms.iter().map(|term| term.map_or(0.0, |term| term.weight)))),
            )];
            for (at, (parameter, _)) in first.placed.variation.parameters.iter().enumerate() {
                // Where the variation is missing, its parameters stay as they were last.
                let held = terms.iter().scan(first, |last, term| {
                    *last = term.unwrap_or(last);
                    Some(last.parameters[at])
                });
                keys.push((key_of(parameter), string(&self.of(held))));
            }
            variations.push((name, inline_table(&keys)));
        }
        draft.key("variations", inline_table(&variations));
        if let Some(map) = maps.iter().find(|map| map.color_step != ColorStep::Blend) {
            draft.key("color_step", string(&map.color_step.to_string()));
        }
        for (at, key) in ["color", "speed", "opacity"].into_iter().enumerate() {
            draft.key(
                key,
                string(&self.of(maps.iter().map(|map| [map.color, map.speed, map.opacity][at]))),
            );
        }
    }

    /// The view's span. flam3 blends `scale` and `zoom` evenly, and magnifies by `scale` × 2^`zoom`.
    fn span(
        &mut self,
        scenes: &[Scene],
        heads: &[Element],
        dialect: Option<Dialect>,
    ) -> Result<String> {
        let zoom = |head: &Element| match dialect.unwrap_or_else(|| Dialect::of(head)) {
            Dialect::JWildfire => Ok(0.0),
            _ => head.value("zoom", 0.0),
        };
        let zooms: Vec<f64> = heads.iter().map(zoom).collect::<Result<_>>()?;
        let scale = |(scene, zoom): (&Scene, &f64)| {
            let span = scene.get(keys::SPAN.path).and_then(|span| span.parse().ok()).unwrap_or(1.0);
            f64::from(scene.size()[1]) / span / zoom.exp2()
        };
        let scale = self.of(scenes.iter().zip(&zooms).map(scale));
        Ok(format!("{} / ({scale} * 2^({}))", scenes[0].size()[1], self.of(zooms)))
    }

    fn maps(&mut self, flames: &[&Flame], polar: bool, draft: &mut Draft) {
        let count = flames.iter().map(|flame| flame.maps.len()).max().unwrap_or(0);
        let weight = |flame: &Flame, at: usize| flame.weights.get(at).copied().unwrap_or(0.0);
        for at in 0..count {
            draft.table("[[map]]");
            draft.key("weight", string(&self.of(flames.iter().map(|flame| weight(flame, at)))));
            self.transform(
                &flames.iter().map(|flame| flame.maps.get(at)).collect::<Vec<_>>(),
                [(at % 2) as f64, 0.5],
                polar,
                draft,
            );
            if flames.iter().any(|flame| flame.next.is_some()) {
                let chance = |flame: &Flame, other: usize| {
                    flame
                        .next
                        .as_ref()
                        .and_then(|rows| rows.get(at)?.get(other).copied())
                        .unwrap_or(weight(flame, other))
                };
                draft.key(
                    "next",
                    list((0..count).map(|other| {
                        string(&self.of(flames.iter().map(|flame| chance(flame, other))))
                    })),
                );
            }
        }
        for at in 0..flames.iter().map(|flame| flame.finals.len()).max().unwrap_or(0) {
            draft.table("[[final]]");
            self.transform(
                &flames.iter().map(|flame| flame.finals.get(at)).collect::<Vec<_>>(),
                [(count % 2) as f64, 0.0],
                polar,
                draft,
            );
        }
    }
}

/// The settings besides the maps that any of `scenes` has, each with its value in every scene.
fn settings(scenes: &[Scene]) -> Vec<(&'static str, Vec<String>)> {
    let own =
        keys::ALL.iter().filter(|key| ["render", "view", "style", "flame"].contains(&key.table()));
    let own = own.filter(|key| {
        ![keys::SYMMETRY.path, keys::PALETTE.path, keys::CENTER.path, keys::SPAN.path]
            .contains(&key.path)
    });
    own.filter_map(|key| {
        let first = scenes.iter().find_map(|scene| scene.get(key.path))?;
        let default = if let key::Default::Value(text) = key.default { text } else { &first };
        let value = |scene: &Scene| {
            if key.motion == key::Motion::Fixed {
                first.clone()
            } else {
                scene.get(key.path).unwrap_or(default.into())
            }
        };
        let toml = |text: String| {
            if text.parse::<toml_edit::Value>().is_ok() { text } else { string(&text) }
        };
        Some((key.path, scenes.iter().map(value).map(toml).collect()))
    })
    .collect()
}

fn center(scene: &Scene) -> Vec<f64> {
    let text = scene.get(keys::CENTER.path).unwrap_or_default();
    text.split(['[', ']', ',', '"', ' ']).filter_map(|part| part.parse().ok()).collect()
}

impl FlameFile {
    /// The animation through all its flames, if there are several and their times rise.
    pub fn sequence(&self, name: String) -> Option<Entry> {
        let times =
            (0..self.spans.len()).map(|at| Some(self.head(at)?.number("time").ok()??.value));
        let (times, file) = (times.collect::<Option<Vec<f64>>>()?, self.clone());
        (times.len() > 1 && times.is_sorted_by(|a, b| a < b))
            .then(|| Entry::with_gaps(name.clone(), move || file.blend(&name, &times)))
    }

    fn blend(&self, name: &str, times: &[f64]) -> Result<(Scene, Vec<Error>)> {
        let read = (0..times.len()).map(|at| self.read(name, at, false));
        let (scenes, gaps): (Vec<Scene>, Vec<Vec<Error>>) = read.collect::<Result<_>>()?;
        let (flames, head): (Vec<&Flame>, _) =
            (scenes.iter().filter_map(Scene::flame).collect(), self.head(0).expect("it was read"));
        let simple = |map: &Transform| {
            map.pre.z_axis == glam::DVec3::Z
                && map.layer == 0
                && map.weighting.is_none()
                && map.color_step != ColorStep::Target
                && map.terms.iter().all(|term| {
                    term.placed.name().is_some() && term.memory() < 2 && term.custom.is_none()
                })
        };
        if !flames.iter().all(|flame| flame.maps.iter().chain(&flame.finals).all(simple)) {
            return Err(head.place.error("flames with layers, priorities, affine maps of z, weighting fields, target colours, plots or subflames do not blend; pick one with --entry"));
        }
        let (mut draft, mut tracks, settings) =
            (Draft::new(name), Tracks::default(), settings(&scenes));
        let palette = |scene: &Scene| {
            let color = |at: u8| {
                scene
                    .spec()
                    .style
                    .palette
                    .at(f32::from(at) / 255.0)
                    .map(encoded)
                    .extend(1.0)
                    .to_array()
                    .map(|x| (x * 255.0).round() as u8)
            };
            (0..=255).map(color).collect::<Vec<_>>()
        };
        let palettes: Vec<_> = scenes.iter().map(palette).collect();
        settings.iter().for_each(|(path, values)| draft.key(path, &values[0]));
        draft.key(keys::PALETTE.path, colors::text(&palettes[0]));
        // As parameters the centre moves evenly, and not in step with a zoom.
        let centers: Vec<Vec<f64>> = scenes.iter().map(center).collect();
        if centers.iter().all(|center| center.len() == 2) {
            let own =
                [0, 1].map(|axis| string(&tracks.of(centers.iter().map(|center| center[axis]))));
            draft.key(keys::CENTER.path, list(own));
        }
        let heads: Vec<Element> = (0..times.len()).filter_map(|at| self.head(at)).collect();
        draft.key(keys::SPAN.path, string(&tracks.span(&scenes, &heads, self.dialect)?));
        draft.number(
            keys::BLUR.path,
            head.value("temporal_samples", BLUR)?.round().clamp(1.0, BLUR),
        );
        draft.key(keys::BLURS_SAMPLES.path, true);
        draft.number(keys::SHUTTER.path, head.value("temporal_filter_width", 1.0)?.clamp(0.0, 1.0));
        tracks.maps(
            &flames,
            !matches!(
                head.get("interpolation_type").or(head.get("interpolation_space")),
                Some("linear" | "old" | "older")
            ),
            &mut draft,
        );
        let params = |draft: &mut Draft, at: usize| {
            tracks
                .0
                .iter()
                .zip(1..)
                .for_each(|(values, number)| draft.number(&format!("p{number}"), values[at]))
        };
        draft.table("[params]");
        params(&mut draft, 0);
        let most_steps =
            (COLOR_STEPS[2] / times.len() as f64).clamp(COLOR_STEPS[0], COLOR_STEPS[1]).floor();
        for (at, time) in times.iter().enumerate() {
            let (start, length) =
                ((time - times[0]) / FPS, times.get(at + 1).map_or(0.0, |next| next - time));
            draft.table("[[key]]");
            draft.number("time", start);
            params(&mut draft, at);
            let changing = settings
                .iter()
                .filter(|(_, values)| values.iter().any(|value| *value != values[0]));
            changing.for_each(|(path, values)| draft.key(path, &values[at]));
            draft.key(keys::PALETTE.path, colors::text(&palettes[at]));
            let background = |at: usize| scenes[at].spec().style.background.truncate().map(encoded);
            let differ =
                || palettes[at] != palettes[at + 1] || background(at) != background(at + 1);
            // If they can, the steps fall on the frames.
            let steps = (length * (COLOR_STEPS[0] / length).ceil()).min(most_steps).ceil();
            let blend = colors::Blend::read(&heads[at])?;
            for step in (1..steps as usize).filter(|_| length > 1.0 && differ()) {
                let share = step as f64 / steps;
                draft.table("[[key]]");
                draft.number("time", start + share * length / FPS);
                let bytes = background(at)
                    .lerp(background(at + 1), share as f32)
                    .to_array()
                    .map(|x| (x * 255.0).round() as u8);
                draft.key(keys::BACKGROUND.path, palette::color(bytes));
                draft.key(
                    keys::PALETTE.path,
                    colors::text(&blend.of(&palettes[at], &palettes[at + 1], share)),
                );
            }
        }
        draft.notes = scenes.iter().flat_map(|scene| scene.notes.clone()).collect();
        draft.notes.extend(
            (head.get("interpolation") == Some("smooth"))
                .then(|| "the flames blend in straight steps, not along a spline".into()),
        );
        draft.notes.sort();
        draft.notes.dedup();
        Ok((draft.finish(&head.place)?, gaps.concat()))
    }
}
