//! A patch's map as a polynomial, which gives eight points at once however slow the surface itself is.

use std::f64::consts::PI;
use std::sync::OnceLock;

use faer::Mat;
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

/// The same in the order of Horner's rule: from the highest power of v, and for each from the highest of u.
fn nested(degree: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=degree).rev().flat_map(move |of_v| (0..=degree - of_v).rev().map(move |of_u| [of_u, of_v]))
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
    /// Those of the [`nested`] monomials, about the centre.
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
            coefficients: nested(degree)
                .map(|[of_u, of_v]| layers.in_steps(coefficients[below(of_u + of_v) + of_v]))
                .collect(),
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
        sub(position, nested(self.degree).zip(&self.coefficients).fold([0.0; 3], term))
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
        let mut sizes = Octet::<f64>::default();
        for first in (0..OCTET).step_by(S::f64s::LEN) {
            let lanes = first..first + S::f64s::LEN;
            let load = |octet: &Octet<f64>| S::f64s::from_slice(simd, &octet.0[lanes.clone()]);
            let store = |vector: S::f64s, octet: &mut Octet<f64>| {
                vector.store_slice(&mut octet.0[lanes.clone()])
            };
            let [position, along_u, along_v] = self.frames(
                simd,
                load(&samples.at[0]) - self.centre[0],
                load(&samples.at[1]) - self.centre[1],
            );
            let weight = load(&samples.weight) * (0.25 / PI * self.outward);
            let (origin, mut square) = (origin.unwrap_or(self.origin), S::f64s::splat(simd, 0.0));
            let double = self.coupling.map_or(1.0, |coupling| coupling.double);
            for k in 0..3 {
                let (next, last) = ((k + 1) % 3, (k + 2) % 3);
                let area = (along_u[next] * along_v[last] - along_u[last] * along_v[next]) * weight;
                square = area.mul_add(area, square);
                store(position[k] + origin[k], &mut octet.position[k]);
                store(area * double, &mut octet.dipole[k]);
            }
            match self.coupling {
                Some(Coupling { a, b, .. }) => {
                    let size = if a == 0.0 && b == 0.0 { square } else { square.sqrt() };
                    store(size * a, &mut octet.a);
                    store(size * (b * layers.step), &mut octet.b);
                }
                None => store(square.sqrt(), &mut sizes),
            }
        }
        if self.coupling.is_none() {
            self.couple_each(layers, octet, &sizes);
        }
    }

    /// The position and the two tangents at a vector of places, by Horner's rule in each coordinate.
    #[inline(always)]
    fn frames<S: Simd>(&self, simd: S, u: S::f64s, v: S::f64s) -> [[S::f64s; 3]; 3] {
        let zero = S::f64s::splat(simd, 0.0);
        let (mut position, mut along_u, mut along_v) = ([zero; 3], [zero; 3], [zero; 3]);
        let mut rest = &self.coefficients[..];
        for len in 1..self.degree + 2 {
            let (mut line, mut slope, terms) = ([zero; 3], [zero; 3], &rest[..len]);
            rest = &rest[len..];
            for k in 0..3 {
                line[k] = S::f64s::splat(simd, terms[0][k]);
            }
            for term in &terms[1..] {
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
        [position, along_u, along_v]
    }

    /// Turns the area vectors of an `octet`, which have these `sizes`, into its strengths.
    fn couple_each(&self, layers: &Layers, octet: &mut SourceOctet, sizes: &Octet<f64>) {
        (octet.a, octet.b) = Default::default();
        for (lane, &size) in sizes.0.iter().enumerate().filter(|(_, size)| **size > 0.0) {
            let node = Node {
                position: octet.position.map(|axis| axis.0[lane] * layers.step),
                normal: octet.dipole.map(|axis| axis.0[lane] / size),
                weight: 4.0 * PI * size * layers.step * layers.step,
            };
            let Coupling { double, a, b } = layers.coupling_at(self.patch, &node);
            octet.dipole.iter_mut().for_each(|axis| axis.0[lane] *= double);
            (octet.a.0[lane], octet.b.0[lane]) = (size * a, size * (b * layers.step));
        }
    }
}
