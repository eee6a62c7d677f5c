//! SVGs as a pen plotter takes them.

mod common;

use std::collections::HashSet;

use common::*;
use glam::DVec2;

fn svg(source: &str, settings: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.svg");
    frond::save(&GPU, &scene(source, settings), &path, |_| std::ops::ControlFlow::Continue(()))
        .unwrap();
    std::fs::read_to_string(path).unwrap()
}

fn polylines(svg: &str) -> Vec<Vec<DVec2>> {
    let point = |text: &str| {
        DVec2::from_slice(&text.split(',').map(|x| x.parse().unwrap()).collect::<Vec<_>>())
    };
    let lists =
        svg.split("<polyline points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    lists.map(|list| list.split(' ').map(point).collect()).collect()
}

fn length(lines: &[Vec<DVec2>]) -> f64 {
    lines.iter().flat_map(|line| line.windows(2)).map(|pair| pair[0].distance(pair[1])).sum()
}

fn travel(lines: &[Vec<DVec2>]) -> f64 {
    lines.windows(2).map(|pair| pair[0].last().unwrap().distance(pair[1][0])).sum()
}

#[test]
fn each_place_is_drawn_once() {
    // Penrose's rhombs have 2,670 distinct sides of one step at this order, which is 20 pixels here.
    for settings in ["", "pens=1", "pens=3"] {
        let lines = polylines(&svg("penrose", &format!("size=1000x1000;span=50;{settings}")));
        assert!(
            (length(&lines) / 20.0 - 2670.0).abs() < 1.0,
            "{settings}: {}",
            length(&lines) / 20.0
        );
    }
    // Lines that overlap in part, one of them drawn backwards, and a branch from the middle of one.
    let text = "[lsystem]\nnotation = 'abop'\naxiom = '[F(3)][f(1)F(4)]f(6)|F(1.5)f(2.3)+F(2)'\norder = 0\n";
    let lines = polylines(&svg(text, "size=100x100;span=10;pens=1"));
    assert!((length(&lines) - 80.0).abs() < 0.05 && lines.len() == 2, "{lines:?}");
}

#[test]
fn lines_are_as_few_as_euler_allows() {
    // A closed curve is one line, and so is an open one.
    let island =
        "[lsystem]\naxiom = 'F++F++F'\nangle = 60\norder = 3\nrules = { F = 'F-F++F-F' }\n";
    for source in [island, "gosper"] {
        assert_eq!(polylines(&svg(source, "pens=1")).len(), 1);
    }
    // Where two lines end at one point, they could have been one.
    let lines = polylines(&svg("penrose", "pens=1"));
    let ends = lines.iter().flat_map(|line| [line[0], *line.last().unwrap()]);
    assert_eq!(
        ends.map(|end| end.to_array().map(f64::to_bits)).collect::<HashSet<_>>().len(),
        2 * lines.len()
    );
}

#[test]
fn the_pen_travels_no_farther_than_to_each_nearest_line() {
    for (source, settings) in [
        ("weed", "order=5"),
        ("penrose", "order=4"),
        ("gasket", "field=distance;size=200x200"),
        ("gasket", "method=levels;level=4"),
    ] {
        let lines = polylines(&svg(source, &format!("pens=1;{settings}")));
        let (mut open, mut sorted) = (lines.clone(), Vec::<Vec<DVec2>>::new());
        while !open.is_empty() {
            let pen = sorted.last().map_or(DVec2::ZERO, |line| *line.last().unwrap());
            let apart =
                |line: &Vec<DVec2>| pen.distance(line[0]).min(pen.distance(*line.last().unwrap()));
            let mut line = open.swap_remove(
                (0..open.len())
                    .min_by(|&a, &b| apart(&open[a]).total_cmp(&apart(&open[b])))
                    .unwrap(),
            );
            if pen.distance(line[0]) > apart(&line) {
                line.reverse();
            }
            sorted.push(line);
        }
        assert!(
            travel(&lines) <= 1.1 * travel(&sorted),
            "{source}: {} for {}",
            travel(&lines),
            travel(&sorted)
        );
    }
}

#[test]
fn it_has_its_size_its_pens_and_no_background() {
    let text = svg("weed", "order=4;size=600x900;millimetres=180;pens=3;pen_width=0.6");
    assert!(
        text.contains(r#"width="180mm" height="270mm" viewBox="0 0 600 900""#)
            && !text.contains("<rect")
    );
    let layers: Vec<&str> = text.split(r#"inkscape:groupmode="layer""#).skip(1).collect();
    assert!(
        layers.len() == 3
            && layers
                .iter()
                .all(|layer| layer.contains(r#"stroke-width="2""#) && layer.contains("<polyline"))
    );
    assert!(
        svg("weed", "order=4").contains("<rect")
            && !svg("weed", "order=4;background=none").contains("<rect")
    );
    assert!(!svg("gasket", "method=levels;level=2;pens=2").contains("fill=\"#"));
}
