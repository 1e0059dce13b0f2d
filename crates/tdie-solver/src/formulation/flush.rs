//! A wall that lies in a hard plane, as a piston in a baffle does.
//!
//! Its double layer cancels that of its mirror image. Only single layers remain, which do not jump,
//! so the pressure u on the wall is the field itself:
//!
//! ```text
//! u − w = 0
//! ```
//!
//! For a rigid piston this is Rayleigh's integral.

use super::description::{Face, Formulation, Potential, Row, Trace};

/// The equations that a `wall`, whose unknown is the pressure, has when it lies in a hard plane.
pub(crate) fn flush_with_plane(mut wall: Formulation) -> Formulation {
    for term in &mut wall.radiation {
        if let Potential::Combined(coupling) = &term.potential {
            term.potential = Potential::Single(coupling.clone());
        }
    }

    let row = Row::of(Trace::NegatedValue(Face::Front)).plus(1.0, 0);
    Formulation { rows: vec![row], ..wall }
}
