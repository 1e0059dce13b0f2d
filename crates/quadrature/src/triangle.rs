//! Nodes on the triangle that interpolate degree p − 1 and integrate about degree 3p/2.

mod dense;
mod koornwinder;
mod table;

use std::sync::OnceLock;

use crate::order::Order;
use crate::sample::{Point, Sample};

const MAX_NODES: usize = Order::MAX * (Order::MAX + 1) / 2;

#[derive(Debug)]
pub(crate) struct TriangleNodes {
    order: usize,
    pub nodes: Vec<Sample>,
    /// Row k holds the coefficient of orthogonal polynomial k in each node's Lagrange polynomial.
    pub cardinal: Vec<f64>,
}

impl TriangleNodes {
    pub fn get(order: Order) -> &'static Self {
        static RULES: [OnceLock<TriangleNodes>; Order::MAX] =
            [const { OnceLock::new() }; Order::MAX];
        RULES[order.get() - 1].get_or_init(|| Self::new(order))
    }

    fn new(order: Order) -> Self {
        let order = order.get();
        let sample = |&[u, v, weight]: &[f64; 3]| Sample { at: [u, v], weight };
        let nodes: Vec<Sample> = table::NODES[order - 1].iter().map(sample).collect();
        let count = nodes.len();
        let vandermonde: Vec<_> =
            nodes.iter().map(|node| koornwinder::values(node.at, order - 1)).collect();
        let unit = |k: usize| (0..count).map(|row| f64::from(row == k)).collect();
        let columns: Vec<_> =
            (0..count).map(|k| dense::solve(vandermonde.clone(), unit(k))).collect();
        let cardinal = (0..count).flat_map(|k| columns.iter().map(move |c| c[k])).collect();
        Self { order, nodes, cardinal }
    }

    #[inline]
    pub fn modes(&self, at: Point, values: &mut [f64]) {
        koornwinder::evaluate(at, self.order - 1, values);
    }

    pub fn basis(&self, at: Point, values: &mut [f64]) {
        let mut polynomials = [0.0; MAX_NODES];
        self.modes(at, &mut polynomials);
        values.fill(0.0);
        for (row, polynomial) in self.cardinal.chunks_exact(values.len()).zip(polynomials) {
            for (value, coefficient) in values.iter_mut().zip(row) {
                *value += coefficient * polynomial;
            }
        }
    }
}
