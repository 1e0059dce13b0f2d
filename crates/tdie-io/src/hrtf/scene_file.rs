//! The text of the scene in which each ear of a head radiates by itself.

use tdie_solver::Point;

use super::ears::{FoundEar, PATCH_RADIUS};
use super::options::HeadOptions;

/// The name of the file, in the folder of results.
pub const NAME: &str = "scene.toml";
/// The file's first line. A scene that does not begin with it is the user's own, and is never
/// replaced.
pub const MARK: &str =
    "# Written by `tdie hrtf`. Each ear radiates by itself, to the positions of the sources.";

/// The spacing of the frequencies, in Hz. A free choice: a closer one would follow a narrow notch
/// better, and make `hrtf.sofa` larger.
const FREQUENCY_SPACING: f64 = 100.0;
/// A narrow band has closer frequencies, so that there are this many. A free choice: fewer would
/// not make a curve.
const LEAST_FREQUENCIES: f64 = 10.0;

/// The file of a head's mesh.
pub struct MeshFile {
    pub path: String,
    /// Its unit, in metres.
    pub metres: f64,
    pub is_closed: bool,
}

/// The scene for a `mesh`.
pub fn text(
    mesh: &MeshFile,
    ears: &[FoundEar; 2],
    probes: &[Point],
    options: &HeadOptions,
) -> String {
    let head = format!("{MARK}\nversion = 1\nmedium = \"air\"\n");
    let solver = format!("[solver]\ntolerance = {:?}\n", options.tolerance);

    let mut tables = vec![head, obstacle(mesh)];
    tables.extend(ears.iter().filter_map(|ear| region(ear, mesh.metres)));
    tables.extend(ears.iter().map(source));
    tables.extend([solver, output(options.max_frequency, probes)]);
    tables.join("\n")
}

fn obstacle(mesh: &MeshFile) -> String {
    let file = quoted(&mesh.path);
    let metres = mesh.metres;

    // A closed mesh goes without the key, so that the runs of earlier releases still match its
    // scene.
    let filling = if mesh.is_closed { "" } else { "fill_holes = true\n" };
    format!(
        "[[obstacle]]\nshape = \"mesh\"\nfile = {file}\nscale = {metres}\nboundary = \"hard\"\n{filling}"
    )
}

/// The region that marks an ear, unless the mesh's file has a part for it.
fn region(ear: &FoundEar, metres: f64) -> Option<String> {
    let name = quoted(&ear.part);
    let centre = ear.around?;
    let radius = PATCH_RADIUS / metres;
    Some(format!("[[obstacle.region]]\nname = {name}\ncenter = {centre:?}\nradius = {radius:?}\n"))
}

fn source(ear: &FoundEar) -> String {
    format!("[[source]]\nkind = \"acceleration\"\npart = {}\n", quoted(&ear.part))
}

fn output(highest: f64, probes: &[Point]) -> String {
    let count = (highest / FREQUENCY_SPACING).round().max(LEAST_FREQUENCIES);
    let lowest = highest / count;
    let rows: String =
        probes.iter().map(|[x, y, z]| format!("  [{x:.9}, {y:.9}, {z:.9}],\n")).collect();

    format!(
        "[output]\n\
         each_source = true\n\
         density = false\n\
         frequencies = {{ from = {lowest}, to = {highest}, points = {count}, \
         spacing = \"linear\" }}\n\
         # The grid, and then the horizontal and the median plane for the report.\n\
         probes = [\n{rows}]\n"
    )
}

/// A value that displays as `text` in TOML's quotation marks.
fn quoted(text: &str) -> toml::Value {
    text.into()
}
