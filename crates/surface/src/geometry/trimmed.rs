//! The part of a body that lies in front of a plane, as a surface of its own.

use quadrature::{CellPoint, Shape};
use rayon::prelude::*;

use super::clipping::{Clipped, Clipper};
use super::fragment::Fragment;
use super::seams::{Seam, Seams};
use crate::vector::{add_scaled, dot, scale, unit};
use crate::{Body, Chart, Frame, Parameter, Plane, Point, Surface};

/// A periodic chart is clipped in so many cells each way.
const PERIODIC_CELLS: usize = 4;

pub(crate) struct Trimmed {
    whole: Body,
    /// Each chart, with the one of the whole body that it lies in.
    fragments: Vec<(usize, Fragment)>,
    plane: Plane,
    tolerance: f64,
}

impl Trimmed {
    /// It comes with whether the plane takes anything off. What is within `tolerance` of the plane lies in it.
    pub fn new(whole: &Body, plane: Plane, tolerance: f64) -> (Self, bool) {
        let clip = |(chart, kind): (usize, &Chart)| {
            let height =
                |[u, v]: quadrature::Point| plane.height(whole.point(Parameter { chart, u, v }));
            let clipper = Clipper { height: &height, tolerance };
            match kind {
                Chart::Periodic => clipper.clip_all(kind.cell().grid([PERIODIC_CELLS; 2]), 0),
                _ => clipper.clip(&kind.cell(), 0),
            }
        };
        let clipped: Vec<Clipped> = whole.charts().par_iter().enumerate().map(clip).collect();
        let is_cut = clipped.iter().any(|chart| !matches!(chart, Clipped::All));
        let mut fragments = Vec::new();
        for ((chart, kind), clipped) in whole.charts().iter().enumerate().zip(clipped) {
            let own = match (clipped, kind) {
                (Clipped::Fragments(some), _) => some,
                (Clipped::All, Chart::Periodic) => {
                    kind.cell().grid([PERIODIC_CELLS; 2]).map(Fragment::straight).collect()
                }
                (Clipped::All, _) => vec![Fragment::straight(kind.cell())],
            };
            fragments.extend(own.into_iter().map(|fragment| (chart, fragment)));
        }
        (Self { whole: whole.clone(), fragments, plane, tolerance }, is_cut)
    }

    /// Those of the whole body where they remain. Along the plane, the surface meets its own mirror image.
    pub fn seams(&self) -> Seams {
        let whole = self.whole.seams();
        let mut seams =
            Seams { sides: Vec::new(), vertices: Vec::new(), defects: whole.defects.clone() };
        for (chart, (parent, fragment)) in self.fragments.iter().enumerate() {
            let (mut sides, mut vertices) = ([Seam::default(); 4], [0; 4]);
            for (index, ends) in fragment.shape().sides().enumerate() {
                sides[index] = self.seam(chart, ends);
                let [u, v] = fragment.map(ends[0]).at;
                let is_same =
                    |corner: &quadrature::Point| (corner[0] - u).hypot(corner[1] - v) < 1e-9;
                let corner = self
                    .outline(*parent)
                    .and_then(|shape| shape.corners().iter().position(is_same));
                vertices[index] =
                    corner.map_or(seams.defects.len(), |k| whole.vertices[*parent][k]);
                seams.defects.extend(corner.is_none().then_some(0.0));
                if self.is_in_plane(self.whole.point(Parameter { chart: *parent, u, v })) {
                    seams.defects[vertices[index]] = 0.0;
                }
            }
            seams.sides.push(sides);
            seams.vertices.push(vertices);
        }
        seams
    }

    /// The shape of a chart of the whole body, unless it has no sides.
    fn outline(&self, parent: usize) -> Option<Shape> {
        Some(self.whole.charts()[parent])
            .filter(|&kind| kind != Chart::Periodic)
            .map(|kind| kind.cell().shape())
    }

    fn is_in_plane(&self, point: Point) -> bool {
        self.plane.height(point).abs() <= 2.0 * self.tolerance
    }

    fn seam(&self, chart: usize, [from, to]: [quadrature::Point; 2]) -> Seam {
        let (parent, fragment) = &self.fragments[chart];
        let places = [0.15, 0.5, 0.85].map(|s| [0, 1].map(|k| from[k] + s * (to[k] - from[k])));
        let frames = places.map(|[u, v]| self.frame(Parameter { chart, u, v }));
        if frames.iter().all(|frame| self.is_in_plane(frame.position)) {
            let angle = |frame: Frame| {
                let normal = unit(frame.area_vector()).unwrap_or_default();
                2.0 * (self.whole.outward() * dot(normal, self.plane.normal()))
                    .clamp(-1.0, 1.0)
                    .asin()
            };
            let angle = frames
                .map(angle)
                .into_iter()
                .fold(0.0, |a: f64, b| if b.abs() > a.abs() { b } else { a });
            return Seam { neighbour: Some(chart), angle };
        }
        let holds = |[a, b]: [quadrature::Point; 2]| {
            let points = places.map(|at| fragment.map(at).at);
            points.iter().all(|at| {
                ((at[0] - a[0]) * (b[1] - a[1]) - (at[1] - a[1]) * (b[0] - a[0])).abs() < 1e-9
            })
        };
        let Some(side) = self.outline(*parent).and_then(|shape| shape.sides().position(holds))
        else {
            return Seam { neighbour: Some(chart), angle: 0.0 };
        };
        // Any fragment of the neighbour lies in the same parts.
        let first_of = |other: usize| {
            self.fragments.binary_search_by_key(&other, |(parent, _)| *parent).unwrap_or(chart)
        };
        let seam = self.whole.seams().sides[*parent][side];
        Seam { neighbour: seam.neighbour.map(first_of), ..seam }
    }
}

impl Surface for Trimmed {
    fn point(&self, at: Parameter) -> Point {
        let (chart, fragment) = &self.fragments[at.chart];
        let [u, v] = fragment.map([at.u, at.v]).at;
        self.whole.point(Parameter { chart: *chart, u, v })
    }

    fn frame(&self, at: Parameter) -> Frame {
        let (chart, fragment) = &self.fragments[at.chart];
        let CellPoint { at: [u, v], along } = fragment.map([at.u, at.v]);
        let frame = self.whole.frame(Parameter { chart: *chart, u, v });
        let tangent = |[du, dv]: [f64; 2]| add_scaled(scale(frame.along_u, du), dv, frame.along_v);
        Frame { position: frame.position, along_u: tangent(along[0]), along_v: tangent(along[1]) }
    }

    fn charts(&self) -> Vec<Chart> {
        let kind = |(_, fragment): &(usize, Fragment)| match fragment.shape() {
            Shape::Square => Chart::Square,
            Shape::Triangle => Chart::Triangle,
        };
        self.fragments.iter().map(kind).collect()
    }

    fn shell(&self, chart: usize) -> usize {
        self.whole.shell(self.fragments[chart].0)
    }

    fn may_cross_itself(&self) -> bool {
        self.whole.surface().may_cross_itself()
    }

    fn parts(&self) -> Vec<String> {
        self.whole.surface().parts()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        self.whole.surface().is_in_part(self.fragments[chart].0, part)
    }
}
