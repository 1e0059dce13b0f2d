//! The acoustics of tdie: from a scattering problem to its solution.
#![doc = include_str!("../README.md")]

mod compat;
mod discrete;
mod faults;
mod fields;
mod formulation;
#[doc(hidden)]
pub mod fourier;
mod materials;
mod model;
mod policy;
mod problem;
mod quantities;
mod recipe;
mod run;
mod solution;
mod system;

#[cfg(test)]
mod new_walls;

pub use assembly::{self, Alone, Form, InstructionSet, Team};
pub use dspline::{self, Degree};
pub use marching::{self, Method};
pub use num_complex::Complex64;
pub use quadrature;
pub use surface::{self, Node, Point};

pub use discrete::{Discretisation, Resolution};
#[doc(hidden)]
pub use faults::rounded;
pub use faults::{
    Abrupt, Beyond, Combination, Counted, Fault, LostWall, Misdrive, Misfit, Subject, Warning,
};
pub use fields::{Evaluator, FieldSpectrum, Lattice, Skin, WallMesh, WallSample, WallSpectrum};
pub use formulation::Coupling;
pub use materials::{FitPoint, Material, MaterialFit};
pub use model::MendSummary;
pub use problem::{
    Obstacle, Orbit, Pattern, Polars, Problem, Region, Scheme, Settings, Signal, Source, Sweep,
    Wall, WallSummary,
};
pub use quantities::{
    Impedance, Levels, PolarResponse, Quantities, Radiation, Spinorama, Uncertain,
};
pub use run::{Density, Forecast, Notice, Observer, Plan, Purpose, Step, StoredStep};
#[doc(hidden)]
pub use run::{Preview, PreviewSource, PreviewWall, StoredRuns};
pub use solution::{
    BandLimit, Decay, Diagnostic, Error, ImpulseResponses, Limit, Mode, NoTransfer, Sample,
    Seconds, Solution, Transfer,
};
