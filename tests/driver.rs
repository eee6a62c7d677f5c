//! Faults of drivers that frond steers around. It counts the process's code, so it runs alone.
#![cfg(target_os = "linux")]

mod common;

use common::{picture, scene};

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
        let scene = scene(name, &format!("size=48x32;{settings}"));
        let [_, second, third] = [(); 3].map(|()| {
            picture(&scene);
            generated_code()
        });
        third > second
    })
    .collect();
    assert_eq!(growing, []);
}
