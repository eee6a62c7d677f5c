//! Devices that are lost, small, or have another driver.

mod common;

use std::ops::ControlFlow;
use std::process::Command;
use std::time::Duration;

use common::*;
use frond::{ErrorKind, Gpu, Renderer, wgpu};

/// One scene for each shader that does the main work.
const KINDS: [(&str, &str); 19] = [
    ("fern", "method=cut"),
    ("fern", "method=chaos"),
    ("koch", "method=geometry"),
    ("dragon", "field=distance"),
    ("dragon", "field=escape;zoom=1e20"),
    ("gasket", "field=potential"),
    ("gasket", "field=disks"),
    ("lantern", "flame.quality=300"),
    ("mandelbrot", ""),
    ("henon", ""),
    ("menger", ""),
    ("fern-3d", "passes=2"),
    ("dragon-mesa", "cells=64"),
    ("weed", "field=distance"),
    ("plasma", ""),
    ("weierstrass", "samples=3e6"),
    ("dla", "particles=2000"),
    ("tetrahedron-slice", "field=distance"),
    ("tetrahedron-slice", "field=potential"),
];

fn device_with(limits: wgpu::Limits) -> Gpu {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let descriptor = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Gpu::from_device(device, queue)
}

#[test]
fn a_lost_device_is_opened_anew_and_gives_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (whole, broken) = (folder.path().join("whole.png"), folder.path().join("broken.png"));
    for (source, settings) in [
        ("fern", "tile=64"),
        ("lantern", "tile=64"),
        ("menger", "tile=64"),
        ("dragon", "field=escape"),
    ] {
        let scene = scene(source, &format!("size=128x96;{settings}"));
        frond::save(&GPU, &scene, &whole, |_| ControlFlow::Continue(())).unwrap();
        let (gpu, mut reports) = (Gpu::new().unwrap(), 0);
        let lose = |_: &frond::Progress| {
            reports += 1;
            if reports == 2 || !settings.contains("tile") {
                gpu.device().destroy();
            }
            ControlFlow::Continue(())
        };
        let notes = frond::save(&gpu, &scene, &broken, lose).unwrap().notes;
        assert!(notes.iter().any(|note| note.contains("opened anew")), "{source}: {notes:?}");
        assert!(std::fs::read(&whole).unwrap() == std::fs::read(&broken).unwrap(), "{source}");
    }
}

#[test]
fn the_loss_of_a_callers_device_is_an_error_that_keeps_the_checkpoint() {
    let (folder, gpu) = (tempfile::tempdir().unwrap(), device_with(wgpu::Limits::default()));
    let (scene, path) =
        (scene("gasket", "size=128x128;tile=64;field=distance"), folder.path().join("a.png"));
    let lose = |now: &frond::Progress| {
        if now.fraction > 0.6 {
            gpu.device().destroy();
        }
        ControlFlow::Continue(())
    };
    let error = frond::save(&gpu, &scene, &path, lose).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Device);
    assert!(error.to_string().contains("a.png.checkpoint") && !path.exists(), "{error}");
    let notes = frond::save(&GPU, &scene, &path, |_| ControlFlow::Continue(())).unwrap().notes;
    assert!(notes.iter().any(|note| note.contains("resumed")), "{notes:?}");
}

#[test]
fn a_device_with_small_buffers_gets_smaller_tiles() {
    let bytes = 4 << 20;
    let limits = wgpu::Limits {
        max_buffer_size: bytes,
        max_storage_buffer_binding_size: bytes,
        ..Default::default()
    };
    let scene = scene("gasket", "size=700x600;field=distance");
    let (found, _) = frond::values(&device_with(limits), &scene).unwrap();
    let found: Vec<f64> = found.into_iter().map(f64::from).collect();
    assert!(worst(&found, &values(&scene)) <= 0.5);
}

#[test]
fn polling_gives_the_same_picture_as_waiting() {
    for (source, settings) in KINDS {
        let scene = scene(source, &format!("size=48x36;{settings}"));
        let [mut polled, mut waited] = [(); 2].map(|()| Renderer::new(&GPU, &scene).unwrap());
        while !polled.poll(Duration::from_millis(1)).unwrap().done {
            std::thread::yield_now();
        }
        waited.finish().unwrap();
        assert!(polled.image().unwrap() == waited.image().unwrap(), "{source} {settings}");
    }
}

#[test]
fn a_picture_is_shaded_into_a_viewport_of_the_callers_encoder() {
    let mut renderer = Renderer::new(&GPU, &scene("gasket", "size=40x30;background=#123")).unwrap();
    renderer.finish().unwrap();
    let (device, size) =
        (GPU.device(), wgpu::Extent3d { width: 64, height: 48, depth_or_array_layers: 1 });
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Rgba8UnormSrgb] {
        let target = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 256 * 48,
            usage,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        assert!(renderer.shade_into(&mut encoder, &target, [30, 0, 40, 30]).is_err());
        renderer.shade_into(&mut encoder, &target, [11, 7, 40, 30]).unwrap();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
        encoder.copy_texture_to_buffer(
            target.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            size,
        );
        GPU.queue().submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let found = frond::image::RgbaImage::from_raw(
            64,
            48,
            buffer.get_mapped_range(..).unwrap().to_vec(),
        )
        .unwrap();
        let mut expected = frond::image::RgbaImage::new(64, 48);
        frond::image::imageops::replace(&mut expected, &renderer.image().unwrap(), 11, 7);
        assert!(found.iter().zip(expected.iter()).all(|(a, b)| a.abs_diff(*b) <= 1), "{format:?}");
    }
}

/// Renders one of the [`KINDS`] with the binary under `environment`; returns how far its picture is
/// from that of the tests' device, and all that it printed.
fn render_under(environment: &[(&str, &str)], (source, settings): (&str, &str)) -> (f64, String) {
    let (folder, scene) =
        (tempfile::tempdir().unwrap(), scene(source, &format!("size=64x48;{settings}")));
    std::fs::write(folder.path().join("a.toml"), scene.to_toml()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_frond"));
    command
        .current_dir(&folder)
        .args(["render", "a.toml", "-o", "a.png"])
        .envs(environment.iter().copied());
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{source} {settings}: {printed}");
    let found = frond::image::open(folder.path().join("a.png")).unwrap().into_rgba8();
    (picture_difference(&found, &picture(&scene)), printed)
}

#[test]
fn work_sized_for_a_gpu_draws_the_same_pictures() {
    for kind in KINDS {
        let (difference, _) = render_under(&[("FROND_DEVICE_CLASS", "discrete")], kind);
        // The samples are dealt to other threads, which leaves their noise.
        assert!(difference < 2.0, "{kind:?}: {difference}");
    }
}

#[test]
fn clouds_that_a_gpu_makes_give_the_same_measure() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["fern", "markov-fern", "fern-3d"] {
        let scene = scene(name, "field=measure;size=64x48;samples=1e8");
        std::fs::write(folder.path().join("a.toml"), scene.to_toml()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_frond"));
        command.current_dir(&folder).args(["render", "a.toml", "-o", "a.npy"]);
        assert!(command.env("FROND_DEVICE_CLASS", "discrete").output().unwrap().status.success());
        let bytes = std::fs::read(folder.path().join("a.npy")).unwrap();
        let numbers = bytes[bytes.len() - 4 * 64 * 48..].as_chunks().0.iter();
        let found: Vec<f64> = numbers.map(|&number| f32::from_le_bytes(number).into()).collect();
        let apart = l1(&found, &values(&scene));
        assert!(apart < 1e-3, "{name}: {apart}");
    }
}

#[test]
fn a_frame_that_finds_its_clouds_on_the_gpu_is_the_one_that_makes_them() {
    let folder = tempfile::tempdir().unwrap();
    for (name, range) in [("all", "0..6"), ("one", "5..6")] {
        let arguments = format!(
            "animate fern --zoom 30 --size 64x48 --samples 1e8 --frames 6 --range {range} -o {name}/%d.png"
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_frond"));
        command.current_dir(&folder).args(arguments.split(' '));
        assert!(command.env("FROND_DEVICE_CLASS", "discrete").output().unwrap().status.success());
    }
    let frame = |name: &str| std::fs::read(folder.path().join(name).join("5.png")).unwrap();
    assert!(frame("all") == frame("one"));
}

#[test]
fn frames_that_overlap_are_those_that_are_rendered_alone() {
    let folder = tempfile::tempdir().unwrap();
    for (name, range) in [("all", "0..6"), ("one", "4..5")] {
        let arguments = format!(
            "animate dragon --zoom 1e30 --size 64x48 --frames 6 --range {range} -o {name}/%d.png"
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_frond"));
        command
            .current_dir(&folder)
            .args(arguments.split(' '))
            .env("FROND_DEVICE_CLASS", "discrete");
        assert!(command.output().unwrap().status.success());
    }
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert!(read("all/4.png") == read("one/4.png") && read("all/4.png") != read("all/5.png"));
}

#[test]
#[cfg(target_os = "linux")]
fn swiftshader_draws_the_same_pictures() {
    let driver = std::env::var("FROND_SWIFTSHADER")
        .unwrap_or("/usr/lib/chromium/vk_swiftshader_icd.json".into());
    assert!(
        std::path::Path::new(&driver).exists(),
        "no SwiftShader at {driver}; scripts/test installs it"
    );
    for kind in KINDS {
        let (difference, _) = render_under(&[("VK_ICD_FILENAMES", &driver)], kind);
        // Walkers of nonlinear maps part ways at the first rounding, which leaves their noise.
        let allowed = if ["lantern", "henon"].contains(&kind.0) { 2.0 } else { 0.3 };
        assert!(difference < allowed, "{kind:?}: {difference}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_validation_layers_find_nothing() {
    let environment = [
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
        ("VK_LOADER_DEBUG", "layer"),
    ];
    for (kind, class) in KINDS.into_iter().flat_map(|kind| [(kind, ""), (kind, "discrete")]) {
        let (_, printed) =
            render_under(&[&environment[..], &[("FROND_DEVICE_CLASS", class)]].concat(), kind);
        let loaded =
            |line: &str| line.contains("Insert") && line.contains("VK_LAYER_KHRONOS_validation");
        assert!(printed.lines().any(loaded), "no validation layers; scripts/test installs them");
        let faults: Vec<_> =
            printed.lines().filter(|line| line.contains("Validation Error")).take(3).collect();
        assert!(faults.is_empty(), "{kind:?}: {faults:#?}");
    }
}
