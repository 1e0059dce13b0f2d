//! Sound pulses scattering off 3D obstacles, by time-domain boundary integral equations.
//!
//! Describe a [`Problem`], turn it into a [`Plan`], and run that for any number of incident waves.
//!
//! ```
//! use tdie::surface::Cruller;
//! use tdie::{Obstacle, Problem, Settings, Signal, Source};
//!
//! let pulse = Signal::gaussian(3.0, 0.4);
//! let plan = Problem::until(10.0)
//!     .obstacle(Obstacle::new(Cruller::default()).panels([9, 6]))
//!     .source(Source::plane([-0.2, 0.1, -1.0], pulse.clone()))
//!     .probes([[-0.2, 0.0, 1.0]])
//!     .settings(Settings::default().order(4))
//!     .plan()?;
//!
//! let from_above = plan.run()?;
//! let from_the_side = plan.run_with(&[Source::plane([1.0, 0.0, 0.0], pulse)])?;
//! for (k, time) in from_above.times().iter().enumerate() {
//!     println!("{time} {} {}", from_above.scattered(0)[k], from_the_side.scattered(0)[k]);
//! }
//! # Ok::<(), tdie::Error>(())
//! ```
//!
//! Lengths and times are in any consistent units. The crate reads no files and prints nothing:
//! scene files and outputs belong to the `tdie` program.

mod accuracy;
mod drive;
mod equations;
mod error;
mod excitation;
mod geometry;
mod layout;
mod obstacle;
mod plan;
mod problem;
mod receivers;
mod recorder;
mod run;
mod schedule;
mod settings;
mod signal;
mod solution;
mod source;
mod spectrum;
mod tiling;
mod wall;
mod warning;

pub use assembly::{Form, InstructionSet};
pub use error::{Error, Fault, Subject};
pub use layout::Resolution;
pub use marching::Method;
pub use obstacle::Obstacle;
pub use plan::Plan;
pub use problem::Problem;
pub use run::Step;
pub use settings::{Coupling, Scheme, Settings};
pub use signal::Signal;
pub use solution::{Diagnostic, Solution};
pub use source::{Region, Source};
pub use surface::{self, Point};
pub use wall::Wall;
pub use warning::{Abrupt, Warning};
