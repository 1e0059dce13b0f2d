//! A head's mesh as flat triangles in metres, to measure and to draw.

use tdie_solver::Point;
use tdie_solver::quadrature::{GaussRule, Shape};
use tdie_solver::surface::mesh::Mesh;
use tdie_solver::surface::vector::{add_scaled, cross, norm, scale};
use tdie_solver::surface::{Chart, Parameter, Surface};

pub type Triangle = [Point; 3];

/// The corners of each facet, anticlockwise from outside. A quadrilateral gives two.
pub fn triangles(mesh: &Mesh, metres: f64) -> Vec<Triangle> {
    let of_chart = |(chart, shape): (usize, Chart)| {
        let at = |u, v| scale(mesh.point(Parameter { chart, u, v }), metres);
        let second =
            (shape != Chart::Triangle).then(|| [at(1.0, 1.0), at(-1.0, 1.0), at(1.0, -1.0)]);
        [[at(-1.0, -1.0), at(1.0, -1.0), at(-1.0, 1.0)]].into_iter().chain(second)
    };
    mesh.charts().into_iter().enumerate().flat_map(of_chart).collect()
}

/// The area of a part and its centroid, in the mesh's unit.
pub fn measure(mesh: &Mesh, part: usize) -> (f64, Point) {
    let rules = [Shape::Square, Shape::Triangle].map(|shape| GaussRule::new(6).product(shape));
    let (mut area, mut moment) = (0.0, [0.0; 3]);
    for (chart, shape) in
        mesh.charts().into_iter().enumerate().filter(|&(chart, _)| mesh.is_in_part(chart, part))
    {
        for sample in &rules[usize::from(shape == Chart::Triangle)] {
            let frame = mesh.frame(Parameter { chart, u: sample.at[0], v: sample.at[1] });
            let weight = sample.weight * norm(cross(frame.along_u, frame.along_v));
            (area, moment) = (area + weight, add_scaled(moment, weight, frame.position));
        }
    }
    (area, scale(moment, 1.0 / area))
}

/// The distance from the origin at which a coordinate `axis` first meets the mesh, on the side of `sign`.
pub fn first_crossing(triangles: &[Triangle], axis: usize, sign: f64) -> Option<f64> {
    let crossing = |corners: &Triangle| {
        let weights = [0, 1, 2].map(|k| cross(corners[(k + 1) % 3], corners[(k + 2) % 3])[axis]);
        let total: f64 = weights.iter().sum();
        let along: f64 = (0..3).map(|k| weights[k] / total * corners[k][axis]).sum();
        (weights.iter().all(|weight| weight / total >= -1e-9) && sign * along > 0.0)
            .then_some(along.abs())
    };
    triangles.iter().filter_map(crossing).reduce(f64::min)
}
