//! The JSON of a glTF file, as far as it describes surfaces.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::mesh::Error;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Document {
    scene: Option<usize>,
    scenes: Vec<Scene>,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<BufferView>,
    pub buffers: Vec<Buffer>,
    pub extensions_used: Vec<String>,
    pub extensions_required: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Node {
    pub name: String,
    pub mesh: Option<usize>,
    pub children: Vec<usize>,
    /// A matrix of 4 × 4, by columns.
    pub matrix: Option<[f64; 16]>,
    pub translation: Option<[f64; 3]>,
    /// A unit quaternion, with its real part last.
    pub rotation: Option<[f64; 4]>,
    pub scale: Option<[f64; 3]>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Mesh {
    pub name: String,
    pub primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
pub struct Primitive {
    pub attributes: Attributes,
    pub indices: Option<usize>,
    pub material: Option<usize>,
    pub mode: Option<u32>,
}

#[derive(Deserialize)]
pub struct Attributes {
    #[serde(rename = "POSITION")]
    pub position: Option<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Material {
    pub name: String,
}

/// Rows of numbers in a view.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Accessor {
    pub buffer_view: Option<usize>,
    #[serde(default)]
    pub byte_offset: usize,
    pub component_type: u32,
    #[serde(default)]
    pub normalized: bool,
    pub count: usize,
    #[serde(rename = "type")]
    pub shape: String,
    pub sparse: Option<IgnoredAny>,
}

/// A range of a buffer.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct BufferView {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: Option<usize>,
}

#[derive(Deserialize)]
pub struct Buffer {
    /// Without one, the buffer is the binary chunk of a GLB file.
    pub uri: Option<String>,
}

impl Document {
    pub fn parse(json: &[u8]) -> Result<Self, Error> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);

        serde_json::from_slice(json).map_err(|cause| {
            if cause.is_eof() { Error::Truncated("more JSON") } else { damaged(cause.to_string()) }
        })
    }

    /// The nodes of the scene that the file shows. Without a scene, all that have no parent.
    pub fn roots(&self) -> Result<Vec<usize>, Error> {
        if !self.scenes.is_empty() {
            return Ok(item(&self.scenes, self.scene.unwrap_or(0), "scene")?.nodes.clone());
        }

        let mut is_root = vec![true; self.nodes.len()];
        for &child in self.nodes.iter().flat_map(|node| &node.children) {
            item(&self.nodes, child, "node")?;
            is_root[child] = false;
        }
        Ok((0..self.nodes.len()).filter(|&node| is_root[node]).collect())
    }
}

/// The item of a `list` that an `index` in the file refers to.
pub fn item<'a, T>(list: &'a [T], index: usize, kind: &str) -> Result<&'a T, Error> {
    list.get(index).ok_or_else(|| damaged(format!("it has no {kind} {index}")))
}

/// The refusal of a file that breaks the format in this way.
pub fn damaged(how: String) -> Error {
    Error::unsupported(format!("a damaged glTF file ({how})"), "export it again, as glTF 2")
}
