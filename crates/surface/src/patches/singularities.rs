//! The edges, tips and rims of a body at which a field is singular, and the error that they cause.
//!
//! The errors here are a model, which decides only where patches are graded and how far.
//! `cargo xtask convergence cube` shows the true errors that result.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::geometry::Seams;
use crate::geometry::planar::off_line;
use crate::{Body, Patch, Role};

/// The error at a right-angled edge, of one node on a patch as wide as the field's own scale.
///
/// It comes from trial runs on the cube: it is about twice the error in the far field, to serve
/// near probes too. `cargo xtask calibrate edges` measures that error.
const EDGE_ERROR: f64 = 0.3;

/// A strip errs this many times less than p² plain nodes would, since the field's leading power of
/// the distance is near to a whole power of its coordinate.
///
/// A free choice: more gives wider strips and fewer layers, with less margin.
const GRADED_GAIN: f64 = 10.0;

/// The amplitude of the singularity at the rim of a part, over that of a right-angled edge.
///
/// A free choice: more grades rims at looser tolerances.
const RIM_AMPLITUDE: f64 = 0.5;

/// The largest power of the distance that is credited to the field in a groove.
///
/// A free choice: it is the power in a right-angled groove, and more would leave narrow grooves
/// with less grading.
const LARGEST_POWER: f64 = 2.0;

/// The least power of the distance that is assumed at a tip.
///
/// A free choice: the true one tends to 0 on a needle, but only as one over a logarithm.
const LEAST_TIP_POWER: f64 = 0.1;

/// The most that the normal turns across a blunt edge, either way, in radians.
///
/// Free choice: it admits the few degrees by which a mesh may miss a right angle.
const BLUNT_TURN: f64 = 1.05 * FRAC_PI_2;

/// A singularity with a smaller amplitude is ignored.
///
/// A free choice, below any tolerance and above the rounding of the angles of a smooth surface.
const NEGLIGIBLE: f64 = 1e-12;

/// Singularities are compared by their errors at this order.
///
/// A free choice, in the middle of the orders, so that the answer is the same for all of them.
const TYPICAL_ORDER: usize = 4;

/// A corner of a patch lies on a side or a corner of its chart if it is this close, in the chart's
/// plane.
///
/// A free choice, above the rounding of divided cells and far below the smallest of them.
const ON_OUTLINE: f64 = 1e-12;

/// How the error of a plain patch falls beside a singularity.
///
/// A patch of width w with p Gauss nodes each way errs in proportion to
/// `amplitude` · w^`width_exponent` · p^(−2 `order_exponent`), where w is in the field's own scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Singularity {
    amplitude: f64,
    width_exponent: f64,
    order_exponent: f64,
    /// Whether it is no sharper than the edges and the corners of a box, from outside or inside.
    pub is_blunt: bool,
}

impl Singularity {
    /// The rim of a part. The normal derivative jumps there, so a field goes as d ln d.
    const RIM: Self =
        Self { amplitude: RIM_AMPLITUDE, width_exponent: 2.0, order_exponent: 2.0, is_blunt: true };

    /// A singularity with one exponent for the width and the order, unless it is negligible. The
    /// `turn` is the angle of an edge, or the defect of a tip.
    fn new(amplitude: f64, exponent: f64, turn: f64) -> Option<Self> {
        let is_blunt = turn.abs() <= BLUNT_TURN;
        let singularity =
            Self { amplitude, width_exponent: exponent, order_exponent: exponent, is_blunt };
        (amplitude > NEGLIGIBLE).then_some(singularity)
    }

    /// An edge across which the normal turns by this `angle`.
    ///
    /// At a distance d from a wedge of angle θ, a field goes as d^(π/θ). The error is the integral
    /// of the density's error against the adjoint solution, so its exponent is the sum of theirs.
    /// The density feels the wider of the two wedges, and the adjoint solution the fluid's.
    fn edge(angle: f64) -> Option<Self> {
        let in_wider_wedge = PI / (PI + angle.abs());
        let in_fluid = (PI / (PI + angle)).abs().min(LARGEST_POWER);
        let amplitude = (angle / FRAC_PI_2).powi(2).min(1.0);
        Self::new(amplitude, in_wider_wedge + in_fluid, angle)
    }

    /// A tip with this angle `defect`.
    ///
    /// A field goes as r^ν there, and the error's exponent is 1 + 2ν. The model here is
    /// ν = 1 − √(defect/2π). It gives 0.5 on a cube, where the true power is 0.45.
    fn tip(defect: f64) -> Option<Self> {
        let one_less_power = (defect.abs() / TAU).sqrt().min(1.0 - LEAST_TIP_POWER);
        let amplitude = (defect.abs() / FRAC_PI_2).min(1.0);
        Self::new(amplitude, 3.0 - 2.0 * one_less_power, defect)
    }

    /// This edge as a patch feels it that touches it with a corner only.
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

    /// The width of a strip with this `error`. Its nodes come as close as p² plain ones would.
    pub fn graded_width(&self, error: f64, order: usize) -> f64 {
        (GRADED_GAIN * error / self.error(1.0, order * order)).powf(1.0 / self.width_exponent)
    }
}

/// The one of two singularities that causes the larger error.
fn stronger(a: Option<Singularity>, b: Option<Singularity>) -> Option<Singularity> {
    let strength = |singularity: &Singularity| singularity.error(1.0, TYPICAL_ORDER);
    a.into_iter().chain(b).max_by(|a, b| strength(a).total_cmp(&strength(b)))
}

/// The singularities on the boundary of one patch. Side k runs from corner k to the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Touching {
    /// The edge or rim that each side lies on.
    pub sides: [Option<Singularity>; 4],
    /// The strongest edge through each corner, unless it runs along one of the corner's sides.
    pub edges: [Option<Singularity>; 4],
    /// The tip at each corner.
    pub tips: [Option<Singularity>; 4],
}

impl Touching {
    /// Forgets the edge through a corner if a side of that corner lies on it. The field is smooth
    /// along an edge, so such a side needs no grading towards its ends.
    fn drop_edges_along_sides(&mut self, corner_count: usize) {
        for corner in 0..corner_count {
            let previous = (corner + corner_count - 1) % corner_count;
            for side in [corner, previous] {
                if self.edges[corner] == self.sides[side].map(Singularity::at_corner) {
                    self.edges[corner] = None;
                }
            }
        }
    }
}

/// All singularities of one body.
pub(super) struct Singularities<'a> {
    body: &'a Body,
    seams: &'a Seams,
    /// For each chart, the edge or rim along each side.
    along_sides: Vec<[Option<Singularity>; 4]>,
    /// The strongest edge or rim through each vertex.
    through_vertices: Vec<Option<Singularity>>,
}

impl<'a> Singularities<'a> {
    /// The singularities of `body`, whose wall's condition jumps at the rims of these `parts`.
    pub fn new(body: &'a Body, parts: &[usize]) -> Self {
        let seams = body.seams();
        let mut along_sides = vec![[None; 4]; body.charts().len()];
        let mut through_vertices = vec![None; seams.defects.len()];

        for (chart, kind) in body.charts().iter().enumerate() {
            let Some(outline) = kind.outline() else { continue };
            let corner_count = outline.corners().len();

            for (side, seam) in seams.sides[chart][..corner_count].iter().enumerate() {
                let rim = is_rim(body, parts, chart, seam.neighbour).then_some(Singularity::RIM);
                let singularity = stronger(Singularity::edge(seam.angle), rim);
                along_sides[chart][side] = singularity;

                for corner in [side, (side + 1) % corner_count] {
                    let strongest = &mut through_vertices[seams.vertices[chart][corner]];
                    *strongest = stronger(*strongest, singularity);
                }
            }
        }

        Self { body, seams, along_sides, through_vertices }
    }

    /// The largest angle between a patch's chart and its neighbours.
    pub fn sharpest_kink(&self, patch: &Patch) -> f64 {
        self.seams.sides[patch.chart()].iter().map(|seam| seam.angle.abs()).fold(0.0, f64::max)
    }

    /// The singularities that a patch touches. They all lie on the outline of its chart.
    pub fn touching(&self, patch: &Patch) -> Touching {
        let chart = patch.chart();
        let mut touching = Touching::default();
        let Some(outline) = self.body.charts()[chart].outline() else { return touching };
        let corners: Vec<quadrature::Point> =
            patch.shape().corners().iter().map(|&at| patch.cell().map(at).at).collect();

        for (side, segment) in outline.sides().enumerate() {
            let along_side = self.along_sides[chart][side];
            let vertex = self.seams.vertices[chart][side];
            let is_on_side = |at: quadrature::Point| off_line(segment, at) < ON_OUTLINE;

            for (k, &corner) in corners.iter().enumerate().filter(|&(_, &at)| is_on_side(at)) {
                let is_vertex =
                    (0..2).all(|axis| (corner[axis] - segment[0][axis]).abs() < ON_OUTLINE);
                let edge = if is_vertex { self.through_vertices[vertex] } else { along_side };
                touching.edges[k] = stronger(touching.edges[k], edge.map(Singularity::at_corner));

                if is_vertex {
                    touching.tips[k] = Singularity::tip(self.seams.defects[vertex]);
                }
                if is_on_side(corners[(k + 1) % corners.len()]) {
                    touching.sides[k] = along_side;
                }
            }
        }

        touching.drop_edges_along_sides(corners.len());
        touching
    }
}

/// Whether the wall's condition jumps between `chart` and what lies across one of its sides.
fn is_rim(body: &Body, parts: &[usize], chart: usize, neighbour: Option<usize>) -> bool {
    let surface = body.surface();
    match neighbour {
        Some(other) => parts
            .iter()
            .any(|&part| surface.is_in_part(chart, part) != surface.is_in_part(other, part)),
        // The free side of a flush wall borders on the plane.
        None => body.flush_plane().is_some() || matches!(body.role(chart), Role::Flush(_)),
    }
}
