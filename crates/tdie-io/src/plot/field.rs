//! Values on a grid, and their contours.

use super::axis::Xy;

/// Values on a rectilinear grid, with x running fastest.
#[derive(Debug, Clone)]
pub struct Field {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub values: Vec<f64>,
}

impl Field {
    /// Each point with its value.
    pub fn samples(&self) -> impl Iterator<Item = (Xy, f64)> {
        let points = self.y.iter().flat_map(|&y| self.x.iter().map(move |&x| [x, y]));
        points.zip(self.values.iter().copied())
    }

    /// The cell around each point, as two opposite corners, with its value.
    pub(super) fn cells(&self) -> impl Iterator<Item = ([Xy; 2], f64)> {
        let edges = |line: &[f64], k: usize| {
            let (before, after) = (line[k.saturating_sub(1)], line[(k + 1).min(line.len() - 1)]);
            [0.5 * (before + line[k]), 0.5 * (line[k] + after)]
        };
        self.values.iter().enumerate().map(move |(index, &value)| {
            let (x, y) =
                (edges(&self.x, index % self.x.len()), edges(&self.y, index / self.x.len()));
            ([[x[0], y[0]], [x[1], y[1]]], value)
        })
    }

    /// The segments of the contour at `level`, by linear interpolation on four triangles to a
    /// cell. Cells with an undefined corner have none.
    pub(super) fn contour(&self, level: f64) -> Vec<[Xy; 2]> {
        let mut segments = Vec::new();
        let width = self.x.len();
        for (i, j) in (1..self.y.len()).flat_map(|j| (1..width).map(move |i| (i, j))) {
            let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)]
                .map(|(i, j)| [self.x[i], self.y[j], self.values[i + width * j] - level]);
            let middle =
                [0, 1, 2].map(|k| 0.25 * corners.iter().map(|corner| corner[k]).sum::<f64>());
            for side in (0..4).filter(|_| middle[2].is_finite()) {
                let (a, b) = (corners[side], corners[(side + 1) % 4]);
                let mut crossings = [(a, b), (b, middle), (middle, a)]
                    .into_iter()
                    .filter(|(a, b)| (a[2] < 0.0) != (b[2] < 0.0))
                    .map(|(a, b)| [0, 1].map(|k| a[k] + a[2] / (a[2] - b[2]) * (b[k] - a[k])));
                segments.extend(crossings.next().zip(crossings.next()).map(<[Xy; 2]>::from));
            }
        }
        segments
    }
}
