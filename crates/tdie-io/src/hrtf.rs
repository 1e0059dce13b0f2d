//! Head-related transfer functions: from a mesh to a scene, and from its solution to SOFA files.

mod ears;
mod facets;
mod grid;
mod head;
mod options;
mod pose;
mod report;
mod responses;
mod run;
mod sofa;

pub use head::Head;
pub use options::{Ear, HeadOptions, LengthUnit};
