//! The paper's panels, near block and polar rule, against areas known otherwise.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use quadrature::{Cell, PolarRule, Sample, Shape};
use surface::vector::{dot, norm};
use surface::{Cruller, Grid, Parameter, Point, Surface};
use tdie_io::plot::{Axis, Figure, Frame, Ink, Layer, Stroke, Xy};

use crate::bounds::printed;
use crate::experiments::published::{Panels, PaperShape};
use crate::findings::Findings;
use crate::lab::Lab;

/// An orthonormal view: rightwards, upwards, and towards the eye.
const VIEW: [Point; 3] = [[1.0, 0.0, 0.0], [0.0, 0.8, 0.6], [0.0, -0.6, 0.8]];
/// A panel that faces the eye, of 15 × 10.
const SHOWN: usize = 11 + 15;

fn projected(point: Point) -> Xy {
    [dot(VIEW[0], point), dot(VIEW[1], point)]
}

fn picture(shape: PaperShape, grid: &Grid) -> Figure {
    const FACETS: usize = 5;
    let mut facets = Vec::new();
    for patch in grid.patches() {
        for cell in Cell::whole(Shape::Square).grid([FACETS; 2]) {
            let node = patch.node(Sample { at: cell.map([0.0; 2]).at, weight: 1.0 });
            if dot(node.normal, VIEW[2]) > -0.1 {
                facets.push((dot(node.position, VIEW[2]), node.normal, patch, cell));
            }
        }
    }
    facets.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut figure = Figure::new(
        format!("The {} in 15 × 10 panels", shape.name()),
        Axis::linear("x"),
        Axis::linear("y"),
    );
    figure.frame = Frame::Bare;
    for (_, normal, patch, cell) in facets {
        let shade = (185.0 + 65.0 * dot(normal, [-0.36, -0.48, 0.8])) as u8;
        let corners =
            Shape::Square.corners().iter().map(|&at| projected(patch.point(cell.map(at).at)));
        let fill = format!("rgb({shade},{shade},{})", shade.saturating_add(8));
        figure.layers.push(Layer::Shape { corners: corners.collect(), fill });
        for side in Shape::Square.sides().map(|ends| ends.map(|at| cell.map(at).at)) {
            if (0..2).any(|axis| side.iter().all(|end| end[axis].abs() > 1.0 - 1e-9)) {
                figure.curve(
                    "",
                    Stroke::Solid,
                    Ink::Grey,
                    side.map(|at| projected(patch.point(at))),
                );
            }
        }
    }
    let nodes = |patch| {
        let visible = grid.nodes()[grid.nodes_of(patch)]
            .iter()
            .filter(|node| dot(node.normal, VIEW[2]) > 0.0);
        visible.map(|node| projected(node.position))
    };
    let beside =
        (0..9).filter(|&k| k != 4).filter_map(|k| grid.panel_beside(SHOWN, [k % 3 - 1, k / 3 - 1]));
    figure.curve("nodes of one panel", Stroke::Dots, Ink::Black, nodes(SHOWN));
    figure.curve("nodes of its neighbours", Stroke::Dots, Ink::Series(2), beside.flat_map(nodes));
    figure
}

/// The cruller's area by the trapezoidal rule, which converges exponentially on a periodic surface.
fn cruller_area() -> f64 {
    const POINTS: u32 = 400;
    let (cruller, step) = (Cruller::default(), TAU / f64::from(POINTS));
    let at = |i, j| Parameter { chart: 0, u: step * f64::from(i), v: step * f64::from(j) };
    let row = |i| (0..POINTS).map(|j| norm(cruller.frame(at(i, j)).area_vector())).sum::<f64>();
    step * step * (0..POINTS).map(row).sum::<f64>()
}

pub fn run(_: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for shape in PaperShape::BOTH {
        findings
            .figure(shape.name(), picture(shape, &Panels { shape, order: 6, around: 15 }.grid()?));
    }

    let coarse = |shape| Panels { shape, order: 6, around: 9 }.grid();
    let torus = coarse(PaperShape::Torus)?;
    let nodes = torus.element(0).nodes();
    let target = nodes[10].at;
    let samples = PolarRule::new(10).samples(target, 3.0);
    let mut block = Figure::new(
        "The near block and the polar rule, n_r = 10",
        Axis::linear("u"),
        Axis::linear("v"),
    );
    block.frame = Frame::Equal;
    for line in [-3.0, -1.0, 1.0, 3.0] {
        block.curve("", Stroke::Solid, Ink::Grey, [[line, -3.0], [line, 3.0]]);
        block.curve("", Stroke::Solid, Ink::Grey, [[-3.0, line], [3.0, line]]);
    }
    for corner in Shape::Square.corners() {
        block.curve("", Stroke::Guide, Ink::Series(1), [target, corner.map(|x| 3.0 * x)]);
    }
    block.curve(
        "auxiliary nodes",
        Stroke::Dots,
        Ink::Series(1),
        samples.iter().map(|sample| sample.at),
    );
    block.curve("panel nodes", Stroke::Dots, Ink::Series(0), nodes.iter().map(|sample| sample.at));
    block.curve("target", Stroke::Marked, Ink::Black, [target]);
    findings.figure("block", block);

    findings.claim(
        "Auxiliary nodes for n_r = 10",
        "4 n_r n_φ = 800",
        samples.len() as f64,
        800.0..=800.0,
    );
    let area: f64 = samples.iter().map(|sample| sample.weight).sum();
    findings.claim("Error in the block's area", "they cover it", (area - 36.0).abs(), 0.0..=1e-10);
    let cruller = Panels { shape: PaperShape::Cruller, order: 8, around: 24 }.grid()?;
    let error = (cruller.area() - cruller_area()).abs();
    findings.claim(
        "Error in the cruller's area",
        "that of the trapezoidal rule",
        error,
        0.0..=1e-10,
    );
    findings.claim(
        "h of the cruller, 9 × 6, p = 6",
        "about 0.11",
        coarse(PaperShape::Cruller)?.spacing(),
        printed(0.11, 2),
    );
    let exact = (2.0 * PI * PI / torus.nodes().len() as f64).sqrt();
    let error = (torus.spacing() - exact).abs();
    findings.claim("Error in h of the torus, 9 × 6, p = 6", "h² = 2π²/N", error, 0.0..=1e-10);
    findings.report("h of the torus, 9 × 6, p = 6", "0.108", torus.spacing());
    findings.note(format!(
        "The torus has area 2π², so its h is {exact:.4}. The paper's 0.108 is that of the cruller."
    ));
    Ok(findings)
}
