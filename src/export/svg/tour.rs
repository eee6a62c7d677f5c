//! The order of lines in which a pen travels little: the nearest neighbour's, improved by 2-opt.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// The most places at which a closed line may be entered.
const MOST_ENTRIES: usize = 16;
/// 2-opt reverses runs of up to so many lines, in so many rounds.
const LONGEST_RUN: usize = 150;
const ROUNDS: usize = 3;

/// One line of a tour.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub line: usize,
    /// The number of the point that the pen goes down at. An open line is drawn backwards from its last.
    pub start: usize,
}

pub(super) fn is_closed(line: &[DVec2]) -> bool {
    line.first() == line.last()
}

/// The numbers of the points at which `line` may be entered.
fn entries(line: &[DVec2]) -> impl Iterator<Item = usize> {
    let last = line.len() - 1;
    let (end, step) =
        if is_closed(line) { (last.max(1), last.div_ceil(MOST_ENTRIES)) } else { (last + 1, last) };
    (0..end).step_by(step.max(1))
}

/// A tour of all `lines`, none of them empty, from the top left corner.
pub(super) fn order(lines: &[&[DVec2]]) -> Vec<Visit> {
    let entry =
        |line: usize, start: usize| GeomWithData::new(lines[line][start].to_array(), (line, start));
    let all =
        (0..lines.len()).flat_map(|line| entries(lines[line]).map(move |start| entry(line, start)));
    let mut open = RTree::bulk_load(all.collect());
    // The same line, drawn the other way.
    let reversed = |Visit { line, start }| Visit {
        line,
        start: if is_closed(lines[line]) { start } else { lines[line].len() - 1 - start },
    };
    let down = |visit: Visit| lines[visit.line][visit.start];
    let (mut tour, mut pen) = (Vec::new(), DVec2::ZERO);
    while let Some((line, start)) =
        open.nearest_neighbor(pen.to_array()).map(|nearest| nearest.data)
    {
        entries(lines[line]).for_each(|start| _ = open.remove(&entry(line, start)));
        tour.push(Visit { line, start });
        pen = down(reversed(Visit { line, start }));
    }

    let mut stops: Vec<(Visit, [DVec2; 2])> =
        tour.into_iter().map(|visit| (visit, [visit, reversed(visit)].map(down))).collect();
    for first in (0..ROUNDS).flat_map(|_| 1..lines.len()) {
        for last in first..(first + LONGEST_RUN).min(stops.len() - 1) {
            let (before, start, end, after) =
                (stops[first - 1].1[1], stops[first].1[0], stops[last].1[1], stops[last + 1].1[0]);
            if before.distance(end) + start.distance(after)
                < before.distance(start) + end.distance(after) - 1e-9
            {
                stops[first..=last].reverse();
                stops[first..=last].iter_mut().for_each(|(visit, ends)| {
                    (*visit, *ends) = (reversed(*visit), [ends[1], ends[0]])
                });
            }
        }
    }
    stops.into_iter().map(|(visit, _)| visit).collect()
}
