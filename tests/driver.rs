//! Faults of drivers that frond steers around. It counts the process's code, so it runs alone.
#![cfg(target_os = "linux")]

mod common;

use common::{GPU, picture, scene};

/// The bytes of code that the process has generated.
fn generated_code() -> u64 {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let size = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (start, end) = words[0].split_once('-')?;
        let [start, end] = [start, end].map(|address| u64::from_str_radix(address, 16).unwrap());
        (words[1] == "r-xp" && words.len() == 5).then_some(end - start)
    };
    maps.lines().filter_map(size).sum()
}

/// Whether the last of three pictures generates code.
fn compiles_again(scenes: [frond::Scene; 3]) -> bool {
    let [_, second, third] = scenes.map(|scene| {
        picture(&scene);
        generated_code()
    });
    third > second
}

#[test]
fn rendering_again_compiles_nothing() {
    let growing: Vec<_> = [
        ("fern", "samples=1e4"),
        ("fern", "samples=1e4;method=chaos"),
        ("gasket", "method=levels"),
        ("gasket", "field=distance"),
        ("gasket", "field=escape"),
        ("gasket", "field=potential"),
        ("gasket", "field=disks"),
        ("tetrahedron", "passes=2"),
        ("dragon-mesa", "passes=2"),
        ("lantern", "samples=1e4"),
        ("henon", "samples=1e4"),
        ("mandelbrot", ""),
        ("weed", ""),
        ("plasma", ""),
        ("weierstrass", "samples=1e4"),
        ("tetrahedron-slice", ""),
    ]
    .into_iter()
    .filter(|(name, settings)| {
        compiles_again([(); 3].map(|()| scene(name, &format!("size=48x32;{settings}"))))
    })
    .collect();
    assert_eq!(growing, []);
    // The control: a flame with another variation needs a shader of its own. A GPU's code is not in
    // this process, so only a software adapter can show it.
    let flames = ["swirl", "disc", "polar"].map(|name| {
        scene("lantern", &format!("size=48x32;samples=1e4;map.1.variations.{name}=0.1"))
    });
    assert_eq!(
        compiles_again(flames),
        GPU.device().adapter_info().device_type == frond::wgpu::DeviceType::Cpu
    );
}
