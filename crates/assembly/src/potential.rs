//! The description of a potential and of its targets, before any weight is computed.

mod causality;
mod checked_target;
mod fast_sum;
mod filters;
mod layers;
mod source;
mod target;

pub(crate) use causality::Causality;
pub(crate) use checked_target::{CheckedTarget, Receiver, TargetKind};
pub use fast_sum::FastSum;
pub use filters::FilterStage;
pub use layers::{Coupling, Form, Layers, NearRule};
pub(crate) use source::SourcePoint;
pub use target::Target;
