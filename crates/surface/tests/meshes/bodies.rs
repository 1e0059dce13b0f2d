//! A box of 1 by 2 by 3 in several formats, and the measures of a mesh.

use std::sync::Arc;

use surface::mesh::Mesh;
use surface::{Body, Grid, Order, Placement, Point, Sizing, Solids, Surface, Tiling};

pub type Triangle = [Point; 3];

pub const CORNERS: [Point; 8] = [
    [0., 0., 0.],
    [1., 0., 0.],
    [0., 2., 0.],
    [1., 2., 0.],
    [0., 0., 3.],
    [1., 0., 3.],
    [0., 2., 3.],
    [1., 2., 3.],
];
pub const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

pub fn grid(mesh: Mesh) -> Grid {
    let (body, order) =
        (Body::new(Arc::new(mesh), Placement::default()).unwrap(), Order::new(8).unwrap());
    Solids::new(std::slice::from_ref(&body)).unwrap();
    Grid::new(vec![Tiling::new(&body, &Sizing::new(order)).unwrap()], order).unwrap()
}

pub fn volume(mesh: Mesh) -> f64 {
    grid(mesh).volume()
}

pub fn part_area(mesh: &Mesh, part: usize) -> f64 {
    let grid = grid(mesh.clone());
    let patches = 0..grid.patches().len();
    let held = patches.filter(|&k| mesh.is_in_part(grid.patches()[k].chart(), part));
    held.flat_map(|k| &grid.nodes()[grid.nodes_of(k)]).map(|node| node.weight).sum()
}

/// The box, two triangles to a face.
pub fn triangles() -> Vec<Triangle> {
    let halves = FACES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    halves.map(|face| face.map(|k| CORNERS[k])).collect()
}

/// The box, scaled along each axis and then moved.
pub fn placed(scale: Point, offset: Point) -> Vec<Triangle> {
    let place = |point: Point| [0, 1, 2].map(|k| scale[k] * point[k] + offset[k]);
    triangles().into_iter().map(|triangle| triangle.map(place)).collect()
}

pub fn text_stl(name: &str, triangles: &[Triangle]) -> String {
    let vertex = |[x, y, z]: Point| format!("  vertex {x:e} {y:e} {z:e}\n");
    let facet = |corners: &Triangle| {
        let vertices = corners.map(vertex).concat();
        format!("facet normal 0 0 0\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!("solid {name}\n{}endsolid {name}\n", triangles.iter().map(facet).collect::<String>())
}

pub fn binary_stl(title: &str, triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{title:80}").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for corners in triangles {
        let numbers = [0.0; 3].iter().chain(corners.as_flattened());
        bytes.extend(numbers.flat_map(|&x| (x as f32).to_le_bytes()).chain([0, 0]));
    }
    bytes
}

fn obj_vertices() -> String {
    CORNERS.map(|[x, y, z]| format!("v {x:.1} {y:.1} {z:.1}\n")).concat()
}

/// The box, with some lines before each face. The faces have the areas 2, 2, 3, 3, 6 and 6.
pub fn obj(before: [&str; 6]) -> String {
    let face = |(lines, face): (&&str, [usize; 4])| {
        format!("{lines}\nf {}\n", face.map(|k| (k + 1).to_string()).join(" "))
    };
    obj_vertices() + &before.iter().zip(FACES).map(face).collect::<String>()
}
