//! Where the field is recorded, and at which times.

use assembly::Target;
use surface::Location;
use surface::vector::{dot, unit};

use crate::error::finite;
use crate::geometry::Geometry;
use crate::layout::Layout;
use crate::{Error, Fault, Point, Problem, Subject};

pub(crate) fn check(problem: &Problem, geometry: &Geometry) -> Result<(), Error> {
    for (index, &probe) in problem.probes.iter().enumerate() {
        let outside = finite("position", &probe).and_then(|()| match geometry.locate(probe) {
            Location::Inside(obstacle) => Err(Fault::Inside { obstacle }),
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

/// The probes, then the directions of the far field.
#[derive(Debug, Default)]
pub(crate) struct Receivers {
    pub targets: Vec<Target>,
    /// For each target, how much later it shows what is asked for.
    pub lateness: Vec<f64>,
}

impl Receivers {
    pub fn new(layout: &Layout, probes: &[Point], directions: &[Point]) -> Self {
        let points = probes.iter().map(|&probe| Target::point(layout.geometry.local(probe)));
        let mut receivers = Self { targets: points.collect(), lateness: vec![0.0; probes.len()] };
        for direction in directions.iter().filter_map(|&direction| unit(direction)) {
            let front = layout
                .grid
                .nodes()
                .iter()
                .map(|node| dot(direction, node.position))
                .fold(f64::MIN, f64::max);
            let delay = front + (layout.degree.half_width() as f64 + 1.5) * layout.step_length();
            receivers.targets.push(Target::direction(direction, delay));
            receivers.lateness.push(
                (delay + dot(direction, layout.geometry.origin)) / layout.problem.sound_speed,
            );
        }
        receivers
    }
}
