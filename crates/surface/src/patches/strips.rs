//! Cutting graded strips from one patch, along the edges and about the tips that it touches.
//!
//! In a strip, the distance from the edge is the square of a coordinate. The field's powers of that
//! distance are at least ½, so they are nearly polynomials in that coordinate.

use quadrature::{Cell, Shape};

use super::extent::Extent;
use super::layers::{End, Interval, Layering};
use super::singularities::{Singularities, Singularity, Touching};
use crate::geometry::planar::between;
use crate::{Ball, Patch, Sizing};

/// The widest strip, over the width of a plain patch.
///
/// Derived: a strip's squared coordinate spends half of each order on the grading.
const WIDEST: f64 = 0.5;

/// The least width of a strip, over that of its patch.
///
/// A free choice: the first node of so narrow a strip lies 4e-8 of the patch from the edge at order
/// 8, which is still clear of rounding.
const NARROWEST: f64 = 1e-4;

/// The deepest strip along a side of a triangle, over the triangle's height.
///
/// A free choice: the strip must stop well short of the apex, where its lines would meet. Less
/// would leave the rest of the triangle closer to the edge.
const DEEPEST_IN_TRIANGLE: f64 = 0.4;

/// What is measured of a patch once, for all the orders that are tried on it.
pub(super) struct Survey<'a> {
    pub patch: &'a Patch,
    pub extent: Extent,
    pub ball: Ball,
    touching: Touching,
}

impl<'a> Survey<'a> {
    pub fn new(patch: &'a Patch, singularities: &Singularities) -> Self {
        Self {
            patch,
            extent: Extent::of(patch),
            ball: patch.ball(),
            touching: singularities.touching(patch),
        }
    }
}

/// Cuts patches for one order and one error. The width of a strip is a fraction of its patch's.
pub(super) struct StripCutter<'a> {
    pub singularities: &'a Singularities<'a>,
    pub sizing: &'a Sizing<'a>,
    /// The relative error that a singularity may cause.
    pub error: f64,
    /// The error that a [blunt](Singularity::is_blunt) one may cause, if it is left plain.
    pub spared_error: f64,
    /// The length over which the field varies.
    pub scale: f64,
}

impl StripCutter<'_> {
    /// The strips and plain patches that cover a patch.
    pub fn cut(&self, survey: &Survey) -> Vec<Patch> {
        match survey.patch.shape() {
            Shape::Square => self.cut_quadrilateral(survey),
            Shape::Triangle => self.cut_triangle(survey),
        }
    }

    /// Cuts the quadrilateral with these `corners` in the reference shape of `patch`.
    fn cut_part(&self, patch: &Patch, corners: [quadrature::Point; 4]) -> Vec<Patch> {
        let part = patch.part(&Cell::quadrilateral(corners));
        self.cut_quadrilateral(&Survey::new(&part, self.singularities))
    }

    fn cut_quadrilateral(&self, survey: &Survey) -> Vec<Patch> {
        let mut strips = self.strips_of_quadrilateral(survey);
        if strips.iter().any(Option::is_some) {
            let smooth = self.smooth_strips(survey);
            for (side, strip) in strips.iter_mut().enumerate() {
                *strip = strip.map(|width| width.min(smooth[axis_across(side)]));
            }
        }

        let [at_low_v, at_high_u, at_high_v, at_low_u] = strips;
        let layering = self.layering();
        let along_u = layering.intervals(at_low_u, at_high_u);
        let along_v = layering.intervals(at_low_v, at_high_v);
        rectangles(survey.patch, &along_u, &along_v)
    }

    /// The strip that the singularities ask for along each side of a quadrilateral.
    fn strips_of_quadrilateral(&self, survey: &Survey) -> [Option<f64>; 4] {
        let Survey { extent, touching, .. } = survey;
        let strip_along = |side: usize, singularity: Option<Singularity>| {
            self.strip_for(singularity, extent.length[axis_across(side)])
        };
        let for_sides: [_; 4] = std::array::from_fn(|side| strip_along(side, touching.sides[side]));

        // A singular corner needs strips along both its sides.
        let mut strips = for_sides;
        for corner in 0..4 {
            let sides = [corner, (corner + 3) % 4];

            // An edge through the corner needs no more if one of those sides has its own strip.
            let has_strip = sides.iter().any(|&side| for_sides[side].is_some());
            let edge = if has_strip { None } else { touching.edges[corner] };

            for side in sides {
                for singularity in [edge, touching.tips[corner]] {
                    strips[side] = narrower(strips[side], strip_along(side, singularity));
                }
            }
        }
        strips
    }

    fn cut_triangle(&self, survey: &Survey) -> Vec<Patch> {
        let Survey { patch, extent, touching, .. } = survey;
        let heights = patch.side_lengths().map(|side| extent.height_over(side));

        let sharp_sides: Vec<usize> = (0..3)
            .filter(|&side| self.strip_for(touching.sides[side], heights[side]).is_some())
            .collect();

        // A corner of a sharp side is served by that side's strip.
        let mut sharp_corners = Vec::new();
        for corner in 0..3 {
            if sharp_sides.contains(&corner) || sharp_sides.contains(&((corner + 2) % 3)) {
                continue;
            }
            let for_edge = self.strip_for(touching.edges[corner], extent.length[0]);
            let for_tip = self.strip_for(touching.tips[corner], extent.length[0]);
            if let Some(strip) = narrower(for_edge, for_tip) {
                sharp_corners.push((corner, strip));
            }
        }

        match (&sharp_sides[..], &sharp_corners[..]) {
            ([], []) => vec![Patch::clone(patch)],
            (&[side], []) => self.cut_along_side(survey, side, heights[side]),
            ([], &[(corner, strip)]) => self.cut_about_corner(survey, corner, strip),
            _ => self.cut_in_three(patch),
        }
    }

    /// Cuts a triangle into a quadrilateral along one side, and a smaller triangle at the apex.
    fn cut_along_side(&self, survey: &Survey, side: usize, height: f64) -> Vec<Patch> {
        let smooth_depth = self.smooth_strips(survey)[0] * survey.extent.length[0] / height;
        let depth = smooth_depth.min(DEEPEST_IN_TRIANGLE);

        let [start, end, apex] = Patch::triangle_corners_from(side);
        let inner_start = between([start, apex], depth);
        let inner_end = between([end, apex], depth);

        let mut patches = self.cut_part(survey.patch, [start, end, inner_end, inner_start]);
        patches.push(survey.patch.part(&Cell::triangle([inner_start, inner_end, apex])));
        patches
    }

    /// Cuts a triangle in polar coordinates about a corner. The field is smooth in the angle, so
    /// only the radius is graded.
    fn cut_about_corner(&self, survey: &Survey, corner: usize, strip: f64) -> Vec<Patch> {
        let [tip, next, last] = Patch::triangle_corners_from(corner);
        let polar = survey.patch.part(&Cell::quadrilateral([tip, tip, next, last]));

        let strip = strip.min(self.smooth_strips(survey)[0]);
        let along_radius = self.layering().intervals(Some(strip), None);
        rectangles(&polar, &[Interval::WHOLE], &along_radius)
    }

    /// Cuts a triangle with several singularities into a quadrilateral at each corner, and those
    /// further.
    fn cut_in_three(&self, patch: &Patch) -> Vec<Patch> {
        let centre = Shape::Triangle.centre();
        let mut patches = Vec::new();
        for [corner, next, last] in (0..3).map(Patch::triangle_corners_from) {
            let towards_next = between([corner, next], 0.5);
            let towards_last = between([corner, last], 0.5);
            patches.extend(self.cut_part(patch, [corner, towards_next, centre, towards_last]));
        }
        patches
    }

    /// The widest strip that resolves a `singularity`, unless a plain patch of this `width` does.
    fn strip_for(&self, singularity: Option<Singularity>, width: f64) -> Option<f64> {
        let order = self.sizing.order.get();
        let is_unresolved = |found: &Singularity| {
            let allowed = if found.is_blunt { self.spared_error } else { self.error };
            found.error(width / self.scale, order) > allowed
        };

        let strip_width = singularity.filter(is_unresolved)?.graded_width(self.error, order);
        Some((strip_width * self.scale / width).max(NARROWEST))
    }

    /// The widest strips across u and v that still resolve the smooth part of the field.
    fn smooth_strips(&self, survey: &Survey) -> [f64; 2] {
        // A strip has fewer nodes for the waves, and must not be wider than the field's own scale.
        let Survey { patch, extent, ball, .. } = survey;
        let usage = self.sizing.usage(patch.shape(), extent, ball);
        [0, 1].map(|axis| (WIDEST / usage[axis]).min(self.scale / extent.length[axis]))
    }

    fn layering(&self) -> Layering {
        Layering::new(self.error, self.sizing.order.get())
    }
}

/// The coordinate that runs across a side of the square: 0 for u, and 1 for v.
fn axis_across(side: usize) -> usize {
    (side + 1) % 2
}

/// The narrower of two strips, if either is needed.
fn narrower(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::min)
}

/// The parts of a quadrilateral over each pair of intervals, with u running fastest.
fn rectangles(patch: &Patch, along_u: &[Interval], along_v: &[Interval]) -> Vec<Patch> {
    let mut patches = Vec::with_capacity(along_u.len() * along_v.len());
    for v in along_v {
        patches.extend(along_u.iter().map(|u| rectangle(patch, u, v)));
    }
    patches
}

/// The part of a quadrilateral over two intervals. A patch can be graded only towards u = −1 and
/// v = −1, so the part is turned to have its edges there.
fn rectangle(patch: &Patch, u: &Interval, v: &Interval) -> Patch {
    let quarter_turns = match (u.towards, v.towards) {
        (Some(End::High), Some(End::High)) => 2,
        (Some(End::High), _) => 1,
        (_, Some(End::High)) => 3,
        _ => 0,
    };

    let fractions = [[u.from, v.from], [u.to, v.from], [u.to, v.to], [u.from, v.to]];
    let mut corners = fractions.map(|corner| corner.map(|fraction| 2.0 * fraction - 1.0));
    corners.rotate_left(quarter_turns);

    let mut is_graded = [u.towards.is_some(), v.towards.is_some()];
    is_graded.rotate_left(quarter_turns % 2);

    patch.part(&Cell::quadrilateral(corners)).graded(is_graded)
}
