//! Finds a symmetric quadrature rule on the triangle.
//!
//! The Levenberg–Marquardt method moves nodes built from Gauss points until they integrate an
//! orthonormal basis exactly.

// These are private to `quadrature`, and compiled here again so that its API need not offer them.
#[path = "../../../crates/quadrature/src/triangle/dense.rs"]
mod dense;
#[path = "../../../crates/quadrature/src/triangle/koornwinder.rs"]
mod koornwinder;

use dense::{dot, solve};
use quadrature::{GaussRule, Order, Sample};

/// The degree that each order integrates exactly.
const EXACTNESS: [usize; Order::MAX] = [1, 2, 4, 5, 7, 8, 10, 12];

/// The p(p + 1)/2 nodes of an order. Each degree's rule is the first guess for the next.
pub fn rule(order: Order) -> Vec<Sample> {
    let order = order.get();
    let mut nodes = first_guess(order);
    for degree in order - 1..=EXACTNESS[order - 1] {
        fit_moments(&mut nodes, degree);
    }
    nodes
}

/// Barycentric coordinates from the Gauss points of one more node than the order has.
fn first_guess(order: usize) -> Vec<Sample> {
    let line: Vec<f64> = GaussRule::new(order + 1).on(0.0, 1.0).map(|node| node.at).collect();
    let weight = 4.0 / (order * (order + 1)) as f64;
    let node = |i: usize, j: usize| {
        let [a, b, c] = [i, j, order - 1 - i - j].map(|k| line[k]);
        Sample { at: [a, b].map(|part| 2.0 * part / (a + b + c) - 1.0), weight }
    };
    (0..order).flat_map(|j| (0..order - j).map(move |i| (i, j))).map(|(i, j)| node(i, j)).collect()
}

/// Moves nodes and weights, as little as it can, until they integrate `degree` exactly.
fn fit_moments(nodes: &mut Vec<Sample>, degree: usize) {
    let norms: Vec<f64> = (0..=degree)
        .flat_map(|m| (0..=degree - m).map(move |n| (((2 * m + 1) * (m + n + 1)) as f64).sqrt()))
        .collect();
    let normalised = |at| {
        koornwinder::values(at, degree).iter().zip(&norms).map(|(a, b)| a * b).collect::<Vec<f64>>()
    };
    let residual = |nodes: &[Sample]| {
        let mut sums = vec![0.0; norms.len()];
        sums[0] = -2.0;
        for node in nodes {
            sums.iter_mut().zip(normalised(node.at)).for_each(|(sum, p)| *sum += node.weight * p);
        }
        sums
    };
    let mut damping = 1.0;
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
        (0..columns.len()).for_each(|k| normal[k][k] += damping * size.max(1e-5));
        let update = solve(normal, columns.iter().map(|column| -dot(column, &error)).collect());
        let trial: Vec<Sample> = nodes
            .iter()
            .zip(update.chunks(MOVES.len()))
            .map(|(node, by)| MOVES.iter().zip(by).fold(*node, |n, (&c, &h)| moved(&n, c, h)))
            .collect();
        let trial_error = residual(&trial);
        if dot(&trial_error, &trial_error).sqrt() < size {
            *nodes = trial;
            damping = f64::max(0.5 * damping, 1e-2);
        } else {
            damping *= 4.0;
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
