//! What a user may say about a head.

use std::path::PathBuf;

use tdie_solver::Point;

use crate::error::Error;

/// The unit of a mesh's coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LengthUnit {
    Metre,
    Centimetre,
    Millimetre,
}

impl LengthUnit {
    /// The unit in which a head, with or without shoulders, has this `diagonal`.
    pub(super) fn of_head(diagonal: f64) -> Self {
        match diagonal {
            ..3.0 => Self::Metre,
            ..150.0 => Self::Centimetre,
            _ => Self::Millimetre,
        }
    }

    pub(super) fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Metre => "metres",
            Self::Centimetre => "centimetres",
            Self::Millimetre => "millimetres",
        }
    }
}

/// Where the blocked entrance of an ear canal is.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub enum Ear {
    /// On a part or material with a name such as `left` or `Left ear`, or else where the y axis meets the head.
    #[default]
    Automatic,
    /// On the part or material with this name.
    Part(String),
    /// On the wall near this point, in the mesh's own unit.
    Point(Point),
}

/// The choices for a [`Head`](crate::Head). Start from the default, and set fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HeadOptions {
    /// By default it is guessed from the mesh's size.
    pub unit: Option<LengthUnit>,
    /// The left ear and the right.
    pub ears: [Ear; 2],
    /// A table of source positions in metres. By default they lie evenly at 1.2 m.
    pub grid: Option<PathBuf>,
    /// The top of the band, in Hz: 16,000 by default.
    pub max_frequency: f64,
    /// The impulse responses' samples a second: 48,000 by default.
    pub rate: f64,
    /// The error at each frequency, over the largest response near it: 0.05 by default.
    pub tolerance: f64,
    /// The bytes in which the mesh must be read.
    pub memory: u64,
}

impl Default for HeadOptions {
    fn default() -> Self {
        Self {
            unit: None,
            ears: Default::default(),
            grid: None,
            max_frequency: 16e3,
            rate: 48e3,
            tolerance: 0.05,
            memory: u64::MAX,
        }
    }
}

/// The least rate over the highest frequency, which leaves room to fade the band out.
const LEAST_OVERSAMPLING: f64 = 2.2;

pub(super) fn refused(cause: impl ToString) -> Error {
    Error::Head { cause: cause.to_string() }
}

impl HeadOptions {
    pub(super) fn check(&self) -> Result<(), Error> {
        let Self { max_frequency, rate, tolerance, .. } = *self;
        if !(100.0..=1e5).contains(&max_frequency) {
            return Err(refused(format_args!(
                "the highest frequency is {max_frequency} Hz: give one from 100 to 100000"
            )));
        }
        let least = (LEAST_OVERSAMPLING * max_frequency).round();
        if !(least..=384e3).contains(&rate) {
            return Err(refused(format_args!(
                "a rate of {rate} Hz does not suit a band up to {max_frequency} Hz: give one from {least} to 384000"
            )));
        }
        if !(1e-12..1.0).contains(&tolerance) {
            return Err(refused(format_args!(
                "the tolerance is {tolerance}: give a fraction, such as 0.05"
            )));
        }
        Ok(())
    }
}
