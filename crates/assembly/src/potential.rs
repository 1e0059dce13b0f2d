//! The description of a potential and of its targets, before any weight is computed.

mod allowance;
mod causality;
mod checked_target;
mod checking;
mod columns;
mod fast_sum;
mod filters;
mod layers;
mod options;
mod source;
mod target;

pub(crate) use allowance::{Allowance, frequency};
pub(crate) use causality::Causality;
pub(crate) use checked_target::{CheckedTarget, Receiver, TargetKind};
pub(crate) use columns::SourcePatch;
pub use fast_sum::FastSum;
pub use filters::FilterStage;
pub use layers::Layers;
pub use options::{Coupling, Form, NearRule};
pub(crate) use source::SourcePoint;
pub use target::Target;
