//! The walls as triangles, and the pressure on them.

use quadrature::{Cell, Shape};
use surface::vector::{distance, dot};
use surface::{Patch, Point};

use super::evaluator::Evaluator;
use super::sampler::Sampler;
use crate::resolution::Schedule;
use crate::solution::Error;

/// The most that the normal turns across one triangle, in radians.
const MAX_TURN: f64 = 0.13;
const MAX_CUTS: usize = 16;

/// The walls in triangles small enough to show their curvature and the field on them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WallMesh {
    /// The corners. Patches do not share them, since values jump a little between patches.
    pub points: Vec<Point>,
    /// Indices of corners, anticlockwise as seen from the fluid.
    pub triangles: Vec<[usize; 3]>,
    /// For each point, its patch and its place there.
    places: Vec<(usize, quadrature::Point)>,
}

/// Another name for [`WallMesh`].
pub type Skin = WallMesh;

/// The values on a [`WallMesh`] at one time.
#[derive(Debug)]
#[non_exhaustive]
pub struct WallSample<'a> {
    /// The time.
    pub time: f64,
    /// The total pressure at each point.
    pub pressure: &'a [f64],
    /// The density at each point. On a wall that is not soft, it is the pressure.
    pub density: &'a [f64],
}

/// The pieces into which each side of a patch is cut to show its curvature.
fn cuts_for_curvature(patch: &Patch) -> usize {
    let normal = |at| patch.node(quadrature::Sample { at, weight: 1.0 }).normal;
    let centre = normal(patch.shape().centre());
    let turn =
        patch.shape().corners().iter().map(|&at| distance(normal(at), centre)).fold(0.0, f64::max);
    (2.0 * turn / MAX_TURN).ceil() as usize
}

impl WallMesh {
    fn add(&mut self, index: usize, patch: &Patch, cuts: usize, origin: Point) {
        let first = self.points.len();
        let mut corner = |at: quadrature::Point| {
            let known = self.places[first..]
                .iter()
                .position(|(_, other)| (0..2).all(|k| (other[k] - at[k]).abs() < 1e-9));
            first
                + known.unwrap_or_else(|| {
                    self.places.push((index, at));
                    self.points.push(surface::vector::add(patch.point(at), origin));
                    self.points.len() - 1 - first
                })
        };
        let whole = Cell::whole(patch.shape());
        let cells: Vec<Cell> = match patch.shape() {
            Shape::Square => whole.grid([cuts; 2]).collect(),
            Shape::Triangle => whole.similar_triangles(cuts).collect(),
        };
        let centre = patch.shape().centre();
        let outward = patch.node(quadrature::Sample { at: centre, weight: 1.0 }).normal;
        let is_mirrored = dot(patch.frame(centre).area_vector(), outward) < 0.0;
        for cell in cells {
            let ring: Vec<usize> =
                cell.shape().corners().iter().map(|&at| corner(cell.map(at).at)).collect();
            let fan = ring[1..].windows(2).map(|pair| {
                if is_mirrored { [ring[0], pair[1], pair[0]] } else { [ring[0], pair[0], pair[1]] }
            });
            self.triangles.extend(fan);
        }
    }
}

impl Evaluator {
    /// The walls, with about as many triangles as show every node's value, but no more than
    /// `most_triangles` unless the patches themselves are more.
    pub fn wall_mesh(&self, most_triangles: usize) -> WallMesh {
        let grid = &self.discrete.grid;
        let most_cuts = (most_triangles / (2 * grid.patches().len())).isqrt().clamp(1, MAX_CUTS);
        let mut mesh = WallMesh { points: Vec::new(), triangles: Vec::new(), places: Vec::new() };
        for (index, patch) in grid.patches().iter().enumerate() {
            let cuts = cuts_for_curvature(patch).max(grid.order().get()).min(most_cuts);
            mesh.add(index, patch, cuts, self.discrete.checked.geometry.origin);
        }
        mesh
    }

    /// Another name for [`Evaluator::wall_mesh`].
    pub fn skin(&self, most_triangles: usize) -> Skin {
        self.wall_mesh(most_triangles)
    }

    /// The values on a `mesh` of this evaluator, one time after another.
    pub fn wall(
        &self,
        mesh: &WallMesh,
        interval: f64,
        densities: impl IntoIterator<Item = Vec<f64>>,
        mut emit: impl FnMut(&WallSample),
    ) -> Result<(), Error> {
        let (discrete, grid) = (&self.discrete, &self.discrete.grid);
        let (sources, speed) = (&discrete.checked.sources.list, discrete.problem().sound_speed);
        let zeros = vec![0.0; grid.nodes().len()];
        let schedule = Schedule::own(discrete, &[])?.sampled_every(Some(interval))?;
        let mut sampler = Sampler::new(schedule, &zeros);
        let mut show = |time: f64, at_nodes: Vec<f64>| {
            let mut basis = [0.0; surface::Order::MAX * surface::Order::MAX];
            let interpolate = |&(patch, at): &(usize, quadrature::Point)| {
                grid.element(patch).basis(at, &mut basis);
                at_nodes[grid.nodes_of(patch)]
                    .iter()
                    .zip(&basis)
                    .map(|(value, weight)| value * weight)
                    .sum()
            };
            let density: Vec<f64> = mesh.places.iter().map(interpolate).collect();
            let soft = |point| {
                sources
                    .iter()
                    .map(|s| s.incident_at(point, time, speed) + s.soft_data(point, time, speed))
                    .sum()
            };
            let pressure = |k: usize| {
                if discrete.condition(mesh.places[k].0).admittance().is_some() {
                    density[k]
                } else {
                    soft(mesh.points[k])
                }
            };
            emit(&WallSample {
                time,
                pressure: &(0..density.len()).map(pressure).collect::<Vec<_>>(),
                density: &density,
            });
        };
        for density in [zeros.clone()].into_iter().chain(densities).take(schedule.last + 1) {
            discrete.check_density(&density)?;
            sampler.push(density, &mut show);
        }
        Ok(())
    }
}
