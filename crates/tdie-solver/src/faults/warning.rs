//! Reasons to doubt a result that is still delivered.

use std::fmt;

use super::beyond::Beyond;
use super::lost_wall::LostWall;
use super::misfit::Misfit;
use super::number::rounded;

/// The least relative error that a message writes as a percentage, which has no decimals.
const ONE_PERCENT: f64 = 0.01;

/// A reason to doubt a result that was still delivered.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Something grows exponentially, but was still small at the end.
    #[non_exhaustive]
    LatentGrowth {
        /// The size of what has grown, over that of the response.
        share: f64,
    },
    /// The grid or the step is too coarse for the signals.
    #[non_exhaustive]
    TooCoarse {
        /// The relative error to expect.
        expected_error: f64,
        /// [`Resolution::highest_frequency`](crate::Resolution::highest_frequency).
        highest_frequency: f64,
        /// What to change.
        cure: &'static str,
    },
    /// The probe with this index is too near a wall for the published scheme.
    ProbeNearWall(usize),
    /// The [fast sum](crate::Settings::fast_sum) was asked for, but the run sums directly.
    FastSumUnused,
    /// The run was stored by release 0.1.3, which gave it a longer step or a lower degree after an
    /// earlier run grew.
    Steadied,
    /// A signal does not begin smoothly.
    #[non_exhaustive]
    AbruptStart {
        /// The index of the source that has the signal.
        source: usize,
        /// How the signal begins.
        abrupt: Abrupt,
    },
    /// A [plan](crate::Plan) was run for a monopole that is too near a wall for its grid.
    #[non_exhaustive]
    SourceNearWall {
        /// The index of the source.
        source: usize,
        /// The distance from the source to the wall.
        distance: f64,
        /// The spacing of the nodes there.
        spacing: f64,
    },
    /// Probes were inside a body by no more than their rounding, and are now on its wall.
    #[non_exhaustive]
    ProbesMoved {
        /// The index of the first probe that was moved.
        first: usize,
        /// The number of probes that were moved.
        count: usize,
        /// The longest move.
        farthest: f64,
    },
    /// A probe lies at a point source, so its total field is not finite.
    #[non_exhaustive]
    ProbeAtSource {
        /// The index of the probe.
        probe: usize,
        /// The index of the source.
        source: usize,
    },
    /// A source's wave does not reach the walls before the end.
    #[non_exhaustive]
    NotArriving {
        /// The index of the source.
        source: usize,
        /// The time at which the wave reaches the walls, if that is known.
        arrival: Option<f64>,
    },
    /// Nothing that the walls send out reaches a probe before the end.
    #[non_exhaustive]
    ProbeNotReached {
        /// The index of the first such probe.
        probe: usize,
        /// The time at which sound from the walls first reaches that probe.
        arrival: f64,
    },
    /// The body still rang when the run had to end, and no fit could continue it.
    #[non_exhaustive]
    StillRinging {
        /// The relative error that this may cause.
        error: f64,
    },
    /// The end was left open, and the signals were cut off before they had died away.
    #[non_exhaustive]
    CutShort {
        /// The time at which the signals end.
        end: f64,
    },
    /// The model of a [material](crate::Material) departs from its data.
    #[non_exhaustive]
    Material {
        /// The index of the obstacle that has the material.
        obstacle: usize,
        /// The part that has the material, if not the whole wall.
        part: Option<String>,
        /// How the model departs from the data.
        misfit: Misfit,
    },
    /// The grid meets the tolerance, but with the errors of the materials' fits the result may not.
    #[non_exhaustive]
    LimitedByMaterials {
        /// The estimate of the relative error from all causes.
        error: f64,
    },
    /// A plane drops some of a wall that moves or absorbs, or much of any body.
    LostWall(LostWall),
    /// Other solids hide all of an obstacle, or all of a part that has a wall of its own.
    #[non_exhaustive]
    Covered {
        /// The index of the obstacle.
        obstacle: usize,
        /// The part, if not the whole obstacle.
        part: Option<String>,
    },
    /// A source does not lie in a [mirror](crate::Problem::mirror), so it has a twin behind that.
    #[non_exhaustive]
    MirroredSource {
        /// The index of the source.
        source: usize,
        /// The index of the plane.
        plane: usize,
    },
    /// An [evaluator](crate::Evaluator)'s output goes beyond what its run was made for.
    Beyond(Beyond),
    /// A solid is so thin that a sheet would give the same result at less cost.
    #[non_exhaustive]
    ThinSolid {
        /// The index of the obstacle.
        obstacle: usize,
        /// Its mean thickness.
        thickness: f64,
    },
    /// A body of gas takes many nodes at frequencies where a soft wall would serve.
    #[non_exhaustive]
    NearlySoft {
        /// The index of the obstacle.
        obstacle: usize,
        /// The frequency from which a soft wall is within the tolerance.
        frequency: f64,
    },
}

/// The ways in which a signal fails to begin smoothly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abrupt {
    /// The signal's value jumps.
    Jump,
    /// The signal's slope jumps.
    Kink,
}

impl Warning {
    /// Renumbers the source that a warning names. A run of a sweep counts its own sources from 0,
    /// but the first of them has the index `first` among the user's.
    pub(crate) fn count_sources_from(&mut self, first: usize) {
        if let Self::AbruptStart { source, .. }
        | Self::SourceNearWall { source, .. }
        | Self::NotArriving { source, .. }
        | Self::MirroredSource { source, .. }
        | Self::ProbeAtSource { source, .. } = self
        {
            *source += first;
        }
    }
}

/// A relative error to one or two digits, as a percentage if it is large.
fn rough_error(error: f64) -> String {
    if error >= ONE_PERCENT { format!("{:.0}%", 100.0 * error) } else { format!("{error:.0e}") }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AbruptStart { source, abrupt } => write!(
                formatter,
                "the signal of source {source} starts with a jump{}, which no grid resolves, so \
                 the result rings near its arrival: fade the signal in, or delay it. The factor \
                 1 - exp(-(t/T)^4) fades a formula in over a time T, which should be a few periods",
                if *abrupt == Abrupt::Kink { " in its slope" } else { "" }
            ),
            Self::TooCoarse { expected_error, highest_frequency, cure } => write!(
                formatter,
                "the resolution is too coarse for the signal: it carries frequencies up to \
                 {}, and errors of about {} are to be expected. {cure}",
                rounded(*highest_frequency, 3),
                rough_error(*expected_error)
            ),
            Self::SourceNearWall { source, distance, spacing } => write!(
                formatter,
                "source {source} is {distance:.2e} from a wall whose nodes are {spacing:.2e} \
                 apart, which is too coarse for it: make the plan from a problem that has this \
                 source"
            ),
            Self::ProbesMoved { first, count: 1, farthest } => write!(
                formatter,
                "probe {first} is within rounding of a wall, and is moved onto the wall by \
                 {farthest:.1e}"
            ),
            Self::ProbesMoved { first, count, farthest } => write!(
                formatter,
                "{count} probes, from probe {first} on, are within rounding of a wall, and are \
                 moved onto the wall by up to {farthest:.1e}"
            ),
            Self::ProbeAtSource { probe, source } => write!(
                formatter,
                "probe {probe} lies at the point source {source}, where the total field is \
                 infinite. Only its scattered field has values: move it to get the rest"
            ),
            Self::NotArriving { source, arrival: Some(arrival) } => write!(
                formatter,
                "the wave of source {source} reaches the walls only at t = {}, after the end, so \
                 it scatters nothing: end the run later, or check the signal's delay and the units",
                rounded(*arrival, 4)
            ),
            Self::NotArriving { source, arrival: None } => write!(
                formatter,
                "the signal of source {source} is zero for as long as the run can hear it: check \
                 its amplitude, its delay and the units"
            ),
            Self::ProbeNotReached { probe, arrival } => write!(
                formatter,
                "sound from the walls reaches probe {probe} only at t = {}, after the end: end \
                 the run later, or check the probe's position and the units",
                rounded(*arrival, 4)
            ),
            Self::StillRinging { error } => write!(
                formatter,
                "the body still rings at the end of the longest run that the effort allows, which \
                 may change the result by {error:.0e}: allow more effort, or add absorption"
            ),
            Self::CutShort { end } => write!(
                formatter,
                "the signals end at t = {}, while the body still rings: give an end time for more",
                rounded(*end, 4)
            ),
            Self::ProbeNearWall(probe) => write!(
                formatter,
                "probe {probe} is within two node spacings of a wall, where the published scheme \
                 is wrong: use the automatic one"
            ),
            Self::FastSumUnused => formatter.write_str(
                "the fast sum was asked for, but this run sums directly. The published scheme and \
                 stored operators always do, and a resumed run sums as it began",
            ),
            Self::Material { obstacle, part: None, misfit } => {
                write!(formatter, "the material of obstacle {obstacle} {misfit}")
            }
            Self::Material { obstacle, part: Some(part), misfit } => {
                write!(formatter, "the material of part `{part}` of obstacle {obstacle} {misfit}")
            }
            Self::LimitedByMaterials { error } => write!(
                formatter,
                "the error may be up to {error:.1e}, which is above the tolerance, because the \
                 models of the materials depart from their data. No finer grid would lower it: \
                 compare the two in the report, and give smoother data or ask for less"
            ),
            Self::Covered { obstacle, part } => write!(
                formatter,
                "the fluid touches nothing of {}obstacle {obstacle}, since other solids cover it or \
                 seal it off, so it has no effect: check its place and its size",
                part.as_ref().map_or(String::new(), |part| format!("part `{part}` of "))
            ),
            Self::MirroredSource { source, plane } => write!(
                formatter,
                "source {source} is not its own image in the mirror, plane {plane}, so a twin of it \
                 acts on the other side. For this source alone, solve the whole without the mirror"
            ),
            Self::ThinSolid { obstacle, thickness } => write!(
                formatter,
                "obstacle {obstacle} is only about {} thick, which is far below the wavelength and its \
                 own size. As a `sheet` it would give about the same result, and usually much sooner",
                rounded(*thickness, 2)
            ),
            Self::NearlySoft { obstacle, frequency } => write!(
                formatter,
                "the short waves in the gas of obstacle {obstacle} take many nodes. Above a frequency \
                 of {} a soft wall gives the same result, but for some very narrow resonances: use \
                 that there, and the gas only below",
                rounded(*frequency, 2)
            ),
            Self::LostWall(lost) => lost.fmt(formatter),
            Self::Beyond(beyond) => write!(
                formatter,
                "the stored run may miss the tolerance, since {beyond}: solve again with this output"
            ),
            Self::Steadied => formatter.write_str(
                "a first run grew, so this one has a longer step or a lower spline degree, and is \
                 less accurate",
            ),
            Self::LatentGrowth { share } => write!(
                formatter,
                "an instability has grown to {share:.1e} of the response, and would spoil a longer \
                 run: change the step or lower the spline degree"
            ),
        }
    }
}
