//! The formula for the D-spline basis functions on one interval.
//!
//! The Lagrange polynomials of the interval's two ends differ by the (2q + 1)th divided
//! difference of the data times the product over their 2q shared nodes. So the Hermite
//! interpolant of the two is the first, plus that difference times one blending polynomial.

use crate::Degree;
use crate::algebra::{Algebra, Series};
use crate::limits::MAX_TAPS;

/// The nodes that one interval depends on, scaled so that the interval is [0, 1].
pub(crate) struct Stencil {
    pub first: usize,
    pub len: usize,
    degree: usize,
    nodes: [f64; MAX_TAPS],
}

impl Stencil {
    /// The stencil of `interval`, among `count` nodes given by `node`.
    pub fn new(degree: Degree, interval: usize, count: usize, node: impl Fn(usize) -> f64) -> Self {
        let start_of = |centre: usize| {
            centre.saturating_sub(degree.half_width()).min(count - degree.get() - 1)
        };
        let first = start_of(interval);
        let len = start_of(interval + 1) + degree.get() + 1 - first;
        let (left, width) = (node(interval), node(interval + 1) - node(interval));
        let nodes =
            std::array::from_fn(|k| if k < len { (node(first + k) - left) / width } else { 0.0 });
        Self { first, len, degree: degree.get(), nodes }
    }

    /// Every basis function at `x`, or expanded about `x`.
    pub fn basis<A: Algebra>(&self, x: f64) -> [A; MAX_TAPS] {
        let mut basis = [A::constant(0.0); MAX_TAPS];
        let left = &self.nodes[..=self.degree];
        for (k, function) in basis.iter_mut().enumerate().take(left.len()) {
            *function = other_nodes(left, k)
                .fold(A::constant(1.0 / node_product(left, k)), |product, root| {
                    product.times_root(x, root)
                });
        }
        if self.len > left.len() {
            let all = &self.nodes[..self.len];
            let span = all[self.len - 1] - all[0];
            let blend = self.blend::<A>(x);
            for (k, function) in basis.iter_mut().enumerate().take(self.len) {
                *function = blend.scale_add(span / node_product(all, k), *function);
            }
        }
        basis
    }

    /// The polynomial of degree 4q + 1 that matches, through 2q derivatives, zero at x = 0 and the
    /// product over the shared nodes at x = 1.
    fn blend<A: Algebra>(&self, x: f64) -> A {
        // It is x^(2q + 1) times the Taylor polynomial about 1 of that product over x^(2q + 1).
        let mut taylor = self.nodes[1..=self.degree]
            .iter()
            .fold(Series::constant(1.0), |product, &root| product.times_root(1.0, root));
        for _ in 0..=self.degree {
            for power in 1..=self.degree {
                taylor[power] -= taylor[power - 1];
            }
        }
        let factor = taylor[..=self.degree].iter().rev().fold(A::constant(0.0), |sum, &term| {
            A::constant(term).scale_add(1.0, sum.times_root(x, 1.0))
        });
        (0..=self.degree).fold(factor, |product, _| product.times_root(x, 0.0))
    }
}

fn other_nodes(nodes: &[f64], skipped: usize) -> impl Iterator<Item = f64> {
    nodes[..skipped].iter().chain(&nodes[skipped + 1..]).copied()
}

/// ∏ (xₖ − xⱼ) over j ≠ k: the denominator of the Lagrange polynomial of node `k`.
fn node_product(nodes: &[f64], k: usize) -> f64 {
    other_nodes(nodes, k).map(|node| nodes[k] - node).product()
}
