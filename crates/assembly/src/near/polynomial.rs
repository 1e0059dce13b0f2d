//! A patch's map as a polynomial, which gives eight points at once however slow the surface itself is.

use std::f64::consts::PI;
use std::sync::OnceLock;

use faer::Mat;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use quadrature::{GaussRule, Sample, Shape};
use surface::vector::{add_scaled, dot, norm, scale, sub};
use surface::{Node, Patch, Point};

use super::sources::{SampleOctet, SourceOctet};
use crate::far::{OCTET, Octet};
use crate::{Coupling, Layers};

/// The highest degrees of the fits that are tried in turn. Most facets need only the first.
const FITS: [usize; 3] = [2, 8, 16];

/// Least squares on a product rule, with the monomials of each total degree in turn.
struct Fit {
    points: Vec<quadrature::Point>,
    /// The QR factors of their values there.
    q: Mat<f64>,
    r: Mat<f64>,
}

/// The powers of u and of v in each monomial.
fn monomials(degree: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=degree).flat_map(|total| (0..=total).map(move |of_v| [total - of_v, of_v]))
}

/// The monomials of lower total degrees.
const fn below(degree: usize) -> usize {
    degree * (degree + 1) / 2
}

impl Fit {
    fn get(shape: Shape, index: usize) -> &'static Self {
        static ALL: [[OnceLock<Fit>; FITS.len()]; 2] =
            [const { [const { OnceLock::new() }; FITS.len()] }; 2];
        ALL[usize::from(shape == Shape::Triangle)][index].get_or_init(|| {
            let rule = GaussRule::new(FITS[index] + 2).product(shape);
            let (points, powers): (Vec<_>, Vec<_>) =
                (rule.iter().map(|sample| sample.at).collect(), monomials(FITS[index]).collect());
            let value = |row: usize, column: usize| {
                let power =
                    |k: usize| (points[row][k] - shape.centre()[k]).powi(powers[column][k] as i32);
                power(0) * power(1)
            };
            let factors = Mat::from_fn(points.len(), powers.len(), value).qr();
            Self { q: factors.compute_thin_Q(), r: factors.thin_R().to_owned(), points }
        })
    }

    /// The coefficients of the lowest degree whose tangents err by no more than `allowed`, and that degree.
    fn coefficients(
        &self,
        mut residuals: Vec<Point>,
        most: usize,
        allowed: f64,
    ) -> Option<(Vec<Point>, usize)> {
        let mut projections: Vec<Point> = Vec::new();
        let degree = (0..=most).find(|&degree| {
            for column in (below(degree)..below(degree + 1)).map(|k| self.q.col_as_slice(k)) {
                let along = column
                    .iter()
                    .zip(&residuals)
                    .fold([0.0; 3], |sum, (&q, &rest)| add_scaled(sum, q, rest));
                residuals
                    .iter_mut()
                    .zip(column)
                    .for_each(|(rest, &q)| *rest = add_scaled(*rest, -q, along));
                projections.push(along);
            }
            // By Markov's inequality, the slope of the next term is at most its degree squared times its size.
            residuals
                .iter()
                .flatten()
                .all(|rest| rest.abs() * ((degree + 1) as f64).powi(2) <= allowed)
        })?;
        for k in (0..projections.len()).rev() {
            projections[k] = scale(projections[k], 1.0 / self.r[(k, k)]);
            (0..k).for_each(|row| {
                projections[row] = add_scaled(projections[row], -self.r[(row, k)], projections[k])
            });
        }
        Some((projections, degree))
    }
}

#[derive(Debug)]
pub(crate) struct PatchPolynomial {
    patch: usize,
    degree: usize,
    /// Of the reference shape, and its image in steps.
    centre: quadrature::Point,
    origin: Point,
    /// Those of the [`monomials`], about the centre.
    coefficients: Vec<Point>,
    /// ±1, so that this times the cross product of the tangents points into the fluid.
    outward: f64,
    /// None if it varies over the patch.
    coupling: Option<Coupling>,
}

impl PatchPolynomial {
    /// None if no polynomial has the tangents of the patch to this relative `error`.
    pub fn new(layers: &Layers, patch: usize, error: f64) -> Option<Self> {
        let shape: &Patch = &layers.grid.patches()[patch];
        let (centre, node) = (shape.shape().centre(), |at| shape.node(Sample { at, weight: 1.0 }));
        let (frame, middle) = (shape.frame(centre), node(centre));
        let allowed = error * middle.weight / norm(frame.along_u).max(norm(frame.along_v));
        // The points of a narrow patch far from the origin do not have so many digits.
        (allowed > 16.0 * f64::EPSILON * norm(frame.position)).then_some(())?;
        let (coefficients, degree) = FITS.iter().enumerate().find_map(|(index, &most)| {
            let fit = Fit::get(shape.shape(), index);
            fit.coefficients(
                fit.points.iter().map(|&at| sub(shape.point(at), frame.position)).collect(),
                most,
                allowed,
            )
        })?;
        let coupling = layers.coupling_at(patch, &middle);
        let own = layers.grid.nodes()[layers.grid.nodes_of(patch)].iter().copied();
        let mut probes =
            own.chain(Fit::get(shape.shape(), 0).points.iter().step_by(5).map(|&at| node(at)));
        Some(Self {
            patch,
            degree,
            centre,
            origin: layers.in_steps(frame.position),
            coefficients: coefficients.into_iter().map(|term| layers.in_steps(term)).collect(),
            outward: dot(middle.normal, frame.area_vector()).signum(),
            coupling: probes
                .all(|node| layers.coupling_at(patch, &node) == coupling)
                .then_some(coupling),
        })
    }

    /// The place that its constant term needs, for the point `at` to lie exactly at `position`.
    pub fn origin_through(&self, at: quadrature::Point, position: Point) -> Point {
        let term = |sum, (powers, &term): ([usize; 2], &Point)| {
            let [u, v] = [0, 1].map(|k| (at[k] - self.centre[k]).powi(powers[k] as i32));
            add_scaled(sum, u * v, term)
        };
        sub(position, monomials(self.degree).zip(&self.coefficients).fold([0.0; 3], term))
    }

    /// Writes the sources at eight `samples`, about any other `origin`.
    #[inline(always)]
    pub fn sources<S: Simd>(
        &self,
        simd: S,
        layers: &Layers,
        samples: &SampleOctet,
        origin: Option<Point>,
        octet: &mut SourceOctet,
    ) {
        let (u, v) =
            (samples.at[0].load(simd) - self.centre[0], samples.at[1].load(simd) - self.centre[1]);
        let zero = f64x8::splat(simd, 0.0);
        let (mut position, mut along_u, mut along_v) = ([zero; 3], [zero; 3], [zero; 3]);
        for of_v in (0..=self.degree).rev() {
            let (mut line, mut slope) = ([zero; 3], [zero; 3]);
            for total in (of_v..=self.degree).rev() {
                let term = &self.coefficients[below(total) + of_v];
                for k in 0..3 {
                    (line[k], slope[k]) =
                        (line[k].mul_add(u, term[k]), slope[k].mul_add(u, line[k]));
                }
            }
            for k in 0..3 {
                along_u[k] = along_u[k].mul_add(v, slope[k]);
                along_v[k] = along_v[k].mul_add(v, position[k]);
                position[k] = position[k].mul_add(v, line[k]);
            }
        }
        let (origin, weight) =
            (origin.unwrap_or(self.origin), samples.weight.load(simd) * (0.25 / PI));
        let mut square = zero;
        for k in 0..3 {
            let (next, last) = ((k + 1) % 3, (k + 2) % 3);
            let area = (along_u[next] * along_v[last] - along_u[last] * along_v[next])
                * weight
                * self.outward;
            square = area.mul_add(area, square);
            (position[k] + origin[k]).store_slice(&mut octet.position[k].0);
            area.store_slice(&mut octet.dipole[k].0);
        }
        let mut sizes = Octet::<f64>::default();
        square.sqrt().store_slice(&mut sizes.0);
        match self.coupling {
            Some(coupling) => (0..OCTET).for_each(
                #[inline(always)]
                |lane| couple(octet, lane, sizes.0[lane], coupling, layers.step),
            ),
            None => self.couple_each(layers, octet, &sizes),
        }
    }

    fn couple_each(&self, layers: &Layers, octet: &mut SourceOctet, sizes: &Octet<f64>) {
        (octet.a, octet.b) = Default::default();
        for (lane, &size) in sizes.0.iter().enumerate().filter(|(_, size)| **size > 0.0) {
            let node = Node {
                position: octet.position.map(|axis| axis.0[lane] * layers.step),
                normal: octet.dipole.map(|axis| axis.0[lane] / size),
                weight: 4.0 * PI * size * layers.step * layers.step,
            };
            couple(octet, lane, size, layers.coupling_at(self.patch, &node), layers.step);
        }
    }
}

/// Turns the area vector of a lane, which has this `size`, into its strengths.
#[inline(always)]
fn couple(octet: &mut SourceOctet, lane: usize, size: f64, coupling: Coupling, step: f64) {
    for axis in &mut octet.dipole {
        axis.0[lane] *= coupling.double;
    }
    (octet.a.0[lane], octet.b.0[lane]) = (size * coupling.a, size * (coupling.b * step));
}
