//! Edges, graded patches and merged facets, against closed forms.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use surface::mesh::{Format, Merging, Mesh, Surroundings};
use surface::{
    Ball, Body, Cuboid, Cylinder, Grading, Grid, Node, Parameter, Placement, Plane, Point, Side,
    Sizing, Surface, Tiling, Torus,
};

use crate::{body, body_at, order, sphere};

/// An error that edges may cause at which nothing is graded.
const UNGRADED: f64 = f64::INFINITY;

/// The clearance of a wall with nothing near it.
const UNOBSTRUCTED: f64 = f64::INFINITY;

/// A grid of order `p`, which is graded until edges cause no more than `edge_error`.
fn graded_grid(body: &Body, p: usize, edge_error: f64) -> Grid {
    let sizing = Sizing::new(order(p)).turn(0.2);
    let grading = Grading::new(sizing, edge_error, &|_| 1.0);
    let tiling = Tiling::new(body, &sizing).unwrap().graded(&grading);
    Grid::new(vec![tiling], order(p)).unwrap()
}

/// A closed prism of height 1 over a convex polygon, with a fan on each end.
fn prism(section: &[[f64; 2]]) -> Mesh {
    let bottom = section.iter().map(|&[x, y]| [x, y, 0.0]);
    let top = section.iter().map(|&[x, y]| [x, y, 1.0]);
    let vertices: Vec<Point> = bottom.chain(top).collect();

    let count = section.len();
    let mut triangles = Vec::new();
    for k in 0..count {
        let next = (k + 1) % count;
        triangles.extend([[k, next, count + next], [k, count + next, count + k]]);
    }
    for k in 1..count - 1 {
        triangles.extend([[0, k + 1, k], [count, count + k, count + k + 1]]);
    }

    Mesh::from_polygons(&vertices, &triangles).unwrap()
}

/// The regular polygon in the unit circle.
fn polygon(sides: usize) -> Vec<[f64; 2]> {
    let angles = (0..sides).map(|k| TAU * k as f64 / sides as f64);
    angles.map(|angle| [angle.cos(), angle.sin()]).collect()
}

/// The default torus, as so many quadrilaterals each way.
fn faceted_torus(count: usize) -> Mesh {
    let (vertices, faces) = torus_facets(count);
    Mesh::from_polygons(&vertices, &faces).unwrap()
}

/// The vertices and the faces of that torus. The first half of the faces lie above z = 0.
fn torus_facets(count: usize) -> (Vec<Point>, Vec<[usize; 4]>) {
    let angle = |step: usize| TAU * step as f64 / count as f64;
    let index = |i: usize, j: usize| i % count + j % count * count;

    let mut vertices = Vec::new();
    let mut faces = Vec::new();
    for j in 0..count {
        for i in 0..count {
            vertices.push(Torus::default().point(Parameter { chart: 0, u: angle(i), v: angle(j) }));
            faces.push([index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]);
        }
    }
    (vertices, faces)
}

/// The body of `mesh`, with its facets merged as far as this `error` and `clearance` allow.
fn merged(mesh: Mesh, error: f64, clearance: f64) -> Body {
    let body = body(mesh);
    let surroundings = move |_: &Ball| Surroundings::new(1.0, clearance);
    let merged = body.merge_facets(&Merging::new(error, &surroundings)).unwrap();
    body.with_facets(&merged.facets).unwrap()
}

/// The nodes of a grid that lie in one part of their surface.
fn nodes_in_part(grid: &Grid, part: usize) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (index, patch) in grid.patches().iter().enumerate() {
        if patch.body().surface().is_in_part(patch.chart(), part) {
            nodes.extend(&grid.nodes()[grid.nodes_of(index)]);
        }
    }
    nodes
}

#[test]
fn a_graded_cylinder_has_its_area_volume_and_parts() {
    let grid = graded_grid(&body(Cylinder::new(0.5, 3.0).unwrap()), 8, 1e-8);
    assert!(grid.patches().iter().any(|patch| patch.is_graded()));
    assert!((grid.area() - 3.5 * PI).abs() < 1e-10);
    assert!((grid.volume() - 0.75 * PI).abs() < 1e-10);

    let parts = [0, 1, 2].map(|part| nodes_in_part(&grid, part));
    assert_eq!(parts.concat().len(), grid.nodes().len());
    for (nodes, normal_z) in parts.iter().zip([0.0, 1.0, -1.0]) {
        assert!(nodes.iter().all(|node| (node.normal[2] - normal_z).abs() < 1e-12));
    }
}

/// The relative error of a grid on the cube [0, 1]³, for a function that is singular at its edges.
///
/// On each face, the integral of (xy(1 − x)(1 − y))^(−1/3) is B(⅔, ⅔)².
fn error_on_cube(grid: &Grid) -> f64 {
    const BETA: f64 = 2.053_390_217_939_177;

    let mut integral = 0.0;
    for node in grid.nodes() {
        let axes_in_face = (0..3).filter(|&axis| node.normal[axis].abs() < 0.5);
        let coordinates = axes_in_face.map(|axis| node.position[axis]);
        integral += node.weight / coordinates.map(|x| x * (1.0 - x)).product::<f64>().cbrt();
    }
    (integral / (6.0 * BETA * BETA) - 1.0).abs()
}

#[test]
fn graded_nodes_integrate_the_singularity_of_an_edge() {
    let of_squares = body_at(Cuboid::new([1.0; 3]).unwrap(), [0.5; 3]);
    let of_triangles = body(prism(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]));

    for cube in [of_squares, of_triangles] {
        let plain = error_on_cube(&graded_grid(&cube, 6, UNGRADED));
        let graded = error_on_cube(&graded_grid(&cube, 6, 1e-8));
        assert!(plain > 1e-2 && graded < 1e-3, "{plain:e}, {graded:e}");
    }
}

/// A pyramid whose flat top is 2 by 1. The half with x < 1 is part 0, the piston.
const PYRAMID: &[u8] = b"\
    v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\nv 1 0.5 -1\n\
    g piston\nf 1 2 5\nf 1 5 4\n\
    g wall\nf 2 3 6\nf 2 6 5\nf 1 7 2\nf 2 7 3\nf 3 7 6\nf 6 7 5\nf 5 7 4\nf 4 7 1\n";

/// How close the piston's nodes come to the middle of its rim, if the rims of `parts` are graded.
fn nearest_to_rim(pyramid: &Body, parts: &[usize]) -> f64 {
    let sizing = Sizing::new(order(4));
    let grading = Grading::new(sizing, 1e-5, &|_| 1.0).rims_of(parts);
    let tiling = Tiling::new(pyramid, &sizing).unwrap().graded(&grading);
    let piston = nodes_in_part(&Grid::new(vec![tiling], order(4)).unwrap(), 0);

    let area: f64 = piston.iter().map(|node| node.weight).sum();
    assert!((area - 1.0).abs() < 1e-12);

    let in_middle = piston.iter().filter(|node| (node.position[1] - 0.5).abs() < 0.3);
    in_middle.map(|node| 1.0 - node.position[0]).fold(1.0, f64::min)
}

#[test]
fn the_rim_of_a_part_on_a_flat_wall_is_kept_and_graded() {
    let pyramid = merged(Mesh::parse(PYRAMID, Format::Obj).unwrap(), 1e-2, UNOBSTRUCTED);

    // The first of four Gauss nodes lies at 0.07, and at the square of that if graded.
    let graded = nearest_to_rim(&pyramid, &[0]);
    assert!(graded < 0.005);
    assert!(graded < nearest_to_rim(&pyramid, &[]));
}

#[test]
fn only_real_edges_count() {
    assert!(!faceted_torus(80).has_edges());
    assert!(!sphere(1.0, [0.0; 3]).has_edges());

    let cylinder = Mesh::parse(include_bytes!("../data/cylinder-quads-5.msh"), Format::Gmsh);
    assert!(cylinder.unwrap().has_edges());
    assert!(prism(&polygon(64)).has_edges());
}

#[test]
fn coplanar_facets_merge_exactly() {
    // One side of a rectangle of 1 by 2 is divided in seven.
    let mut section = vec![[1.0, 2.0], [0.0, 2.0]];
    section.extend((0..=7).map(|k| [f64::from(k) / 7.0, 0.0]));
    let cuboid = merged(prism(&section), 1e-9, 0.0);
    assert_eq!(cuboid.charts().len(), 6);

    let grid = graded_grid(&cuboid, 2, UNGRADED);
    assert!((grid.volume() - 2.0).abs() < 1e-12);
    assert!((grid.area() - 10.0).abs() < 1e-12);
}

#[test]
fn slivers_become_a_closed_surface_of_few_patches_and_the_same_volume() {
    let cylinder = merged(prism(&polygon(200)), 1e-3, UNOBSTRUCTED);
    assert!(cylinder.charts().len() < 80, "{}", cylinder.charts().len());

    let grid = graded_grid(&cylinder, 8, UNGRADED);
    assert!((grid.volume() / (100.0 * (TAU / 200.0).sin()) - 1.0).abs() < 1e-3);

    // The normal of a closed surface integrates to zero.
    for axis in 0..3 {
        let flux: f64 = grid.nodes().iter().map(|node| node.weight * node.normal[axis]).sum();
        assert!(flux.abs() < 1e-10);
    }
}

#[test]
fn a_mesh_that_is_open_along_a_plane_merges_into_fewer_patches_than_the_whole() {
    let whole = merged(faceted_torus(80), 1e-3, UNOBSTRUCTED);

    let plane = Plane::new([0.0; 3], [0.0, 0.0, 1.0]).unwrap();
    let (vertices, faces) = torus_facets(80);
    let torus = Arc::new(Mesh::from_open_polygons(&vertices, &faces[..faces.len() / 2]).unwrap());
    let half = Body::wetted(torus, Placement::default(), Side::Outward, &[plane]).unwrap();
    let surroundings = |_: &Ball| Surroundings::new(1.0, UNOBSTRUCTED);
    let facets = half.merge_facets(&Merging::new(1e-3, &surroundings)).unwrap().facets;
    let half = half.with_facets(&facets).unwrap();
    assert!(half.charts().len() < whole.charts().len(), "{}", half.charts().len());

    let [of_half, of_whole] = [half, whole].map(|body| graded_grid(&body, 6, UNGRADED));
    assert!((2.0 * of_half.volume() / of_whole.volume() - 1.0).abs() < 2e-3);
    assert!(of_half.nodes().iter().all(|node| node.position[2] > 0.0));
}

#[test]
fn curved_facets_merge_too() {
    let mesh = Mesh::parse(include_bytes!("../data/sphere-triangles-3.msh"), Format::Gmsh).unwrap();
    let given = graded_grid(&body(mesh.clone()), 6, UNGRADED);
    let fewer = graded_grid(&merged(mesh, 1e-2, UNOBSTRUCTED), 6, UNGRADED);

    assert!(fewer.patches().len() < given.patches().len());
    assert!((fewer.volume() / given.volume() - 1.0).abs() < 1e-2);
}

#[test]
fn kinks_that_matter_are_kept() {
    let grid = graded_grid(&merged(prism(&polygon(20)), 1e-6, UNOBSTRUCTED), 2, UNGRADED);
    let area = 20.0 * ((TAU / 20.0).sin() + 2.0 * (PI / 20.0).sin());
    assert!((grid.area() - area).abs() < 1e-12);
}

/// The narrow faces of a plate need no strips along their length, which must not make their ends
/// seem singular.
#[test]
fn a_patch_is_graded_only_towards_a_side_that_lies_on_an_edge() {
    let size = [1.0, 1.0, 0.02];
    let sizing = Sizing::new(order(4)).longest(0.13);
    let plain = Tiling::new(&body(Cuboid::new(size).unwrap()), &sizing).unwrap();
    let tiling = plain.graded(&Grading::new(sizing, 2.7e-4, &|_| 0.4));
    assert!(tiling.patches().iter().any(|patch| patch.is_graded()));

    let middles_of_low_sides = [[-1.0, 0.0], [0.0, -1.0]];
    for patch in tiling.patches() {
        for axis in (0..2).filter(|&axis| patch.place().is_graded[axis]) {
            let middle = patch.point(middles_of_low_sides[axis]);
            let faces = (0..3).filter(|&k| (middle[k].abs() - 0.5 * size[k]).abs() < 1e-12);
            assert_eq!(faces.count(), 2, "{middle:?}");
        }
    }
}
