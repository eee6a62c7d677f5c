//! Tests that every shader of a flame translates for each platform, with the layouts that Rust has.

use glam::{DAffine3, DVec3};

use super::background::{Background, BackgroundShader};
use super::bins::BinWindow;
use super::chains::{ChainsShader, Level, Moves, NextLevelShader, ResampleShader};
use super::codegen::Program;
use super::colors::Palettes;
use super::develop::DensityShader;
use super::frame::Canvas;
use super::job::Dispatch;
use super::measure::{Measure, MeasureShader};
use super::pool::{PoolLayout, PoolShader, WalkerState};
use super::solid::SolidWalkersShader;
use super::walkers::WalkersShader;
use crate::gpu::Shader;
use crate::gpu::layout::check;
use crate::histogram::Sums;
use crate::spec::color::Palette;
use crate::spec::flame::{Flame, FlameCamera, Focus, Moment, Term, Transform};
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
        fog: 1.0,
        fog_start: 0.0,
        fog_color: glam::Vec3::ONE,
    });
    let flat = Flame::of(maps, vec![1.0; count + 1], None);
    Flame { finals: vec![plain; 2], spatial: camera.is_some(), camera, ..flat }
}

fn steps_of(flame: &Flame) -> Shader {
    Program::new(flame, &Palettes::grey(flame)).shader
}

/// The steps of `flame` and their table, for tests of the modules that make flames.
pub(crate) fn program(flame: &Flame, palette: &Palette) -> (Shader, Vec<[u32; 4]>) {
    let Program { shader, table, .. } = Program::new(flame, &Palettes::new(flame, palette, 1.0));
    (shader, table)
}

/// Checks the shaders of a solid `flame` in motion, and of its background.
pub(crate) fn check_solid(mut flame: Flame) {
    flame.moments = vec![Moment { flame: flame.clone().into(), view: glam::DAffine2::IDENTITY }; 2];
    for surveys in [false, true] {
        check(
            &SolidWalkersShader { steps: steps_of(&flame), jitter: false, surveys, shadows: 2 }
                .build(),
            &[],
        );
    }
    let maps = flame.background.as_ref().unwrap();
    let steps = Program::of_background(maps, &Palettes::grey(maps)).shader;
    check(&BackgroundShader { steps }.build(), &[Background::LAYOUT]);
}

#[test]
fn every_variation_is_portable() {
    let all = VARIATIONS.iter().map(|variation| {
        Term::new(
            Placed::named(variation.name).unwrap(),
            1.0,
            vec![1.0; variation.parameters.len()],
        )
    });
    for (count, camera) in [(2, false), (17, true)] {
        let steps = steps_of(&flame(count, all.clone().collect(), camera));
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
    let steps = steps_of(&flame(2, vec![Term::linear()], true));
    check(&PoolShader { steps: steps.clone() }.build(), &[PoolLayout::LAYOUT, WalkerState::LAYOUT]);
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
