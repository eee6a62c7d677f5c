//! Tests that every shader of a flame translates for each platform, with the layouts that Rust has.

use glam::{DAffine3, DVec3};

use super::bins::BinWindow;
use super::chains::{ChainsShader, Level, Moves, NextLevelShader, ResampleShader};
use super::codegen::Program;
use super::develop::DensityShader;
use super::frame::Canvas;
use super::job::Dispatch;
use super::measure::{Measure, MeasureShader};
use super::pool::{PoolLayout, PoolShader, StoredWalker};
use super::walkers::WalkersShader;
use crate::gpu::layout::check;
use crate::histogram::Sums;
use crate::spec::flame::{Flame, FlameCamera, Focus, Term, Transform};
use crate::spec::variation::{Placed, VARIATIONS};

/// A flame of `count` linear maps and one with `terms`. With a `camera` it is in space.
fn flame(count: usize, terms: Vec<Term>, camera: bool) -> Flame {
    let plain = Transform { opacity: 0.5, ..Transform::linear(DAffine3::IDENTITY, 0.0, 0.5) };
    let mut maps = vec![plain.clone(); count];
    maps.push(Transform { terms, ..plain.clone() });
    let camera = camera.then_some(FlameCamera {
        pitch: 1.0,
        yaw: 1.0,
        bank: 1.0,
        shift: DVec3::ONE,
        elevation: 1.0,
        perspective: 1.0,
        clip: true,
        depth_of_field: 1.0,
        focus: Focus::Point,
        focus_point: DVec3::ONE,
        focus_radius: 1.0,
        focus_exponent: 1.0,
    });
    let flat = Flame::of(maps, vec![1.0; count + 1], None);
    Flame { finals: vec![plain; 2], spatial: camera.is_some(), camera, ..flat }
}

#[test]
fn every_variation_is_portable() {
    let all = VARIATIONS.iter().map(|variation| Term {
        placed: Placed::named(variation.name).unwrap(),
        weight: 1.0,
        parameters: vec![1.0; variation.parameters.len()],
        custom: None,
    });
    for (count, camera) in [(2, false), (17, true)] {
        let steps = Program::new(&flame(count, all.clone().collect(), camera)).shader;
        let shader = WalkersShader {
            steps,
            jitter: true,
            listed: !camera,
            coherent: camera,
            branches: camera,
        };
        check(&shader.build(), &[Canvas::LAYOUT, Dispatch::LAYOUT]);
    }
}

#[test]
fn the_pool_and_the_chains_are_portable() {
    let steps = Program::new(&flame(2, vec![Term::linear()], true)).shader;
    check(
        &PoolShader { steps: steps.clone() }.build(),
        &[PoolLayout::LAYOUT, StoredWalker::LAYOUT],
    );
    check(
        &ChainsShader { steps, jitter: false, listed: true }.build(),
        &[Moves::LAYOUT, Level::LAYOUT],
    );
    check(&NextLevelShader {}.build(), &[Level::LAYOUT]);
    check(&ResampleShader {}.build(), &[]);
}

#[test]
fn the_readers_of_bins_are_portable() {
    for supersample in 1..=4 {
        let measure = MeasureShader { supersample, lanes: 16, moments: supersample % 2 == 0 };
        check(&measure.build(), &[Measure::LAYOUT, BinWindow::LAYOUT, Sums::LAYOUT]);
        check(&DensityShader { supersample, lanes: 16, merged: supersample > 2 }.build(), &[]);
    }
}
