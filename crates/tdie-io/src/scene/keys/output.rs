//! The keys of `[output]`.

use serde_json::{Value as Json, json};

use crate::scene::kinds::*;

/// The kind of a list or a range of frequencies.
pub type Frequencies = At<OrTable<List<Frequency>, FrequencyRange>>;

table! {
    /// What is recorded and written.
    pub struct Output {
        /// Points at which the field is recorded.
        probes: List<At<Vector>> = "[]",
        /// Directions in which the far field is recorded.
        far_field: List<At<Vector>> = "[]",
        /// The rows of transfer.csv.
        frequencies: Option<Frequencies>,
        /// The number of bands to the octave, in bands.csv.
        bands: Option<At<Count>>,
        /// The sources' power, directivity index and impedance.
        radiation: Option<At<Radiation>>,
        /// The response on a horizontal and a vertical circle, and the curves of CTA-2034.
        polars: Option<At<Polars>>,
        /// The frequencies at which slices, boxes and walls are written.
        field_frequencies: Option<Frequencies>,
        /// The time between rows.
        sample_step: Option<At<Positive>>,
        /// A CSV file of further probes.
        probe_file: Option<At<Text>>,
        /// The name of each column of that file, in order.
        probe_columns: Option<At<Names>>,
        /// A factor on the lengths of that file.
        probe_scale: Option<At<Positive>>,
        /// Further probes on lines.
        line: List<At<Line>>,
        /// Further probes on circles.
        circle: List<At<Circle>>,
        /// Further directions, on a circle.
        far_field_circle: Option<At<DirectionCircle>>,
        /// Parallelograms on which the field is recorded.
        slice: Option<At<List<At<Slice>>>>,
        /// Boxes in which the field is recorded.
        r#box: Option<At<List<At<Volume>>>>,
        /// Whether the pressure on the walls is recorded.
        wall: Flag = "false",
        /// The time between frames of slices, boxes and walls.
        frame_step: Option<At<Positive>>,
        /// Whether each source is solved by itself.
        each_source: Flag = "false",
        /// Whether the target strength of each plane wave is written.
        backscatter: At<Flag> = "false",
        /// The probes' signals as WAV files.
        wav: Option<At<Wav>>,
        /// Whether the density is kept, to resume or evaluate later.
        density: Flag = "true",
    }
    rules: probe_file_rules
}

/// The keys that say how to read a file of probes need that file.
fn probe_file_rules() -> Vec<Json> {
    let dependencies = json!({ "probe_columns": ["probe_file"], "probe_scale": ["probe_file"] });
    vec![json!({ "dependencies": dependencies })]
}

table! {
    /// Frequencies that are spread evenly from one to another.
    pub struct FrequencyRange {
        /// The first frequency.
        from: At<Frequency>,
        /// The last frequency.
        to: Positive,
        /// The number of frequencies.
        points: At<Count>,
        /// How they are spread.
        spacing: OneOf<Spread> = "'log'",
    }
}

/// The scale on which a range of frequencies is even.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spread {
    Logarithmic,
    Linear,
}

impl Choice for Spread {
    const NAMED: &'static [(&'static str, Self)] =
        &[("log", Self::Logarithmic), ("linear", Self::Linear)];
}

table! {
    /// What the sources radiate.
    pub struct Radiation {
        /// The direction whose intensity gives the directivity index.
        axis: Vector,
    }
}

table! {
    /// Two circles of points around a loudspeaker.
    pub struct Polars {
        /// The direction in which both circles start.
        axis: Vector,
        /// The direction towards which the vertical circle rises.
        up: Vector,
        /// The radius of the circles.
        distance: Positive,
        /// Their centre.
        center: Vector = "[0, 0, 0]",
        /// The degrees between points.
        step: Positive = "10",
    }
}

table! {
    /// Probes at even distances along a line.
    pub struct Line {
        /// The first point.
        from: Vector,
        /// The last point.
        to: Vector,
        /// The number of points.
        points: PointCount,
    }
}

table! {
    /// Probes at even angles around a circle.
    pub struct Circle {
        /// The centre.
        center: Vector = "[0, 0, 0]",
        /// The radius.
        radius: Positive,
        /// The normal of the circle's plane.
        axis: At<Vector> = "[0, 0, 1]",
        /// The number of points.
        points: PointCount,
    }
}

table! {
    /// Directions at even angles about an axis, for the far field or for plane waves.
    pub struct DirectionCircle {
        /// The normal of the circle's plane.
        axis: At<Vector> = "[0, 0, 1]",
        /// The number of points.
        points: PointCount,
    }
}

table! {
    /// A lattice of points on a parallelogram.
    pub struct Slice {
        /// The first point.
        corner: Vector,
        /// The two sides from that corner, as vectors.
        sides: Array<Vector, 2>,
        /// The points along each side.
        points: Array<PointCount, 2>,
    }
}

table! {
    /// A lattice of points in a box.
    pub struct Volume {
        /// The first point.
        corner: Vector,
        /// The sides along x, y and z.
        size: Lengths,
        /// The points along each side.
        points: Array<PointCount, 3>,
    }
}

table! {
    /// How the probes' signals are written as sound.
    pub struct Wav {
        /// Samples for each unit of time.
        rate: Count,
        /// Scales all files alike, so that the largest sample is this.
        peak: Option<Positive>,
    }
}
