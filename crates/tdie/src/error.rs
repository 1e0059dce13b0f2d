use std::fmt;

use crate::{Point, Solution};

/// Why a problem was not solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A part of the problem cannot be used.
    #[error("{subject}: {fault}")]
    #[non_exhaustive]
    Refused {
        /// Which part.
        subject: Subject,
        /// What is wrong with it.
        fault: Fault,
    },
    /// The solution grew exponentially, and the run was stopped.
    #[error(
        "the solution grew without bound by t = {time:.6}. The step is {steps_per_spacing:.2} \
         times the time that sound takes between nodes: {}",
        advice(*steps_per_spacing)
    )]
    #[non_exhaustive]
    Unstable {
        /// When the growth was recognised.
        time: f64,
        /// c Δt / h.
        steps_per_spacing: f64,
        /// The output so far. Its later part is wrong.
        partial: Box<Solution>,
    },
    /// The tolerance was not met, or could not be shown to be.
    #[error("the tolerance of {tolerance:.1e} is out of reach, and {}: {limit}", reached(best))]
    #[non_exhaustive]
    Inaccurate {
        /// The tolerance asked for.
        tolerance: f64,
        /// What stood in the way.
        limit: Limit,
        /// The best result, with its estimate of the error.
        best: Box<Solution>,
    },
    /// The observer stopped the run.
    #[error("the run was stopped before its end")]
    #[non_exhaustive]
    Stopped {
        /// The output so far.
        partial: Box<Solution>,
    },
}

impl Error {
    /// The output that there is, if the error came during or after a run.
    pub fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Refused { .. } => None,
            Self::Unstable { partial: solution, .. }
            | Self::Stopped { partial: solution }
            | Self::Inaccurate { best: solution, .. } => Some(solution),
        }
    }

    pub(crate) fn solution_mut(&mut self) -> Option<&mut Solution> {
        match self {
            Self::Unstable { partial, .. } | Self::Stopped { partial } => Some(partial),
            _ => None,
        }
    }

    pub(crate) fn from_assembly(error: assembly::Error) -> Self {
        match error {
            assembly::Error::Step(_) => Subject::Step,
            assembly::Error::Degree(_) => Subject::SplineDegree,
            _ => Subject::Scheme,
        }
        .refuse(error)
    }
}

/// What keeps a tolerance out of reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The error falls slowly, as it does at edges.
    #[error(
        "the error falls too slowly, as edges and corners make it. Round them, or ask for less"
    )]
    Edges,
    /// A finer run does not fit.
    #[error("a finer run does not fit in memory. Ask for less, or lower the signal's frequencies")]
    Memory,
    /// A finer run would take too long.
    #[error("a finer run would take too long. Ask for less, or allow more effort")]
    Effort,
    /// The step or the panels were given.
    #[error("the step or the panels that are given hold it back. Leave them to the solver")]
    Given,
}

fn reached(best: &Solution) -> String {
    match best.error_estimate() {
        Some(estimate) => format!("the error reached is about {estimate:.1e}"),
        None => "the error is unknown".to_owned(),
    }
}

fn advice(steps_per_spacing: f64) -> &'static str {
    if steps_per_spacing < 1.0 {
        "a step below about 1 of these is unstable, so take a larger step or a finer grid"
    } else {
        "take a step of 1 to 2 of these, a lower spline degree, or a finer grid"
    }
}

/// A part of a problem. Indices count from 0 in the order given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named after the method that sets it")]
pub enum Subject {
    SoundSpeed,
    Density,
    Obstacles,
    Obstacle(usize),
    Sources,
    Source(usize),
    Probe(usize),
    FarField(usize),
    End,
    SampleStep,
    Step,
    Tolerance,
    Effort,
    Order,
    SplineDegree,
    Spacing,
    Coupling,
    Scheme,
}

impl Subject {
    pub(crate) fn refuse(self, fault: impl Into<Fault>) -> Error {
        Error::Refused { subject: self, fault: fault.into() }
    }

    pub(crate) fn within(
        self,
        things: &'static str,
        count: f64,
        limit: f64,
        cure: &'static str,
    ) -> Result<(), Error> {
        within(things, count, limit, cure).map_err(|fault| self.refuse(fault))
    }

    pub(crate) fn positive(self, value: f64) -> Result<f64, Error> {
        positive("value", value).map_err(|fault| self.refuse(fault))
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Obstacle(index) => return write!(formatter, "obstacle {index}"),
            Self::Source(index) => return write!(formatter, "source {index}"),
            Self::Probe(index) => return write!(formatter, "probe {index}"),
            Self::FarField(index) => return write!(formatter, "far-field direction {index}"),
            Self::Sources => "sources",
            Self::SoundSpeed => "sound speed",
            Self::Density => "density",
            Self::Obstacles => "obstacles",
            Self::End => "end time",
            Self::SampleStep => "sample step",
            Self::Step => "time step",
            Self::Tolerance => "tolerance",
            Self::Effort => "effort",
            Self::Order => "order",
            Self::SplineDegree => "spline degree",
            Self::Spacing => "spacing",
            Self::Coupling => "coupling",
            Self::Scheme => "scheme",
        };
        formatter.write_str(name)
    }
}

/// What is wrong with a [`Subject`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A number is zero, negative or not finite.
    #[error("the {name} is {value}, but must be positive and finite")]
    NotPositive {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
    },
    /// A number is negative or not finite.
    #[error("the {name} is {value}, but must be zero or positive, and finite")]
    Negative {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
    },
    /// A number or a point is infinite or not a number.
    #[error("the {0} must be finite")]
    NotFinite(&'static str),
    /// A direction is the zero vector.
    #[error("the direction has zero length: give one such as [0, 0, -1]")]
    NoDirection,
    /// The problem has no obstacle.
    #[error("there is nothing to scatter from: add an obstacle")]
    NoObstacle,
    /// A probe or a source is inside an obstacle.
    #[error("it lies inside obstacle {obstacle}: move it into the fluid")]
    Inside {
        /// Which obstacle.
        obstacle: usize,
    },
    /// A probe is too far away.
    #[error(
        "it is past the limit of 1e7 diameters from the obstacles: ask for the far field instead"
    )]
    TooFar,
    /// A monopole is on a wall.
    #[error(
        "it lies on the wall of obstacle {obstacle}, where its field is infinite: move it off the wall"
    )]
    OnWall {
        /// Which obstacle.
        obstacle: usize,
    },
    /// An interior source is in the fluid.
    #[error("an interior source must lie inside an obstacle: move it, or make it a point source")]
    NotInside,
    /// A part is named that the surface does not have.
    #[error("the surface has no part `{name}`: {}", if known.is_empty() { "it has no named parts".to_owned() } else { format!("use one of {:?}", &known[..known.len().min(30)]) })]
    NoSuchPart {
        /// The name given.
        name: String,
        /// The names of its parts.
        known: Vec<String>,
    },
    /// A source names an obstacle that the problem does not have.
    #[error("there is no obstacle {0}: they count from 0")]
    NoSuchObstacle(usize),
    /// A body mixes soft walls with others.
    #[error("a body is soft all over or nowhere: use hard or impedance walls for it and its parts")]
    SoftPart,
    /// A source needs a kind of wall that it does not find.
    #[error("it acts on {0} walls, and there is none: change the wall or the source")]
    WrongWall(&'static str),
    /// The published scheme was asked for a wall that is not soft.
    #[error("the published scheme solves soft walls only: use the automatic one")]
    OnlySoft,
    /// A hard body has next to no thickness somewhere.
    #[error(
        "it is only {thickness:.1e} thick near {near:.4?}, too thin for a wall that is not soft: thicken it there"
    )]
    TooThin {
        /// Where.
        near: Point,
        /// How thick.
        thickness: f64,
    },
    /// The tolerance is out of range.
    #[error("{0:e} is not available: it is a relative error, from 1e-12 to below 1")]
    Tolerance(f64),
    /// The run does not fit in memory.
    #[error("{nodes:.0} nodes need {:.2} GB of memory or more, and {:.2} GB is available: take a coarser grid, a lower order or a signal of lower frequencies", needed / 1e9, available / 1e9)]
    Memory {
        /// Nodes of the grid.
        nodes: f64,
        /// Bytes needed.
        needed: f64,
        /// Bytes available.
        available: f64,
    },
    /// A stored discretisation or density does not fit the obstacles.
    #[error("the stored density belongs to other obstacles: solve again")]
    OtherProblem,
    /// A source gave a value that is not finite.
    #[error("its value at {position:.4?} and t = {time:.6} is not finite: check its signal there")]
    Undefined {
        /// Where.
        position: Point,
        /// When.
        time: f64,
    },
    /// A count is past what the solver accepts.
    #[error("this needs {count:.3e} {things}, past the limit of {limit:.0e}: {cure}")]
    Limit {
        /// What is counted.
        things: &'static str,
        /// How many are needed.
        count: f64,
        /// How many are accepted.
        limit: f64,
        /// What to change.
        cure: &'static str,
    },
    /// The shape or its grid is at fault.
    #[error(transparent)]
    Surface(#[from] surface::Error),
    /// A pulse is too short for the time at which it comes.
    #[error("the pulse is over a billion times shorter than its delay: check their units")]
    TooBrief,
    /// The samples of a signal cannot be interpolated.
    #[error("its samples cannot be interpolated: {0}")]
    Samples(#[from] dspline::Error),
    /// The order is out of range.
    #[error(transparent)]
    Order(#[from] quadrature::OrderError),
    /// The operators cannot be built.
    #[error(transparent)]
    Assembly(#[from] assembly::Error),
    /// The current step cannot be solved for.
    #[error(transparent)]
    Marching(#[from] marching::Error),
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Fault> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Fault::NotPositive { name, value })
    }
}

pub(crate) fn not_negative(name: &'static str, value: f64) -> Result<f64, Fault> {
    if value >= 0.0 && value.is_finite() { Ok(value) } else { Err(Fault::Negative { name, value }) }
}

pub(crate) fn finite(name: &'static str, values: &[f64]) -> Result<(), Fault> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Fault::NotFinite(name)) }
}

pub(crate) fn within(
    things: &'static str,
    count: f64,
    limit: f64,
    cure: &'static str,
) -> Result<(), Fault> {
    if count <= limit { Ok(()) } else { Err(Fault::Limit { things, count, limit, cure }) }
}
