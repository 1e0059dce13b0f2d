//! A head: its mesh, its ears, its sources and its scene.

use std::path::Path;

use tdie_solver::surface::vector::{distance, norm, scale};

use super::ears::FoundEar;
use super::facets::Triangle;
use super::grid::Grid;
use super::options::{HeadOptions, refused};
use super::placement::Placement;
use super::responses::Sampling;
use super::scan::Scan;
use super::scene_file::SceneFile;
use super::side::Side;
use super::{limits, pose, scene_file};
use crate::error::Error;
use crate::scene::Scene;

/// The most that the sizes of two meshes of one head can differ by, as a factor. A free choice: a
/// coarse side shrinks a box by a few percent.
const MOST_SIZE_RATIO: f64 = 1.15;

/// A nose that is further than this from every corner of the mesh, in metres, was not meant to lie
/// on it. A free choice: graded meshes have facets of about 15 mm there.
const FARTHEST_NOSE: f64 = 0.03;

/// A rigid head in air, with its nose on +x, its left ear on +y, and the origin between its ears.
#[derive(Debug, Clone)]
pub struct Head {
    scene: Scene,
    /// The name of the mesh's file, without its extension.
    pub(super) name: String,
    /// The mesh's triangles, in metres.
    pub(super) triangles: Vec<Triangle>,
    pub(super) ears: [FoundEar; 2],
    /// The ears that the scene solves, in the order of its sources.
    pub(super) sides: Vec<Side>,
    /// Whether another mesh serves the other ear.
    pub(super) is_of_pair: bool,
    pub(super) grid: Grid,
    pub(super) sampling: Sampling,
    /// What was guessed or found.
    pub(super) notes: Vec<String>,
    /// Doubts about the grid, the head's pose and the files.
    pub(super) warnings: Vec<String>,
}

/// What the meshes of one head share.
struct Shared<'a> {
    options: &'a HeadOptions,
    placement: Option<Placement>,
    /// The ears, once the head is in its place.
    ears: [FoundEar; 2],
    grid: Grid,
    sampling: Sampling,
}

impl Head {
    /// Reads a mesh, finds its unit and its ears, and makes the scene.
    pub fn read(path: impl AsRef<Path>, options: &HeadOptions) -> Result<Self, Error> {
        options.check()?;
        let scan = Scan::read(path.as_ref(), options)?;

        let sides = options.only.map_or(Side::BOTH.to_vec(), |side| vec![side]);
        Shared::new([&scan; 2], options)?.head(&scan, sides)
    }

    /// Reads a mesh that is graded for the `left` ear, and one of the same head for the `right`.
    ///
    /// Each solves its own ear. [Join](super::SolvedHead::join) their solutions for one set of
    /// files.
    pub fn read_pair(
        left: impl AsRef<Path>,
        right: impl AsRef<Path>,
        options: &HeadOptions,
    ) -> Result<[Self; 2], Error> {
        options.check()?;
        if let Some(side) = options.only {
            return Err(refused(format!("only the {side} ear is wanted: give only its mesh")));
        }

        let scans = [Scan::read(left.as_ref(), options)?, Scan::read(right.as_ref(), options)?];
        let [left, right] = &scans;
        let ratio = left.diagonal.max(right.diagonal) / left.diagonal.min(right.diagonal);
        if ratio > MOST_SIZE_RATIO || left.unit != right.unit {
            return Err(refused(format!(
                "the meshes are {:.3} and {:.3} across: give two of one head, in one unit",
                left.diagonal, right.diagonal
            )));
        }

        let shared = Shared::new([left, right], options)?;
        let head = |side: Side| {
            let head = shared.head(&scans[side.index()], vec![side])?;
            Ok::<_, Error>(Self { is_of_pair: true, ..head })
        };
        Ok([head(Side::Left)?, head(Side::Right)?])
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

impl<'a> Shared<'a> {
    /// Finds each ear on its own one of the `scans`.
    fn new(scans: [&Scan; 2], options: &'a HeadOptions) -> Result<Self, Error> {
        let mut ears = [scans[0].ear(Side::Left, options)?, scans[1].ear(Side::Right, options)?];
        if ears[0].centre == ears[1].centre {
            return Err(refused("both ears are at the same place: give one for each side"));
        }

        let placement = placement(scans[0], &ears, options)?;
        if let Some(placement) = placement {
            ears.iter_mut().for_each(|ear| ear.centre = placement.moved(ear.centre));
        }

        let mut grid = match &options.grid {
            Some(table) => Grid::read(table)?,
            None => Grid::even(),
        };
        grid.has_sphere = options.diffuse_field;

        let reach = norm(ears[0].centre).max(norm(ears[1].centre));
        let sampling = Sampling::new(options.rate, options.max_frequency, reach, scans[0].size());
        Ok(Self { options, placement, ears, grid, sampling })
    }

    /// The head that solves the ears on these `sides` of a `scan`.
    fn head(&self, scan: &Scan, sides: Vec<Side>) -> Result<Head, Error> {
        let Self { options, placement, ref ears, ref grid, sampling } = *self;
        let solved: Vec<(Side, &FoundEar)> =
            sides.iter().map(|&side| (side, &ears[side.index()])).collect();

        let file = SceneFile { scan, placement, ears: &solved, probes: &grid.probes(), options };
        let mut scene = Scene::parse(&file.text(), scene_file::NAME)?;
        scene.separation.are_alternatives = true;
        // The job must leave its state, which is removed only after the SOFA files are written.
        scene.outputs.keep_density = true;

        let mut triangles = scan.triangles.clone();
        if let Some(placement) = placement {
            triangles.iter_mut().flatten().for_each(|corner| *corner = placement.moved(*corner));
        }

        let mut notes = Vec::new();
        if options.unit.is_none() {
            notes.push(format!(
                "the mesh is taken to be in {}, since its box is {:.2} across",
                scan.unit.plural(),
                scan.diagonal
            ));
        }
        notes.extend(solved.iter().map(|(side, ear)| ear.describe(*side)));

        let mut warnings = grid.warnings.clone();
        warnings.extend(pose::doubts(&triangles, ears, &sides));
        warnings.extend(limits::warnings(&scan.name, grid.points.len(), sampling));
        warnings.extend(options.only.map(limits::one_ear));

        Ok(Head {
            scene,
            name: scan.name.clone(),
            triangles,
            ears: ears.clone(),
            sides,
            is_of_pair: false,
            grid: grid.clone(),
            sampling,
            notes,
            warnings,
        })
    }
}

/// The placement that the `options` ask for by giving the nose of a `scan`.
fn placement(
    scan: &Scan,
    [left, right]: &[FoundEar; 2],
    options: &HeadOptions,
) -> Result<Option<Placement>, Error> {
    let Some(nose) = options.nose else { return Ok(None) };
    let nose = scale(nose, scan.unit.metres());

    let corners = scan.triangles.iter().flatten();
    let gap = corners.map(|&corner| distance(corner, nose)).fold(f64::INFINITY, f64::min);
    if gap > FARTHEST_NOSE {
        return Err(refused(format!(
            "the nose is {:.0} mm from the wall: give a point on it, in the unit of the mesh",
            1e3 * gap
        )));
    }
    Placement::new(left.centre, right.centre, nose).map(Some)
}
