//! A head, the scene in which each of its ears radiates, and the files that follow from that.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use tdie_solver::Point;
use tdie_solver::surface::mesh::{self, Format, Mesh};
use tdie_solver::surface::vector::{bounds, distance, norm};

use super::ears::{self, FoundEar, PATCH_RADIUS};
use super::facets::{Triangle, triangles};
use super::options::{HeadOptions, LengthUnit, refused};
use super::responses::{EarResponses, Sampling};
use super::{grid, pose, report, sofa};
use crate::error::Error;
use crate::folder::Folder;
use crate::input::read_limited;
use crate::job::Job;
use crate::monitor::{Event, Monitor};
use crate::outcome::Outcome;
use crate::scene::Scene;

const SCENE: &str = "scene.toml";
/// A scene that does not begin with this is the user's own, and is never replaced.
const MARK: &str =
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
    warnings: Vec<String>,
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

    /// The scene to make a [`Job`] of.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Runs a `job` of that scene, and writes `hrir.sofa`, `hrtf.sofa`, `report.html` and `scene.toml` into `out`.
    pub fn run(
        &self,
        job: &Job,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        let out = out.as_ref();
        if std::fs::read(out.join(SCENE)).is_ok_and(|text| !text.starts_with(MARK.as_bytes())) {
            return Err(refused(format_args!(
                "{} has a {SCENE} of its own: choose another folder",
                out.display()
            )));
        }
        self.notes.iter().for_each(|note| monitor.event(Event::Note(note)));
        self.warnings.iter().for_each(|warning| monitor.event(Event::Warning(warning)));
        let (mut outcome, fault) = match job.run(out, monitor) {
            Err(Error::Inaccurate { cause, outcome }) => (*outcome, Some(cause)),
            other => (other?, None),
        };
        outcome.warnings.splice(0..0, self.warnings.iter().cloned());
        let [left, right] = &outcome.sources[..] else {
            return Err(refused("the job is not of this head's scene"));
        };
        let responses = |own: &Outcome, ear: &FoundEar| {
            EarResponses::new(
                &own.solution,
                self.scene.problem().probe_points(),
                ear.area,
                self.sampling,
            )
            .map_err(refused)
        };
        let responses = [responses(left, &self.ears[0])?, responses(right, &self.ears[1])?];
        let folder = Folder::lock(out)?;
        folder.write_text(SCENE, self.scene.text())?;
        folder.write("hrir.sofa", |file| {
            file.write_all(&sofa::impulse_responses(self, &responses))
        })?;
        folder.write("hrtf.sofa", |file| {
            file.write_all(&sofa::transfer_functions(self, &responses))
        })?;
        folder.write_text("report.html", &report::page(self, &responses, &outcome))?;
        monitor.event(Event::Note(&self.account()));
        outcome.unless(fault)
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
