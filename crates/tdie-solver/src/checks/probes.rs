//! Whether probes and far-field directions can be used, and whether a probe lies at a wall.

use surface::vector::unit;
use surface::{Location, Point};

use crate::faults::{Fault, Refusal, Subject, finite};
use crate::problem::{Geometry, Problem};

pub(super) fn check_receivers(problem: &Problem, geometry: &Geometry) -> Result<(), Refusal> {
    for (index, &probe) in problem.probes.iter().enumerate() {
        let outside = finite("position", &probe).and_then(|()| match geometry.locate(probe) {
            Location::Inside(obstacle) => Err(Fault::Inside { obstacle }),
            _ if !geometry.is_in_reach(probe) => Err(Fault::TooFar),
            Location::OnWall(_) | Location::Outside => Ok(()),
        });
        outside.map_err(|fault| Subject::Probe(index).refuse(fault))?;
    }
    for (index, &direction) in problem.far_field.iter().enumerate() {
        let usable = finite("direction", &direction).and(unit(direction).ok_or(Fault::NoDirection));
        usable.map_err(|fault| Subject::FarField(index).refuse(fault))?;
    }
    Ok(())
}

/// Whether a probe is closer to a wall than nodes are likely to be to each other.
pub(super) fn has_probe_at_wall(problem: &Problem, geometry: &Geometry) -> bool {
    let is_close = |probe: Point, body: usize| {
        geometry.solids.distance(geometry.local(probe), body) < 0.03 * geometry.radius(body)
    };
    let is_around = |probe: &&Point| geometry.ball().gap(**probe) < 0.03 * geometry.ball().radius;
    // This guides only a first guess, so a sample of many probes will do.
    let sample = problem.probes.iter().step_by(1 + problem.probes.len() / 1000);
    sample
        .filter(is_around)
        .any(|&probe| (0..geometry.bodies.len()).any(|body| is_close(probe, body)))
}
