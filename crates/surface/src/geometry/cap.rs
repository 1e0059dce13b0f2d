//! How deep a smooth body reaches behind a plane.

use quadrature::Shape;

use crate::vector::{dot, unit};
use crate::{Body, Parameter, Plane};

/// The intervals, each way, of the lattice on which a chart is searched.
///
/// A free choice: more cost time, and fewer could miss the deepest of several bumps.
const LATTICE: i32 = 16;

/// The times that the search narrows about its best point, to a quarter of its width.
///
/// Derived: the place is then right to 4⁻¹² = 6e-8, and so the depth to rounding.
const NARROWINGS: usize = 12;

/// The least cosine between the normals of the wall and of the plane, where they are tangent.
///
/// A free choice: at 8° the cut is as clean as any other.
const TANGENT: f64 = 0.99;

/// The depth of the `body`'s deepest point behind the `plane`, if its wall is tangent there.
///
/// There is none if the point lies on an edge or a flat face.
pub(crate) fn cap_depth(body: &Body, plane: Plane) -> Option<f64> {
    let lowest = (0..body.charts().len()).map(|chart| lowest_in_chart(body, chart, plane));
    let height = |at: &Parameter| plane.height(body.point(*at));
    let at = lowest.min_by(|a, b| height(a).total_cmp(&height(b)))?;

    let normal = unit(body.frame(at).area_vector())?;
    let is_tangent = dot(normal, plane.normal()).abs() > TANGENT;
    (is_tangent && !is_flat(body, at.chart)).then(|| -height(&at))
}

fn lowest_in_chart(body: &Body, chart: usize, plane: Plane) -> Parameter {
    let cell = body.charts()[chart].cell();
    let parameter = |place: quadrature::Point| Parameter::in_chart(chart, cell.map(place).at);
    let height = |place: &quadrature::Point| plane.height(body.point(parameter(*place)));
    let is_inside = |&[u, v]: &quadrature::Point| {
        u.abs().max(v.abs()) <= 1.0 && (cell.shape() == Shape::Square || u + v <= 0.0)
    };

    let mut best = [0.0; 2];
    let mut interval = 2.0 / f64::from(LATTICE);
    for _ in 0..NARROWINGS {
        let offsets = || (-LATTICE / 2..=LATTICE / 2).map(|k| f64::from(k) * interval);
        let places = offsets().flat_map(|du| offsets().map(move |dv| [best[0] + du, best[1] + dv]));
        let heights = places.filter(is_inside).map(|place| (place, height(&place)));

        best = heights.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(best, |(place, _)| place);
        interval *= 0.25;
    }
    parameter(best)
}

/// Whether a chart has the same normal, to rounding, at its centre and halfway to each corner.
fn is_flat(body: &Body, chart: usize) -> bool {
    let cell = body.charts()[chart].cell();
    let normal = |place: quadrature::Point| {
        unit(body.frame(Parameter::in_chart(chart, cell.map(place).at)).area_vector())
    };

    let Some(central) = normal(cell.shape().centre()) else { return false };
    let halfway =
        cell.shape().corners().iter().filter_map(|corner| normal(corner.map(|x| 0.5 * x)));
    halfway.map(|own| dot(own, central)).all(|cosine| cosine > 1.0 - 1e-12)
}
