//! T-junctions, and shells inside shells.

use std::sync::Arc;

use surface::mesh::{Error, Format, Mesh, Repair};
use surface::vector::{add, add_scaled, sub};
use surface::{Body, Placement, Point, Solids, Surface};

use crate::bodies::{
    CORNERS, FACES, Triangle, grid, part_area, placed, text_stl, triangles, volume,
};

fn mesh(polygons: &[impl AsRef<[Point]>]) -> Result<Mesh, Error> {
    let vertices: Vec<Point> = polygons.iter().flat_map(|p| p.as_ref()).copied().collect();
    let mut indices = 0..;
    let corners = polygons.iter().map(|p| indices.by_ref().take(p.as_ref().len()).collect());
    Mesh::from_polygons(&vertices, &corners.collect::<Vec<Vec<usize>>>())
}

/// The box, with each face cut into its own number of rectangles each way.
fn patchwork(cuts: [usize; 6]) -> Vec<Vec<Point>> {
    let face = |(face, n): ([usize; 4], usize)| {
        let [origin, u, _, v] = face.map(|k| CORNERS[k]);
        let at = move |[i, j]: [usize; 2]| {
            let along = add_scaled(origin, i as f64 / n as f64, sub(u, origin));
            add_scaled(along, j as f64 / n as f64, sub(v, origin))
        };
        let cells = (0..n * n).map(move |k| (k % n, k / n));
        cells.map(move |(i, j)| [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(at).to_vec())
    };
    FACES.into_iter().zip(cuts).flat_map(face).collect()
}

/// A rotation about a slanted axis.
fn turned([x, y, z]: Point) -> Point {
    [
        (2.0 * x + 3.0 * y + 6.0 * z) / 7.0,
        (6.0 * x + 2.0 * y - 3.0 * z) / 7.0,
        (6.0 * y - 3.0 * x - 2.0 * z) / 7.0,
    ]
}

#[test]
fn junctions_are_mended_and_counted() {
    for (cuts, junctions) in
        [([1, 2, 1, 1, 1, 1], 4), ([1, 7, 1, 1, 1, 1], 24), ([2, 3, 2, 2, 2, 2], 12)]
    {
        let mesh = mesh(&patchwork(cuts)).unwrap();
        assert!(
            matches!(mesh.repairs(), [Repair::Welded(_), Repair::MendedJunctions(n)] if *n == junctions),
            "{:?}",
            mesh.repairs()
        );
        let grid = grid(mesh);
        assert!((grid.volume() - 6.0).abs() < 1e-12 && (grid.area() - 22.0).abs() < 1e-12);
    }
}

#[test]
fn junctions_are_mended_after_rounding() {
    let quadrilaterals = patchwork([1, 2, 3, 4, 5, 9]);
    let halves = |q: &Vec<Point>| [vec![q[0], q[1], q[2]], vec![q[0], q[2], q[3]]];
    let triangles: Vec<_> = quadrilaterals.iter().flat_map(halves).collect();
    // The floor is one polygon with corners along its sides, which its neighbours do not share.
    let mut polygons = quadrilaterals.clone();
    let floor = &quadrilaterals[0];
    let along = |k: usize| {
        let [from, to] = [floor[k / 7], floor[(k / 7 + 1) % 4]];
        add_scaled(from, (k % 7) as f64 / 7.0, sub(to, from))
    };
    polygons[0] = (0..28).map(along).collect();

    let exact: fn(f64) -> f64 = |x| x;
    let single: fn(f64) -> f64 = |x| f64::from(x as f32);
    let digits: fn(f64) -> f64 = |x| format!("{x:.5e}").parse().unwrap();
    let decimals: fn(f64) -> f64 = |x| format!("{:.6}", x / 100.0).parse::<f64>().unwrap() * 100.0;
    for (kind, facets) in [quadrilaterals, triangles, polygons].iter().enumerate() {
        for (round, offset, scale, error) in [
            (exact, 0.0, 1.0, 1e-12),
            (single, 0.0, 1.0, 1e-6),
            (single, 100.0, 1.0, 1e-4),
            (digits, 0.0, 1.0, 1e-4),
            (digits, 10.0, 1.0, 1e-3),
            (decimals, 0.0, 0.01, 1e-3),
        ] {
            let place = |&point: &Point| add(turned(point), [offset; 3]).map(|x| scale * round(x));
            let placed: Vec<Vec<_>> =
                facets.iter().map(|f| f.iter().map(place).collect()).collect();
            let case = format!("kind {kind}, offset {offset}, error {error}");
            let grid = grid(mesh(&placed).expect(&case));
            assert!((grid.volume() / scale.powi(3) - 6.0).abs() < error, "{case}");
            assert!((grid.area() / scale.powi(2) - 22.0).abs() < 4.0 * error, "{case}");
        }
    }
}

#[test]
fn holes_and_slits_are_not_junctions() {
    let mut holed = patchwork([1, 3, 1, 1, 1, 1]);
    holed.remove(5);
    let hole = mesh(&holed).unwrap_err();
    assert!(matches!(hole, Error::Open { count: 4, near, .. } if near[2] == 3.0), "{hole}");
    let mut slit = patchwork([1, 2, 1, 1, 1, 1]);
    slit.iter_mut().flatten().filter(|p| **p == [0.5, 0.0, 3.0]).for_each(|p| p[1] = 1e-3);
    assert!(matches!(mesh(&slit), Err(Error::Open { count: 3, .. })));
}

#[test]
fn the_pieces_of_a_mended_facet_stay_in_its_part() {
    let halves = |q: &Vec<Point>| [[q[0], q[1], q[2]], [q[0], q[2], q[3]]];
    let all: Vec<Triangle> = patchwork([1, 1, 3, 3, 3, 3]).iter().flat_map(halves).collect();
    let text = text_stl("floor", &all[..2]) + &text_stl("rest", &all[2..]);
    let mesh = Mesh::parse(text.as_bytes(), Format::Stl).unwrap();
    assert!((part_area(&mesh, 0) - 2.0).abs() < 1e-12);
}

#[test]
fn all_that_lies_inside_a_shell_is_dropped() {
    let mut cavity = placed([0.999; 3], [0.0005; 3]);
    cavity.iter_mut().for_each(|triangle| triangle.reverse());
    let (core, apart) = (placed([0.2; 3], [0.3; 3]), placed([1.0; 3], [2.0, 0.0, 0.0]));
    let hollow = mesh(&[core, triangles(), cavity, apart].concat()).unwrap();
    assert_eq!(hollow.repairs()[1..], [Repair::DroppedInnerShells(2)]);
    assert_eq!([hollow.charts().len(), hollow.shell(0), hollow.shell(23)], [24, 0, 1]);
    assert!((volume(hollow) - 12.0).abs() < 1e-12);
}

/// A prism of height 3 over the letter U, whose gap spans 1 < x < 2 and y > 1.
fn trough() -> Vec<Vec<Point>> {
    let outline = [[0., 0.], [3., 0.], [3., 3.], [2., 3.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]];
    let at = |k: usize, z: f64| [outline[k % 8][0], outline[k % 8][1], z];
    let sides = (0..8).map(|k| vec![at(k, 0.0), at(k + 1, 0.0), at(k + 1, 3.0), at(k, 3.0)]);
    sides.chain([0.0, 3.0].map(|z| (0..8).map(|k| at(k, z)).collect())).collect()
}

#[test]
fn a_shell_that_is_not_wholly_inside_is_kept() {
    let with = |other: Vec<Triangle>| {
        mesh(&[trough(), other.into_iter().map(Vec::from).collect()].concat()).unwrap()
    };
    let in_the_gap = with(placed([0.5; 3], [1.25, 1.5, 0.5]));
    assert!((volume(in_the_gap) - 21.75).abs() < 1e-12);
    // Every vertex of the bar is inside the trough.
    let bar = placed([2.0, 0.1, 0.1], [0.5, 2.0, 1.0]);
    let flush_with_the_gap = placed([0.5; 3], [0.5, 1.5, 0.5]);
    for other in [bar, flush_with_the_gap] {
        let body = Body::new(Arc::new(with(other)), Placement::default()).unwrap();
        assert!(matches!(Solids::new(&[body]), Err((0, surface::Error::Overlap { .. }))));
    }
}
