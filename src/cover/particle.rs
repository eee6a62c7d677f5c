//! The pieces of a deep [descent](super::descent): how they split, and when two are one.
//!
//! They are followed in f64 [frames](super::frame). Only the few ancestors that still have descendants
//! dozens of maps later are composed in big numbers, so thousands are affordable at every level.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use glam::{DAffine2, DVec2};

use super::deep::{DeepPiece, Exact};
use super::frame::Frame;
use super::likeness;
use super::viewport::address_hash;
use crate::spec::view;
use crate::system::hull::Hull;
use crate::system::linear::plane;
use crate::system::real::{self, Point};
use crate::system::{Edge, ROOT, mix};

/// A frame whose error passes the first is made anew, from its latest ancestor within the second.
const BLURRED: f64 = 1e-5;
const SHARP: f64 = 1e-9;
/// The most maps between a piece and an ancestor in big numbers, and between two equal pieces and
/// their common ancestor.
const LONGEST_CHAIN: u32 = 256;
const LONGEST_RELATION: usize = 12;

/// The edges that lead to a piece, the latest first. Pieces share the part that they have in common.
#[derive(Clone, Default)]
struct Address<'a>(Option<Rc<(&'a Edge, Self)>>);

impl Drop for Address<'_> {
    /// A loop, since an address may be too long for the stack.
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

/// A step of an address.
struct Link<'a> {
    /// The step before and the edge from it, until the piece itself is known.
    parent: RefCell<Option<(Rc<Self>, &'a Edge)>>,
    exact: OnceCell<Box<(DeepPiece, Address<'a>)>>,
    /// That of its frame when it was made, and the length of its address.
    error: f64,
    length: u32,
}

impl<'a> Link<'a> {
    fn step_back(&self) -> Option<(Rc<Self>, &'a Edge)> {
        self.parent.borrow().clone()
    }
}

#[derive(Clone)]
pub(super) struct Particle<'a> {
    link: Rc<Link<'a>>,
    pub frame: Frame,
    pub state: usize,
    pub log_mass: f64,
    /// log₂ of how many pieces it stands for.
    pub log_count: f64,
    pub hash: u64,
    /// Whether it lies on the way of the splitter's `guide`.
    pub is_guided: bool,
    /// The maps since its frame came from big numbers.
    chain: u32,
}

/// The system beside one disk about the origin.
pub(super) struct Splitter<'a> {
    pub exact: &'a Exact,
    pub log_radius: f64,
    /// The address of a point that is thought to lie in the disk.
    guide: Option<&'a view::Address>,
    /// The hull of each state, and the outward normal and reach of each of its sides.
    hulls: Vec<(Hull, Vec<(DVec2, f64)>)>,
    /// For each state its edges, their maps and log₂ of their chances.
    edges: Vec<Vec<(&'a Edge, DAffine2, f64)>>,
    /// Whether two words compose to the same map, by a hash of them.
    relations: HashMap<u64, bool>,
    /// The merges in a row that found no equal pieces.
    fruitless: u32,
}

impl<'a> Splitter<'a> {
    pub fn new(exact: &'a Exact, log_radius: f64, guide: Option<&'a view::Address>) -> Self {
        let shape = exact.system.shape();
        let hull = |state| {
            let hull = if shape.proven { shape.hulls()[state] } else { Hull::DISK };
            let normals = hull.sides().filter_map(|(a, b)| (a - b).perp().try_normalize());
            (hull, normals.map(|normal| (normal, hull.extreme(normal).1)).collect())
        };
        let edges = shape.local.states.iter().map(|state| {
            state.edges.iter().map(|edge| (edge, plane(&edge.map), edge.chance.log2())).collect()
        });
        let hulls = (0..shape.balls.len()).map(hull).collect();
        Self {
            exact,
            log_radius,
            guide,
            hulls,
            edges: edges.collect(),
            relations: HashMap::new(),
            fruitless: 0,
        }
    }

    /// The whole attractor, seen from `origin`.
    pub fn root(&self, origin: &Point) -> Particle<'a> {
        let root = self.exact.root(origin);
        let frame = self.frame(&root);
        let link = Link {
            parent: RefCell::default(),
            exact: Box::new((root, Address::default())).into(),
            error: 0.0,
            length: 0,
        };
        Particle {
            link: Rc::new(link),
            frame,
            state: ROOT,
            log_mass: 0.0,
            log_count: 0.0,
            hash: 0,
            is_guided: self.guide.is_some(),
            chain: 0,
        }
    }

    pub fn hull(&self, own: &Particle) -> &Hull {
        &self.hulls[own.state].0
    }

    /// `own` in big numbers.
    pub fn deep_piece(&self, own: &Particle<'a>) -> DeepPiece {
        DeepPiece { log_mass: own.log_mass, ..self.piece(&own.link).0.clone() }
    }

    /// The edges from the whole attractor to `particle`.
    pub fn edges_to(&self, particle: &Particle<'a>) -> Vec<Edge> {
        let steps = std::iter::successors(self.piece(&particle.link).1.0.as_ref(), |step| {
            step.1.0.as_ref()
        });
        let mut edges: Vec<Edge> = steps.map(|step| step.0.clone()).collect();
        edges.reverse();
        edges
    }

    fn frame(&self, piece: &DeepPiece) -> Frame {
        Frame::new(piece, self.exact.system.shape().balls[piece.state].radius, self.log_radius)
    }

    /// The piece of `link` in big numbers. Its ancestors are then no longer needed.
    fn piece<'l>(&self, link: &'l Link<'a>) -> &'l (DeepPiece, Address<'a>) {
        link.exact.get_or_init(|| {
            let (parent, edge) = link.parent.take().expect("a link has a parent or a piece");
            let (piece, address) = self.piece(&parent);
            Box::new((
                self.exact.child(piece, edge),
                Address(Some(Rc::new((edge, address.clone())))),
            ))
        })
    }

    /// Shows `keep` the parts of `parent` that may touch the disk. Returns how many it has in all.
    pub fn split(&self, parent: &Particle<'a>, keep: impl FnMut(Particle<'a>)) -> usize {
        let count = self.edges[parent.state].len();
        (0..count).filter_map(|place| self.part(parent, place)).for_each(keep);
        count
    }

    /// The part of `parent` by the edge at `place` in its state, if that may touch the disk.
    pub fn part(&self, parent: &Particle<'a>, place: usize) -> Option<Particle<'a>> {
        let (edge, ref map, log_chance) = self.edges[parent.state][place];
        let (hull, sides) = &self.hulls[edge.inner];
        let mut frame =
            parent.frame.part(map, hull).filter(|frame| frame.may_touch(hull, sides))?;
        let link = Rc::new(Link {
            parent: RefCell::new(Some((parent.link.clone(), edge))),
            exact: OnceCell::new(),
            error: frame.error(),
            length: parent.link.length + 1,
        });
        let mut chain = parent.chain + 1;
        if link.error > BLURRED || chain > LONGEST_CHAIN {
            (frame, chain) = self.sharpened(&link);
            if !frame.may_touch(hull, sides) {
                return None;
            }
        }
        let (log_mass, hash) = (parent.log_mass + log_chance, address_hash(parent.hash, edge));
        let next = || self.guide?.map_at(parent.link.length as usize);
        Some(Particle {
            link,
            frame,
            state: edge.inner,
            log_mass,
            log_count: parent.log_count,
            hash,
            is_guided: parent.is_guided && next() == Some(edge.index),
            chain,
        })
    }

    /// The frame of `link` anew from an ancestor in big numbers, and the maps between the two.
    fn sharpened(&self, link: &Rc<Link<'a>>) -> (Frame, u32) {
        let (mut ancestor, mut maps): (_, Vec<DAffine2>) = (link.clone(), Vec::new());
        while let Some((parent, edge)) = ancestor.step_back()
            && ancestor.error > link.error.min(BLURRED) * SHARP / BLURRED
            && maps.len() < LONGEST_CHAIN as usize / 2
        {
            maps.push(plane(&edge.map));
            ancestor = parent;
        }
        let frame =
            maps.iter().rfold(self.frame(&self.piece(&ancestor).0), |frame, map| frame.after(map));
        match frame.error() < BLURRED / 16.0 {
            true => (frame, maps.len() as u32),
            false => (self.frame(&self.piece(link).0), 0),
        }
    }

    /// Makes one particle of the wide ones whose maps are equal. Most systems have none, so it soon
    /// looks only now and then.
    pub fn merge(&mut self, particles: &mut Vec<Particle<'a>>) {
        self.fruitless += u32::from(particles.len() > 64);
        if self.fruitless > 4 && !self.fruitless.is_multiple_of(16) {
            return;
        }
        let mut places = HashMap::new();
        for mut own in std::mem::take(particles) {
            let (Frame { long, short }, point) = (&own.frame, own.frame.preimage());
            let key =
                || likeness(own.state, &[point.x, point.y, long.log_unit, short.log_unit], 1e-4);
            let twin =
                (!own.frame.is_strip()).then(|| *places.entry(key()).or_insert(particles.len()));
            match twin
                .and_then(|at| particles.get_mut(at))
                .filter(|twin| self.are_equal(&twin.link, &own.link))
            {
                Some(twin) => {
                    if own.is_guided {
                        std::mem::swap(twin, &mut own);
                    }
                    let most = twin.log_mass.max(own.log_mass);
                    twin.log_mass = most
                        + ((twin.log_mass - most).exp2() + (own.log_mass - most).exp2()).log2();
                    self.fruitless = 0;
                }
                None => particles.push(own),
            }
        }
    }

    /// Whether the words since the two parted compose to one map, as far as all digits can tell.
    fn are_equal(&mut self, a: &Rc<Link<'a>>, b: &Rc<Link<'a>>) -> bool {
        let (mut links, mut words) = ([a.clone(), b.clone()], [Vec::new(), Vec::new()]);
        while !Rc::ptr_eq(&links[0], &links[1]) {
            let deeper = usize::from(links[1].length > links[0].length);
            let back = links[deeper].step_back().filter(|_| words[deeper].len() < LONGEST_RELATION);
            let Some((parent, edge)) = back else { return false };
            words[deeper].push(edge.index);
            links[deeper] = parent;
        }
        let key = words
            .iter()
            .fold(0u64, |key, word| word.iter().fold(!key, |key, &index| mix(key, index as u64)));
        let exact = self.exact;
        *self.relations.entry(key).or_insert_with(|| {
            let identity = exact.root(&real::point(glam::DVec3::ZERO, 64)).map;
            let [a, b] = words.map(|word| {
                word.iter().rfold(identity.clone(), |all, &index| all.after(&exact.maps[index]))
            });
            let agree = |a: &Point, b: &Point, log_unit: f64| {
                real::difference(a, b)
                    .iter()
                    .all(|x| real::log2(x) < log_unit + 40.0 - exact.bits as f64)
            };
            agree(&a.offset, &b.offset, exact.system.shape().balls[ROOT].radius.log2())
                && a.columns.iter().zip(&b.columns).all(|(a, b)| agree(a, b, 0.0))
        })
    }
}
