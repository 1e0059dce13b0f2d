//! Dropping the shells that lie wholly inside others, which sound from outside cannot reach.

use quadrature::{Cell, Shape};

use super::orient::Oriented;
use crate::mesh::Error;
use crate::mesh::facet::Facet;
use crate::mesh::limits::Budget;
use crate::mesh::triangle::{pierces, sides};
use crate::spatial::BallTree;
use crate::vector::{add_scaled, bounds, cross, distance, norm, sub};
use crate::{Ball, Point};

/// The directions of the rays that tell inside from outside. A ray may graze an edge, so three
/// vote. A free choice of unit vectors that share no symmetry with a drawn shape.
const RAYS: [Point; 3] = [
    [0.539_174, 0.311_893, 0.782_313],
    [-0.704_129, 0.653_071, -0.278_748],
    [0.170_533, -0.887_411, -0.428_275],
];

/// Triangles touch if they come within this fraction of their sides' lengths. A free choice, above
/// the rounding of single precision: more would take a very thin wall for a contact.
const TOUCH: f64 = 1e-6;

/// The factor by which the ball around a triangle is enlarged. A free choice: it need only be well
/// above 1 + [`TOUCH`], and a larger one makes searches visit more triangles.
const BALL_MARGIN: f64 = 1.001;

/// A side of a curved facet is followed by this many straight steps for each degree, but by no
/// fewer than [`FEWEST_STEPS`] and no more than [`MOST_STEPS`]. A free choice: more steps tell
/// thinner walls from contacts, at a cost that grows as their square.
const STEPS_PER_DEGREE: usize = 2;
/// The fewest steps along a side of a curved facet. A free choice: see [`STEPS_PER_DEGREE`].
const FEWEST_STEPS: usize = 4;
/// The most steps along a side of a curved facet. A free choice: see [`STEPS_PER_DEGREE`].
const MOST_STEPS: usize = 8;

/// The bytes that a shell or a triangle takes with its bounds and its place in a search tree. A
/// free choice on the safe side, as [`Budget`] explains.
const SEARCHED_ITEM_BYTES: usize = 400;

type Triangle = [Point; 3];

/// Drops the shells that another encloses, and returns how many. Those are the walls of cavities,
/// and the bodies in cavities. The shells that are left are numbered anew.
pub fn drop_inner_shells(shells: &mut Oriented, budget: Budget) -> Result<usize, Error> {
    let count_before = shells.flips.len();
    if count_before < 2 {
        return Ok(0);
    }
    let is_inner = find_inner_shells(&shells.facets, count_before, budget)?;

    let mut new_numbers = vec![0; count_before];
    let mut flips = Vec::new();
    for shell in (0..count_before).filter(|&shell| !is_inner[shell]) {
        new_numbers[shell] = flips.len() as u32;
        flips.push(shells.flips[shell]);
    }
    shells.flips = flips;

    shells.facets.retain(|facet| !is_inner[facet.shell as usize]);
    shells.facets.shrink_to_fit();
    for facet in &mut shells.facets {
        facet.shell = new_numbers[facet.shell as usize];
    }
    Ok(count_before - shells.flips.len())
}

/// For each shell, whether another encloses it. Shells that touch or cross do not enclose each
/// other.
fn find_inner_shells(
    facets: &[Facet],
    shell_count: usize,
    mut budget: Budget,
) -> Result<Vec<bool>, Error> {
    let mut is_inner = vec![false; shell_count];
    budget.charge(shell_count, SEARCHED_ITEM_BYTES)?;
    let shells = Shell::all(facets, shell_count);
    let balls: Vec<Ball> = shells.iter().map(Shell::ball).collect();
    let tree = BallTree::new(&balls);

    for (outer, outer_ball) in shells.iter().zip(&balls) {
        let mut candidates = Vec::new();
        let is_near = |ball: &Ball| ball.gap(outer_ball.centre) <= outer_ball.radius;
        tree.search(is_near, |inner| {
            if outer.box_holds(&shells[inner]) {
                candidates.push(inner);
            }
        });
        if candidates.is_empty() {
            continue;
        }

        budget.borrow(outer.triangles().count(), SEARCHED_ITEM_BYTES)?;
        let wall = Wall::new(outer);
        for inner in candidates {
            is_inner[inner] |= wall.encloses(&shells[inner]);
        }
    }
    Ok(is_inner)
}

/// The facets of one shell, and the corners of the box around them.
struct Shell<'a> {
    facets: Vec<&'a Facet>,
    low: Point,
    high: Point,
}

impl<'a> Shell<'a> {
    fn all(facets: &'a [Facet], shell_count: usize) -> Vec<Self> {
        let mut facets_of_shell = vec![Vec::new(); shell_count];
        for facet in facets {
            facets_of_shell[facet.shell as usize].push(facet);
        }
        facets_of_shell.into_iter().map(Self::new).collect()
    }

    fn new(facets: Vec<&'a Facet>) -> Self {
        let [low, high] = bounds(facets.iter().copied().flat_map(flatten).flatten());
        Self { facets, low, high }
    }

    fn triangles(&self) -> impl Iterator<Item = Triangle> {
        self.facets.iter().copied().flat_map(flatten)
    }

    fn ball(&self) -> Ball {
        Ball::around_points([self.low, self.high].into_iter())
    }

    /// Whether another shell's box lies strictly inside this one's.
    fn box_holds(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] < other.low[axis] && other.high[axis] < self.high[axis])
    }
}

/// Flat triangles that follow a facet.
fn flatten(facet: &Facet) -> impl Iterator<Item = Triangle> {
    let steps = if facet.is_flat() {
        1
    } else {
        (STEPS_PER_DEGREE * facet.degree()).clamp(FEWEST_STEPS, MOST_STEPS)
    };

    // The reference triangle is the lower half of the reference square.
    let lower = Cell::whole(Shape::Triangle);
    let upper = Cell::triangle([[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0]]);
    let half_count = match facet.shape {
        Shape::Triangle => 1,
        Shape::Square => 2,
    };

    let corners = Shape::Triangle.corners();
    [lower, upper].into_iter().take(half_count).flat_map(move |half| {
        lower.similar_triangles(steps).map(move |cell| {
            let in_half = [0, 1, 2].map(|k| cell.map(corners[k]).at);
            in_half.map(|at| facet.point(half.map(at).at))
        })
    })
}

/// One shell as flat triangles, ready to be searched.
struct Wall {
    triangles: Vec<Triangle>,
    tree: BallTree,
    /// A length at which any ray from inside has left the shell: twice the diagonal of its box.
    ray_length: f64,
}

impl Wall {
    fn new(shell: &Shell) -> Self {
        let triangles: Vec<Triangle> = shell.triangles().collect();
        let balls: Vec<Ball> = triangles.iter().map(ball_around).collect();
        let ray_length = 2.0 * distance(shell.low, shell.high);
        Self { triangles, tree: BallTree::new(&balls), ray_length }
    }

    /// Whether a shell has one point inside the wall, and nowhere touches it.
    fn encloses(&self, shell: &Shell) -> bool {
        let starts_inside = shell.triangles().next().is_some_and(|first| self.holds(first[0]));
        starts_inside && !shell.triangles().any(|triangle| self.touches(triangle))
    }

    /// Whether most of the rays from `point` cross the wall an odd number of times.
    fn holds(&self, point: Point) -> bool {
        let votes = RAYS.into_iter().filter(|&ray| self.crossings(point, ray) % 2 == 1).count();
        2 * votes > RAYS.len()
    }

    fn crossings(&self, start: Point, direction: Point) -> usize {
        let ray = [start, add_scaled(start, self.ray_length, direction)];
        let is_on_line =
            |ball: &Ball| norm(cross(sub(ball.centre, start), direction)) <= ball.radius;

        let mut count = 0;
        self.tree.search(is_on_line, |k| {
            if pierces(ray, self.triangles[k], 0.0) {
                count += 1;
            }
        });
        count
    }

    fn touches(&self, triangle: Triangle) -> bool {
        let own_ball = ball_around(&triangle);
        let is_near = |ball: &Ball| ball.gap(own_ball.centre) <= own_ball.radius;

        let mut touches = false;
        self.tree.search(is_near, |k| touches |= triangles_touch(triangle, self.triangles[k]));
        touches
    }
}

/// Whether a side of either triangle meets the other.
fn triangles_touch(a: Triangle, b: Triangle) -> bool {
    sides(a).into_iter().any(|side| pierces(side, b, TOUCH))
        || sides(b).into_iter().any(|side| pierces(side, a, TOUCH))
}

fn ball_around(triangle: &Triangle) -> Ball {
    let ball = Ball::around_points(triangle.iter().copied());
    Ball { radius: BALL_MARGIN * ball.radius, ..ball }
}
