//! The parts of a problem that a refusal can name.

use std::fmt;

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
    Frequencies,
    Convolve,
    Plane(usize),
    Bands,
    Radiation,
    Polars,
}

impl fmt::Display for Subject {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Obstacle(index) => return write!(formatter, "obstacle {index}"),
            Self::Source(index) => return write!(formatter, "source {index}"),
            Self::Probe(index) => return write!(formatter, "probe {index}"),
            Self::FarField(index) => return write!(formatter, "far-field direction {index}"),
            Self::Plane(index) => return write!(formatter, "plane {index}"),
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
            Self::Frequencies => "frequencies",
            Self::Convolve => "convolve",
            Self::Bands => "bands",
            Self::Radiation => "radiation",
            Self::Polars => "polars",
        };
        formatter.write_str(name)
    }
}
