//! The part of a body that lies in front of a plane, as a surface of its own.

use quadrature::{Cell, CellPoint};
use rayon::prelude::*;

use super::clipping::{Clipped, Clipper};
use super::fragment::Fragment;
use super::planar::{between, off_line};
use super::seams::{ANGLE_PLACES, Seam, Seams, sharpest};
use crate::vector::{dot, unit};
use crate::{Body, Chart, Frame, Parameter, Plane, Point, Role, Surface};

/// A periodic chart is clipped in so many cells each way.
///
/// A free choice: the height rises and falls around a period, so the chart must be divided anyway.
/// More cells give more patches. Stored densities depend on it.
const PERIODIC_CELLS: usize = 4;

/// A fragment has a corner or a side of its chart if it comes this close, in the chart's plane.
///
/// A free choice, well above the rounding of divided cells and well below the smallest of them.
const ON_OUTLINE: f64 = 1e-9;

/// A side or a corner lies in the plane if it is within so many tolerances of it.
///
/// Derived, with a margin: clipping leaves it within one at the points that it tests.
const IN_PLANE_TOLERANCES: f64 = 2.0;

/// A surface whose charts are the fragments that a plane leaves of a body's charts.
pub(crate) struct Trimmed {
    whole: Body,
    /// Each fragment, after the index of its parent: the chart of the whole body that it lies in.
    fragments: Vec<(usize, Fragment)>,
    plane: Plane,
    /// The index of the plane.
    index: usize,
    tolerance: f64,
    is_cut: bool,
}

impl Trimmed {
    /// Cuts `whole` by the `plane` with this `index`. What is within `tolerance` of the plane lies
    /// in it. Charts whose role puts them in the plane or behind it stay.
    pub fn new(whole: &Body, plane: Plane, index: usize, tolerance: f64) -> Self {
        let clip = |chart| {
            let stays = whole.role(chart).plane() == Some(index);
            if stays { Clipped::Whole } else { clip_chart(whole, chart, plane, tolerance) }
        };
        let clipped: Vec<Clipped> = (0..whole.charts().len()).into_par_iter().map(clip).collect();
        let is_cut = clipped.iter().any(|chart| !matches!(chart, Clipped::Whole));

        let mut fragments = Vec::new();
        for (parent, remains) in clipped.into_iter().enumerate() {
            let own = match (remains, whole.charts()[parent]) {
                (Clipped::Fragments(own), _) => own,
                (Clipped::Whole, Chart::Periodic) => {
                    periodic_cells().map(Fragment::straight).collect()
                }
                (Clipped::Whole, kind) => vec![Fragment::straight(kind.cell())],
            };
            fragments.extend(own.into_iter().map(|fragment| (parent, fragment)));
        }

        Self { whole: whole.clone(), fragments, plane, index, tolerance, is_cut }
    }

    /// Whether the plane takes anything off the body.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The seams of the whole body where they remain. Along the plane, the surface meets its own
    /// mirror image.
    pub fn seams(&self) -> Seams {
        let defects = self.whole.seams().defects.clone();
        let mut seams = Seams { sides: Vec::new(), vertices: Vec::new(), defects };

        for (chart, (_, fragment)) in self.fragments.iter().enumerate() {
            let mut sides = [Seam::default(); 4];
            let mut vertices = [0; 4];
            for (index, side) in fragment.shape().sides().enumerate() {
                sides[index] = self.seam(chart, side);
                vertices[index] = self.vertex(chart, side[0], &mut seams.defects);
            }
            seams.sides.push(sides);
            seams.vertices.push(vertices);
        }
        seams
    }

    /// The index among the `defects` of a fragment's `corner`.
    ///
    /// A corner of the parent keeps its vertex, and any other gets a new one without a defect. No
    /// vertex in the plane keeps its defect, since the plane has cut away some of its angles.
    fn vertex(&self, chart: usize, corner: quadrature::Point, defects: &mut Vec<f64>) -> usize {
        let (parent, fragment) = &self.fragments[chart];
        let [u, v] = fragment.map(corner).at;
        let is_same = |other: &quadrature::Point| (other[0] - u).hypot(other[1] - v) < ON_OUTLINE;

        let outline = self.whole.charts()[*parent].outline();
        let Some(index) = outline.and_then(|shape| shape.corners().iter().position(is_same)) else {
            defects.push(0.0);
            return defects.len() - 1;
        };

        let vertex = self.whole.seams().vertices[*parent][index];
        if self.is_in_plane(self.whole.point(Parameter { chart: *parent, u, v })) {
            defects[vertex] = 0.0;
        }
        vertex
    }

    /// What lies across one `side` of a fragment's reference shape.
    fn seam(&self, chart: usize, side: [quadrature::Point; 2]) -> Seam {
        let places = ANGLE_PLACES.map(|fraction| between(side, fraction));
        let frames = places.map(|at| self.frame(Parameter::in_chart(chart, at)));
        let role = self.role(chart);
        let has_image = role.plane() != Some(self.index);
        if has_image && frames.iter().all(|frame| self.is_in_plane(frame.position)) {
            // A sheet that leans has the wider wedge on one of its sides.
            let angle = sharpest(frames.map(|frame| self.angle_to_image(&frame)));
            let angle = if role == Role::Sheet { angle.abs() } else { angle };
            return Seam { neighbour: Some(chart), angle };
        }

        let (parent, fragment) = &self.fragments[chart];
        let in_parent = places.map(|at| fragment.map(at).at);
        let holds_side = |line| in_parent.iter().all(|&at| off_line(line, at) < ON_OUTLINE);
        let outline = self.whole.charts()[*parent].outline();
        let Some(index) = outline.and_then(|shape| shape.sides().position(holds_side)) else {
            // Inside its parent, a fragment meets another one smoothly and in the same parts.
            return Seam { neighbour: Some(chart), angle: 0.0 };
        };

        // A neighbour only tells in which parts the other side lies, so any fragment of it serves.
        let seam = self.whole.seams().sides[*parent][index];
        let neighbour = seam.neighbour.map(|other| self.any_fragment_of(other).unwrap_or(chart));
        Seam { neighbour, ..seam }
    }

    /// The angle between the wall and its mirror image, which is twice that by which it leans.
    fn angle_to_image(&self, frame: &Frame) -> f64 {
        let normal = unit(frame.area_vector()).unwrap_or_default();
        let sine = self.whole.outward() * dot(normal, self.plane.normal());
        2.0 * sine.clamp(-1.0, 1.0).asin()
    }

    fn any_fragment_of(&self, parent: usize) -> Option<usize> {
        self.fragments.binary_search_by_key(&parent, |&(parent, _)| parent).ok()
    }

    fn parent(&self, chart: usize) -> usize {
        self.fragments[chart].0
    }

    fn is_in_plane(&self, point: Point) -> bool {
        self.plane.height(point).abs() <= IN_PLANE_TOLERANCES * self.tolerance
    }
}

fn periodic_cells() -> impl Iterator<Item = Cell> {
    Chart::Periodic.cell().grid([PERIODIC_CELLS; 2])
}

/// What remains of one chart of `body` in front of `plane`.
fn clip_chart(body: &Body, chart: usize, plane: Plane, tolerance: f64) -> Clipped {
    let height = |at: quadrature::Point| plane.height(body.point(Parameter::in_chart(chart, at)));
    let clipper = Clipper { height: &height, tolerance };
    match body.charts()[chart] {
        Chart::Periodic => clipper.clip_parts(periodic_cells(), 0),
        kind => clipper.clip(&kind.cell(), 0),
    }
}

impl Surface for Trimmed {
    fn point(&self, at: Parameter) -> Point {
        let (parent, fragment) = &self.fragments[at.chart];
        self.whole.point(Parameter::in_chart(*parent, fragment.map([at.u, at.v]).at))
    }

    fn frame(&self, at: Parameter) -> Frame {
        let (parent, fragment) = &self.fragments[at.chart];
        let CellPoint { at: in_parent, along } = fragment.map([at.u, at.v]);
        let frame = self.whole.frame(Parameter::in_chart(*parent, in_parent));
        Frame {
            position: frame.position,
            along_u: frame.tangent(along[0]),
            along_v: frame.tangent(along[1]),
        }
    }

    fn charts(&self) -> Vec<Chart> {
        self.fragments.iter().map(|(_, fragment)| Chart::over(fragment.shape())).collect()
    }

    fn shell(&self, chart: usize) -> usize {
        self.whole.shell(self.parent(chart))
    }

    fn role(&self, chart: usize) -> Role {
        self.whole.role(self.parent(chart))
    }

    fn may_cross_itself(&self) -> bool {
        self.whole.surface().may_cross_itself()
    }

    fn parts(&self) -> Vec<String> {
        self.whole.surface().parts()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        self.whole.surface().is_in_part(self.parent(chart), part)
    }

    fn parts_of(&self, chart: usize) -> Vec<usize> {
        self.whole.surface().parts_of(self.parent(chart))
    }
}
