//! A room from above and from the side, with its sources and its probes.

use std::collections::BTreeSet;

use tdie_solver::surface::vector::{add, bounds, distance, scale};
use tdie_solver::{Point, Preview, PreviewSource};

use super::axes::Quantity;
use crate::plot::{Figure, Frame, Ink, Layer, Stroke, Xy};
use crate::scene::Scene;

/// The ends of the walls' lines are rounded to this share of the room's diagonal, and lines that
/// then coincide are drawn once. A free choice: it is about a pixel.
const DETAIL: f64 = 2e-3;
/// Sources or probes are labelled if there are at most this many. A free choice: the labels of more
/// would cover each other.
const MOST_LABELS: usize = 12;
/// A label lies this share of the room's diagonal above its dot. A free choice.
const LABEL_LIFT: f64 = 0.025;

/// A point at which a curve breaks.
const BREAK: Xy = [f64::NAN; 2];

const AXES: [&str; 3] = ["x", "y", "z"];

/// A place with its name.
type Mark = (String, Point);

/// The room in the plane of x and y, and in that of x and z.
pub fn views(scene: &Scene) -> [Figure; 2] {
    let preview = scene.problem.preview();
    let probes = scene.problem.probe_points().iter().enumerate();
    let probes: Vec<Mark> =
        probes.map(|(index, &place)| (scene.probe_name(index), place)).collect();
    let sources = sources(scene, &preview);

    let [low, high] = bounds(preview.lines.iter().flatten().copied());
    let diagonal = distance(low, high);

    [("From above", [0, 1]), ("From the side", [0, 2])].map(|(title, axes)| {
        let project = |point: Point| axes.map(|axis| point[axis]);
        let [x, y] = axes.map(|axis| {
            let length = Quantity { name: AXES[axis], unit: scene.units.symbol("m") };
            length.axis([low[axis], high[axis] + 2.0 * LABEL_LIFT * diagonal], 0.0)
        });

        let mut figure = Figure { frame: Frame::Equal, ..Figure::new(title, x, y) };
        let lines = preview.lines.iter().map(|line| line.map(project));
        figure.curve("", Stroke::Solid, Ink::Grey, outline(lines, DETAIL * diagonal));

        for (colour, (label, marks)) in
            [("probes", &probes), ("sources", &sources)].iter().enumerate()
        {
            let dots = marks.iter().flat_map(|&(_, place)| [project(place), BREAK]);
            figure.curve(*label, Stroke::Marked, Ink::Series(colour), dots);

            for (name, place) in marks.iter().filter(|_| marks.len() <= MOST_LABELS) {
                let [x, y] = project(*place);
                let at = [x, y + LABEL_LIFT * diagonal];
                figure.layers.push(Layer::Text { at, text: name.clone() });
            }
        }
        figure
    })
}

/// Each point source, and the middle of each wall that moves.
fn sources(scene: &Scene, preview: &Preview) -> Vec<Mark> {
    let mut marks = Vec::new();
    for &(index, source) in &preview.sources {
        if let PreviewSource::At(place) = source {
            marks.push((scene.source_name(index), place));
        }
    }

    for wall in preview.walls.iter().filter(|wall| wall.moves) {
        let [low, high] = bounds(wall.triangles.iter().flatten().copied());
        let name = wall.part.clone().unwrap_or(format!("obstacle {}", wall.obstacle));
        marks.push((name, scale(add(low, high), 0.5)));
    }
    marks
}

/// The points of one broken curve through all `lines`, on a grid of this `spacing`.
fn outline(lines: impl Iterator<Item = [Xy; 2]>, spacing: f64) -> Vec<Xy> {
    let snapped = lines.map(|line| line.map(|end| end.map(|own| (own / spacing).round() as i64)));
    let distinct: BTreeSet<_> =
        snapped.filter(|[from, to]| from != to).map(|[a, b]| [a.min(b), a.max(b)]).collect();

    let place = |end: [i64; 2]| end.map(|own| own as f64 * spacing);
    distinct.into_iter().flat_map(|[from, to]| [place(from), place(to), BREAK]).collect()
}
