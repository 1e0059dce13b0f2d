//! The shape that is cut into patches in place of an obstacle's own, within the tolerance.

use std::sync::Arc;

use surface::vector::{add_scaled, norm};
use surface::{Body, Point, Tiling};

use super::features::Features;
use super::merging::{MERGING_SHARE, merged_body};
use super::target::AccuracyTarget;
use crate::discrete::{Departure, PatchLayout};
use crate::model::Model;
use crate::problem::MergedBody;

/// What stands for one obstacle in a grid.
pub(super) enum StandIn<'a> {
    Own(&'a Body),
    Merged(Arc<MergedBody>),
    /// A body that planes only graze. It is lifted to rest on them, or else they cut it exactly.
    Reseated {
        body: Body,
        offset: Point,
        departure: Departure,
    },
}

impl<'a> StandIn<'a> {
    /// The stand-in for the body with this `index`, in a grid for `target`.
    pub fn new(model: &'a Model, index: usize, target: AccuracyTarget) -> Self {
        match merged_body(model, index, target) {
            Some(merged) => Self::Merged(merged),
            None => reseated(model, index).unwrap_or(Self::Own(&model.geometry.bodies[index])),
        }
    }

    pub fn body(&self) -> &Body {
        match self {
            Self::Own(body) => body,
            Self::Merged(merged) => &merged.body,
            Self::Reseated { body, .. } => body,
        }
    }

    /// The layout of a `tiling` of the stand-in, for a grid whose order is `common_drop` lower.
    pub fn layout(&self, tiling: &Tiling, common_drop: u8) -> PatchLayout {
        match *self {
            Self::Own(_) => PatchLayout::of(tiling, common_drop, None),
            Self::Merged(ref merged) => PatchLayout::of(tiling, common_drop, Some(&merged.merged)),
            Self::Reseated { offset, departure, .. } => {
                let layout = Box::new(PatchLayout::of(tiling, common_drop, None));
                PatchLayout::Reseated { offset, departure, layout }
            }
        }
    }
}

/// The stand-in for an obstacle that any plane grazes.
fn reseated(model: &Model, index: usize) -> Option<StandIn<'static>> {
    let own = &model.geometry.bodies[index];
    let grazing = &model.geometry.grazing[index];
    if grazing.is_empty() {
        return None;
    }

    let lift = grazing
        .iter()
        .fold([0.0; 3], |sum, (plane, depth)| add_scaled(sum, *depth, plane.normal()));
    let deviation = norm(lift);

    // A displacement η changes the field by 2η over the length on which it varies.
    let error = 2.0 * deviation / Features::new(model, index).shortest_length();
    let is_tolerated = model.problem.tolerance().is_some_and(|own| error <= MERGING_SHARE * own);
    let (offset, departure) = if is_tolerated {
        (lift, Departure { deviation, error })
    } else {
        ([0.0; 3], Departure::default())
    };

    Some(StandIn::Reseated { body: own.reseated(offset).ok()?, offset, departure })
}
