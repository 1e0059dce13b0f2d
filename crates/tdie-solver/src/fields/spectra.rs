//! The field on slices and on the walls at chosen frequencies, over the sources' signal.

use std::f64::consts::TAU;

use num_complex::Complex64;
use surface::Point;

use super::evaluator::{Densities, Evaluator, FluidPoints, Steps};
use super::sums::WeightedSums;
use super::wall_mesh::WallMesh;
use crate::faults::{Fault, Refusal, Subject, not_negative};
use crate::solution::{Error, Response};

/// The value of a spectrum outside the fluid.
const MISSING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// The transfer function to some points at one frequency. The time factor is exp(+2πift).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FieldSpectrum {
    /// The frequency.
    pub frequency: f64,
    /// The scattered field at each point. Inside an obstacle it is not a number.
    pub scattered: Vec<Complex64>,
    /// The incident plus the scattered field.
    pub total: Vec<Complex64>,
    /// The largest change that a shorter record makes, over the largest total field.
    pub tail_error: f64,
}

/// The transfer function to the points of a [`WallMesh`] at one frequency.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WallSpectrum {
    /// The frequency.
    pub frequency: f64,
    /// The total pressure at each point, or on a hard sheet the pressure in front less that behind.
    pub pressure: Vec<Complex64>,
    /// The density at each point. On a wall that is not soft, it is the pressure.
    pub density: Vec<Complex64>,
    /// The largest change that a shorter record makes, over the largest density.
    pub tail_error: f64,
}

impl Evaluator {
    /// The transfer functions to any `points`, at `frequencies` up to the highest of the problem's
    /// own.
    pub fn spectra(
        &self,
        points: &[Point],
        frequencies: &[f64],
        densities: impl IntoIterator<Item = Vec<f64>>,
    ) -> Result<Vec<FieldSpectrum>, Error> {
        let fluid = self.in_fluid(points);
        let densities = &mut densities.into_iter();
        self.lead(&fluid.receivers, |steps| self.spectra_in(&fluid, frequencies, densities, steps))
    }

    /// The [spectra](Evaluator::spectra) on a `mesh` of this evaluator.
    pub fn wall_spectra(
        &self,
        mesh: &WallMesh,
        frequencies: &[f64],
        densities: impl IntoIterator<Item = Vec<f64>>,
    ) -> Result<Vec<WallSpectrum>, Error> {
        self.check_frequencies(frequencies)?;

        self.with_response(&mut densities.into_iter(), |response, _, densities| {
            let time_shifts = vec![0.0; self.resolution().nodes];
            let mut transforms = Transforms::new(response, frequencies, &time_shifts)?;
            self.replay_density(densities, &mut |density| transforms.push(&density))?;

            let mut spectra = Vec::new();
            for (&frequency, line) in frequencies.iter().zip(transforms.lines()) {
                let real = self.on_mesh(mesh, line.real);
                let imaginary = self.on_mesh(mesh, line.imaginary);
                let density = complex(&real, &imaginary);

                let on_soft_wall = |point| response.sources.soft_wall_transfer(point, frequency);
                let pressure = self.wall_pressure(mesh, &density, on_soft_wall);
                let tail_error = line.change / peak(&density);
                spectra.push(WallSpectrum { frequency, pressure, density, tail_error });
            }
            Ok(spectra)
        })
    }

    /// The spectra at the `fluid` points, whose field at each step `steps` gives.
    fn spectra_in(
        &self,
        fluid: &FluidPoints,
        frequencies: &[f64],
        densities: Densities,
        steps: Steps,
    ) -> Result<Vec<FieldSpectrum>, Error> {
        self.check_frequencies(frequencies)?;
        let points = &fluid.receivers.probes;

        self.with_response(densities, |response, _, densities| {
            let time_shifts = &fluid.receivers.time_shifts;
            let mut transforms = Transforms::new(response, frequencies, time_shifts)?;
            steps(densities, &mut |values| transforms.push(values))?;

            // A shorter record changes nothing at a point that the sound has yet to reach.
            let least_error = if self.ends_too_soon_for(points, response) { 1.0 } else { 0.0 };

            let mut spectra = Vec::new();
            for (&frequency, line) in frequencies.iter().zip(transforms.lines()) {
                let scattered = complex(line.real, line.imaginary);
                let incident = points.iter().map(|&point| response.incident(point, frequency));
                let total: Vec<_> = scattered.iter().zip(incident).map(|(a, b)| a + b).collect();

                spectra.push(FieldSpectrum {
                    frequency,
                    scattered: fluid.spread(&scattered, MISSING),
                    total: fluid.spread(&total, MISSING),
                    tail_error: (line.change / peak(&total)).max(least_error),
                });
            }
            Ok(spectra)
        })
    }

    /// Whether the record of `response` ends before the last echo can reach one of the `points`.
    fn ends_too_soon_for(&self, points: &[Point], response: &Response) -> bool {
        // In the response to a pulse, distant points are evaluated early.
        if response.schedule.pulse().is_some() {
            return false;
        }

        let free_steps = response.record.steps.saturating_sub(response.schedule.free) as f64;
        let reach = free_steps * self.discrete.step_length() + self.discrete.farthest_probe();
        let ball = self.discrete.model.geometry.ball();
        points.iter().any(|&point| ball.gap(point) > reach)
    }

    /// Refuses `frequencies` that are negative, or above those that the run was made for.
    fn check_frequencies(&self, frequencies: &[f64]) -> Result<(), Refusal> {
        let asked = self.discrete.problem().frequencies.last().copied();
        let resolved = self.resolution().highest_frequency;
        let highest = self.highest_frequency().or(asked).unwrap_or(resolved);

        let subject = Subject::Frequencies;
        for &frequency in frequencies {
            not_negative("frequency", frequency).map_err(|fault| subject.refuse(fault))?;
            if frequency > highest {
                return Err(subject.refuse(Fault::OtherBand(highest)));
            }
        }
        Ok(())
    }
}

/// One of the real sums that are taken for each frequency.
#[derive(Clone, Copy)]
enum Part {
    Real,
    Imaginary,
    /// The real part of the change that a shorter record makes.
    RealChange,
    /// The imaginary part of that change.
    ImaginaryChange,
}

/// The sums of one frequency, in the order in which they are kept.
const PARTS: [Part; 4] = [Part::Real, Part::Imaginary, Part::RealChange, Part::ImaginaryChange];

/// The transfer functions to many points, summed as the steps come in.
struct Transforms(WeightedSums);

/// The transfer function to each point at one frequency.
struct FieldLine<'a> {
    real: &'a [f64],
    imaginary: &'a [f64],
    /// The largest change that a shorter record makes.
    change: f64,
}

impl Transforms {
    /// Every point's record is continued as the `response` at the receivers is, since all points
    /// share the poles of the ringing.
    fn new(response: &Response, frequencies: &[f64], time_shifts: &[f64]) -> Result<Self, Refusal> {
        let input =
            response.input().map_err(|_| Subject::Frequencies.refuse(Fault::NoSharedSignal))?;
        let record = &response.record;
        let tail = response.tail();

        let count = PARTS.len() * frequencies.len();
        Ok(Self(WeightedSums::new(count, time_shifts, |sum, shift| {
            let frequency = frequencies[sum / PARTS.len()];
            let part = PARTS[sum % PARTS.len()];

            let angle = TAU * frequency * record.step;
            let mut weights = tail.continuation.weights(angle);
            if let Part::RealChange | Part::ImaginaryChange = part {
                for (weight, of_shorter) in weights.iter_mut().zip(tail.shorter.weights(angle)) {
                    *weight -= of_shorter;
                }
            }

            // The phase is to count from the point's own t = 0, and not from step 0.
            let phase = TAU * frequency * (shift - record.start);
            let factor = Complex64::from_polar(record.step, phase) * input.at(frequency).inverse;
            let weights = weights.iter().map(|weight| factor * weight);
            match part {
                Part::Real | Part::RealChange => weights.map(|weight| weight.re).collect(),
                Part::Imaginary | Part::ImaginaryChange => weights.map(|own| own.im).collect(),
            }
        })))
    }

    /// Takes the values of the next step, from step 0 on.
    fn push(&mut self, values: &[f64]) {
        self.0.push(values);
    }

    /// The result at each frequency.
    fn lines(&self) -> impl Iterator<Item = FieldLine<'_>> {
        let (by_frequency, _) = self.0.sums.as_chunks();
        by_frequency.iter().map(|[real, imaginary, real_change, imaginary_change]| {
            let changes = real_change.iter().zip(imaginary_change).map(|(re, &im)| re.hypot(im));
            FieldLine { real, imaginary, change: changes.fold(0.0, f64::max) }
        })
    }
}

fn complex(real: &[f64], imaginary: &[f64]) -> Vec<Complex64> {
    real.iter().zip(imaginary).map(|(&re, &im)| Complex64::new(re, im)).collect()
}

/// The largest finite magnitude among `values`. It is never zero, so that it can be divided by.
fn peak(values: &[Complex64]) -> f64 {
    let sizes = values.iter().map(|value| value.norm()).filter(|size| size.is_finite());
    sizes.fold(f64::MIN_POSITIVE, f64::max)
}
