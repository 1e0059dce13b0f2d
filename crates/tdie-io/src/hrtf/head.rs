//! A head, and the scene in which each of its ears radiates.

use std::fmt::Write;
use std::path::Path;

use tdie_solver::Point;
use tdie_solver::surface::mesh::{self, Format, Mesh};
use tdie_solver::surface::vector::{bounds, distance, norm};

use super::ears::{self, FoundEar, PATCH_RADIUS};
use super::facets::{Triangle, triangles};
use super::options::{HeadOptions, LengthUnit, refused};
use super::responses::Sampling;
use super::{grid, pose};
use crate::error::Error;
use crate::input::read_limited;
use crate::scene::Scene;

pub(super) const SCENE: &str = "scene.toml";
/// A scene that does not begin with this is the user's own, and is never replaced.
pub(super) const MARK: &str =
    "# Written by `tdie hrtf`. Each ear radiates by itself, to the positions of the sources.";
/// The spacing of the frequencies in Hz, unless there would be too few.
const SPACING: f64 = 100.0;
const LEAST_FREQUENCIES: f64 = 10.0;

/// A rigid head in air, with its nose on +x, its left ear on +y, and the origin between its ears.
#[derive(Debug, Clone)]
pub struct Head {
    scene: Scene,
    pub(super) name: String,
    pub(super) triangles: Vec<Triangle>,
    pub(super) ears: [FoundEar; 2],
    pub(super) grid: Vec<Point>,
    pub(super) sampling: Sampling,
    /// What was guessed or found.
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

fn read_mesh(path: &Path, memory: u64) -> Result<Mesh, Error> {
    let refuse =
        |cause: &dyn std::fmt::Display| refused(format_args!("{}: {cause}", path.display()));
    let bytes = read_limited(path, mesh::MAX_BYTES).map_err(|cause| refuse(&cause))?;
    let format = Format::of(path).ok_or(mesh::Error::Extension);
    format
        .and_then(|format| Mesh::parse_within(&bytes, format, memory))
        .map_err(|cause| refuse(&cause))
}

fn quoted(text: &str) -> toml::Value {
    text.into()
}

fn scene_text(
    mesh: &str,
    metres: f64,
    ears: &[FoundEar; 2],
    grid: &[Point],
    options: &HeadOptions,
) -> String {
    let mut text = format!(
        "{MARK}\nversion = 1\nmedium = \"air\"\n\n[[obstacle]]\nshape = \"mesh\"\nfile = {}\nscale = {metres}\nboundary = \"hard\"\n",
        quoted(mesh)
    );
    for (name, centre) in ears.iter().filter_map(|ear| Some((quoted(&ear.part), ear.around?))) {
        let _ = write!(
            text,
            "\n[[obstacle.region]]\nname = {name}\ncenter = {centre:?}\nradius = {:?}\n",
            PATCH_RADIUS / metres
        );
    }
    for ear in ears {
        let _ =
            write!(text, "\n[[source]]\nkind = \"acceleration\"\npart = {}\n", quoted(&ear.part));
    }
    let (highest, tolerance) = (options.max_frequency, options.tolerance);
    let points = (highest / SPACING).round().max(LEAST_FREQUENCIES);
    let _ = write!(
        text,
        "\n[solver]\ntolerance = {tolerance:?}\n\n[output]\neach_source = true\ndensity = false\n\
         frequencies = {{ from = {}, to = {highest}, points = {points}, spacing = \"linear\" }}\n\
         # The grid, and then the horizontal and the median plane for the report.\nprobes = [\n",
        highest / points
    );
    for [x, y, z] in grid.iter().copied().chain(grid::circles(grid)) {
        let _ = writeln!(text, "  [{x:.9}, {y:.9}, {z:.9}],");
    }
    text + "]\n"
}

impl Head {
    /// Reads a mesh, finds its unit and its ears, and makes the scene.
    pub fn read(path: impl AsRef<Path>, options: &HeadOptions) -> Result<Self, Error> {
        options.check()?;
        let (path, mut notes) = (path.as_ref(), Vec::new());
        let mesh = read_mesh(path, options.memory)?;
        let [low, high] = bounds(triangles(&mesh, 1.0).into_iter().flatten());
        let diagonal = distance(low, high);
        let unit = options.unit.unwrap_or(LengthUnit::of_head(diagonal));
        if options.unit.is_none() {
            notes.push(format!(
                "the mesh is taken to be in {}, since its box is {diagonal:.2} across",
                unit.name()
            ));
        }
        let (metres, triangles) = (unit.metres(), triangles(&mesh, unit.metres()));
        let [left, right] =
            [0, 1].map(|side| ears::find(&mesh, &triangles, metres, side, &options.ears[side]));
        let ears = [left?, right?];
        if ears[0].centre == ears[1].centre {
            return Err(refused("both ears are at the same place: give one for each side"));
        }
        notes.extend(ears.iter().map(|ear| ear.account.clone()));
        let (grid, mut warnings) =
            options.grid.as_deref().map_or_else(|| Ok((grid::even(), Vec::new())), grid::read)?;
        warnings.extend(pose::doubts(&triangles, &ears));

        let absolute = std::path::absolute(path)
            .ok()
            .and_then(|path| path.into_os_string().into_string().ok());
        let absolute =
            absolute.ok_or_else(|| refused("the path of the mesh is not Unicode: rename it"))?;
        let scene = Scene::parse(&scene_text(&absolute, metres, &ears, &grid, options), SCENE)?;
        let reach = norm(ears[0].centre).max(norm(ears[1].centre));
        let sampling = Sampling::new(options.rate, options.max_frequency, reach, diagonal * metres);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { scene, name, triangles, ears, grid, sampling, notes, warnings })
    }

    /// The scene to make a [`Job`](crate::Job) of.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// What the impulse responses are.
    pub(super) fn account(&self) -> String {
        let Sampling { rate, delay, length, fade: [from, to] } = self.sampling;
        format!(
            "the impulse responses of {} directions have {length} samples at {rate} Hz and a common delay of {delay} samples, and fade out from {from:.0} to {to:.0} Hz",
            self.grid.len()
        )
    }
}
