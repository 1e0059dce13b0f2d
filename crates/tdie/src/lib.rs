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

pub use tdie_solver::*;
