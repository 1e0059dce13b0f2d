//! The facade of tdie: a guide, and re-exports.
//!
#![doc = include_str!("../README.md")]
//!
//! # Where to look
//!
//! | to | use |
//! |---|---|
//! | describe bodies and walls | [`Obstacle`], [`Wall`], and the shapes and meshes of [`surface`] |
//! | describe waves and moving walls | [`Source`], [`Signal`], [`Region`], [`Pattern`] |
//! | choose the accuracy or the grid | [`Settings`] |
//! | learn the cost first | [`Problem::forecast`] |
//! | solve to a tolerance | [`Problem::solve`], [`Solution`] |
//! | get a frequency response | [`Problem::frequencies`], [`Solution::transfer`] |
//! | get levels, power, impedances and polars | [`Quantities`], [`Problem::radiation`], [`Problem::polars`] |
//! | solve many sources on one grid | [`Problem::plan`], [`Plan::run_with`] |
//! | keep the density | [`Problem::solve_with_density`] |
//! | get slices and wall pressures from it | [`Lattice`], [`Evaluator`] |
//! | follow, stop or resume a solve | [`Observer`] |
//! | read scenes, and write results and reports | `io::Scene`, `io::Job` |
//! | build a method from the parts | [`dspline`], [`quadrature`], [`marching`], [`assembly`] |
//!
//! The page `docs/library.md` of the repository has a running example of each.

// The parts that the solver is built from.
pub use tdie_solver::{assembly, dspline, marching, quadrature, surface};

// The problem.
pub use tdie_solver::{
    Material, MendSummary, Obstacle, Pattern, Point, Polars, Problem, Region, Signal, Source, Wall,
    WallSummary,
};
// The discretisation of a problem.
pub use tdie_solver::{
    Coupling, Degree, Discretisation, Form, InstructionSet, Method, Node, Resolution, Scheme,
    Settings,
};
// Solving a problem.
pub use tdie_solver::{
    Alone, Forecast, Notice, Observer, Plan, Purpose, Step, StoredStep, Sweep, Team,
};
// The results.
pub use tdie_solver::{
    BandLimit, Complex64, Decay, Density, Diagnostic, Evaluator, FieldSpectrum, FitPoint,
    ImpulseResponses, Lattice, MaterialFit, Sample, Seconds, Skin, Solution, Transfer, WallMesh,
    WallSample, WallSpectrum,
};
// The quantities that follow from them.
pub use tdie_solver::{
    Impedance, Levels, Mode, Orbit, PolarResponse, Quantities, Radiation, Spinorama, Uncertain,
};
// What can go wrong.
pub use tdie_solver::{
    Abrupt, Beyond, Combination, Counted, Error, Fault, Limit, LostWall, Misdrive, Misfit,
    NoTransfer, Subject, Warning,
};

/// Scene files in, results and reports out, and saved state.
#[cfg(feature = "io")]
pub mod io {
    #[doc(hidden)]
    pub use tdie_io::Array;
    pub use tdie_io::{
        Contents, Ear, Error, Event, Existing, Head, HeadOptions, Job, LengthUnit, Monitor,
        Outcome, Outlook, RunStart, Scene, Side, SolvedHead, Status, schema, write_model_page,
    };
}
