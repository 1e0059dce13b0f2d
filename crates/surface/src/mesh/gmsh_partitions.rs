//! What Gmsh adds to a file when it cuts a mesh into partitions.

use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Partitions {
    pub count: usize,
    /// The partition of each surface that lies in only one.
    pub of_surface: HashMap<i64, i64>,
    /// The owners of the facets between partitions of a volume, which are no walls.
    pub cuts: HashSet<i64>,
}

impl Partitions {
    /// Why facets may be missing, given the surfaces of those that the file has.
    pub fn incompleteness(&self, surfaces: impl Iterator<Item = i64>) -> Option<&'static str> {
        let present: HashSet<_> = surfaces.filter_map(|tag| self.of_surface.get(&tag)).collect();
        (present.len() < self.count).then_some(
            "The file has facets of only some of its partitions: save them all in one file \
             (Mesh.PartitionSplitMeshFiles = 0), or else fill its holes",
        )
    }
}

/// A partition's share of a physical group, which has a name like `_part{2}_physical{7}_dim{2}`.
pub struct Share {
    /// The tag of the whole group.
    pub group: Option<i64>,
    /// Whether it lies between partitions.
    pub is_cut: bool,
}

impl Share {
    pub fn of(name: &str) -> Option<Self> {
        let (partitions, rest) = name.strip_prefix("_part{")?.split_once('}')?;
        let group = rest.strip_prefix("_physical{").and_then(|rest| rest.split_once('}'));
        let group = group.and_then(|(tag, _)| tag.parse().ok());
        Some(Self { group, is_cut: partitions.contains(',') })
    }
}
