//! A body as it was before planes cut it, in flat triangles, to measure what each plane drops.

use quadrature::{Cell, Shape};
use surface::vector::{add, add_scaled, bounds, cross, distance, norm, scale, sub};
use surface::{Parameter, Placement, Plane, Point, Surface};

/// The fewest cells that a body is cut into.
///
/// Free choice: they give the area of a sphere to a thousandth, in about a millisecond.
const LEAST_CELLS: f64 = 6000.0;

/// A point lies in a plane if it is this close, over the size of its body.
///
/// Derived: [`Body::wetted`](surface::Body::wetted) drops what is as close as this.
const IN_PLANE: f64 = 1e-5;

/// Two halves mirror each other if their areas and their centres agree to this part of the whole.
///
/// Free choice: it admits halves that are meshed differently, and few that are not meant to match.
const ASYMMETRY: f64 = 5e-3;

/// The uncut surface of a body, in the solver's coordinates.
#[derive(Debug)]
pub(crate) struct Outline {
    /// Each triangle, after the index of the chart that it lies in.
    triangles: Vec<(usize, [Point; 3])>,
    /// The planes that may cut the body, each after its index. One that it is flush with does not.
    planes: Vec<(usize, Plane)>,
    /// The diagonal of the box around the body.
    size: f64,
}

/// What the planes do to some of a body's surface.
pub(crate) struct Cut {
    /// The area before the cut.
    pub area: f64,
    /// What each plane drops of all that the earlier planes have left.
    pub losses: Vec<Loss>,
}

/// What one plane drops.
pub(crate) struct Loss {
    pub plane: usize,
    pub area_behind: f64,
    pub area_in_plane: f64,
    /// The centre of each piece that lies in the plane.
    pub centres_in_plane: Vec<Point>,
}

impl Cut {
    /// The area that all planes drop.
    pub fn dropped_area(&self) -> f64 {
        self.losses.iter().map(Loss::area).sum()
    }
}

impl Loss {
    pub fn area(&self) -> f64 {
        self.area_behind + self.area_in_plane
    }
}

impl Outline {
    /// The outline of a `surface` in its place.
    pub fn new(surface: &dyn Surface, placement: Placement, planes: Vec<(usize, Plane)>) -> Self {
        let charts = surface.charts();
        let cuts = (LEAST_CELLS / charts.len() as f64).sqrt().ceil() as usize;

        let mut triangles = Vec::new();
        for (chart, kind) in charts.into_iter().enumerate() {
            for cell in divided(kind.cell(), cuts) {
                let place = |&corner| {
                    let [u, v] = cell.map(corner).at;
                    placement.point(surface.point(Parameter { chart, u, v }))
                };
                let corners: Vec<Point> = cell.shape().corners().iter().map(place).collect();
                triangles.extend(fan(&corners).map(|triangle| (chart, triangle)));
            }
        }

        let [low, high] = bounds(triangles.iter().flat_map(|&(_, corners)| corners));
        Self { triangles, planes, size: distance(low, high) }
    }

    /// The distance within which a point of the body lies in a plane.
    pub fn tolerance(&self) -> f64 {
        IN_PLANE * self.size
    }

    /// What the planes do to the charts that a region `holds`.
    pub fn cut(&self, holds: &dyn Fn(usize) -> bool) -> Cut {
        let no_loss = |&(plane, _): &(usize, Plane)| Loss {
            plane,
            area_behind: 0.0,
            area_in_plane: 0.0,
            centres_in_plane: Vec::new(),
        };
        let mut cut = Cut { area: 0.0, losses: self.planes.iter().map(no_loss).collect() };

        for triangle in self.triangles_of(holds) {
            let mut remains = triangle.to_vec();
            cut.area += area(&remains);

            for ((_, plane), loss) in self.planes.iter().zip(&mut cut.losses) {
                let Some([front, behind]) = self.split(&remains, plane) else {
                    loss.area_in_plane += area(&remains);
                    loss.centres_in_plane.push(mean(&remains));
                    break;
                };

                loss.area_behind += area(&behind);
                if area(&front) == 0.0 {
                    break;
                }
                remains = front;
            }
        }
        cut
    }

    /// Whether the charts that a region `holds` are their own mirror image in a `plane`.
    ///
    /// The plane then restores all that it cuts away.
    pub fn is_mirrored(&self, holds: &dyn Fn(usize) -> bool, plane: &Plane) -> bool {
        let Some(&(_, [reference, ..])) = self.triangles.first() else { return true };

        // The excess is that of the front over the mirror image of what lies behind.
        let mut whole_area = 0.0;
        let mut excess_area = 0.0;
        let mut excess_moment = [0.0; 3];
        for halves in self.triangles_of(holds).filter_map(|corners| self.split(corners, plane)) {
            for (half, sign) in halves.iter().zip([1.0, -1.0]) {
                for triangle in fan(half) {
                    let centre = mean(&triangle);
                    let depth = (-plane.height(centre)).max(0.0);
                    let arm = sub(add_scaled(centre, 2.0 * depth, plane.normal()), reference);

                    let area = area(&triangle);
                    whole_area += area;
                    excess_area += sign * area;
                    excess_moment = add_scaled(excess_moment, sign * area, arm);
                }
            }
        }

        excess_area.abs().max(norm(excess_moment) / self.size) <= ASYMMETRY * whole_area
    }

    fn triangles_of(&self, holds: &dyn Fn(usize) -> bool) -> impl Iterator<Item = &[Point; 3]> {
        self.triangles.iter().filter(|&&(chart, _)| holds(chart)).map(|(_, corners)| corners)
    }

    /// The parts of a convex `polygon` in front of a `plane` and behind it, unless it lies in it.
    fn split(&self, polygon: &[Point], plane: &Plane) -> Option<[Vec<Point>; 2]> {
        let height = |point: Point| {
            let height = plane.height(point);
            if height.abs() <= self.tolerance() { 0.0 } else { height }
        };
        if polygon.iter().all(|&corner| height(corner) == 0.0) {
            return None;
        }

        let mut front = Vec::new();
        let mut behind = Vec::new();
        for (index, &corner) in polygon.iter().enumerate() {
            let own = height(corner);
            if own >= 0.0 {
                front.push(corner);
            }
            if own <= 0.0 {
                behind.push(corner);
            }

            let next = polygon[(index + 1) % polygon.len()];
            if own * height(next) < 0.0 {
                let crossing = add_scaled(corner, own / (own - height(next)), sub(next, corner));
                front.push(crossing);
                behind.push(crossing);
            }
        }
        Some([front, behind])
    }
}

/// A `cell` with each side cut into so many pieces.
fn divided(cell: Cell, cuts: usize) -> Vec<Cell> {
    match cell.shape() {
        Shape::Square => cell.grid([cuts; 2]).collect(),
        Shape::Triangle => cell.similar_triangles(cuts).collect(),
    }
}

/// The triangles that make up a convex polygon.
fn fan(polygon: &[Point]) -> impl Iterator<Item = [Point; 3]> {
    (2..polygon.len()).map(|last| [polygon[0], polygon[last - 1], polygon[last]])
}

fn area(polygon: &[Point]) -> f64 {
    fan(polygon).map(|[a, b, c]| 0.5 * norm(cross(sub(b, a), sub(c, a)))).sum()
}

fn mean(points: &[Point]) -> Point {
    scale(points.iter().copied().fold([0.0; 3], add), 1.0 / points.len() as f64)
}
