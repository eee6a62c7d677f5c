//! Scenes: reading, changing, saving and shading them.

mod common;

use common::*;
use frond::{Field, Renderer, Scene};

#[test]
fn version_1_opens_whole() {
    let text = include_str!("data/version-1.toml");
    let scene = Scene::from_toml(text).unwrap();
    assert_eq!(
        (scene.name(), scene.field(), scene.size(), scene.to_toml()),
        ("Frozen".into(), Field::Distance, [8, 8], text.into())
    );
    assert_eq!(scene.system().unwrap().weights(), [0.25, 0.25, 0.5]);
    // The last row is level with the stem, which runs down the middle of the fifth column.
    assert!(worst(&values(&scene)[48..56], &[4.0, 3.0, 2.0, 1.0, 0.0, 1.0, 2.0, 3.0]) < 0.6);
    assert_eq!(frond::Animation::new(&scene).unwrap().frames(), 4);
}

#[test]
fn the_frozen_flame_formula_and_png_open_whole() {
    let open = |name: &str| {
        Scene::open(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    assert_eq!(open("version-1.png").to_toml(), include_str!("data/version-1.toml"));
    // The map sends every point to (1, 1/2); the post doubles that, the final adds 1 to x, and y is mirrored.
    let (flame, formula) =
        (values(&open("version-1-flame.toml")), values(&open("version-1-formula.toml")));
    assert_eq!((flame[4], flame.len()), (1.0, 9));
    assert!((formula[0] + 2f64.ln()).abs() < 1e-4, "{formula:?}");
}

#[test]
fn saving_keeps_comments_and_expressions() {
    let mut scene = scene("fern-wind", "wind=1/30;map.2.offset.1=0.1;background=#fff;size=640x480");
    scene.set("map.1.weight", "0.02").unwrap();
    let text = scene.to_toml();
    assert!(
        text.contains("wind = \"1/30\" # 0 is calm")
            && text.contains("[0.85, \"wind\"]")
            && text.contains("offset = [0.1, 1.6]"),
        "{text}"
    );
    assert!(picture(&Scene::from_toml(&text).unwrap()) == picture(&scene));
    assert!(
        scene.set("wind", "1/0").is_err() && scene.to_toml() == text,
        "a failed change changes nothing"
    );
}

#[test]
fn every_built_in_scene_is_described_and_fits_its_frame() {
    for name in Scene::builtin_names() {
        let scene = scene(name, "size=64x64");
        assert!(!scene.description().is_empty(), "{name}");
        if scene.field() == Field::Measure
            && scene.get("span").is_none()
            && scene.system().is_some_and(|s| s.bounding_box().is_some())
        {
            let masses = values(&scene);
            assert!(
                (0..64)
                    .flat_map(|at| [at, 64 * at, 64 * at + 63, 63 * 64 + at])
                    .all(|at| masses[at] == 0.0),
                "{name}"
            );
        }
    }
}

#[test]
fn a_new_style_reshades_and_gives_the_same_as_a_fresh_start() {
    for field in ["measure", "distance", "escape", "potential", "disks"] {
        let mut scene = scene("gasket", &format!("size=64x48;field={field}"));
        let mut renderer = Renderer::new(&GPU, &scene).unwrap();
        renderer.finish().unwrap();
        let mut last = renderer.image().unwrap();
        for (key, value) in [
            ("palette", "gold"),
            ("gamma", "2"),
            ("background", "#345"),
            ("shading", "bands"),
            ("shading", "relief,contours"),
        ] {
            scene.set(key, value).unwrap();
            renderer.set_scene(&scene).unwrap();
            let now = renderer.image().unwrap();
            assert!(
                renderer.progress().done && now != last && now == picture(&scene),
                "{field} {key}"
            );
            last = now;
        }
    }
}

#[test]
fn colours_follow_the_index_the_state_or_nothing() {
    let colour = |source, settings: &str, x, y| {
        picture(&scene(source, &format!("size=40x40;palette=#f00,#00f;stroke=0;{settings}")))
            .get_pixel(x, y)
            .0
    };
    let [left, right] = [10, 30].map(|x| colour("[[map]]\nscale = [0.5, 0.7]\n[[map]]\nscale = [0.5, 0.7]\noffset = [0.5, 0]\n[[map]]\nscale = [0.5, 0.7]\noffset = [0.5, 0.3]\n", "indices=1", x, 36));
    assert!(left[0] > 2 * left[2].max(40) && right[2] > left[2] + 40, "{left:?} {right:?}");
    let [stem, crown] = [(20, 34), (26, 10)]
        .map(|(x, y)| colour("dichot", "color=state;view.center=-0.025,1;span=2;exposure=3", x, y));
    assert!(stem[0] > stem[2] && crown[2] >= crown[0], "{stem:?} {crown:?}");
    assert_eq!(colour("square", "color=constant;ink=#0f0;exposure=12", 20, 20), [0, 255, 0, 255]);
    assert_eq!(colour("gasket", "background=transparent", 0, 0)[3], 0);
    assert_eq!(colour("gasket", "background=#123456", 0, 0), [0x12, 0x34, 0x56, 255]);
}

#[test]
fn antialiasing_averages_in_linear_light() {
    let settings = "size=3x1;view.center=0,0.5;span=0.001;color=constant;ink=white;background=black;exposure=12;stroke=0;weights=balanced";
    let row: Vec<u8> = picture(&scene("square", settings)).pixels().map(|pixel| pixel[0]).collect();
    assert_eq!(row, [0, 188, 255]);
}

#[test]
fn tiles_show_no_seams() {
    for settings in [
        "tolerance=0.005",
        "field=distance",
        "field=escape",
        "field=potential;shading=relief",
        "field=disks",
        "method=levels",
    ] {
        let [whole, tiled] = ["", "tile=32"]
            .map(|tile| picture(&scene("dragon", &format!("size=100x75;{settings};{tile}"))));
        assert!(
            picture_difference(&whole, &tiled) < 0.5,
            "{settings}: {}",
            picture_difference(&whole, &tiled)
        );
    }
    let [whole, tiled] = ["", "tile=32"]
        .map(|tile| values(&scene("fern", &format!("size=100x75;tolerance=0.005;{tile}"))));
    assert!(l1(&whole, &tiled) < 0.01);
}

#[test]
fn a_callers_own_device_and_texture_work() {
    use frond::wgpu;
    let gpu = frond::Gpu::from_device(GPU.device().clone(), GPU.queue().clone());
    let mut renderer = Renderer::new(&gpu, &scene("dragon", "size=64x64")).unwrap();
    renderer.finish().unwrap();
    let size = wgpu::Extent3d { width: 64, height: 64, depth_or_array_layers: 1 };
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let (format, dimension) = (wgpu::TextureFormat::Rgba8UnormSrgb, wgpu::TextureDimension::D2);
    let texture = gpu.device().create_texture(&wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    });
    renderer.shade(&texture).unwrap();
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 64 * 256,
        usage,
        mapped_at_creation: false,
    });
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(256), ..Default::default() };
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        size,
    );
    gpu.queue().submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    let shaded =
        frond::image::RgbaImage::from_raw(64, 64, buffer.get_mapped_range(..).unwrap().to_vec())
            .unwrap();
    assert!(picture_difference(&shaded, &renderer.image().unwrap()) < 0.5);
}
