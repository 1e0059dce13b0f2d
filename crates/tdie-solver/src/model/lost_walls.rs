//! Which of the walls that planes drop would be missed.
//!
//! Three losses are meant, and draw no warning: the face that a body stands on, the half that a
//! mirror restores, and the back of a smooth shape that moves as a dome.

use surface::Location;
use surface::vector::add_scaled;

use super::source_reach::own_part;
use crate::faults::{LostWall, Place, Role, Warning};
use crate::formulation::{Admittance, WallLaw};
use crate::problem::{Geometry, Loss, Obstacle, Outline, Problem, Source, find_part};

/// The part of a wall that moves or absorbs which may be lost without a warning.
///
/// Free choice: it is a tenth of a decibel, and lets a body sink a little to be sure of contact.
const NEGLIGIBLE: f64 = 0.01;

/// The part of any body that may lie behind a plane without a warning.
///
/// Free choice: a post or a boulder may be sunk so far, while more suggests a slip of its centre.
const MUCH: f64 = 0.25;

/// The most places at which a wall in a plane is tested for fluid in front of it.
///
/// Free choice: each is a search of the whole mesh, and so many find any sizeable piece.
const TESTED_PLACES: usize = 64;

/// How far in front of the plane those places lie, in tolerances of the body.
///
/// Free choice: they must be clear of the plane, and inside even a thin panel that lies on it.
const LIFT: f64 = 10.0;

/// The warnings about walls that absorb, and about bodies that lose much of themselves.
pub(super) fn lost_walls(problem: &Problem, geometry: &Geometry) -> Vec<Warning> {
    let mut lost = Vec::new();

    for index in 0..problem.obstacles.len() {
        let Some(body) = CutBody::new(problem, geometry, index) else { continue };
        let of_linings = body.lost_linings();

        // The warning about a whole wall that moves or absorbs says all that there is to say.
        let is_whole_body = |source: &Source| {
            source.moving_region().is_some_and(|own| own.obstacle == index && own.part.is_none())
        };
        let is_told = |wall: &LostWall| wall.part.is_none() && wall.place == Place::Behind;
        if !problem.sources.iter().any(is_whole_body) && !of_linings.iter().any(is_told) {
            lost.extend(body.lost_bulk());
        }
        lost.extend(of_linings);
    }

    lost.into_iter().map(Warning::LostWall).collect()
}

/// The warnings about the walls that some `sources` move. The sources must have been checked.
pub(super) fn lost_motion(
    problem: &Problem,
    geometry: &Geometry,
    sources: &[Source],
) -> Vec<Warning> {
    let moving = sources.iter().filter_map(Source::moving_region);
    let mut regions: Vec<_> = moving.map(|own| (own.obstacle, own_part(own, geometry))).collect();
    regions.sort_unstable();
    regions.dedup();

    let lost = regions.into_iter().filter_map(|(index, part)| {
        Some(CutBody::new(problem, geometry, index)?.lost_motion(part))
    });
    lost.flatten().map(Warning::LostWall).collect()
}

/// An obstacle whose body meets a plane.
struct CutBody<'a> {
    index: usize,
    obstacle: &'a Obstacle,
    outline: &'a Outline,
    geometry: &'a Geometry,
}

impl<'a> CutBody<'a> {
    fn new(problem: &'a Problem, geometry: &'a Geometry, index: usize) -> Option<Self> {
        let outline = geometry.outlines[index].as_ref()?;
        Some(Self { index, obstacle: &problem.obstacles[index], outline, geometry })
    }

    /// What is missed of one `part` that moves, or else of the whole body.
    fn lost_motion(&self, part: Option<usize>) -> Vec<LostWall> {
        // Sinking a smooth shape into a baffle is the only way to give a dome without a mesh.
        let is_dome = self.obstacle.surface.parts().is_empty()
            && !self.obstacle.surface.is_faceted()
            && !self.obstacle.is_enclosure();
        if is_dome {
            return Vec::new();
        }

        self.missed(Role::Moves, part, &|chart| self.is_within(chart, part))
    }

    /// What is missed of each wall that has an admittance.
    fn lost_linings(&self) -> Vec<LostWall> {
        let mut parts: Vec<(usize, &dyn WallLaw)> = Vec::new();
        for wall in &self.obstacle.parts {
            if let Ok(part) = find_part(&*self.obstacle.surface, &wall.name) {
                parts.push((part, &*wall.law));
            }
        }

        // Of two parts that hold a chart, the later counts. Each has the main wall before it.
        let main = (None, &*self.obstacle.law);
        let walls = [main].into_iter().chain(parts.iter().map(|&(part, law)| (Some(part), law)));

        let mut lost = Vec::new();
        for (position, (part, law)) in walls.enumerate() {
            if !law.admittance().leaks() && law.admittance() != Admittance::Dispersive {
                continue;
            }

            let is_overlaid = |chart| {
                parts[position..].iter().any(|&(later, _)| self.is_within(chart, Some(later)))
            };
            let holds = |chart| self.is_within(chart, part) && !is_overlaid(chart);
            lost.extend(self.missed(Role::Absorbs, part, &holds));
        }
        lost
    }

    /// What lies behind each plane that cuts away much of the body.
    fn lost_bulk(&self) -> Vec<LostWall> {
        let cut = self.outline.cut(&|_| true);
        let is_much = |loss: &&Loss| {
            loss.area_behind > MUCH * cut.area && !self.is_mirrored(None, loss.plane)
        };
        let lost_wall = |loss: &Loss| LostWall {
            obstacle: self.index,
            part: None,
            plane: loss.plane,
            area: loss.area_behind,
            share: loss.area_behind / cut.area,
            role: Role::Scatters,
            place: Place::Behind,
        };

        cut.losses.iter().filter(is_much).map(lost_wall).collect()
    }

    /// What is missed of the charts that a wall `holds`, all of which lie within the `part`.
    fn missed(
        &self,
        role: Role,
        part: Option<usize>,
        holds: &dyn Fn(usize) -> bool,
    ) -> Vec<LostWall> {
        let cut = self.outline.cut(holds);
        let is_gone = cut.dropped_area() > (1.0 - NEGLIGIBLE) * cut.area;

        let mut lost = Vec::new();
        for loss in cut.losses.iter().filter(|loss| loss.area() > NEGLIGIBLE * cut.area) {
            let behind = if self.is_mirrored(part, loss.plane) { 0.0 } else { loss.area_behind };
            let in_plane = if is_gone || self.faces_fluid(loss) { loss.area_in_plane } else { 0.0 };
            let area = behind + in_plane;

            if area > NEGLIGIBLE * cut.area {
                lost.push(LostWall {
                    obstacle: self.index,
                    part: part.map(|part| self.obstacle.surface.parts().swap_remove(part)),
                    plane: loss.plane,
                    area,
                    share: area / cut.area,
                    role,
                    place: if in_plane > behind { Place::InPlane } else { Place::Behind },
                });
            }
        }
        lost
    }

    /// Whether a chart lies in the `part`. Without one, every chart does.
    fn is_within(&self, chart: usize, part: Option<usize>) -> bool {
        part.is_none_or(|part| self.obstacle.surface.is_in_part(chart, part))
    }

    /// Whether the `part`, or else the whole body, is its own mirror image in a plane.
    fn is_mirrored(&self, part: Option<usize>, plane: usize) -> bool {
        let (plane, _) = &self.geometry.planes[plane];
        self.outline.is_mirrored(&|chart| self.is_within(chart, part), plane)
    }

    /// Whether sound would reach any of what lies in the plane, unlike the underside of a body.
    fn faces_fluid(&self, loss: &Loss) -> bool {
        let (plane, _) = &self.geometry.planes[loss.plane];
        let is_wet = |&centre| {
            let lifted = add_scaled(centre, LIFT * self.outline.tolerance(), plane.normal());
            let is_before_planes =
                self.geometry.planes.iter().all(|(plane, _)| plane.height(lifted) > 0.0);
            is_before_planes && self.geometry.solids.locate(lifted) == Location::Outside
        };

        let stride = loss.centres_in_plane.len().div_ceil(TESTED_PLACES).max(1);
        loss.centres_in_plane.iter().step_by(stride).any(is_wet)
    }
}
