//! Nodes on the triangle that interpolate degree p − 1 and integrate a much higher degree.
//!
//! They are found on first use: symmetric nodes built from Gauss points are moved by the
//! Levenberg–Marquardt method until the moments of an orthonormal basis are right.

use std::sync::OnceLock;

use crate::{GaussRule, Order, Point, Sample, Shape};

/// The degree that each order integrates exactly.
const EXACTNESS: [usize; Order::MAX] = [1, 2, 4, 5, 7, 8, 10, 12];
const MAX_NODES: usize = Order::MAX * (Order::MAX + 1) / 2;

#[derive(Debug)]
pub(crate) struct TriangleNodes {
    order: usize,
    pub nodes: Vec<Sample>,
    /// Row k holds the share of orthogonal polynomial k in each node's polynomial.
    pub cardinal: Vec<f64>,
}

impl TriangleNodes {
    pub fn get(order: Order) -> &'static Self {
        static RULES: [OnceLock<TriangleNodes>; Order::MAX] =
            [const { OnceLock::new() }; Order::MAX];
        RULES[order.get() - 1].get_or_init(|| Self::new(order))
    }

    fn new(order: Order) -> Self {
        let count = order.nodes(Shape::Triangle);
        let order = order.get();
        let mut nodes = first_guess(order);
        for degree in order - 1..=EXACTNESS[order - 1] {
            fit_moments(&mut nodes, degree);
        }
        let vandermonde: Vec<_> = nodes.iter().map(|node| moments(node.at, order - 1)).collect();
        let unit = |k: usize| (0..count).map(|row| f64::from(row == k)).collect();
        let columns: Vec<_> = (0..count).map(|k| solve(vandermonde.clone(), unit(k))).collect();
        let cardinal = (0..count).flat_map(|k| columns.iter().map(move |c| c[k])).collect();
        Self { order, nodes, cardinal }
    }

    #[inline]
    pub fn modes(&self, at: Point, values: &mut [f64]) {
        orthogonal(at, self.order - 1, values);
    }

    pub fn basis(&self, at: Point, values: &mut [f64]) {
        let mut polynomials = [0.0; MAX_NODES];
        self.modes(at, &mut polynomials);
        values.fill(0.0);
        for (row, polynomial) in self.cardinal.chunks_exact(values.len()).zip(polynomials) {
            for (value, share) in values.iter_mut().zip(row) {
                *value += share * polynomial;
            }
        }
    }
}

/// Barycentric coordinates from the Gauss points of one more node than the order has.
fn first_guess(order: usize) -> Vec<Sample> {
    let line: Vec<f64> = GaussRule::new(order + 1).on(0.0, 1.0).map(|node| node.at).collect();
    let weight = 4.0 / (order * (order + 1)) as f64;
    let node = |i: usize, j: usize| {
        let [a, b, c] = [i, j, order - 1 - i - j].map(|k| line[k]);
        Sample { at: [a, b].map(|share| 2.0 * share / (a + b + c) - 1.0), weight }
    };
    (0..order).flat_map(|j| (0..order - j).map(move |i| (i, j))).map(|(i, j)| node(i, j)).collect()
}

const DEGREES: usize = EXACTNESS[Order::MAX - 1] + 1;

/// The recurrence of the Jacobi polynomials with weight (1 − v)^(2m + 1), for each m and degree.
static JACOBI: [[[f64; 3]; DEGREES]; DEGREES] = {
    let (mut table, mut k) = ([[[0.0; 3]; DEGREES]; DEGREES], 0);
    while k < DEGREES * DEGREES {
        let (alpha, n) = ((2 * (k / DEGREES) + 1) as f64, (k % DEGREES + 1) as f64);
        let s = 2.0 * n + alpha;
        let scale = 1.0 / (2.0 * n * (n + alpha) * (s - 2.0));
        table[k / DEGREES][k % DEGREES] = [
            (s - 1.0) * s * (s - 2.0) * scale,
            (s - 1.0) * alpha * alpha * scale,
            2.0 * (n + alpha - 1.0) * (n - 1.0) * s * scale,
        ];
        k += 1;
    }
    table
};

/// Koornwinder's orthogonal polynomials up to `degree`, without normalisation.
#[inline]
fn orthogonal([u, v]: Point, degree: usize, values: &mut [f64]) {
    let (across, width) = (u + 0.5 * (1.0 + v), 0.5 * (1.0 - v));
    let (mut previous, mut legendre) = (0.0, 1.0);
    let mut next = 0;
    for m in 0..=degree {
        let alpha = (2 * m + 1) as f64;
        let (mut lower, mut jacobi) = (0.0, legendre);
        for &[slope, offset, back] in &JACOBI[m][..=degree - m] {
            values[next] = jacobi;
            next += 1;
            (lower, jacobi) = (jacobi, (slope * v + offset) * jacobi - back * lower);
        }
        let m = m as f64;
        let higher = (alpha * across * legendre - m * width * width * previous) / (m + 1.0);
        (previous, legendre) = (legendre, higher);
    }
}

fn moments(at: Point, degree: usize) -> Vec<f64> {
    let mut values = vec![0.0; (degree + 1) * (degree + 2) / 2];
    orthogonal(at, degree, &mut values);
    values
}

/// Moves nodes and weights, as little as it can, until they integrate `degree` exactly.
fn fit_moments(nodes: &mut Vec<Sample>, degree: usize) {
    let norms: Vec<f64> = (0..=degree)
        .flat_map(|m| (0..=degree - m).map(move |n| (((2 * m + 1) * (m + n + 1)) as f64).sqrt()))
        .collect();
    let normalised =
        |at| moments(at, degree).iter().zip(&norms).map(|(a, b)| a * b).collect::<Vec<f64>>();
    let residual = |nodes: &[Sample]| {
        let mut sums = vec![0.0; norms.len()];
        sums[0] = -2.0;
        for node in nodes {
            sums.iter_mut().zip(normalised(node.at)).for_each(|(sum, p)| *sum += node.weight * p);
        }
        sums
    };
    let mut caution = 1.0;
    for _ in 0..200 {
        let error = residual(nodes);
        let size = dot(&error, &error).sqrt();
        if size < 4e-15 * (degree + 1) as f64 {
            return;
        }
        let columns: Vec<Vec<f64>> = nodes
            .iter()
            .flat_map(|node| {
                MOVES.map(|change| {
                    let [ahead, behind] = [1e-6, -1e-6].map(|h| moved(node, change, h));
                    let pairs = normalised(ahead.at).into_iter().zip(normalised(behind.at));
                    pairs.map(|(a, b)| (ahead.weight * a - behind.weight * b) / 2e-6).collect()
                })
            })
            .collect();
        let mut normal: Vec<Vec<f64>> =
            columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
        (0..columns.len()).for_each(|k| normal[k][k] += caution * size.max(1e-5));
        let update = solve(normal, columns.iter().map(|column| -dot(column, &error)).collect());
        let trial: Vec<Sample> = nodes
            .iter()
            .zip(update.chunks(MOVES.len()))
            .map(|(node, by)| MOVES.iter().zip(by).fold(*node, |n, (&c, &h)| moved(&n, c, h)))
            .collect();
        let trial_error = residual(&trial);
        if dot(&trial_error, &trial_error).sqrt() < size {
            *nodes = trial;
            caution = f64::max(0.5 * caution, 1e-2);
        } else {
            caution *= 4.0;
        }
    }
}

/// Changes of a node that are orthonormal on the equilateral triangle, which keeps the symmetry.
const MOVES: [Sample; 3] = [
    Sample { at: [1.0, 0.0], weight: 0.0 },
    Sample { at: [-0.577_350_269_189_625_8, 1.154_700_538_379_251_5], weight: 0.0 },
    Sample { at: [0.0, 0.0], weight: 0.3 },
];

fn moved(node: &Sample, change: Sample, amount: f64) -> Sample {
    Sample {
        at: [0, 1].map(|axis| node.at[axis] + amount * change.at[axis]),
        weight: node.weight + amount * change.weight,
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Gaussian elimination with row pivoting.
fn solve(mut rows: Vec<Vec<f64>>, right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    rows.iter_mut().zip(right).for_each(|(row, value)| row.push(value));
    for k in 0..size {
        let pivot = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
        rows.swap(k, pivot.unwrap_or(k));
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            let factor = row[k] / done[k][k];
            row[k..].iter_mut().zip(&done[k][k..]).for_each(|(a, b)| *a -= factor * b);
        }
    }
    let mut solution = vec![0.0; size];
    for (k, row) in rows.iter().enumerate().rev() {
        solution[k] = (row[size] - dot(&row[k + 1..size], &solution[k + 1..])) / row[k];
    }
    solution
}
