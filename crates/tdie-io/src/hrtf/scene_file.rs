//! The text of the scene in which each ear of a head radiates by itself.

use tdie_solver::Point;

use super::ears::{FoundEar, PATCH_RADIUS};
use super::options::HeadOptions;
use super::placement::Placement;
use super::scan::Scan;
use super::side::Side;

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

/// All that the scene says.
pub struct SceneFile<'a> {
    pub scan: &'a Scan,
    pub placement: Option<Placement>,
    /// The ears that are solved.
    pub ears: &'a [(Side, &'a FoundEar)],
    pub probes: &'a [Point],
    pub options: &'a HeadOptions,
}

impl SceneFile<'_> {
    pub fn text(&self) -> String {
        let head = format!("{MARK}\nversion = 1\nmedium = \"air\"\n");
        let solver = format!("[solver]\ntolerance = {:?}\n", self.options.tolerance);

        let mut tables = vec![head, self.obstacle()];
        tables.extend(self.ears.iter().filter_map(|(_, ear)| region(ear, self.scan.unit.metres())));
        tables.extend(self.ears.iter().map(|&(side, ear)| source(side, ear)));
        tables.extend([solver, output(self.options.max_frequency, self.probes)]);
        tables.join("\n")
    }

    fn obstacle(&self) -> String {
        let file = quoted(&self.scan.path);
        let metres = self.scan.unit.metres();
        let mut table = format!(
            "[[obstacle]]\nshape = \"mesh\"\nfile = {file}\nscale = {metres}\nboundary = \"hard\"\n"
        );

        // A closed mesh goes without the key, so that the runs of earlier releases still match its
        // scene.
        if self.scan.mesh.is_loose() {
            table += "fill_holes = true\n";
        }
        if let Some(placement) = self.placement {
            let (axis, degrees) = placement.turn();
            table += &format!("rotation = {{ axis = {axis:?}, degrees = {degrees:?} }}\n");
            table += &format!("center = {:?}\n", placement.moved([0.0; 3]));
        }
        table
    }
}

/// The region that marks an ear, unless the mesh's file has a part for it.
fn region(ear: &FoundEar, metres: f64) -> Option<String> {
    let name = quoted(&ear.part);
    let centre = ear.around?;
    let radius = PATCH_RADIUS / metres;
    Some(format!("[[obstacle.region]]\nname = {name}\ncenter = {centre:?}\nradius = {radius:?}\n"))
}

fn source(side: Side, ear: &FoundEar) -> String {
    let part = quoted(&ear.part);
    format!("[[source]]\nname = \"{side} ear\"\nkind = \"acceleration\"\npart = {part}\n")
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
         # The grid, then two circles for the report, and then any points for the diffuse field.\n\
         probes = [\n{rows}]\n"
    )
}

/// A value that displays as `text` in TOML's quotation marks.
fn quoted(text: &str) -> toml::Value {
    text.into()
}
