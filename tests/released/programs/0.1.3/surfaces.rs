//! `surface`: areas, volumes and locations of shapes for which they are known.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use quadrature::{Sample, Shape};
use surface::{
    Ball, Body, Chart, Cruller, Cuboid, Ellipsoid, Error, Frame, Grid, Location, Node, Order,
    Parameter, Patch, Piece, Placement, Point, Side, Sizing, Solids, Surface, Tiling, Torus,
    split_in_space, unit_sphere, vector,
};

use super::assert_close;

/// A torus of radii 2 and 1, with only the required method.
struct Ring;

impl Surface for Ring {
    fn point(&self, Parameter { chart: _, u, v }: Parameter) -> Point {
        [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin()]
    }
}

/// The unit sphere, with every method.
pub struct Globe;

impl Surface for Globe {
    fn point(&self, at: Parameter) -> Point {
        unit_sphere(at).position
    }

    fn charts(&self) -> Vec<Chart> {
        Chart::SPHERE.to_vec()
    }

    fn shell(&self, _chart: usize) -> usize {
        0
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn has_edges(&self) -> bool {
        false
    }

    fn parts(&self) -> Vec<String> {
        vec!["all".to_owned()]
    }

    fn is_in_part(&self, _chart: usize, part: usize) -> bool {
        part == 0
    }

    fn frame(&self, at: Parameter) -> Frame {
        let Frame { position, along_u, along_v } = unit_sphere(at);
        Frame { position, along_u, along_v }
    }
}

fn body(surface: impl Surface) -> Body {
    Body::new(Arc::new(surface), Placement::default()).unwrap()
}

fn order() -> Order {
    Order::new(8).unwrap()
}

fn grid(body: &Body) -> Grid {
    Grid::new(vec![Tiling::new(body, &Sizing::new(order()).mean(0.1)).unwrap()], order()).unwrap()
}

#[test]
fn a_surface_with_the_default_methods() -> Result<(), Error> {
    assert_eq!((Ring.charts(), Ring.shell(0), Ring.parts()), (vec![Chart::Periodic], 0, vec![]));
    assert!(Ring.may_cross_itself() && !Ring.has_edges() && !Ring.is_in_part(0, 0));
    let frame = Ring.frame(Parameter { chart: 0, u: 0.0, v: 0.0 });
    assert_close(vector::distance(frame.area_vector(), [3.0, 0.0, 0.0]), 0.0, 1e-9);

    let ring = body(Ring);
    assert!(ring.is_periodic() && ring.charts() == ring.surface().charts());
    assert!(ring.surface_as::<Ring>().is_some() && ring.surface_as::<Torus>().is_none());
    let fine = Grid::new(vec![ring.panels(ring.panels_for(order(), 0.2)?)?], order())?;
    assert!(fine.spacing() <= 0.2);

    let tiling: Tiling = ring.panels([6, 4])?;
    assert_eq!((tiling.panels(), tiling.nodes(order())), (Some([6, 4]), 24 * 64));
    let grid = Grid::new(vec![tiling], order())?;
    assert_close(grid.area(), 8.0 * PI * PI, 1e-8);
    assert_close(grid.volume(), 4.0 * PI * PI, 1e-8);
    assert_eq!((grid.order(), grid.patches().len(), grid.panels(0)), (order(), 24, Some([6, 4])));
    assert_eq!((grid.nodes_of(1), grid.patch_of(64), grid.body_of(23)), (64..128, 1, 0));
    assert_eq!((grid.panel_beside(0, [-1, 1]), grid.element(0).nodes().len()), (Some(11), 64));
    assert!(grid.patches_near(grid.ball(7).centre, 0.0, 0.0).contains(&7));
    assert!(grid.nodes().iter().all(|node| grid.extent().gap(node.position) <= 1e-12));
    Ok(())
}

#[test]
fn built_in_shapes() -> Result<(), Error> {
    let rippled = Cruller::new(Torus::default(), 0.1, [5, 3])?;
    assert_eq!((rippled, Torus::new(1.0, 0.5)?), (Cruller::default(), Torus::default()));
    let placement = Placement::default().scaled(2.0)?.rotated([0.0, 0.0, 1.0], FRAC_PI_2)?;
    let placement = placement.moved([5.0, 0.0, 0.0])?;
    let cuboid = Body::new(Arc::new(Cuboid::new([1.0, 0.5, 0.25])?), placement)?;
    for (body, volume) in [
        (body(Globe), 4.0 * PI / 3.0),
        (body(Ellipsoid::sphere(0.5)?), PI / 6.0),
        (body(Ellipsoid::new([1.0, 0.75, 0.5])?), PI / 2.0),
        (body(Torus::default()), 0.5 * PI * PI),
        (cuboid.clone(), 1.0),
    ] {
        assert_close(grid(&body).volume(), volume, 1e-5);
    }

    let solids = Solids::new(&[body(Globe), cuboid]).map_err(|(_, error): (usize, Error)| error)?;
    let points = [[3.0, 0.0, 0.0], [0.0, 1.0, 0.0], [5.0, 0.9, 0.0]];
    let found = points.map(|point| match solids.locate(point) {
        Location::Outside => ("outside", 0),
        Location::OnWall(body) => ("on", body),
        Location::Inside(body) => ("inside", body),
    });
    assert_eq!(found, [("outside", 0), ("on", 0), ("inside", 1)]);
    assert_close(solids.bounds()[1][0], 5.5, 0.01);
    assert_close(solids.area(0), 4.0 * PI, 0.02);
    assert!((1.999..2.7).contains(&solids.distance(points[0], 0)));
    assert!(solids.ball().gap([5.5, 1.0, 0.25]) <= 0.0);
    assert!((1..=5).contains(&solids.scattered_nodes(5).count()));
    Ok(())
}

#[test]
fn patches_and_pieces() -> Result<(), Error> {
    let (globe, local) = (body(Globe), |ball: &Ball| 0.1 + 0.1 * ball.centre[2].abs());
    let sizing = Sizing::new(order()).longest(0.15).turn(0.5).local(&local).max_patches(1000);
    let tiling = Tiling::new(&globe, &sizing)?;
    assert!(tiling.longest_spacing(order()) <= 0.1501);
    let cells = tiling.patches().iter().map(|patch| (patch.chart(), *patch.cell()));
    let copy = Tiling::from_cells(&globe, cells).unwrap();
    let patch: &Patch = &copy.patches()[0];
    assert_eq!((patch.shape(), Chart::Square.cell().shape()), (Shape::Square, Shape::Square));
    assert_eq!(Chart::Triangle.cell().shape(), Shape::Triangle);

    let at = [0.3, -0.2];
    let Node { position, normal, weight } = patch.node(Sample { at, weight: 2.0 });
    assert_close(vector::distance(position, normal), 0.0, 1e-12);
    assert_close(vector::distance(position, tiling.patches()[0].point(at)), 0.0, 1e-12);
    assert_close(weight, 2.0 * vector::norm(patch.frame(at).area_vector()), 1e-12);
    assert!(patch.ball().gap(Node { position, normal, weight }.position) < 0.0);

    let whole = Piece::whole(patch);
    assert_eq!(whole.cell().shape(), Shape::Square);
    let parts: Vec<Piece> = whole.split(patch).collect();
    assert!(parts.len() >= 2 && parts.iter().all(|part| part.ball().radius < whole.ball().radius));

    let grid = Grid::new(vec![copy], order())?;
    for side in [Side::Inward, Side::Outward] {
        let (own, other) = (grid.nodes()[0], grid.wall_ahead(0, side, 3.0));
        match side {
            Side::Inward => {
                assert_close(vector::distance(own.position, other.unwrap().position), 2.0, 0.3)
            }
            Side::Outward => assert_eq!(other, None),
        }
    }
    Ok(())
}

#[test]
fn vectors_and_balls() {
    use surface::vector::*;
    let (x, y) = ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    assert_eq!((add(x, y), sub(x, y)), ([1.0, 1.0, 0.0], [1.0, -1.0, 0.0]));
    assert_eq!((cross(x, y), dot(x, y)), ([0.0, 0.0, 1.0], 0.0));
    assert_eq!(norm(add_scaled(scale(x, 3.0), 4.0, y)), 5.0);
    assert_eq!((unit(scale(x, 2.0)), unit([0.0; 3]), distance(x, x)), (Some(x), None, 0.0));
    assert!(is_finite(x) && !is_finite([f64::NAN; 3]) && are_opposite(x, scale(x, -1.0)));
    assert_eq!(bounds([x, y]), [[0.0; 3], [1.0, 1.0, 0.0]]);

    let balls = [x, y].map(|centre| Ball { centre, radius: 1.0 });
    assert!(Ball::around(balls.into_iter()).gap(scale(x, 2.0)) <= 0.0);
    assert!(Ball::around_points([x, y].into_iter()).gap(y) <= 1e-15);
    let mut places = [3.0, 1.0, 2.0];
    let (low, high) = split_in_space(&mut places, 1, |&place| scale(x, place));
    assert_eq!((&low[..], high.len()), (&[1.0][..], 2));
}

struct Map(fn(f64, f64) -> Point);

impl Surface for Map {
    fn point(&self, at: Parameter) -> Point {
        self.0(at.u, at.v)
    }
}

#[test]
fn errors() {
    let of_map = |map| Body::new(Arc::new(Map(map)), Placement::default()).unwrap_err();
    assert!(matches!(Ellipsoid::sphere(-1.0), Err(Error::NotPositive { name: _, value: -1.0 })));
    assert!(matches!(Placement::default().moved([f64::NAN; 3]), Err(Error::NotFinite(_))));
    assert_eq!(Placement::default().rotated([0.0; 3], 1.0), Err(Error::NoAxis));
    let fat = Error::TubeRadius { least: 2.0, greatest: 2.0, major: 1.0 };
    assert_eq!(Torus::new(1.0, 2.0), Err(fat));
    assert!(matches!(of_map(|_, _| [f64::NAN; 3]), Error::Degenerate(_)));
    assert_eq!(of_map(|u, v| [u.cos(), v.cos(), 0.0]), Error::NoVolume);
    assert!(matches!(of_map(|u, v| [u, v, 0.0]), Error::OpenSeam(_)));
    assert_eq!(body(Globe).panels([3, 3]).unwrap_err(), Error::NotPeriodic);
    let sizing = Sizing::new(order()).mean(1e-3).max_patches(10);
    assert_eq!(Tiling::new(&body(Globe), &sizing).unwrap_err(), Error::TooManyPatches(10));
    let nested = Solids::new(&[body(Globe), body(Ellipsoid::sphere(0.5).unwrap())]).unwrap_err();
    assert!(matches!(nested, (_, Error::Overlap { bodies: [0, 1], near: _ })));
    let moved = Error::SelfIntersection([1.0; 3]).moved([2.0; 3]);
    assert_eq!(moved, Error::SelfIntersection([3.0; 3]));
}
