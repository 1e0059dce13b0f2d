//! Least-squares polynomials that vanish on the boundary of a side, a triangle or a square.

use std::sync::LazyLock;

use quadrature::{GaussRule, Sample, Shape};

/// The degree of a merged facet.
pub(super) const DEGREE: usize = 4;

/// The powers of two coordinates in a monomial.
type Powers = [i32; 2];

/// A quadrature rule, and the polynomials that are orthonormal under it.
pub(super) struct Basis {
    /// Their weights add up to 1.
    pub samples: Vec<Sample>,
    bubble: fn(quadrature::Point) -> f64,
    powers: Vec<Powers>,
    /// For each polynomial, its values at the samples and then its coefficients.
    polynomials: Vec<Vec<f64>>,
}

/// How closely a patch is sampled.
#[derive(Debug, Clone, Copy)]
pub(super) enum Sampling {
    /// To decide whether it fits.
    Trial,
    Final,
}

impl Basis {
    /// On [−1, 1], in the first coordinate.
    pub fn side() -> &'static Self {
        static SIDE: LazyLock<Basis> = LazyLock::new(|| {
            let samples = GaussRule::new(12)
                .on(-1.0, 1.0)
                .map(|node| Sample { at: [node.at, 0.0], weight: node.weight })
                .collect();
            Basis::new(
                samples,
                |[u, _]| 1.0 - u * u,
                (0..DEGREE as i32 - 1).map(|power| [power, 0]).collect(),
            )
        });
        &SIDE
    }

    pub fn face(shape: Shape, sampling: Sampling) -> &'static Self {
        static FACES: LazyLock<[[Basis; 2]; 2]> = LazyLock::new(|| {
            let pairs =
                (0..DEGREE as i32 - 1).flat_map(|j| (0..DEGREE as i32 - 1).map(move |i| [i, j]));
            [6, 16].map(|count| {
                let samples = |shape| GaussRule::new(count).product(shape);
                let low = pairs.clone().filter(|[i, j]| i + j <= DEGREE as i32 - 3).collect();
                [
                    Basis::new(
                        samples(Shape::Square),
                        |[u, v]| (1.0 - u * u) * (1.0 - v * v),
                        pairs.clone().collect(),
                    ),
                    Basis::new(
                        samples(Shape::Triangle),
                        |[u, v]| (1.0 + u) * (1.0 + v) * (u + v),
                        low,
                    ),
                ]
            })
        });
        &FACES[sampling as usize][usize::from(shape == Shape::Triangle)]
    }

    fn new(
        mut samples: Vec<Sample>,
        bubble: fn(quadrature::Point) -> f64,
        powers: Vec<Powers>,
    ) -> Self {
        let total: f64 = samples.iter().map(|sample| sample.weight).sum();
        samples.iter_mut().for_each(|sample| sample.weight /= total);
        let mut basis = Self { samples, bubble, powers, polynomials: Vec::new() };
        for index in 0..basis.powers.len() {
            let values = basis.samples.iter().map(|sample| basis.term(index, sample.at));
            let mut next: Vec<f64> =
                values.chain((0..basis.powers.len()).map(|k| f64::from(k == index))).collect();
            for earlier in &basis.polynomials {
                let overlap = basis.inner(earlier, &next);
                next.iter_mut().zip(earlier).for_each(|(value, along)| *value -= overlap * along);
            }
            let size = basis.inner(&next, &next).sqrt();
            basis.polynomials.push(next.into_iter().map(|value| value / size).collect());
        }
        basis
    }

    fn term(&self, index: usize, at: quadrature::Point) -> f64 {
        let [i, j] = self.powers[index];
        (self.bubble)(at) * at[0].powi(i) * at[1].powi(j)
    }

    /// The mean of the product of two functions, given at the samples.
    pub fn inner(&self, a: &[f64], b: &[f64]) -> f64 {
        self.samples.iter().zip(a).zip(b).map(|((sample, a), b)| sample.weight * a * b).sum()
    }

    /// The coefficients of the polynomial nearest to `values` at the samples, which become the residuals.
    pub fn fit(&self, values: &mut [f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.powers.len()];
        for polynomial in &self.polynomials {
            let (overlap, (sampled, terms)) =
                (self.inner(polynomial, values), polynomial.split_at(values.len()));
            values.iter_mut().zip(sampled).for_each(|(value, along)| *value -= overlap * along);
            coefficients.iter_mut().zip(terms).for_each(|(sum, term)| *sum += overlap * term);
        }
        coefficients
    }

    pub fn value(&self, coefficients: &[f64], at: quadrature::Point) -> f64 {
        coefficients
            .iter()
            .enumerate()
            .map(|(index, coefficient)| coefficient * self.term(index, at))
            .sum()
    }
}
