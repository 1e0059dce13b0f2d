//! Series solutions on the unit sphere, at unit sound speed, with the time factor exp(−iωt).

use std::f64::consts::PI;

use num_complex::Complex64;
use quadrature::GaussRule;
use tdie::surface::vector::norm;
use tdie::{Point, Signal, Wall};

const I: Complex64 = Complex64::I;

/// A Gaussian's spectrum is integrated up to this many of its standard deviations. Derived: it has
/// fallen to exp(−9²/2) = 3e-18 there.
const DEVIATIONS: f64 = 9.0;

/// The Gauss nodes of that integral for each radian that its phase turns through. The rule needs a
/// quarter of a node, and the rest is a free choice: a margin that costs little.
const NODES_PER_RADIAN: f64 = 0.6;

/// The Gauss nodes that the integral takes besides, for the shape of the spectrum and of the
/// response. A free choice, which trades time for a margin.
const SPARE_NODES: usize = 100;

/// The longest delay that a response itself may add to the phase. A free choice: three diameters.
const RESPONSE_DELAY: f64 = 6.0;

/// The Mie series takes this many terms, and [`TERMS_PER_WAVENUMBER`] times k more. Both are free
/// choices with a margin: the terms fall faster than exponentially from n = k on.
const SPARE_TERMS: usize = 20;

/// The further terms of the Mie series for each unit of k. See [`SPARE_TERMS`].
const TERMS_PER_WAVENUMBER: f64 = 1.5;

/// The terms of a moving cap's series. A free choice: they fall as r⁻ⁿ at the radius r, so more
/// would serve listeners closer to the wall.
const CAP_TERMS: usize = 60;

/// The continued fraction for jₙ₊₁/jₙ starts this many orders above n + x. A free choice with a
/// margin: each order above x gains a factor of at least (x/2n)².
const FRACTION_DEPTH: usize = 60;

/// A Gaussian in time.
#[derive(Debug, Clone, Copy)]
pub struct Pulse {
    /// The time of its peak.
    pub delay: f64,
    /// Its standard deviation.
    pub width: f64,
}

impl Pulse {
    /// The pulse as a signal for the solver.
    pub fn signal(self) -> Signal {
        Signal::gaussian(self.delay, self.width)
    }

    /// The output at `times` of a system with the frequency `response` H, driven by this pulse:
    ///
    /// ```text
    /// Re ∫₀^∞ σ √(2/π) exp(−k²σ²/2) H(k) exp(ik(delay − t)) dk,   where σ is the width.
    /// ```
    pub fn through(self, times: &[f64], response: impl Fn(f64) -> Complex64) -> Vec<f64> {
        let Self { delay, width } = self;
        let highest = DEVIATIONS / width;
        let farthest = times.iter().map(|time| (time - delay).abs()).fold(0.0, f64::max);
        let for_phase = NODES_PER_RADIAN * highest * (farthest + RESPONSE_DELAY);

        let mut terms = Vec::new();
        for k in GaussRule::new(SPARE_NODES + for_phase as usize).on(0.0, highest) {
            let spectrum = width * (2.0 / PI).sqrt() * (-0.5 * (k.at * width).powi(2)).exp();
            terms.push((k.at, k.weight * spectrum * response(k.at)));
        }

        let output = |time: &f64| {
            terms.iter().map(|(k, term)| (term * (I * k * (delay - time)).exp()).re).sum()
        };
        times.iter().map(output).collect()
    }
}

/// The spherical Hankel functions of the first kind, from h₀(x) to the order `last`.
pub(crate) fn hankel(x: f64, last: usize) -> Vec<Complex64> {
    let wave = (I * x).exp() / x;
    let mut values = vec![-I * wave, -wave * (1.0 + I / x)];
    for n in 1..last {
        values.push((2 * n + 1) as f64 / x * values[n] - values[n - 1]);
    }
    values
}

/// The spherical Bessel functions jₙ(x), for all but the last of these `hankel` functions of x.
///
/// Their upward recurrence is unstable. So a continued fraction gives jₙ₊₁/jₙ, and the Wronskian
/// jₙ₊₁ yₙ − jₙ yₙ₊₁ = 1/x² then gives jₙ, where yₙ is the imaginary part of hₙ.
pub(crate) fn bessel(x: f64, hankel: &[Complex64]) -> Vec<Complex64> {
    let mut values = Vec::new();
    for n in 0..hankel.len() - 1 {
        let mut ratio = 0.0;
        for m in (n + 1..n + FRACTION_DEPTH + x as usize).rev() {
            ratio = 1.0 / ((2 * m + 1) as f64 / x - ratio);
        }
        values.push(Complex64::from(1.0 / (x * x * (ratio * hankel[n].im - hankel[n + 1].im))));
    }
    values
}

/// The Legendre polynomials, from P₀(x) to the degree `last`, which is at least 1.
pub fn legendre(x: f64, last: usize) -> Vec<f64> {
    let mut values = vec![1.0, x];
    for n in 1..last {
        let sum = (2 * n + 1) as f64 * x * values[n] - n as f64 * values[n - 1];
        values.push(sum / (n + 1) as f64);
    }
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

/// The outgoing wave Σ `amplitude`(n) hₙ(kr) Pₙ(cos θ), with θ measured from −z.
fn radiate(
    k: f64,
    listener: Listener,
    terms: usize,
    amplitude: impl Fn(usize) -> Complex64,
) -> Complex64 {
    let (Listener::At(point) | Listener::Towards(point)) = listener;
    let range = norm(point);
    let angular = legendre(-point[2] / range, terms);
    let radial = match listener {
        Listener::At(_) => hankel(k * range, terms),
        // Far away, hₙ(kr) tends to (−i)ⁿ⁺¹/k times exp(ikr)/r.
        Listener::Towards(_) => (0..terms as u32).map(|n| (-I).powu(n + 1) / k).collect(),
    };

    // At low frequencies the late terms overflow on the way, though they are negligible.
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

/// The [Mie series](scattered) for a wall with a complex `admittance` β, or a soft one for `None`.
pub fn scattered_by(admittance: Option<Complex64>, k: f64, listener: Listener) -> Complex64 {
    let trace = match admittance {
        Some(admittance) => Trace { value: 1.0.into(), slope: -I * admittance },
        None => Trace { value: 0.0.into(), slope: 1.0.into() },
    };
    scattered_with(|_| trace, k, listener)
}

/// The value of a function of the radius, and its derivative by kr.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trace {
    pub value: Complex64,
    pub slope: Complex64,
}

impl Trace {
    /// That of order `n` among spherical `functions` of all orders at `x`.
    pub fn of(functions: &[Complex64], n: usize, x: f64) -> Self {
        Self { value: functions[n], slope: n as f64 / x * functions[n] - functions[n + 1] }
    }

    /// The Wronskian, which is zero if the `other` is a multiple of this.
    pub fn against(self, other: Self) -> Complex64 {
        self.value * other.slope - self.slope * other.value
    }
}

/// The terms that the Mie series takes at the wavenumber `k`.
pub(crate) fn terms_at(k: f64) -> usize {
    SPARE_TERMS + (TERMS_PER_WAVENUMBER * k) as usize
}

/// The [Mie series](scattered), if term n of the total field has a multiple of `trace`(n) on the
/// sphere.
///
/// Term n has the amplitude −iⁿ (2n + 1) W(jₙ)/W(hₙ), where W is the Wronskian with that trace.
pub(crate) fn scattered_with(
    trace: impl Fn(usize) -> Trace,
    k: f64,
    listener: Listener,
) -> Complex64 {
    let terms = terms_at(k);
    let outgoing = hankel(k, terms + 1);
    let regular = bessel(k, &outgoing);

    radiate(k, listener, terms, |n| {
        let wronskian = |functions| trace(n).against(Trace::of(functions, n, k));
        let ratio = wronskian(&regular).fdiv(wronskian(&outgoing));
        -I.powu(n as u32) * (2 * n + 1) as f64 * ratio
    })
}

/// The field of a rigid sphere whose cap about −z, out to the angle with this `cosine`, has unit
/// acceleration in a fluid of unit density.
///
/// The cap's share of Pₙ is (Pₙ₋₁ − Pₙ₊₁)/2 at the cosine, with P₋₁ = 1. Term n has the amplitude
/// −share/(k hₙ′(k)).
pub fn cap(cosine: f64, k: f64, listener: Listener) -> Complex64 {
    let outgoing = hankel(k, CAP_TERMS + 1);
    let at_rim = legendre(cosine, CAP_TERMS + 1);
    radiate(k, listener, CAP_TERMS, |n| {
        let share = 0.5 * (at_rim[n.saturating_sub(1)] - at_rim[n + 1]);
        let slope = n as f64 * outgoing[n] - k * outgoing[n + 1];
        -share * slope.finv()
    })
}
