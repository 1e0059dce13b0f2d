//! A head: its mesh, its ears, its sources and its scene.

use std::fmt::Display;
use std::path::Path;

use tdie_solver::surface::mesh::{self, Import, Mesh};
use tdie_solver::surface::vector::{bounds, distance, norm};

use super::ears::{FoundEar, Search, Side};
use super::facets::{Triangle, triangles};
use super::grid::Grid;
use super::options::{HeadOptions, LengthUnit, refused};
use super::responses::Sampling;
use super::scene_file::MeshFile;
use super::{limits, pose, scene_file};
use crate::error::Error;
use crate::input::{parse_mesh, read_limited};
use crate::scene::Scene;

/// A rigid head in air, with its nose on +x, its left ear on +y, and the origin between its ears.
#[derive(Debug, Clone)]
pub struct Head {
    scene: Scene,
    /// The name of the mesh's file, without its extension.
    pub(super) name: String,
    /// The mesh's triangles, in metres.
    pub(super) triangles: Vec<Triangle>,
    pub(super) ears: [FoundEar; 2],
    pub(super) grid: Grid,
    pub(super) sampling: Sampling,
    /// What was guessed or found.
    pub(super) notes: Vec<String>,
    /// Doubts about the grid, the head's pose and the files.
    pub(super) warnings: Vec<String>,
}

impl Head {
    /// Reads a mesh, finds its unit and its ears, and makes the scene.
    pub fn read(path: impl AsRef<Path>, options: &HeadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        options.check()?;
        let mesh = read_mesh(path, options.memory)?;

        let mut notes = Vec::new();
        let [low, high] = bounds(triangles(&mesh, 1.0).into_iter().flatten());
        let diagonal = distance(low, high);
        let unit = options.unit.unwrap_or(LengthUnit::of_head(diagonal));
        if options.unit.is_none() {
            notes.push(format!(
                "the mesh is taken to be in {}, since its box is {diagonal:.2} across",
                unit.plural()
            ));
        }

        let metres = unit.metres();
        let triangles = triangles(&mesh, metres);
        let ears = find_ears(&mesh, &triangles, metres, options)?;
        notes.extend(ears.iter().map(|ear| ear.description.clone()));

        let grid = match &options.grid {
            Some(table) => Grid::read(table)?,
            None => Grid::even(),
        };

        let file = MeshFile { path: absolute(path)?, metres, is_closed: !mesh.is_loose() };
        let text = scene_file::text(&file, &ears, &grid.probes(), options);
        let mut scene = Scene::parse(&text, scene_file::NAME)?;
        // The job must leave its state, which `Head::run` removes only after the SOFA files.
        scene.outputs.keep_density = true;

        let reach = norm(ears[0].centre).max(norm(ears[1].centre));
        let sampling = Sampling::new(options.rate, options.max_frequency, reach, diagonal * metres);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();

        let mut warnings = grid.warnings.clone();
        warnings.extend(pose::doubts(&triangles, &ears));
        warnings.extend(limits::warnings(&name, grid.points.len(), sampling));
        Ok(Self { scene, name, triangles, ears, grid, sampling, notes, warnings })
    }

    /// The scene to make a [`Job`](crate::Job) of.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// What the impulse responses are, in words.
    pub(super) fn describe_impulses(&self) -> String {
        let Sampling { rate, delay, length, fade: [from, to] } = self.sampling;
        let directions = self.grid.points.len();
        format!(
            "the impulse responses of {directions} directions have {length} samples at {rate} Hz \
             and a common delay of {delay} samples, and fade out from {from:.0} to {to:.0} Hz"
        )
    }
}

fn read_mesh(path: &Path, memory: u64) -> Result<Mesh, Error> {
    let refuse = |cause: &dyn Display| refused(format!("{}: {cause}", path.display()));
    let bytes = read_limited(path, mesh::MAX_BYTES).map_err(|cause| refuse(&cause))?;
    let import = Import::default().memory(memory);
    parse_mesh(import, path, &bytes, &mut Vec::new()).map_err(|cause| refuse(&cause))
}

fn find_ears(
    mesh: &Mesh,
    triangles: &[Triangle],
    metres: f64,
    options: &HeadOptions,
) -> Result<[FoundEar; 2], Error> {
    let search = |side| Search { mesh, triangles, metres, side };
    let [given_left, given_right] = &options.ears;
    let left = search(Side::Left).find(given_left)?;
    let right = search(Side::Right).find(given_right)?;

    if left.centre == right.centre {
        return Err(refused("both ears are at the same place: give one for each side"));
    }
    Ok([left, right])
}

/// The path of the mesh as the scene gives it, which must hold from any folder of results.
fn absolute(path: &Path) -> Result<String, Error> {
    let absolute = std::path::absolute(path).ok();
    let text = absolute.and_then(|path| path.into_os_string().into_string().ok());
    text.ok_or_else(|| refused("the path of the mesh is not Unicode: rename it"))
}
