//! The circular cylinder with flat ends.

use super::sheets::{DISC_CHARTS, Disc, QUARTERS, turned};
use crate::error::positive;
use crate::{Chart, Error, Frame, Parameter, Point, Surface};

/// A cylinder about the z axis, centred on the origin. Its parts are `side`, `+z` and `-z`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cylinder {
    end: Disc,
    half_height: f64,
}

/// The part of the cylinder that a chart lies in, with its index among that part's charts.
enum Face {
    Side(usize),
    Top(usize),
    Bottom(usize),
}

impl Face {
    fn of(chart: usize) -> Self {
        if chart < QUARTERS {
            Self::Side(chart)
        } else if chart < QUARTERS + DISC_CHARTS {
            Self::Top(chart - QUARTERS)
        } else {
            Self::Bottom(chart - QUARTERS - DISC_CHARTS)
        }
    }
}

impl Cylinder {
    /// `height` is the full length along the axis.
    pub fn new(radius: f64, height: f64) -> Result<Self, Error> {
        Ok(Self { end: Disc::new(radius)?, half_height: 0.5 * positive("height", height)? })
    }

    /// The quarter of the side that faces +x.
    fn side(&self, u: f64, v: f64) -> Frame {
        let [[x, y, _], along_u] = self.end.rim(u);
        Frame {
            position: [x, y, v * self.half_height],
            along_u,
            along_v: [0.0, 0.0, self.half_height],
        }
    }

    /// One `chart` of the upper end.
    fn top(&self, chart: usize, u: f64, v: f64) -> Frame {
        let mut frame = self.end.frame(Parameter { chart, u, v });
        frame.position[2] = self.half_height;
        frame
    }
}

impl Surface for Cylinder {
    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn may_cross_itself(&self) -> bool {
        false
    }

    fn charts(&self) -> Vec<Chart> {
        vec![Chart::Square; QUARTERS + 2 * DISC_CHARTS]
    }

    fn has_edges(&self) -> bool {
        true
    }

    fn parts(&self) -> Vec<String> {
        ["side", "+z", "-z"].map(String::from).into()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        match Face::of(chart) {
            Face::Side(_) => part == 0,
            Face::Top(_) => part == 1,
            Face::Bottom(_) => part == 2,
        }
    }

    fn frame(&self, Parameter { chart, u, v }: Parameter) -> Frame {
        match Face::of(chart) {
            Face::Side(quarter) => turned(self.side(u, v), quarter),
            Face::Top(index) => self.top(index, u, v),
            // Half a turn about the x axis keeps the orientation, which a mirror would not.
            Face::Bottom(index) => self.top(index, u, v).mapped(|[x, y, z]| [x, -y, -z]),
        }
    }
}
