//! The bands, the radiation and the polars of the `[output]` table.

use tdie_solver::{Point, Polars, Problem};

use super::diagnostic::Diagnostic;
use super::keys::{self, SourceKind};
use crate::units::Units;

/// The refusal of a key that gives or asks for levels, in a scene whose units are its own.
pub const NEEDS_SI: &str = "levels need SI units: set medium = \"air\" or \"water\", or add \
                            units = \"si\" to [medium]";

/// The `problem`, with the quantities that the `scene` asks for.
pub fn with_quantities(mut problem: Problem, scene: &keys::Scene) -> Result<Problem, Diagnostic> {
    let keys::Output { bands, radiation, polars, .. } = &scene.output;
    let mut asked = None;

    if let Some(bands) = bands {
        problem = problem.bands(bands.value);
        asked = Some(&bands.item);
    }
    if let Some(radiation) = radiation {
        problem = problem.radiation(radiation.axis);
        asked = Some(&radiation.item);
    }
    if let Some(keys) = polars {
        let circles = Polars::new(keys.axis, keys.up, keys.distance);
        problem = problem.polars(circles.center(keys.center).step(keys.step));
        asked = Some(&keys.item);
    }

    match (asked, bands) {
        (Some(item), _) if scene.medium.units != Some(Units::Si) => Err(item.refuse(NEEDS_SI)),
        (_, Some(bands)) if problem.probe_points().is_empty() => {
            Err(bands.refuse("bands are for the levels at probes: add one"))
        }
        _ => Ok(problem),
    }
}

/// The direction that the `scene` radiates or scatters along, if any of its keys tells.
pub fn axis(scene: &keys::Scene) -> Option<Point> {
    let of_polars = scene.output.polars.as_ref().map(|polars| polars.axis);
    let of_radiation = scene.output.radiation.as_ref().map(|radiation| radiation.axis);
    let of_source = match &scene.source.first()?.variant {
        SourceKind::Plane(wave) => wave.direction,
        SourceKind::Velocity(wall) | SourceKind::Acceleration(wall) => wall.direction,
        SourceKind::Point(_) | SourceKind::Interior(_) => None,
    };
    of_polars.or(of_radiation).or(of_source)
}
