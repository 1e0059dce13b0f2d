//! The keys of a `[[source]]`, and of its signal.

use super::output::DirectionCircle;
use crate::scene::kinds::*;

/// A `[[source]]` table.
pub type Source = Tagged<SourceKind, Drive>;

table! {
    /// The keys that a source of any kind has.
    pub struct Drive {
        /// The source's function of time.
        signal: Option<At<Signal>>,
        /// What reports and tables call the source.
        name: Option<At<Text>>,
        /// A factor on the signal, which the transfer function includes.
        gain: At<Number> = "1",
        /// A delay of the signal, which the transfer function includes.
        delay: Number = "0",
        /// In place of the gain: the decibels of a plane wave, or of a point source at 1 m.
        level: Option<At<Number>>,
        /// The highest frequency that the source is solved to, if each is solved by itself.
        max_frequency: Option<At<Positive>>,
    }
}

variants! {
    /// The kind of a source, with the keys that place it.
    pub enum SourceKind by "kind" {
        "plane" => Plane(PlaneWave),
        "point" => Point(Monopole),
        "interior" => Interior(Monopole),
        "velocity" => Velocity(MovingWall),
        "acceleration" => Acceleration(MovingWall),
    }
}

table! {
    /// A plane wave, or one for each of many directions.
    pub struct PlaneWave {
        /// The way that the wave travels.
        direction: Option<Vector>,
        /// Many such ways, each solved by itself.
        directions: Option<At<OrTable<List<Vector>, DirectionCircle>>>,
        /// Where the wave equals its signal.
        origin: Vector = "[0, 0, 0]",
    }
}

table! {
    /// A source at a point.
    pub struct Monopole {
        /// Where the monopole is.
        position: Vector,
    }
}

table! {
    /// A wall that moves.
    pub struct MovingWall {
        /// The obstacle that moves, counted from 0.
        obstacle: Index = "0",
        /// The part that moves, if not all of it.
        part: Option<Text>,
        /// The way that the part moves rigidly, if it does not move along its normals.
        direction: Option<Vector>,
        /// The amplitude over the part: a formula in x, y and z, or a table.
        pattern: Option<At<OrTable<Text, PatternTable>>>,
    }
}

table! {
    /// The amplitude of a wall's motion at some of its points.
    pub struct PatternTable {
        /// A CSV file of x, y and z, with a value or with vx, vy and vz.
        file: At<Text>,
        /// The name of each column of that file, in order.
        columns: Option<At<Names>>,
        /// A factor on the x, y and z of that file.
        scale: Option<At<Positive>>,
    }
}

/// A `signal` table.
pub type Signal = Tagged<SignalKind, Strength>;

table! {
    /// The keys that a signal of any kind has.
    pub struct Strength {
        /// A factor on the signal.
        amplitude: Number = "1",
    }
}

variants! {
    /// The kind of a signal, with the keys that shape it.
    pub enum SignalKind by "kind" {
        "ricker" => Ricker(Ricker),
        "burst" => Burst(Burst),
        "chirp" => Chirp(Chirp),
        "samples" => Samples(Recording),
        "gaussian" => Gaussian(Gaussian),
        "formula" => Formula(Formula),
    }
}

table! {
    /// The second derivative of a Gaussian, which has no mean.
    pub struct Ricker {
        /// The time of the peak.
        delay: Number,
        /// The peak of its spectrum.
        frequency: Positive,
    }
}

table! {
    /// A tone under a Gaussian envelope.
    pub struct Burst {
        /// The time of its middle.
        delay: Number,
        /// The standard deviation of its envelope.
        width: Positive,
        /// The frequency of the tone.
        frequency: Positive,
    }
}

table! {
    /// A tone whose frequency changes at an even rate.
    pub struct Chirp {
        /// The time at which the sweep starts.
        delay: Number,
        /// The length of the sweep.
        duration: Positive,
        /// The first and the last frequency.
        frequencies: Array<NotNegative, 2>,
    }
}

table! {
    /// A signal whose samples are in a file.
    pub struct Recording {
        /// A WAV file, or a CSV file of time and value.
        file: At<Text>,
        /// Added to the file's times.
        delay: Number = "0",
        /// The frequency at which a low-pass filter halves the signal.
        band_limit: Option<Positive>,
        /// The name of each column of a CSV file, in order.
        columns: Option<At<Names>>,
        /// A factor on the times of a CSV file.
        time_scale: Option<At<Positive>>,
        /// The channel of a WAV file, counted from 0.
        channel: Option<Index>,
    }
}

table! {
    /// A Gaussian pulse.
    pub struct Gaussian {
        /// The time of the peak.
        delay: Number,
        /// The standard deviation in time.
        width: Positive,
    }
}

table! {
    /// A signal that a formula gives.
    pub struct Formula {
        /// A formula in t.
        value: At<Text>,
    }
}
