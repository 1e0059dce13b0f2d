//! The body that one shape makes, or several that meet.

use std::collections::HashMap;

use surface::mesh::Mend;
use surface::{Body, Error, Side};

use super::assembled::assembled;
use super::draft::{Draft, State};
use crate::fineness::radius_of;
use crate::joining::join;
use crate::mending::{Surroundings, not_closed};
use crate::soup::{Role, Soup};
use crate::wetted::{Making, Member};

pub struct Made {
    pub body: Body,
    pub making: Making,
    /// What was mended, each after the index of its shape.
    pub mends: Vec<(usize, Mend)>,
}

/// The body of some `drafts`. One alone `needs_joining` if it meets itself or a plane, or has loose
/// faces.
pub fn make(
    drafts: &[&Draft],
    needs_joining: bool,
    surroundings: Surroundings,
) -> Result<Made, (usize, Error)> {
    let fineness = surroundings.fineness;
    let first = drafts[0];
    let mut mends = Vec::new();
    for draft in drafts {
        mends.extend(draft.mends().into_iter().map(|mend| (draft.index, mend)));
    }

    if let (false, State::AsGiven | State::Apart(_), Some(body)) =
        (needs_joining, &first.state, &first.body)
    {
        let parts = 0..first.shape.surface.parts().len();
        let members = vec![Member { shape: first.index, whole: None, parts }];
        let making = Making { members, sag: 0.0, error: 0.0 };
        return Ok(Made { body: body.clone(), making, mends });
    }

    let mut soup = Soup::default();
    let mut sag: f64 = 0.0;
    let mut error_of_sag: f64 = 0.0;
    for draft in drafts {
        let (faces, own_sag) = draft.faces(fineness);
        sag = sag.max(own_sag);
        error_of_sag =
            error_of_sag.max(fineness.error_of_sag(own_sag, radius_of(faces.total_area())));
        soup.append(&faces);
    }

    if needs_joining {
        let has_room = drafts.iter().any(|draft| draft.shape.mending.fluid == Side::Inward);
        let (skin, of_joining) =
            join(soup, if has_room { Side::Inward } else { Side::Outward }, surroundings);
        refuse_loose(&skin.sheets)?;
        mends.extend(of_joining);
        soup = skin.faces();
    }

    let shapes: Vec<_> = drafts.iter().map(|draft| (draft.index, draft.shape)).collect();
    let (body, members) =
        assembled(&soup, &shapes, surroundings.planes).map_err(|own| (first.index, own))?;
    let making = Making { members, sag, error: error_of_sag };
    Ok(Made { body, making, mends })
}

/// Refuses the shape that has the largest area of `sheets` which are not meant, if there are any.
fn refuse_loose(sheets: &Soup) -> Result<(), (usize, Error)> {
    let mut areas: HashMap<usize, f64> = HashMap::new();
    for face in sheets.faces.iter().filter(|face| face.role == Role::Loose) {
        *areas.entry(face.origin.shape).or_default() += sheets.area(face);
    }

    let largest = areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
    let Some((shape, _)) = largest else { return Ok(()) };
    let mut own = sheets.clone();
    own.faces.retain(|face| face.origin.shape == shape && face.role == Role::Loose);
    Err((shape, not_closed(&own)))
}
