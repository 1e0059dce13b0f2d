//! What is taken to follow the end of a record: silence, or a fit of its ringing.

use std::f64::consts::PI;

use marching::Ringing;
use num_complex::Complex64;

use crate::fourier::{phasors, weighted_sum};

/// The first `steps` of a record. Over the last `fade` of them, it gives way to the fit or to silence.
#[derive(Debug, Clone)]
pub(crate) struct Continuation {
    pub steps: usize,
    fade: usize,
    ringing: Option<Ringing>,
    /// Whether the last pole is the drift of a sealed room, which never dies away.
    drifts: bool,
}

/// The sum over all steps k of a continued signal times exp(−iθk), for one θ.
pub(crate) struct Transform {
    /// The weight of each sample.
    samples: Vec<Complex64>,
    /// For each pole, the weights of its amplitude and of that amplitude's conjugate.
    poles: Vec<[Complex64; 2]>,
}

impl Transform {
    pub fn of(&self, signal: &[f64], amplitudes: &[Complex64]) -> Complex64 {
        let terms =
            self.poles.iter().zip(amplitudes).map(|([a, b], size)| a * size + b * size.conj());
        weighted_sum(&self.samples, signal) + terms.sum::<Complex64>()
    }
}

impl Continuation {
    pub fn faded(steps: usize, fade: usize) -> Self {
        Self { steps, fade: fade.min(steps), ringing: None, drifts: false }
    }

    /// `ringing` is fitted to signals that end at `steps`.
    pub fn fitted(steps: usize, fade: usize, ringing: Ringing) -> Self {
        Self { steps, fade: fade.clamp(1, ringing.window()), ringing: Some(ringing), drifts: false }
    }

    pub fn drifting(self, drifts: bool) -> Self {
        Self { drifts, ..self }
    }

    /// The poles of the ringing itself.
    fn decaying(&self) -> &[Complex64] {
        &self.poles()[..self.poles().len() - usize::from(self.drifts)]
    }

    /// The steps that are known, if no fit continues the ringing after them.
    pub fn known(&self) -> Option<usize> {
        self.decaying().is_empty().then_some(self.steps - self.fade)
    }

    pub fn poles(&self) -> &[Complex64] {
        self.ringing.as_ref().map_or(&[], Ringing::poles)
    }

    /// The step at which the amplitudes hold.
    fn origin(&self) -> usize {
        self.steps - self.ringing.as_ref().map_or(0, Ringing::window)
    }

    /// The weight of the record itself at a step. The fit has the rest.
    fn kept(&self, step: usize) -> f64 {
        match self.steps.saturating_sub(step) {
            0 => 0.0,
            left if left > self.fade => 1.0,
            left => 0.5 - 0.5 * (PI * (left as f64 - 0.5) / self.fade as f64).cos(),
        }
    }

    pub fn amplitudes(&self, signal: &[f64]) -> Vec<Complex64> {
        self.ringing.as_ref().map(|fit| fit.amplitudes(&signal[..self.steps])).unwrap_or_default()
    }

    /// `angle` is θ.
    pub fn transform(&self, angle: f64) -> Transform {
        let (first, turn) = (self.steps - self.fade, PI / self.fade as f64);
        let mut samples = phasors(angle, self.steps);
        (first..self.steps).for_each(|step| samples[step] *= self.kept(step));
        // The raised cosine is three exponentials, so each part is a geometric series.
        let series = |y: Complex64| (1.0 - y.powu(self.fade as u32)) / (1.0 - y);
        let sum = |pole: Complex64| {
            let y = pole * Complex64::cis(-angle);
            let cosine = |turn: f64| Complex64::cis(0.5 * turn) * series(y * Complex64::cis(turn));
            let rising = 0.5 * series(y) - 0.25 * (cosine(turn) + cosine(-turn));
            let start =
                pole.powu((first - self.origin()) as u32) * Complex64::cis(-angle * first as f64);
            0.5 * start * (rising + y.powu(self.fade as u32) / (1.0 - y))
        };
        Transform {
            samples,
            poles: self.poles().iter().map(|&z| [sum(z), sum(z.conj())]).collect(),
        }
    }

    /// That transform as weights on the samples alone.
    pub fn weights(&self, angle: f64) -> Vec<Complex64> {
        let Transform { mut samples, poles } = self.transform(angle);
        for ([a, b], row) in poles.iter().zip(self.ringing.iter().flat_map(Ringing::weights)) {
            let window = samples[self.origin()..].iter_mut();
            window.zip(row).for_each(|(sum, weight)| *sum += a * weight + b * weight.conj());
        }
        samples
    }

    /// Each step from the fade up to `length`, with the fit's weight there times the power of `pole`.
    fn powers(&self, pole: Complex64, length: usize) -> impl Iterator<Item = (usize, Complex64)> {
        let first = self.steps - self.fade;
        let start = pole.powu((first - self.origin()) as u32);
        let powers = std::iter::successors(Some(start), move |power| Some(power * pole));
        let audible = powers.take_while(|power| power.l1_norm() > 1e-30);
        (first..length).zip(audible).map(|(step, power)| (step, power * (1.0 - self.kept(step))))
    }

    /// The first `length` steps of the continued signal.
    pub fn extended(&self, signal: &[f64], length: usize) -> Vec<f64> {
        let kept = |step: usize| signal.get(step).map_or(0.0, |value| value * self.kept(step));
        let mut values: Vec<f64> = (0..length).map(kept).collect();
        for (&pole, amplitude) in self.poles().iter().zip(self.amplitudes(signal)) {
            self.powers(pole, length)
                .for_each(|(step, power)| values[step] += (amplitude * power).re);
        }
        values
    }

    /// The weights on the samples that equal `weights` on the [extended](Continuation::extended) signal.
    pub fn folded(&self, weights: &[f64]) -> Vec<f64> {
        let kept = |step: usize| weights.get(step).map_or(0.0, |weight| weight * self.kept(step));
        let mut folded: Vec<f64> = (0..self.steps).map(kept).collect();
        for (&pole, row) in self.poles().iter().zip(self.ringing.iter().flat_map(Ringing::weights))
        {
            let terms = self.powers(pole, weights.len()).map(|(step, power)| power * weights[step]);
            let total: Complex64 = terms.sum();
            folded[self.origin()..].iter_mut().zip(row).for_each(|(sum, w)| *sum += (total * w).re);
        }
        folded
    }

    /// The steps after which all that follows of a continued signal adds up to less than `floor`.
    pub fn decay_length(&self, signal: &[f64], floor: f64) -> usize {
        let length = |(pole, amplitude): (&Complex64, Complex64)| {
            let steps = (floor * (1.0 - pole.norm()) / amplitude.norm()).ln() / pole.norm().ln();
            self.origin().saturating_add(steps as usize)
        };
        // In a sealed room, a real pole is the mean pressure on its way to the drift.
        let poles = self.decaying().iter().zip(self.amplitudes(signal));
        poles
            .filter(|(pole, _)| !self.drifts || pole.im > 0.0)
            .map(length)
            .fold(self.steps, usize::max)
    }
}

#[test]
fn every_form_of_a_fitted_tail_gives_the_geometric_series() {
    let pole = Complex64::from_polar(0.999, 0.2);
    let signal: Vec<f64> = (0..300).map(|k| pole.powu(k).re).collect();
    let continuation = Continuation::fitted(300, 40, Ringing::fit(&[&signal], 1e-9).unwrap());
    let (angle, length) = (0.201, continuation.decay_length(&signal, 1e-9));
    let exact: Complex64 =
        [pole, pole.conj()].iter().map(|z| 0.5 / (1.0 - z * Complex64::cis(-angle))).sum();
    let waves = phasors(angle, length);
    let [re, im] = [1.0.into(), -Complex64::I].map(|turn: Complex64| {
        let folded = continuation.folded(&waves.iter().map(|w| (w * turn).re).collect::<Vec<_>>());
        folded.iter().zip(&signal).map(|(weight, value)| weight * value).sum()
    });
    for found in [
        continuation.transform(angle).of(&signal, &continuation.amplitudes(&signal)),
        weighted_sum(&continuation.weights(angle), &signal),
        weighted_sum(&waves, &continuation.extended(&signal, length)),
        Complex64::new(re, im),
    ] {
        assert!((found / exact - 1.0).norm() < 1e-9, "{found}, not {exact}");
    }
}
