//! A part of a chart with at most one curved side, as a map from a reference shape.

use quadrature::{Cell, CellPoint, Point, Shape};

/// A polynomial in Newton's form.
#[derive(Debug, Clone, Default)]
pub(super) struct Polynomial {
    nodes: Vec<f64>,
    differences: Vec<f64>,
}

impl Polynomial {
    pub fn through(nodes: Vec<f64>, mut values: Vec<f64>) -> Self {
        for order in 1..nodes.len() {
            for k in (order..nodes.len()).rev() {
                values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
            }
        }
        Self { nodes, differences: values }
    }

    /// The value and the slope.
    pub fn at(&self, x: f64) -> [f64; 2] {
        self.nodes.iter().zip(&self.differences).rfold([0.0; 2], |[value, slope], (node, term)| {
            [value * (x - node) + term, slope * (x - node) + value]
        })
    }
}

/// A cell whose side from its first corner to its second is displaced by `direction` times (1 − σ²) `bulge`(σ),
/// where σ runs from −1 to 1. The displacement falls linearly to the far side along that direction.
#[derive(Debug, Clone)]
pub(super) struct Fragment {
    cell: Cell,
    direction: Point,
    bulge: Polynomial,
    /// Whether the corners run clockwise, so that u and v are exchanged.
    is_mirrored: bool,
}

impl Fragment {
    pub fn straight(cell: Cell) -> Self {
        Self::curved(cell, [0.0; 2], Polynomial::default())
    }

    pub fn curved(cell: Cell, direction: Point, bulge: Polynomial) -> Self {
        let mut fragment = Self { cell, direction, bulge, is_mirrored: false };
        fragment.is_mirrored = fragment.map(cell.shape().centre()).jacobian() < 0.0;
        fragment
    }

    pub fn shape(&self) -> Shape {
        self.cell.shape()
    }

    pub fn map(&self, [u, v]: Point) -> CellPoint {
        let [s, t] = if self.is_mirrored { [v, u] } else { [u, v] };
        let (size, slopes) = match self.shape() {
            Shape::Square => {
                let ([value, slope], blend) = (self.bulge.at(s), 0.5 * (1.0 - t));
                let side = (1.0 - s * s) * value;
                (blend * side, [blend * ((1.0 - s * s) * slope - 2.0 * s * value), -0.5 * side])
            }
            Shape::Triangle => {
                let ([value, slope], blend) = (self.bulge.at(1.0 + s + t), -(1.0 + s) * (s + t));
                let common = blend * slope - (1.0 + s) * value;
                (blend * value, [common - (s + t) * value, common])
            }
        };
        let CellPoint { at, along } = self.cell.map([s, t]);
        let moved = |from: Point, by: f64| [0, 1].map(|k| from[k] + by * self.direction[k]);
        let [along_s, along_t] = [0, 1].map(|k| moved(along[k], slopes[k]));
        let along = if self.is_mirrored { [along_t, along_s] } else { [along_s, along_t] };
        CellPoint { at: moved(at, size), along }
    }
}
