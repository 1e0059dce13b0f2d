//! The edges, tips and rims of a body at which a field is singular, and the error that they cause.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use quadrature::Shape;

use crate::geometry::Seams;
use crate::{Body, Chart, Patch};

/// The error at a right-angled edge, of one node on a patch as wide as the field's own scale.
/// It is about twice what `cargo xtask calibrate edges` measures in the far field, to serve near probes too.
const EDGE_ERROR: f64 = 0.3;
/// A strip errs this many times less than p² plain nodes would, since the field's leading power of the distance is
/// near to a whole power of its coordinate. `cargo xtask convergence cube` shows the errors that result.
const GRADED_GAIN: f64 = 10.0;
/// A weaker singularity is below any tolerance.
const NEGLIGIBLE: f64 = 1e-12;

/// A patch of width w with p Gauss nodes each way causes an error of about
/// `amplitude` · w^`width_exponent` · p^(−2 `order_exponent`), where w is in the field's own scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Singularity {
    amplitude: f64,
    width_exponent: f64,
    order_exponent: f64,
}

impl Singularity {
    /// The error is the integral of the density's error against the adjoint solution, so its exponent is
    /// the sum of theirs. At a distance d from a wedge of angle θ, a field goes as d^(π/θ).
    fn edge(angle: f64) -> Self {
        let wide = PI / (PI + angle.abs());
        let exponent = wide + if angle > 0.0 { wide } else { (PI / (PI + angle)).abs().min(2.0) };
        let amplitude = (angle / FRAC_PI_2).powi(2).min(1.0);
        Self { amplitude, width_exponent: exponent, order_exponent: exponent }
    }

    /// Where the normal derivative jumps, a field goes as d ln d.
    const RIM: Self = Self { amplitude: 0.5, width_exponent: 2.0, order_exponent: 2.0 };

    /// A field goes as r^ν at a tip. This ν is 0.5 on a cube, where the true one is 0.45.
    fn tip(defect: f64) -> Self {
        let exponent = 3.0 - 2.0 * (defect.abs() / TAU).sqrt().min(0.9);
        let amplitude = (defect.abs() / FRAC_PI_2).min(1.0);
        Self { amplitude, width_exponent: exponent, order_exponent: exponent }
    }

    /// That of a patch which touches this edge with a corner only.
    fn at_corner(self) -> Self {
        Self { order_exponent: self.order_exponent + 1.0, ..self }
    }

    /// The error of a patch that is not graded.
    pub fn error(&self, width: f64, order: usize) -> f64 {
        EDGE_ERROR
            * self.amplitude
            * width.powf(self.width_exponent)
            * (order as f64).powf(-2.0 * self.order_exponent)
    }

    /// The width of a graded patch with this `error`. Its nodes come as close as p² plain ones would.
    pub fn graded_width(&self, error: f64, order: usize) -> f64 {
        (GRADED_GAIN * error / self.error(1.0, order * order)).powf(1.0 / self.width_exponent)
    }

    fn if_any(self) -> Option<Self> {
        (self.amplitude > NEGLIGIBLE).then_some(self)
    }

    fn stronger(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let strength = |singularity: &Self| singularity.error(1.0, 4);
        a.into_iter().chain(b).max_by(|a, b| strength(a).total_cmp(&strength(b)))
    }
}

/// The singularities on the boundary of one patch. Side k runs from corner k to the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Touching {
    pub sides: [Option<Singularity>; 4],
    /// The edges through each corner, other than those along its sides.
    pub edges: [Option<Singularity>; 4],
    pub tips: [Option<Singularity>; 4],
}

pub(super) struct Singularities<'a> {
    body: &'a Body,
    seams: &'a Seams,
    /// For each chart.
    sides: Vec<[Option<Singularity>; 4]>,
    /// The strongest edge through each vertex.
    edges: Vec<Option<Singularity>>,
}

impl<'a> Singularities<'a> {
    /// The wall's condition jumps at the rims of these `parts`.
    pub fn new(body: &'a Body, parts: &[usize]) -> Self {
        let (seams, surface) = (body.seams(), body.surface());
        let mut edges = vec![None; seams.defects.len()];
        let of_chart = |(chart, kind): (usize, &Chart)| {
            let corners = kind.cell().shape().corners().len();
            std::array::from_fn(|side| {
                let seam = seams.sides[chart][side];
                let differs = |other| {
                    parts
                        .iter()
                        .any(|&k| surface.is_in_part(chart, k) != surface.is_in_part(other, k))
                };
                let is_free = body.flush_plane().is_some() && side < corners;
                let rim = seam.neighbour.map_or(is_free, differs).then_some(Singularity::RIM);
                let found = Singularity::stronger(Singularity::edge(seam.angle).if_any(), rim);
                for vertex in [side, (side + 1) % corners].map(|k| seams.vertices[chart][k]) {
                    edges[vertex] = Singularity::stronger(edges[vertex], found);
                }
                found
            })
        };
        let sides = body.charts().iter().enumerate().map(of_chart).collect();
        Self { body, seams, sides, edges }
    }

    /// The largest angle between a patch's chart and its neighbours.
    pub fn sharpest_kink(&self, patch: &Patch) -> f64 {
        self.seams.sides[patch.chart()].iter().map(|seam| seam.angle.abs()).fold(0.0, f64::max)
    }

    pub fn touching(&self, patch: &Patch) -> Touching {
        let (chart, mut touching) = (patch.chart(), Touching::default());
        let shape = match self.body.charts()[chart] {
            Chart::Periodic => return touching,
            Chart::Square => Shape::Square,
            Chart::Triangle => Shape::Triangle,
        };
        let corners: Vec<_> =
            patch.shape().corners().iter().map(|&at| patch.cell().map(at).at).collect();
        for (side, [from, to]) in shape.sides().enumerate() {
            let is_on = |at: quadrature::Point| {
                ((at[0] - from[0]) * (to[1] - from[1]) - (at[1] - from[1]) * (to[0] - from[0]))
                    .abs()
                    < 1e-12
            };
            let (edge, vertex) = (self.sides[chart][side], self.seams.vertices[chart][side]);
            for (k, &corner) in corners.iter().enumerate().filter(|(_, corner)| is_on(**corner)) {
                let is_vertex = (0..2).all(|i| (corner[i] - from[i]).abs() < 1e-12);
                let through = if is_vertex { self.edges[vertex] } else { edge };
                touching.edges[k] =
                    Singularity::stronger(touching.edges[k], through.map(Singularity::at_corner));
                if is_vertex {
                    touching.tips[k] = Singularity::tip(self.seams.defects[vertex]).if_any();
                }
                if is_on(corners[(k + 1) % corners.len()]) {
                    touching.sides[k] = edge;
                }
            }
        }
        // Along an edge the field is smooth, so a side that lies on it needs no grading towards its ends.
        for (k, edge) in touching.edges.iter_mut().enumerate().take(corners.len()) {
            let sides =
                [k, (k + corners.len() - 1) % corners.len()].map(|side| touching.sides[side]);
            edge.take_if(|edge| sides.iter().flatten().any(|side| side.at_corner() == *edge));
        }
        touching
    }
}
