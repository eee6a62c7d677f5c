//! Random variants of affine systems and flames. Each is drawn small first, to frame it and to
//! reject it if there is little to see.

mod judge;
mod palette;
mod random_flame;
mod vary;

use toml_edit::DocumentMut;

use crate::document::Scene;
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::gpu::Gpu;
use crate::spec::named;
use crate::system::{Random, mix};

/// The candidates that are tried for one mutant.
const TRIES: u64 = 60;

named! {
    /// A part of a scene that a [`Mutation`] may change.
    #[non_exhaustive]
    pub enum Aspect {
        /// The maps' matrices and offsets.
        Shape = "shape",
        /// The maps' weights.
        Weights = "weights",
        /// A flame's variations and their parameters.
        Variations = "variations",
        /// The palette, and the colours of a flame's maps.
        Colors = "colors",
    }
}

impl std::str::FromStr for Aspect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|own| own.0.eq_ignore_ascii_case(name));
        let names = Self::ALL.iter().map(|own| own.0);
        found.map(|own| own.1).ok_or_else(|| Error::input(unknown("aspect", name, names)))
    }
}

/// How [`mutate`] varies a scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutation {
    /// The same seed and adapter give the same mutant.
    pub seed: u64,
    /// Above 0 and at most 1. The default is 0.4.
    pub strength: f64,
    /// What may change; by default everything.
    pub vary: Vec<Aspect>,
    /// A scene that gives some of the maps.
    pub cross: Option<Scene>,
}

impl Default for Mutation {
    fn default() -> Self {
        Self {
            seed: 0,
            strength: 0.4,
            vary: Aspect::ALL.iter().map(|own| own.1).collect(),
            cross: None,
        }
    }
}

/// A random variant of `parent`, or without one a new flame. It is framed, and is neither blank nor one point.
///
/// ```
/// let mut mutation = frond::Mutation::default();
/// mutation.seed = 7;
/// let fern = frond::Scene::builtin("fern")?;
/// let mutant = frond::mutate(&frond::Gpu::new()?, Some(&fern), &mutation)?;
/// assert_ne!(mutant.get("map.2.matrix"), fern.get("map.2.matrix"));
/// # Ok::<(), frond::Error>(())
/// ```
///
/// # Errors
/// If a parent is no affine system and no flame, or no variant of it shows anything.
pub fn mutate(gpu: &Gpu, parent: Option<&Scene>, mutation: &Mutation) -> Result<Scene> {
    crate::task::block_on(mutate_while(gpu, parent, mutation, &|| true))
}

/// As [`mutate`], for as long as the result is `wanted`.
pub(crate) async fn mutate_while(
    gpu: &Gpu,
    parent: Option<&Scene>,
    mutation: &Mutation,
    wanted: &dyn Fn() -> bool,
) -> Result<Scene> {
    if !(mutation.strength > 0.0 && mutation.strength <= 1.0) {
        return Err(Error::input("the strength must be above 0 and at most 1"));
    }
    let parents = match (parent, &mutation.cross) {
        (None, Some(_)) => return Err(Error::input("crossing takes two scenes")),
        (parent, other) => {
            parent.into_iter().chain(other).map(vary::Parent::new).collect::<Result<Vec<_>>>()?
        }
    };
    if let [first, second] = &parents[..]
        && first.scene.space() != second.scene.space()
    {
        return Err(Error::input("a system in space does not cross with one in the plane"));
    }
    if let [only] = &parents[..]
        && only.scene.flame().is_none()
        && mutation.vary.iter().all(|&own| own == Aspect::Variations)
    {
        return Err(Error::input("there is nothing to vary: an affine system has no variations"));
    }
    // A mutant need not have much more detail than its parent.
    let least = match parents.first() {
        Some(parent) => {
            judge::framed(gpu, &parent.scene).await.ok().flatten().map(|found| found.1.as_parent())
        }
        None => None,
    }
    .unwrap_or(judge::Look::NEW);
    let recolors = parents.len() == 1 && mutation.vary == [Aspect::Colors];
    for attempt in (0..TRIES).take_while(|_| wanted()) {
        let random = &mut Random::new(mix(mutation.seed, attempt));
        // Late candidates stay nearer their parent.
        let strength = mutation.strength * (1.0 - attempt as f64 / TRIES as f64);
        let mut document: DocumentMut = match &parents[..] {
            [] => random_flame::text(random).parse().map_err(Error::input)?,
            [only] => only.varied(random, strength, &mutation.vary),
            [first, second, ..] => first.crossed(second, random),
        };
        let name = parent.map_or("Flame".into(), |parent| parent.name());
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end();
        document["name"] = toml_edit::value(format!("{stem} {}", mutation.seed).trim());
        document.remove("description");
        crate::task::yield_if_due().await;
        let judged = match Scene::from_toml(&document.to_string()) {
            Ok(scene) if !recolors => accepted(gpu, &scene, &least).await,
            other => other.map(Some),
        };
        match judged {
            Ok(Some(scene)) => return Scene::from_toml(&scene.to_toml()),
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            _ => {}
        }
    }
    Err(Error::input(format!(
        "none of {TRIES} variants shows anything; try another seed, or less strength"
    )))
}

/// `scene` framed and exposed, if it reaches the look `least`.
async fn accepted(gpu: &Gpu, scene: &Scene, least: &judge::Look) -> Result<Option<Scene>> {
    let Some((mut scene, look)) =
        judge::framed(gpu, scene).await?.filter(|found| found.1.reaches(least))
    else {
        return Ok(None);
    };
    if scene.flame().is_some() {
        let brightness =
            scene.flame_parts()?.2.brightness * (least.level / look.level).clamp(0.05, 20.0);
        scene.set(crate::document::keys::BRIGHTNESS.path, &rounded(brightness).to_string())?;
    }
    Ok(Some(scene))
}

/// A number from `low` to `high`.
fn between(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.unit()
}

fn one_of<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

/// `x` to four decimals.
fn rounded(x: f64) -> f64 {
    (x * 1e4).round() / 1e4 + 0.0
}
