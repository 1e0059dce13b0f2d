//! The block system of a discretised problem, its right-hand side, and its cost.
//!
//! The field in each domain is a sum of [terms](Term): for each channel of the walls, a layer
//! potential of its history. The equations, the receivers and the cost all loop over those terms.
//! The terms of the unknowns make the blocks of the system. All others are known, and move to the
//! right-hand side.

mod block_system;
mod equations;
mod excitation;
mod field;
mod known;
mod local_terms;
mod paired_point;
mod receivers;
mod right_hand_side;
mod speed;
mod terms;
mod wall_correction;
mod wall_ports;
mod walls;
mod workload;

pub(crate) use block_system::BlockSystem;
pub(crate) use excitation::Excitation;
pub(crate) use field::{FieldOperators, HeardTerm};
pub(crate) use known::KnownHistories;
pub(crate) use receivers::{InnerPoint, Receivers, check_points};
pub(crate) use right_hand_side::{DataOperators, RightHandSide};
pub(crate) use terms::{Targets, Term};
pub(crate) use wall_ports::WallPorts;
pub(crate) use walls::WallSystem;
pub(crate) use workload::Workload;
