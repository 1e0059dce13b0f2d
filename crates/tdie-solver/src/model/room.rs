//! How long sound lasts in an enclosure, and what it leaves behind.

use surface::{Grid, Order, Sizing, Tiling};

use super::interfaces::Boundaries;
use crate::faults::{Refusal, Subject};
use crate::formulation::Admittance;
use crate::materials::{MaterialFit, random_incidence};
use crate::problem::{Geometry, HARD_REFLECTION};

/// The order of the grid that measures areas and the volume.
///
/// Free choice: Sabine's theory is far rougher than this grid.
const MEASURING_ORDER: usize = 2;

/// The most that the normal turns between two nodes of the measuring grid, in radians.
///
/// Free choice: it gives areas to well under a percent, on few patches.
const MEASURING_TURN: f64 = 0.4;

/// What the mean pressure of a sealed room does after a pulse that has put net volume into it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Drift {
    /// The walls let a steady flow out, so the pressure tends to a constant.
    Level,
    /// The walls may let no steady flow out, so the pressure may rise steadily.
    Ramp,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Room {
    /// The distance in which the pressure falls by a factor e. It is infinite in a rigid room.
    pub decay_length: f64,
    /// The drift of the mean pressure. There is none if a soft wall releases it.
    pub drift: Option<Drift>,
}

impl Room {
    /// Materials count as they are in the middle of the `band`.
    pub fn new(
        geometry: &Geometry,
        boundaries: &Boundaries,
        fits: &[MaterialFit],
        band: [f64; 2],
    ) -> Result<Self, Refusal> {
        let grid = measuring_grid(geometry)
            .map_err(|error| Subject::Obstacles.refuse(error.moved(geometry.origin)))?;
        let [lowest, highest] = band;
        let coefficients = absorption_coefficients(boundaries, fits, (lowest * highest).sqrt());

        let mut absorbing_area = 0.0;
        for (index, patch) in grid.patches().iter().enumerate() {
            let area: f64 = grid.nodes()[grid.nodes_of(index)].iter().map(|node| node.weight).sum();
            let interface = boundaries.interface_of(grid.body_of(index), patch);
            absorbing_area += area * coefficients[interface];
        }

        // By Sabine's theory the energy falls by e in a distance 4V/A, and so the pressure in 8V/A.
        let decay_length = 8.0 * grid.volume().abs() / absorbing_area;
        Ok(Self { decay_length, drift: drift(geometry, boundaries) })
    }
}

fn measuring_grid(geometry: &Geometry) -> Result<Grid, surface::Error> {
    let order = Order::new(MEASURING_ORDER).unwrap_or(Order::LOWEST);
    let sizing = Sizing::new(order).turn(MEASURING_TURN);
    let tilings = geometry.bodies.iter().map(|body| Tiling::new(body, &sizing));

    Grid::new(tilings.collect::<Result<_, _>>()?, order)
}

/// The absorption coefficient of each interface at a `frequency`, for random incidence.
fn absorption_coefficients(
    boundaries: &Boundaries,
    fits: &[MaterialFit],
    frequency: f64,
) -> Vec<f64> {
    let walls = boundaries.admittances().zip(boundaries.material_indices());

    walls
        .map(|wall| match wall {
            (_, Some(material)) => fits[material].at(frequency).absorption,
            (Admittance::Constant(admittance), None) => random_incidence(admittance.into()),
            (Admittance::Infinite | Admittance::Dispersive | Admittance::Transmitting, None) => 0.0,
        })
        .collect()
}

fn drift(geometry: &Geometry, boundaries: &Boundaries) -> Option<Drift> {
    let enclosures = geometry.bodies.iter().filter(|body| body.is_enclosure());
    let planes_met: Vec<_> = enclosures.flat_map(|body| body.planes_met()).collect();
    let meets_soft_plane = geometry
        .planes
        .iter()
        .any(|(plane, reflection)| *reflection != HARD_REFLECTION && planes_met.contains(&plane));

    if meets_soft_plane || boundaries.admittances().any(Admittance::is_soft) {
        None
    } else if boundaries.admittances().any(Admittance::leaks) {
        Some(Drift::Level)
    } else {
        Some(Drift::Ramp)
    }
}
