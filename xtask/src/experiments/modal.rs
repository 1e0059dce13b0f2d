//! The automatic scheme in time, on walls whose modes are known: planes and spheres.
//!
//! Space is exact here. Each mode obeys one scalar convolution Σ aᵣ μᵏ⁻ʳ = gᵏ, and grows if Σ aᵣ z⁻ʳ has
//! a zero outside the unit circle. Lengths are in steps.

use std::f64::consts::PI;

use anyhow::Result;
use assembly::FilterStage;
use dspline::{Degree, DelayLine, UniformSpline};
use quadrature::{Abscissa, GaussRule};
use realfft::RealFftPlanner;
use tdie::Wall;

use crate::lab::Experiment;

/// The longest delay on a plane. The least growth that is tested makes the rest negligible.
const RANGE: usize = 750;
/// The rates of growth, for each step, that are tested.
pub const RATES: [f64; 6] = [0.008, 0.016, 0.032, 0.064, 0.128, 0.256];
/// The diameter of a cluster of 32 nodes that are a step apart.
const CLUSTER_WIDTH: usize = 6;
/// The solver's γ at open and at confined nodes, its α, and its extra samples at the start.
const OPEN_DAMPING: f64 = 0.15;
const CONFINED_DAMPING: f64 = 0.3;
pub const INNER_WEIGHT: f64 = 0.85;
/// On a wall with a higher admittance, the solver takes 2q = 6.
pub const SOFTEST_AT_DEGREE_8: f64 = 1.0;
const WIDE_START: [usize; 4] = [0, 1, 3, 5];

#[derive(Debug, Clone, Copy)]
pub enum Geometry {
    Wall,
    /// Of this thickness.
    Plate(f64),
    /// Of this width.
    Gap(f64),
    /// The inside of a sphere of this radius.
    Cavity(f64),
}

/// How close sources are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    /// By the paper's spline, with no filter and no damping.
    Plain,
    Open,
    Confined,
}

/// The outcome is the largest of the [`RATES`] at which some mode grows, or zero.
#[derive(Debug)]
pub struct Modal {
    pub geometry: Geometry,
    pub wall: Wall,
    pub degree: usize,
    pub scheme: Scheme,
}

/// The wall whose potential is taken, as a point sees it.
#[derive(Clone, Copy)]
enum Source {
    /// A plane, with the point this far in front of it.
    Plane(f64),
    /// A sphere with the normal inward, and the point at `range` from its centre.
    Sphere { radius: f64, range: f64 },
}

/// For each mode, its weight at each lag.
type Kernels = Vec<Vec<f64>>;

struct Model {
    line: DelayLine,
    stages: Vec<FilterStage>,
    interior: DelayLine,
    half_width: usize,
    /// The weights a and b of the single layer.
    coupling: [f64; 2],
}

fn legendre(degree: usize, x: f64) -> f64 {
    let next = |[lower, value]: [f64; 2], n: usize| {
        [value, ((2 * n + 1) as f64 * x * value - n as f64 * lower) / (n + 1) as f64]
    };
    (0..degree).fold([0.0, 1.0], next)[1]
}

impl Source {
    fn distances(self) -> [f64; 2] {
        match self {
            Self::Plane(height) => [height.abs(), RANGE as f64],
            Self::Sphere { radius, range } => [(radius - range).abs(), radius + range],
        }
    }

    /// At distance `r`: n·(x − y), and each mode's mean over that ring, times its area over 4πr dr.
    fn ring(self, r: f64) -> (f64, Vec<f64>) {
        match self {
            Self::Plane(height) => {
                // Up to the Nyquist wavenumber, and a few that only a graded mesh carries.
                let wavenumbers = (0..=32).map(|k| 0.1 * f64::from(k)).chain([4.0, 6.0, 10.0]);
                let across = (r * r - height * height).max(0.0).sqrt();
                (height, wavenumbers.map(|k| 0.5 * libm::j0(k * across)).collect())
            }
            Self::Sphere { radius, range } => {
                let cosine = (radius * radius + range * range - r * r) / (2.0 * radius * range);
                let degrees = 0..=(3.6 * radius).max(8.0) as usize;
                (
                    radius - range * cosine,
                    degrees.map(|n| 0.5 * radius / range * legendre(n, cosine)).collect(),
                )
            }
        }
    }
}

impl Model {
    /// The first lag and the taps of `value` times the density at `delay`, plus `slope` times its
    /// derivative by the delay. They are the mean over a source's places in its cluster, whose nearest
    /// member decides the filter.
    fn taps(&self, delay: f64, value: f64, slope: f64) -> (usize, Vec<f64>) {
        const REACH: usize = 20;
        let (first, mut taps) = ((delay as usize).saturating_sub(REACH), vec![0.0; 2 * REACH]);
        let stage_of = |behind: usize| {
            let lag = (delay as usize).saturating_sub(self.half_width + behind);
            self.stages.iter().rfind(|stage| stage.least_lag <= lag)
        };
        let stages: Vec<_> = (0..CLUSTER_WIDTH).map(stage_of).collect();
        for alike in stages.chunk_by(|a, b| a == b) {
            let (line, filter) = alike[0]
                .map_or((&self.line, &[1.0][..]), |stage| (&self.interior, stage.filter.weights()));
            let share = alike.len() as f64 / CLUSTER_WIDTH as f64;
            for tap in line.taps(delay) {
                let weight = share * (value * tap.value + slope * tap.slope);
                let sums = &mut taps[tap.lag - filter.len() / 2 - first..];
                sums.iter_mut().zip(filter).for_each(|(sum, f)| *sum += weight * f);
            }
        }
        (first, taps)
    }

    /// Adds `factor` times the potential of `source`, `extra` steps earlier, to each mode's kernel.
    fn add(&self, source: Source, extra: f64, factor: f64, kernels: &mut Kernels) {
        let ([mut near, far], rule) = (source.distances(), GaussRule::new(10));
        while near < far - 1e-12 {
            // Panels end at whole delays, and double in length from the nearest point.
            let whole = (near + extra + 1e-9).floor();
            let end =
                (whole + 1.0 - extra).min(far).min(if near > 0.0 { 1.7 * near } else { 0.25 });
            for Abscissa { at: r, weight } in rule.on(near, end) {
                let (height, modes) = source.ring(r);
                let [a, b] = self.coupling;
                let (first, taps) = self.taps(r + extra, height / (r * r) + b, -(height / r + a));
                kernels.resize_with(modes.len(), || vec![0.0; RANGE + 40]);
                for (kernel, mode) in kernels.iter_mut().zip(modes) {
                    let scale = factor * mode * weight;
                    kernel[first..].iter_mut().zip(&taps).for_each(|(sum, t)| *sum += scale * t);
                }
            }
            near = end;
        }
    }
}

impl Modal {
    /// The kernels of all modes, without the jump. A second wall has the same density times ±1.
    fn kernels(&self, model: &Model) -> Kernels {
        let thickness =
            if let Geometry::Plate(thickness) = self.geometry { thickness } else { f64::INFINITY };
        let depth = (0.4 * thickness).min(0.5);
        let inner = |admittance: f64| INNER_WEIGHT.powf(2.0 * depth) / (1.0 + admittance);
        // The depth of each point of the equation, which is also its delay, and its weight.
        let points = match self.wall {
            Wall::Soft => vec![(0.0, 1.0)],
            _ => vec![(0.0, -1.0), (depth, inner(-model.coupling[0]))],
        };
        let (mut own, mut other) = (Kernels::new(), Kernels::new());
        for (depth, weight) in points {
            let source = match self.geometry {
                Geometry::Cavity(radius) => Source::Sphere { radius, range: radius + depth },
                _ => Source::Plane(-depth),
            };
            model.add(source, depth, weight, &mut own);
            match self.geometry {
                Geometry::Plate(thickness) => {
                    model.add(Source::Plane(depth - thickness), depth, weight, &mut other)
                }
                Geometry::Gap(width) => {
                    model.add(Source::Plane(depth + width), depth, weight, &mut other)
                }
                Geometry::Wall | Geometry::Cavity(_) => {}
            }
        }
        if other.is_empty() {
            return own;
        }
        let combine = |sign: f64| {
            own.iter()
                .zip(&other)
                .map(move |(own, other)| own.iter().zip(other).map(|(a, b)| a + sign * b).collect())
        };
        combine(1.0).chain(combine(-1.0)).collect()
    }
}

impl Modal {
    /// The weights aᵣ of each mode.
    pub fn convolutions(&self) -> Result<Vec<Vec<f64>>> {
        let degree = Degree::new(self.degree)?;
        let interior = DelayLine::new(&UniformSpline::new(degree));
        let line = match self.scheme {
            Scheme::Plain => interior.clone(),
            Scheme::Open => DelayLine::new(&UniformSpline::with_wide_start(
                degree,
                WIDE_START[degree.half_width() - 1],
            )?),
            Scheme::Confined => DelayLine::dissipative(degree),
        };
        let (stages, damping) = match self.scheme {
            Scheme::Plain => (Vec::new(), 0.0),
            Scheme::Open => (FilterStage::all(degree), OPEN_DAMPING),
            Scheme::Confined => (FilterStage::all(degree), CONFINED_DAMPING),
        };
        let coupling = match self.wall {
            Wall::Soft => [1.0, 0.05],
            Wall::Impedance { admittance } => [-admittance, 0.0],
            _ => [0.0; 2],
        };
        let model = Model { line, stages, interior, half_width: degree.half_width(), coupling };
        let order = degree.taps() + 2;
        let mut kernels = self.kernels(&model);
        for kernel in &mut kernels {
            kernel[0] += 0.5;
            let mut weight = damping * kernel[0] * 0.5_f64.powi(order as i32);
            for (lag, sum) in kernel.iter_mut().enumerate().take(order + 1) {
                *sum += weight;
                weight *= -((order - lag) as f64) / (lag + 1) as f64;
            }
        }
        Ok(kernels)
    }
}

impl Experiment for Modal {
    type Outcome = f64;

    fn perform(&self) -> Result<f64> {
        let transform = RealFftPlanner::new().plan_fft_forward(8192);
        let mut largest = 0.0;
        for kernel in self.convolutions()? {
            for rate in RATES {
                let mut samples: Vec<f64> = (0..transform.len())
                    .map(|lag| kernel.get(lag).map_or(0.0, |a| a * (-rate * lag as f64).exp()))
                    .collect();
                let mut symbol = transform.make_output_vec();
                transform.process(&mut samples, &mut symbol)?;
                // By the argument principle, each zero outside this circle turns the phase by half a turn.
                let turn: f64 = symbol.windows(2).map(|pair| (pair[1] / pair[0]).arg()).sum();
                if turn.abs() < 0.5 * PI {
                    break;
                }
                largest = rate.max(largest);
            }
        }
        Ok(largest)
    }
}
