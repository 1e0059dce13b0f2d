//! What a user may say about a head.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use tdie_solver::Point;

use super::side::Side;
use crate::error::Error;

/// A mesh whose box has a shorter diagonal than this is taken to be in metres. A free choice: a
/// head is about 0.35 m across and a whole body 2 m, while in centimetres a head is 35.
const LARGEST_IN_METRES: f64 = 3.0;
/// A mesh whose box has a shorter diagonal than this is taken to be in centimetres. A free choice:
/// a head with its shoulders is under 100 cm across, while in millimetres a head is 350.
const LARGEST_IN_CENTIMETRES: f64 = 150.0;

/// The default top of the band, in Hz. A free choice: it holds the pinna's notches, and the time
/// grows with its third to fifth power.
const DEFAULT_MAX_FREQUENCY: f64 = 16e3;
/// The default rate, in Hz. A free choice: this is the commonest rate of audio software.
const DEFAULT_RATE: f64 = 48e3;
/// The default tolerance. A free choice: it is 0.4 dB at a peak, and a smaller one takes longer.
const DEFAULT_TOLERANCE: f64 = 0.05;

/// The tops of the band that are accepted, in Hz. A free choice, which catches a value in kHz and
/// leaves room for scale models.
const MAX_FREQUENCIES: RangeInclusive<f64> = 100.0..=1e5;
/// The least rate over the top of the band. A free choice: it leaves a tenth of the band to fade
/// out in, and a narrower fade would ring longer.
const LEAST_OVERSAMPLING: f64 = 2.2;
/// The highest rate that is accepted, in Hz. A free choice, which bounds the size of the files.
const HIGHEST_RATE: f64 = 384e3;
/// The tolerances that are accepted. A free choice: it refuses a percentage, and an error that
/// rounding would not allow.
const TOLERANCES: Range<f64> = 1e-12..1.0;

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
            ..LARGEST_IN_METRES => Self::Metre,
            ..LARGEST_IN_CENTIMETRES => Self::Centimetre,
            _ => Self::Millimetre,
        }
    }

    /// The length of the unit in metres.
    pub(super) fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
        }
    }

    pub(super) fn plural(self) -> &'static str {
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
    /// On a part or material with a name such as `left` or `Left ear`, or else where the y axis
    /// meets the head.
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
    /// The unit of the mesh. By default it is guessed from the mesh's size.
    pub unit: Option<LengthUnit>,
    /// The left ear and the right.
    pub ears: [Ear; 2],
    /// The tip of the nose, in the mesh's own unit. The head is then turned and centred so that
    /// this lies on +x, and the ears on the y axis. By default the mesh is taken to lie so already.
    pub nose: Option<Point>,
    /// The one ear to solve. By default both are.
    pub only: Option<Side>,
    /// A table of source positions in metres, or a grid of Mesh2HRTF. By default they lie evenly at
    /// 1.2 m.
    pub grid: Option<PathBuf>,
    /// Whether the responses are divided by their root mean square over all directions.
    pub diffuse_field: bool,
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
            nose: None,
            only: None,
            grid: None,
            diffuse_field: false,
            max_frequency: DEFAULT_MAX_FREQUENCY,
            rate: DEFAULT_RATE,
            tolerance: DEFAULT_TOLERANCE,
            memory: u64::MAX,
        }
    }
}

impl HeadOptions {
    /// Refuses a number that is out of its range.
    pub(super) fn check(&self) -> Result<(), Error> {
        let Self { max_frequency, rate, tolerance, .. } = *self;

        if !MAX_FREQUENCIES.contains(&max_frequency) {
            let (least, most) = MAX_FREQUENCIES.into_inner();
            return Err(refused(format!(
                "the highest frequency is {max_frequency} Hz: give one from {least} to {most}"
            )));
        }

        let least_rate = (LEAST_OVERSAMPLING * max_frequency).round();
        if !(least_rate..=HIGHEST_RATE).contains(&rate) {
            return Err(refused(format!(
                "a rate of {rate} Hz does not suit a band up to {max_frequency} Hz: \
                 give one from {least_rate} to {HIGHEST_RATE}"
            )));
        }

        if !TOLERANCES.contains(&tolerance) {
            return Err(refused(format!(
                "the tolerance is {tolerance}: give a fraction, such as {DEFAULT_TOLERANCE}"
            )));
        }
        Ok(())
    }
}

/// The error for a head or an option that cannot be used.
pub(super) fn refused(cause: impl ToString) -> Error {
    Error::Head { cause: cause.to_string() }
}
