//! What can be wrong with a part of a problem, and the message that tells its cure.

use std::fmt;

use surface::Point;

use super::beyond::Beyond;
use super::combination::Combination;
use super::drive::Misdrive;
use super::number::rounded;

/// The effort that a message suggests, over the forecast. This is a free choice: it is enough to
/// stay above the forecast when the suggestion is rounded to two digits.
const EFFORT_MARGIN: f64 = 1.1;

/// The most names of parts that a message lists. This is a free choice: a mesh may have thousands,
/// which would scroll the message itself away.
const MOST_CHOICES: usize = 30;

/// What is wrong with a [`Subject`](crate::Subject).
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A number is zero, negative or not finite.
    #[error("the {name} is {value}, but must be positive and finite")]
    #[non_exhaustive]
    NotPositive {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
    },
    /// A number is negative or not finite.
    #[error("the {name} is {value}, but must be zero or positive, and finite")]
    #[non_exhaustive]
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
        /// The index of the obstacle.
        obstacle: usize,
    },
    /// A probe is too far away.
    #[error(
        "it is past the limit of 1e7 diameters from the obstacles: ask for the far field instead"
    )]
    TooFar,
    /// A monopole is on a wall.
    #[error(
        "it lies on the wall of obstacle {obstacle}, where its field is infinite: move it off \
         the wall"
    )]
    OnWall {
        /// The index of the obstacle.
        obstacle: usize,
    },
    /// An interior source is in the fluid.
    #[error("an interior source must lie inside an obstacle: move it, or make it a point source")]
    NotInside,
    /// A part is named that the surface does not have.
    #[error("the surface has no part `{name}`: {}", choices(known))]
    #[non_exhaustive]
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
        "it is only {thickness:.1e} thick near {near:.4?}, too thin for a wall that is not soft: \
         thicken it there, or give that part as a sheet"
    )]
    #[non_exhaustive]
    TooThin {
        /// A point of the wall where it is too thin.
        near: Point,
        /// The thickness of the body there.
        thickness: f64,
    },
    /// The tolerance is out of range.
    #[error("{0:e} is not available: it is a relative error, from 1e-12 to below 1")]
    Tolerance(f64),
    /// The run does not fit in memory.
    #[error(
        "{nodes:.0} nodes need {:.2} GB of memory or more, and {:.2} GB is available: take a \
         coarser grid, a lower order or a signal of lower frequencies",
        needed / 1e9,
        available / 1e9
    )]
    #[non_exhaustive]
    Memory {
        /// Nodes of the grid.
        nodes: f64,
        /// Bytes needed.
        needed: f64,
        /// Bytes available.
        available: f64,
    },
    /// Even the roughest run would take hours.
    #[error(
        "even a rough result would take about {} hours on two cores. Lower the frequencies, \
         check the units, or allow it with an effort of {} seconds",
        rounded(seconds / 3600.0, 2),
        rounded(EFFORT_MARGIN * seconds, 2)
    )]
    #[non_exhaustive]
    TooLong {
        /// The nominal seconds of its longest run.
        seconds: f64,
    },
    /// A stored discretisation or density does not fit the obstacles.
    #[error("the stored density belongs to other obstacles: solve again")]
    OtherProblem,
    /// A source gave a value that is not finite.
    #[error("its value at {position:.4?} and t = {time:.6} is not finite: check its signal there")]
    #[non_exhaustive]
    Undefined {
        /// The point at which the source was evaluated.
        position: Point,
        /// The time at which it was evaluated.
        time: f64,
    },
    /// A count is past what the solver accepts.
    #[error("this needs {count:.3e} {things}, past the limit of {limit:.0e}: {cure}")]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        things: Counted,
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
    /// A side of a slice or a box has fewer than two points.
    #[error("a side has {0} points: give it 2 or more")]
    TooFewPoints(usize),
    /// The sides of a slice or a box are parallel, or one has no length.
    #[error("the sides span no area: give two that point different ways")]
    NoArea,
    /// A part is named that holds none of the surface.
    #[error(
        "the surface has no facets in `{name}`, which is empty in the file or was dropped by a \
         repair: {}",
        choices(known)
    )]
    #[non_exhaustive]
    EmptyPart {
        /// The name given.
        name: String,
        /// The names of the parts that have facets.
        known: Vec<String>,
    },
    /// A signal is left to the solver, and no frequencies are given.
    #[error("it has no signal: give it one, or give the frequencies of the output")]
    NoSignal,
    /// A response is asked of sources that have different signals.
    #[error(
        "this needs one signal for all sources: give them the same, or leave it out of all. To \
         make one louder or later, give it a `gain` or a `delay`, and no amplitude of its own"
    )]
    NoSharedSignal,
    /// The end is left open, and a signal never ends.
    #[error("its signal never falls silent: give an end time, or fade the signal out")]
    Endless,
    /// The published scheme was asked to convolve.
    #[error("the published scheme marches the signal itself: use the automatic one")]
    NoConvolution,
    /// A stored run was made for other frequencies.
    #[error("the stored run was made for frequencies up to {0}: ask for those, or solve again")]
    OtherBand(f64),
    /// The output goes beyond what a stored run was made for.
    #[error("the stored run cannot serve this output, since {0}: resume it with this output")]
    Beyond(Beyond),
    /// A plane is not at a right angle to the earlier one with this index.
    #[error(
        "it is not at a right angle to plane {0}: images serve up to three planes, all at right \
         angles. Give any other wall as an obstacle"
    )]
    Oblique(usize),
    /// A plane is neither hard nor soft.
    #[error(
        "a plane is hard or soft: for absorption, lay a flat mesh with an admittance in a hard \
         plane"
    )]
    AbsorbingPlane,
    /// A probe, a source or a direction is behind the plane with this index.
    #[error(
        "it lies behind plane {0}, where there is no fluid: move it, or turn the plane's normal \
         so that it points into the fluid"
    )]
    BehindPlane(usize),
    /// A plane wave travels away from the plane with this index.
    #[error(
        "it comes from behind plane {0}: give a direction that runs towards the plane or along \
         it. The reflection is added for you"
    )]
    FromBehind(usize),
    /// A mesh lies in a plane, and one of the two is soft.
    #[error(
        "it lies flush in plane {0}, so neither may be soft: make the plane hard, and its own \
         wall hard or impedance"
    )]
    SoftFlush(usize),
    /// There is a second enclosure.
    #[error("obstacle {0} is an enclosure already: there can be only one")]
    SecondEnclosure(usize),
    /// A plane wave or a far field is asked for in an enclosure.
    #[error(
        "the fluid lies inside obstacle {0}, so nothing comes from afar or goes there: use point \
         sources, moving walls and probes"
    )]
    Enclosed(usize),
    /// A probe or a source is outside the enclosure with this index.
    #[error("it lies outside the enclosure, obstacle {0}: move it into the room")]
    OutsideRoom(usize),
    /// A probe or a source lies outside a furnished room, or in a solid of the room's own mesh.
    #[error(
        "it lies outside the enclosure, obstacle {0}, or inside one of the solids of its mesh: move \
         it into the fluid"
    )]
    OutsideFluid(usize),
    /// Other solids hide all of a wall that is to move.
    #[error(
        "other solids cover all of the wall that is to move, or seal it off from the probes, so \
         nothing would be heard: uncover it, or move another part"
    )]
    Covered,
    /// An interior source is in the fluid of an enclosure.
    #[error(
        "an interior source must lie in a solid: move it out of the enclosure, or make it a point \
         source"
    )]
    InRoom,
    /// The published scheme was asked for planes or an enclosure.
    #[error("the published scheme solves bodies in free space only: use the automatic one")]
    OnlyFreeSpace,
    /// An admittance has a negative real part.
    #[error(
        "the admittance has the real part {real} at frequency {frequency}, so the wall would feed \
         energy into the sound: correct that row, or set its real part to 0"
    )]
    #[non_exhaustive]
    Active {
        /// The frequency of the offending row.
        frequency: f64,
        /// The real part of its admittance.
        real: f64,
    },
    /// A material has no values, or its frequencies do not increase.
    #[error("a material needs values at positive frequencies that increase{}", out_of_order(*.0))]
    Unordered(Option<f64>),
    /// An absorption coefficient is out of range.
    #[error(
        "the absorption coefficient at frequency {frequency} is {value}, but must be a fraction \
         from 0 to about 1: divide percentages by 100"
    )]
    #[non_exhaustive]
    Absorption {
        /// The frequency of the offending row.
        frequency: f64,
        /// The coefficient given.
        value: f64,
    },
    /// A source moves a part of which the planes leave nothing.
    #[error(
        "all of part `{name}`, an area of {}, lies in plane {plane} or behind it, so nothing would \
         move: bring it in front of the plane, or give a flat piston as a mesh of its own in the \
         plane",
        rounded(*area, 3)
    )]
    #[non_exhaustive]
    PartCutAway {
        /// The name given.
        name: String,
        /// The index of the plane that drops the most of it.
        plane: usize,
        /// The area of the part.
        area: f64,
    },
    /// The problem combines two things that do not go together.
    #[error(transparent)]
    Combination(#[from] Combination),
    /// A transfer impedance is zero.
    #[error("a transfer impedance of zero is no obstacle at all: give it a resistance or a mass")]
    NoTransferImpedance,
    /// A probe lies on a sheet of the obstacle with this index.
    #[error(
        "it lies on a sheet of obstacle {0}, whose two sides have different pressures: move it a \
         little towards the side that is meant"
    )]
    OnSheet(usize),
    /// A source cannot be driven as it is given.
    #[error(transparent)]
    Drive(#[from] Misdrive),
    /// A quantity by frequency is asked for, and no frequencies are given.
    #[error("this is given by frequency: give the frequencies of the output")]
    NoFrequencies,
    /// The two directions that orient the polars are parallel.
    #[error("`up` lies along the `axis`: give a direction across it")]
    UpAlongAxis,
    /// A number is out of its range.
    #[error("the {name} is {value}, but must be from {} to {}", range[0], range[1])]
    #[non_exhaustive]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
        /// The least and the greatest that it may be.
        range: [f64; 2],
    },
}

/// What a [`Fault::Limit`] counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// Nodes on the walls.
    Nodes,
    /// Steps up to the end.
    Steps,
    /// Steps before t = 0.
    EarlySteps,
    /// Steps past the end, which the far field needs.
    LateSteps,
    /// Rows of output.
    Rows,
    /// Samples of a signal that is filtered, or of all results together.
    Samples,
    /// Points of a slice or a box.
    Points,
    /// Frequencies of a transfer function.
    Frequencies,
}

impl fmt::Display for Counted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Nodes => "nodes",
            Self::Steps => "steps",
            Self::EarlySteps => "steps before t = 0",
            Self::LateSteps => "steps past the end",
            Self::Rows => "rows",
            Self::Samples => "samples",
            Self::Points => "points",
            Self::Frequencies => "frequencies",
        })
    }
}

/// The end of a message that names a missing part: the `parts` to choose from, or how to get some.
fn choices(parts: &[String]) -> String {
    let cure = "Export a mesh with its parts as OBJ groups or materials, Gmsh physical surfaces or \
                separate STL solids";

    match parts {
        [] => format!("it has no named parts. {cure}"),
        [only] => format!("it has only one part, `{only}`. {cure}"),
        _ => format!("use one of {:?}", &parts[..parts.len().min(MOST_CHOICES)]),
    }
}

/// The end of a message that points to the `frequency` that is out of order, if there is one.
fn out_of_order(frequency: Option<f64>) -> String {
    match frequency {
        Some(frequency) => {
            format!(", and {frequency} does not follow the one before it: sort them")
        }
        None => String::new(),
    }
}
