//! glTF 2 and its binary container GLB: the triangles of each node of the scene, in their places.
//!
//! The coordinates stay as the file has them, so y is usually up.

mod accessor;
mod buffers;
mod document;

use accessor::Accessor;
use buffers::{Buffers, Container};
use document::{Document, Node, Primitive, damaged, item};

use super::companions::Companions;
use crate::Point;
use crate::mesh::Error;
use crate::mesh::parts::{Naming, PartSet};
use crate::mesh::soup::Soup;
use crate::vector::{add, add_scaled, cross, scale};

/// The bytes that a byte of JSON may take once it is parsed. Derived: `{},` is a whole node.
const PARSED_BYTES: usize = size_of::<Node>();

/// The extensions that hide the geometry from a reader that lacks them.
const COMPRESSIONS: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

/// The extension that repeats a node's mesh in further places.
const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// The modes of a primitive that make a surface. Lower ones are points and lines.
const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

pub fn read(bytes: &[u8], soup: &mut Soup, companions: Companions) -> Result<(), Error> {
    let container = Container::new(bytes)?;
    soup.budget
        .borrow(container.json.iter().filter(|&&byte| byte == b'{').count(), PARSED_BYTES)?;
    let document = Document::parse(container.json)?;
    check_extensions(&document)?;
    let buffers = Buffers::load(&document, container.binary, companions, &mut soup.budget)?;

    let root = |node| Visit { node, to_scene: Affine::IDENTITY, parts: Vec::new() };
    let mut waiting: Vec<Visit> = document.roots()?.into_iter().rev().map(root).collect();
    let mut is_visited = vec![false; document.nodes.len()];

    while let Some(Visit { node: index, to_scene, mut parts }) = waiting.pop() {
        let node = item(&document.nodes, index, "node")?;
        if std::mem::replace(&mut is_visited[index], true) {
            return Err(damaged(format!("node {index} has two parents")));
        }

        let to_scene = Affine::of(node).then(&to_scene);
        parts.extend(part(soup, Naming::Plain, &node.name)?);
        soup.budget.charge(node.children.len(), size_of_val(&parts[..]))?;
        for &child in node.children.iter().rev() {
            waiting.push(Visit { node: child, to_scene, parts: parts.clone() });
        }

        let Some(mesh) = node.mesh else { continue };
        let mesh = item(&document.meshes, mesh, "mesh")?;
        parts.extend(part(soup, Naming::Line, &mesh.name)?);
        for primitive in &mesh.primitives {
            let mut own = parts.clone();
            if let Some(material) = primitive.material {
                let name = &item(&document.materials, material, "material")?.name;
                own.extend(part(soup, Naming::Material, name)?);
            }

            let set = soup.part_set(own)?;
            add_primitive(primitive, &document, &buffers, &to_scene, set, soup)?;
        }
    }
    Ok(())
}

/// A node that has been reached from the scene.
struct Visit {
    node: usize,
    /// The map from its parent's coordinates to the scene's.
    to_scene: Affine,
    /// The parts that its ancestors name.
    parts: Vec<u32>,
}

fn check_extensions(document: &Document) -> Result<(), Error> {
    if document.extensions_required.iter().any(|name| COMPRESSIONS.contains(&name.as_str())) {
        return Err(Error::unsupported("compressed glTF", "export it again without compression"));
    }
    if document.extensions_used.iter().any(|name| name == INSTANCING) {
        return Err(Error::unsupported("GPU instances in glTF", "export it again without them"));
    }
    Ok(())
}

/// The part with this name, unless the name is empty.
fn part(soup: &mut Soup, naming: Naming, name: &str) -> Result<Option<u32>, Error> {
    if name.is_empty() { Ok(None) } else { soup.part(naming, name).map(Some) }
}

fn add_primitive(
    primitive: &Primitive,
    document: &Document,
    buffers: &Buffers,
    to_scene: &Affine,
    parts: PartSet,
    soup: &mut Soup,
) -> Result<(), Error> {
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    let Some(positions) = primitive.attributes.position.filter(|_| mode >= TRIANGLES) else {
        return Ok(());
    };

    let positions = Accessor::new(positions, 3, document, buffers)?;
    let first = soup.vertices.len();
    for row in 0..positions.count {
        soup.add_vertex(to_scene.point([0, 1, 2].map(|axis| positions.value(row, axis))))?;
    }

    let indices =
        primitive.indices.map(|own| Accessor::new(own, 1, document, buffers)).transpose()?;
    let count = indices.as_ref().map_or(positions.count, |indices| indices.count);
    let vertex = |k: usize| indices.as_ref().map_or(k, |indices| indices.value(k, 0) as usize);

    let triangles = if mode == TRIANGLES { count / 3 } else { count.saturating_sub(2) };
    for k in 0..triangles {
        let places = match mode {
            TRIANGLES => [3 * k, 3 * k + 1, 3 * k + 2],
            STRIP => [k, k + 1 + k % 2, k + 2 - k % 2],
            FAN => [0, k + 1, k + 2],
            _ => return Err(damaged(format!("a primitive has the unknown mode {mode}"))),
        };

        let corners = places.map(vertex);
        if let Some(&beyond) = corners.iter().find(|&&corner| corner >= positions.count) {
            return Err(Error::NoSuchVertex(beyond as i64));
        }
        soup.add_polygon(corners.into_iter().map(|corner| first + corner), parts)?;
    }
    Ok(())
}

/// A linear map, followed by a translation.
#[derive(Clone, Copy)]
struct Affine {
    /// The images of the three axes.
    axes: [Point; 3],
    translation: Point,
}

impl Affine {
    const IDENTITY: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], translation: [0.0; 3] };

    /// The map from a node's coordinates to its parent's. It scales, then rotates, then translates.
    fn of(node: &Node) -> Self {
        if let Some(matrix) = node.matrix {
            let column = |k: usize| [0, 1, 2].map(|row| matrix[4 * k + row]);
            return Self { axes: [0, 1, 2].map(column), translation: column(3) };
        }

        // A unit quaternion (q, w) turns v into v + 2 q × (q × v + w v).
        let [x, y, z, w] = node.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let rotated =
            |v| add_scaled(v, 2.0, cross([x, y, z], add_scaled(cross([x, y, z], v), w, v)));
        let factors = node.scale.unwrap_or([1.0; 3]);

        Self {
            axes: [0, 1, 2].map(|k| rotated(scale(Self::IDENTITY.axes[k], factors[k]))),
            translation: node.translation.unwrap_or_default(),
        }
    }

    fn then(&self, outer: &Self) -> Self {
        let axes = self.axes.map(|axis| outer.vector(axis));
        Self { axes, translation: outer.point(self.translation) }
    }

    fn vector(&self, vector: Point) -> Point {
        (0..3).fold([0.0; 3], |sum, k| add_scaled(sum, vector[k], self.axes[k]))
    }

    fn point(&self, point: Point) -> Point {
        add(self.translation, self.vector(point))
    }
}
