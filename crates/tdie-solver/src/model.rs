//! A problem that has been checked and compiled: its domains, its interfaces and its sources.
//!
//! Nothing here depends on a grid.

mod automatic;
mod bodies;
mod checked;
mod domain;
mod drive_checks;
mod duration;
mod hints;
mod instruments;
mod interfaces;
mod lost_walls;
mod materials;
mod mirrors;
mod onset;
mod parts;
mod probes;
mod ranges;
mod result_size;
mod room;
mod source_checks;
mod source_fields;
mod source_reach;
mod sources;
mod spectrum;
mod survey;
mod wanted;

pub(crate) use automatic::GAUSSIAN_RISE;
pub use bodies::MendSummary;
pub(crate) use checked::Model;
pub(crate) use domain::{Domain, DomainId};
pub(crate) use instruments::{Instruments, PolarPoint, Port};
pub(crate) use interfaces::Interface;
pub(crate) use result_size::transfer_bytes;
pub(crate) use room::Drift;
pub(crate) use source_fields::WallEvent;
pub(crate) use source_reach::DrivenWalls;
pub(crate) use sources::{SharedSignal, Sources};
pub(crate) use spectrum::Spectrum;
