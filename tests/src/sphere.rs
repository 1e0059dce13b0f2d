//! Series solutions on the unit sphere, at unit sound speed, with the time factor exp(−iωt).

use std::f64::consts::PI;

use num_complex::Complex64;
use quadrature::GaussRule;
use tdie::surface::vector::norm;
use tdie::{Point, Wall};

const I: Complex64 = Complex64::I;

/// A Gaussian in time.
#[derive(Debug, Clone, Copy)]
pub struct Pulse {
    /// The time of its peak.
    pub delay: f64,
    /// Its standard deviation.
    pub width: f64,
}

impl Pulse {
    /// The same pulse for the solver.
    pub fn signal(self) -> tdie::Signal {
        tdie::Signal::gaussian(self.delay, self.width)
    }

    /// The output at `times` of a system with the frequency `response`, driven by this pulse.
    pub fn through(self, times: &[f64], response: impl Fn(f64) -> Complex64) -> Vec<f64> {
        let highest = 9.0 / self.width;
        let latest = times.iter().fold(0.0, |latest, time| (time - self.delay).abs().max(latest));
        let rule = GaussRule::new(100 + (0.6 * highest * (latest + 6.0)) as usize);
        let term = |node: quadrature::Abscissa| {
            let spectrum =
                self.width * (2.0 / PI).sqrt() * (-0.5 * (node.at * self.width).powi(2)).exp();
            (node.at, node.weight * spectrum * response(node.at))
        };
        let terms: Vec<_> = rule.on(0.0, highest).map(term).collect();
        let at = |time: &f64| {
            terms.iter().map(|(k, term)| (term * (I * k * (self.delay - time)).exp()).re).sum()
        };
        times.iter().map(at).collect()
    }
}

/// The spherical Hankel functions h₀ to h_last of the first kind.
fn hankel(x: f64, last: usize) -> Vec<Complex64> {
    let wave = (I * x).exp() / x;
    let mut values = vec![-I * wave, -wave * (1.0 + I / x)];
    (1..last).for_each(|n| values.push((2 * n + 1) as f64 / x * values[n] - values[n - 1]));
    values
}

/// The Bessel functions jₙ to go with `hankel`. Their upward recurrence is unstable, so each comes
/// from the Wronskian and a continued fraction.
fn bessel(x: f64, hankel: &[Complex64]) -> Vec<f64> {
    let value = |n: usize| {
        let ratio = (n + 1..n + 60 + x as usize)
            .rev()
            .fold(0.0, |ratio, m| 1.0 / ((2 * m + 1) as f64 / x - ratio));
        1.0 / (x * x * (ratio * hankel[n].im - hankel[n + 1].im))
    };
    (0..hankel.len() - 1).map(value).collect()
}

/// P₀ to P_last.
pub fn legendre(x: f64, last: usize) -> Vec<f64> {
    let mut values = vec![1.0, x];
    (1..last).for_each(|n| {
        values
            .push(((2 * n + 1) as f64 * x * values[n] - n as f64 * values[n - 1]) / (n + 1) as f64)
    });
    values
}

/// Where a series is summed.
#[derive(Debug, Clone, Copy)]
pub enum Listener {
    /// At a point.
    At(Point),
    /// In the far field of a direction.
    Towards(Point),
}

/// Σ `amplitude`(n) hₙ(kr) Pₙ(cos θ), with θ measured from −z.
fn radiate(
    k: f64,
    listener: Listener,
    terms: usize,
    amplitude: impl Fn(usize) -> Complex64,
) -> Complex64 {
    let (Listener::At(point) | Listener::Towards(point)) = listener;
    let (range, angular) = (norm(point), legendre(-point[2] / norm(point), terms));
    let radial = match listener {
        Listener::At(_) => hankel(k * range, terms),
        Listener::Towards(_) => (1..=terms as u32).map(|n| (-I).powu(n) / k).collect(),
    };
    // At low frequencies the late terms overflow, and are negligible.
    (0..terms).map(|n| amplitude(n) * radial[n] * angular[n]).filter(|term| term.is_finite()).sum()
}

/// The Mie series: the field scattered from the plane wave exp(−ikz), which travels down.
pub fn scattered(wall: Wall, k: f64, listener: Listener) -> Complex64 {
    let admittance = match wall {
        Wall::Hard => Some(0.0),
        Wall::Impedance { admittance } => Some(admittance),
        _ => None,
    };
    scattered_by(admittance.map(Complex64::from), k, listener)
}

/// The same for a wall with a complex `admittance`, or for a soft one.
pub fn scattered_by(admittance: Option<Complex64>, k: f64, listener: Listener) -> Complex64 {
    let terms = 20 + (1.5 * k) as usize;
    let h = hankel(k, terms + 1);
    let j: Vec<Complex64> = bessel(k, &h).into_iter().map(Complex64::from).collect();
    let condition = |f: &[Complex64], n: usize| {
        let slope = n as f64 / k * f[n] - f[n + 1];
        admittance.map_or(f[n], |admittance| slope + I * admittance * f[n])
    };
    radiate(k, listener, terms, |n| {
        -I.powu(n as u32) * (2 * n + 1) as f64 * condition(&j, n).fdiv(condition(&h, n))
    })
}

/// The field of a rigid sphere whose cap about −z, out to the angle with this `cosine`, has unit
/// acceleration in a fluid of unit density.
pub fn cap(cosine: f64, k: f64, listener: Listener) -> Complex64 {
    const TERMS: usize = 60;
    let (h, p) = (hankel(k, TERMS + 1), legendre(cosine, TERMS + 1));
    let share = |n: usize| 0.5 * (p[n.saturating_sub(1)] - p[n + 1]);
    radiate(k, listener, TERMS, |n| -share(n) * (n as f64 * h[n] - k * h[n + 1]).finv())
}
