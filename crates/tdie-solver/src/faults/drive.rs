//! What can be wrong with the strength, the direction or the pattern of a source.

use surface::Point;

use super::number::rounded;

/// Why a source cannot be driven as it is given.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Misdrive {
    /// A source other than a plane wave or a point source has a level.
    #[error("only a plane wave or a point source has a level: give this one a gain")]
    Level,
    /// A source that moves no wall has a direction or a pattern.
    #[error("only a wall that moves has a direction of motion or a pattern: leave that out")]
    NoWall,
    /// A source has both a direction and a pattern of vectors.
    #[error("its pattern has a direction at each point: leave out `direction`, or give values")]
    TwoDirections,
    /// The motion has no part along the normals.
    #[error(
        "its pattern is zero, or its direction runs along the wall, so nothing would be heard: \
         check both, and their coordinates"
    )]
    Motionless,
    /// A pattern is not finite at this place of the wall.
    #[error("its pattern is not a finite number at {0:.4?}: make it one all over the part")]
    Undefined(Point),
    /// A table has no points, or not one value for each.
    #[error("a pattern needs one value for each of its points, and at least three points")]
    Count,
    /// A point of a table is off the wall that moves.
    #[error(
        "point {index} of its pattern, at {point:.4?}, is not on the part that moves, but {} from \
         it: give only that part's points, in the scene's coordinates and unit",
        rounded(*distance, 2)
    )]
    #[non_exhaustive]
    OffPart {
        /// The index of the point.
        index: usize,
        /// The point.
        point: Point,
        /// About its distance from the part.
        distance: f64,
    },
    /// A table has no points near some of the wall that moves.
    #[error(
        "its pattern has no points on the part near {0:.4?}: give points all over the part, with \
         zeros where it stands still, or move a smaller part"
    )]
    Uncovered(Point),
    /// A source of a sweep is to be solved below all of the frequencies.
    #[error(
        "none of the output's frequencies is as low as its highest, {0}: raise that, or add some"
    )]
    NoBand(f64),
}
