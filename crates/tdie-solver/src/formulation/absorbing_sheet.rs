//! The sheet whose two faces absorb, each as an [impedance wall](super::impedance) does.
//!
//! The unknowns are the difference μ and the sum m of the pressures on its faces. The slope jumps
//! by (β/c) ∂m/∂t, so
//!
//! ```text
//! w = u_inc + 𝒟μ − 𝒮((β/c) ∂m/∂t)
//! −∂w/∂n + (β/2c) ∂μ/∂t = −g
//! −w + m/2 = 0
//! ```
//!
//! Both traces are principal values, which are the means of the two sides. A
//! [material](super::lined) adds its memory to each βμ and βm.

use super::coupling::CouplingField;
use super::description::{Channel, Face, Formulation, Potential, Radiation, Row, Trace};
use super::rigid_sheet::{rigid_sheet, slope_row};
use super::setting::Setting;
use crate::materials::Recurrence;

/// The equations for this `admittance`, which is the instantaneous part of any `recurrence`.
pub(super) fn absorbing_sheet(
    admittance: f64,
    recurrence: Option<&Recurrence>,
    setting: &Setting,
) -> Formulation {
    let rigid = rigid_sheet(setting);
    let flow = |factor: f64| Potential::Single(CouplingField::constant(-factor, 0.0));

    let mut radiation = rigid.radiation;
    radiation.push(Radiation::in_front(Channel::Unknown(1), flow(admittance)));
    let mut of_slope = slope_row(setting).plus_rate(0.5 * admittance, Channel::Unknown(0));

    if recurrence.is_some() {
        radiation.push(Radiation::in_front(Channel::Memory(1), flow(1.0)));
        of_slope = of_slope.plus_rate(0.5, Channel::Memory(0));
    }

    Formulation {
        radiation,
        rows: vec![of_slope, Row::of(Trace::NegatedValue(Face::Front)).plus(0.5, 1)],
        recurrence: recurrence.cloned(),
        peak_admittance: recurrence.map_or(admittance, Recurrence::peak),
        ..rigid
    }
}
