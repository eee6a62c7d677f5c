//! Every field at single points, by the reference methods in f64.

use glam::DVec3;

use crate::cover::SHALLOW;
use crate::document::Scene;
use crate::error::{Error, Result};
use crate::reference::{self, Escape, EscapeKind, Integral, Nearest};
use crate::render::Cache;
use crate::spec::{self, Field, Projection};
use crate::system::linear::rough_norm;
use crate::system::real::{float, log2};
use crate::system::{Metric, ROOT, System, Word};

/// The most pieces that the search for the nearest point looks at, for each tolerance.
const SEARCHED_PIECES: usize = 600_000;

const FIELDS: [Field; 4] = [Field::Measure, Field::Distance, Field::Escape, Field::Potential];

/// What [`probe`] found. A field that the system does not have is `None`, with a note on why.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The point.
    pub at: [f64; 2],
    /// In space: its third coordinate, and that of the centre of `circle`.
    pub z: [f64; 2],
    /// The side of one of the scene's pixels, in world units.
    pub pixel: f64,
    /// The share of the whole mass in a pixel's square, or cube, about the point.
    pub measure: f64,
    /// The nearest point of the attractor, in the scene's metric.
    pub nearest: Option<Nearest>,
    /// The discrete, the continuous and the weighted escape time.
    pub escape: Option<[f64; 3]>,
    /// The one of those that the scene asks for.
    pub escape_time: Option<f64>,
    /// The centre and the radius of their circle.
    pub circle: Option<([f64; 2], f64)>,
    /// The potential, and a bound on its error.
    pub potential: Option<(f64, f64)>,
    /// Why a value is missing or has no bound.
    pub notes: Vec<String>,
}

/// Every field's value at `at`, which is `X,Y`, or in space `X,Y,Z`, as numbers or expressions.
///
/// # Errors
/// If `at` is no point, or the scene is no affine system with an attractor.
pub fn probe(scene: &Scene, at: &str) -> Result<Probe> {
    let prober = Prober::new(scene, &FIELDS)?;
    prober.at(scene.read_point("at", at)?.at(0)?.each_ref().map(float))
}

/// As [`probe`] at each of `points`, on all cores. Only the `fields` that are named are computed, among the
/// measure, distance, escape time and potential; the others are left at their defaults.
///
/// ```
/// let scene = frond::Scene::builtin("gasket")?;
/// let found = frond::probe_points(&scene, &[[-1.0, 0.0], [0.5, 0.3]], &[frond::Field::Distance])?;
/// assert!(found[0].nearest.is_some() && found[0].potential.is_none());
/// # Ok::<(), frond::Error>(())
/// ```
///
/// # Errors
/// As for [`probe`], or if a point has not as many finite coordinates as the system's space, or a field has no value at a point.
pub fn probe_points<const N: usize>(
    scene: &Scene,
    points: &[[f64; N]],
    fields: &[Field],
) -> Result<Vec<Probe>> {
    if let Some(field) = fields.iter().find(|field| !FIELDS.contains(field)) {
        return Err(Error::input(format!(
            "a probe has the measure, distance, escape and potential, and no {field}"
        )));
    } else if N != scene.space() {
        return Err(Error::input(format!(
            "this system's points have {} coordinates, not {N}",
            scene.space()
        )));
    } else if let Some(at) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
        return Err(Error::input(format!(
            "the point at index {at} is not finite: {:?}",
            points[at]
        )));
    }
    let prober = Prober::new(scene, fields)?;
    let at =
        |point: &[f64; N]| prober.at(std::array::from_fn(|axis| *point.get(axis).unwrap_or(&0.0)));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if cores == 1 {
        return points.iter().map(at).collect();
    }
    // Neighbouring points cost alike, so they are dealt in turn.
    let mut dealt = std::thread::scope(|scope| {
        let share = |first| {
            move || points.iter().skip(first).step_by(cores).map(at).collect::<Result<Vec<_>>>()
        };
        let threads: Vec<_> = (0..cores).map(|first| scope.spawn(share(first))).collect();
        let joined = threads
            .into_iter()
            .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.map(|probes| probes.map(Vec::into_iter)).collect::<Result<Vec<_>>>()
    })?;
    Ok((0..points.len()).filter_map(|at| dealt[at % cores].next()).collect())
}

/// What the probes of one scene have in common.
struct Prober<'a> {
    ifs: &'a std::sync::Arc<spec::Ifs>,
    fields: &'a [Field],
    projection: Projection,
    settings: spec::field::Escape,
    integral: Option<Integral<'a>>,
    seed: u64,
    cache: Cache,
}

impl<'a> Prober<'a> {
    fn new(scene: &'a Scene, fields: &'a [Field]) -> Result<Self> {
        let (ifs, cache) = (scene.require_no_bodies("probe", 2)?, Cache::default());
        // The pixel and the escape circle of a system in space are those of its slice.
        let mut scene = scene.clone();
        if ifs.system.space() == 3 && !scene.is_slice() {
            scene.set_all([("render.field", "distance"), ("view.address", "")])?;
        }
        // A landscape is probed on its map.
        let spec = scene.spec();
        let view = match &spec.view {
            spec::View::Landscape(landscape) => spec::View::Plane(landscape.map.clone()),
            view => view.clone(),
        };
        let flat = spec::Spec { view, ..spec.clone() };
        let projection =
            crate::render::Plan::new(&flat, crate::film::Purpose::Values, &cache)?.film.lifted();
        if projection.depth > 1.8 * SHALLOW {
            let error = Error::input("a probe works in f64, which resolves zooms up to 1e11");
            return Err(if let spec::View::Plane(view) = &flat.view {
                error.at(&view.place)
            } else {
                error
            });
        }
        let (settings, charge) = scene.probe_settings()?;
        let has_integral = ifs.system.shape().proven && fields.contains(&Field::Potential);
        let integral = has_integral.then(|| Integral::new(&ifs.system, charge)).transpose()?;
        Ok(Self { ifs, fields, projection, settings, integral, seed: spec.effort.seed, cache })
    }

    fn at(&self, [x, y, z]: [f64; 3]) -> Result<Probe> {
        let (system, pixel) = (&*self.ifs.system, (-log2(&self.projection.scale)).exp2());
        let mut probe = Probe { at: [x, y], z: [z, 0.0], pixel, ..Probe::default() };
        let wants = |field| self.fields.contains(&field);
        if system.shape().proven {
            if wants(Field::Measure) {
                probe.measure = mass_in_square(system, probe.point(), pixel);
            }
            if wants(Field::Distance) {
                find_nearest(system, self.settings.metric, &mut probe);
            }
            let potential = |integral: &Integral| {
                integral.potential_by_means(probe.point(), pixel / 16.0, 1e-4)
            };
            probe.potential = self.integral.as_ref().map(potential);
        } else if self.fields.iter().any(|&field| field != Field::Escape) {
            from_sample(system, self.settings.metric, self.seed, &mut probe)?;
        }
        match wants(Field::Escape) {
            true => with_escape(self.ifs, &self.settings, &self.projection, &self.cache, probe),
            false => Ok(probe),
        }
    }
}

fn find_nearest(system: &System, metric: Metric, probe: &mut Probe) {
    let (size, pixel) = (system.shape().balls[ROOT].radius, probe.pixel);
    // A straight side ties many pieces, so the tolerance gives way if it must.
    let tolerances = [1e-10, 1e-8, 1e-6, 1e-4].map(|share| (share * size).min(pixel / 10.0));
    let found = tolerances.into_iter().find_map(|tolerance| {
        let at = (probe.point(), metric);
        let nearest = reference::distance::search_within(
            SEARCHED_PIECES,
            system,
            at,
            tolerance,
            None,
            &mut |_| (),
        );
        Some((nearest.ok()?, tolerance))
    });
    probe.notes.extend(match found {
        None => Some("no distance: too many pieces overlap here".into()),
        Some((_, tolerance)) if tolerance > tolerances[0] => Some(format!(
            "many pieces overlap or tie here, so the distance may be too large by {tolerance:.1e}"
        )),
        Some(_) => None,
    });
    probe.nearest = found.map(|(nearest, _)| nearest);
}

impl Probe {
    fn point(&self) -> DVec3 {
        DVec3::new(self.at[0], self.at[1], self.z[0])
    }
}

/// Only a circle that the scene itself got wrong is an error.
fn with_escape(
    ifs: &std::sync::Arc<spec::Ifs>,
    settings: &spec::field::Escape,
    projection: &Projection,
    cache: &Cache,
    mut probe: Probe,
) -> Result<Probe> {
    match escape(ifs, settings, projection, cache, &mut probe) {
        Err(error) if settings.radius.is_some() && error.line().is_some() => return Err(error),
        Err(error) => probe.notes.push(format!("no escape time: {}", error.message())),
        Ok(()) => {}
    }
    Ok(probe)
}

fn escape(
    ifs: &std::sync::Arc<spec::Ifs>,
    settings: &spec::field::Escape,
    projection: &Projection,
    cache: &Cache,
    probe: &mut Probe,
) -> Result<()> {
    let (system, circle) = (&ifs.system, cache.escape_circle(ifs, settings, projection)?);
    let center = circle.center + system.definition.origin;
    let (depth, notes) = circle.depth(settings, system);
    probe.notes.extend(notes);
    let time = |kind| {
        // The mean over the ways out needs the whole tree, where that ends by itself.
        let cut = depth
            .filter(|_| kind != EscapeKind::Weighted || !circle.traps)
            .map(|depth| depth as usize);
        let time = Escape::cut_off(system, (center, circle.radius), settings.metric, kind, cut)
            .in_space(probe.point());
        time.map(|time| depth.map_or(time, |depth| time.min(depth.into())))
    };
    let times =
        [time(EscapeKind::Discrete)?, time(EscapeKind::Continuous)?, time(EscapeKind::Weighted)?];
    (probe.escape, probe.escape_time) = (Some(times), Some(times[settings.kind as usize]));
    (probe.circle, probe.z[1]) = (Some((center.truncate().into(), circle.radius)), center.z);
    Ok(())
}

/// Splits the pieces on the square's edge, as far as a fixed amount of work allows.
fn mass_in_square(system: &System, at: DVec3, side: f64) -> f64 {
    let at = at - system.definition.origin;
    let mut open = std::collections::VecDeque::from([(Word::empty(ROOT), 1.0)]);
    let (mut inside, mut work) = (0.0, 1_000_000usize);
    while let Some((word, mass)) = open.pop_front() {
        let ball = &system.shape().balls[word.state];
        let apart = (word.map.transform_point3(ball.center) - at).abs().max_element() - side / 2.0;
        let radius = rough_norm(&word.map.matrix3) * ball.radius;
        if apart.abs() < radius && work > 0 && radius > 1e-4 * side {
            let edges = &system.graph.states[word.state].edges;
            work = work.saturating_sub(edges.len());
            open.extend(edges.iter().map(|edge| (word.then(edge), mass * edge.chance)));
        } else if apart < 0.0 {
            inside += mass;
        }
    }
    inside
}

fn from_sample(system: &System, metric: Metric, seed: u64, probe: &mut Probe) -> Result<()> {
    const COUNT: u64 = 1 << 20;
    let (at, mut potential) = (glam::DVec2::from(probe.at), 0.0);
    let mut nearest =
        Nearest { distance: f64::INFINITY, point: probe.at, z: 0.0, address: Vec::new() };
    reference::random_iteration(system, COUNT, seed, |[x, y, _]| {
        let apart = glam::DVec2::new(x, y) - at;
        probe.measure += f64::from(apart.abs().max_element() < probe.pixel / 2.0) / COUNT as f64;
        potential -= apart.length().max(probe.pixel / 16.0).ln() / COUNT as f64;
        if metric.length(apart) < nearest.distance {
            (nearest.distance, nearest.point) = (metric.length(apart), [x, y]);
        }
    })?;
    (probe.nearest, probe.potential) = (Some(nearest), Some((potential, f64::INFINITY)));
    probe.notes.push(
        "the system has no proven bound: the values come from a sample, and no error bound holds"
            .into(),
    );
    Ok(())
}
