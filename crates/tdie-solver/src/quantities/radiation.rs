//! The sources' power, directivity index and impedance.
//!
//! The power is the work Re ∫ p v̄ dS on the moving walls, and its like at each point source. Where
//! a source is far smaller than the wavelength, that is a small part of the integral, and the
//! integral's error swamps it. But if no wall absorbs, all of it passes through the far field F, as
//! ∮ |F|² dΩ/ρc. So the power is whichever of the two has the smaller error.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::sum::{Quantities, Row};
use super::uncertain::{Uncertain, root_mean_square};
use crate::model::{DomainId, Port};
use crate::problem::{Definition, Source, SourceKind};
use crate::solution::{Kind, Response, SpectralLine};

/// The power from which levels count, in watts, by ISO 1683.
const REFERENCE_POWER: f64 = 1e-12;

/// What the sources radiate at one frequency.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Radiation {
    /// The power that they emit, with any that walls then absorb.
    pub power: Uncertain,
    /// Its level over 1 pW.
    pub power_level: Uncertain,
    /// The intensity along the axis in decibels, over that of the power spread over a whole sphere.
    /// A room has none.
    pub directivity_index: Uncertain,
    /// ∫ p v̄ dS over ρc ∫ |v|² dS, for the walls' normal velocity v. There is none if no wall
    /// moves.
    pub impedance: Impedance,
    /// The work of the sources on the fluid, which is one of the two ways to the power.
    pub work: Uncertain,
}

/// An impedance over ρc.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Impedance {
    /// Its real part.
    pub resistance: Uncertain,
    /// Its imaginary part, which is positive for a mass.
    pub reactance: Uncertain,
}

impl Impedance {
    const NONE: Self = Self { resistance: Uncertain::NONE, reactance: Uncertain::NONE };

    fn new(value: Complex64, error: Option<f64>) -> Self {
        Self {
            resistance: Uncertain::new(value.re, error),
            reactance: Uncertain::new(value.im, error),
        }
    }
}

/// ∫ p v̄ dS over some ports.
#[derive(Clone, Copy)]
struct Work {
    value: Complex64,
    error: Option<f64>,
}

impl Quantities<'_> {
    /// The radiation at each frequency, if the problem [asks for it](crate::Problem::radiation).
    pub fn radiation(&self) -> Option<Vec<Radiation>> {
        let setting = &self.response().setting;
        setting.wanted.radiation.and(setting.first_port)?;

        Some(self.rows.iter().map(|row| radiation(row, self.response())).collect())
    }

    /// The impedance from the wall of the source `driven` to that of the source `loaded`, at each
    /// frequency. Both are among those of a sweep that [asks for
    /// radiation](crate::Problem::radiation).
    ///
    /// It is ∫ p w₂ dS over ρc √(∫ w₁² dS ∫ w₂² dS), where p is the pressure when the first moves
    /// with the velocity w₁, and the second has the shape w₂. So it is the same both ways.
    pub fn mutual_impedance(&self, driven: usize, loaded: usize) -> Option<Vec<Impedance>> {
        let ports = &self.response().setting.instruments.ports;
        if !matches!((ports.get(driven)?, ports.get(loaded)?), (Port::Wall(_), Port::Wall(_))) {
            return None;
        }

        let at = |row: &Row| {
            let is_driven = |line: &&SpectralLine| line.response.setting.first_port == Some(driven);
            let Some(line) = row.lines.iter().find(is_driven) else { return Impedance::NONE };

            let walls = &line.response.setting.wall_ports;
            let square = |port: usize| walls.overlaps.get(&[port; 2]).copied().unwrap_or(f64::NAN);
            let impedance = line.response.sources.domain.fluid.impedance();
            let velocity = velocities(line, row.frequency)[0].1;

            let scale =
                walls.areas[loaded] / (impedance * (square(driven) * square(loaded)).sqrt());
            let error = line.errors.map(|errors| errors[Kind::Port] * scale / velocity.norm());
            Impedance::new(line.of(Kind::Port)[loaded] * scale / velocity, error)
        };
        Some(self.rows.iter().map(at).collect())
    }
}

fn radiation(row: &Row, response: &Response) -> Radiation {
    let instruments = &response.setting.instruments;
    let impedance = response.sources.domain.fluid.impedance();

    // Only the part of the scene in front of the mirrors is recorded.
    let mirrors = instruments.is_mirror.iter().filter(|&&is_mirror| is_mirror).count();
    let copies = 2_f64.powi(mirrors as i32);

    let driven: Vec<_> =
        row.lines.iter().flat_map(|line| velocities(line, row.frequency)).collect();
    let is_wall =
        |&&(port, _): &&(usize, Complex64)| matches!(instruments.ports[port], Port::Wall(_));
    let walls: Vec<_> = driven.iter().filter(is_wall).copied().collect();

    let on_all = work(row, &driven);
    let work_done = Uncertain::new(on_all.value.re, on_all.error).times(copies);
    let power = match far_power(row, response) {
        Some(far) if far.error <= work_done.error => far,
        _ => work_done,
    };

    let on_walls = work(row, &walls);
    let scale = (impedance * squared_velocity(&walls, response)).recip();
    let mut of_walls =
        Impedance::new(on_walls.value * scale, on_walls.error.map(|own| own * scale));
    if walls.is_empty() {
        of_walls = Impedance::NONE;
    } else if walls.len() == driven.len() {
        of_walls.resistance = power.times(scale / copies);
    }

    let directivity_index = match instruments.sphere {
        Some(_) => {
            let on_axis = row.amplitude(Kind::Sphere, 0).level((impedance / (4.0 * PI)).sqrt());
            on_axis.less(power.power_level(1.0))
        }
        None => Uncertain::NONE,
    };

    Radiation {
        power,
        power_level: power.power_level(REFERENCE_POWER),
        directivity_index,
        impedance: of_walls,
        work: work_done,
    }
}

/// The port of each source of a `line`, with what the source gives it over the signal: the velocity
/// of a wall, or the volume velocity of a point source.
fn velocities(line: &SpectralLine, frequency: f64) -> Vec<(usize, Complex64)> {
    let Response { sources, setting, .. } = &**line.response;
    let rate = Complex64::new(0.0, TAU * frequency);

    let velocity = |(source, home): (&Source, &DomainId)| {
        let signal = source.drive.at(frequency);
        match source.definition {
            Definition::Signal(SourceKind::Velocity(_), _) => signal,
            Definition::Signal(SourceKind::Acceleration(_), _) => signal / rate,
            // The signal of a point source is ρ times the rate of its volume velocity.
            _ => source.share * signal / (rate * setting.domains[home.0].fluid.density),
        }
    };
    let ports = setting.first_port.unwrap_or(0)..;
    ports.zip(sources.list.iter().zip(&sources.homes).map(velocity)).collect()
}

/// The work on some ports, each of which comes with its velocity.
fn work(row: &Row, driven: &[(usize, Complex64)]) -> Work {
    let mut work = Work { value: Complex64::ZERO, error: Some(0.0) };

    for line in &row.lines {
        let setting = &line.response.setting;
        for &(port, velocity) in driven {
            let area = match setting.instruments.ports[port] {
                Port::Wall(_) => setting.wall_ports.areas[port],
                Port::Monopole { .. } => 1.0,
            };

            let error = line.errors.map(|errors| errors[Kind::Port] * area * velocity.norm());
            work.value += line.of(Kind::Port)[port] * area * velocity.conj();
            work.error = work.error.zip(error).map(|(sum, error)| sum + error);
        }
    }
    work
}

/// ∫ |v|² dS, if the `walls` with these ports have these velocities.
fn squared_velocity(walls: &[(usize, Complex64)], response: &Response) -> f64 {
    let overlaps = &response.setting.wall_ports.overlaps;
    let mut sum = 0.0;

    for &(first, one) in walls {
        for &(second, other) in walls {
            sum += overlaps.get(&[first, second]).unwrap_or(&0.0) * (one * other.conj()).re;
        }
    }
    sum
}

/// The power through the far field, if that is all of it and the sphere's rule resolves it.
fn far_power(row: &Row, response: &Response) -> Option<Uncertain> {
    let instruments = &response.setting.instruments;
    let sphere = instruments.sphere.as_ref().filter(|sphere| row.frequency <= sphere.highest)?;

    // The field goes on behind a plane as its own image, where there is no fluid.
    let walls = instruments.is_mirror.iter().filter(|&&is_mirror| !is_mirror).count();
    let solid_angle = 4.0 * PI / 2_f64.powi(walls as i32);

    let amplitudes = (0..sphere.weights.len()).map(|index| row.amplitude(Kind::Sphere, index));
    let mean = root_mean_square(sphere.weights.iter().copied().zip(amplitudes));
    Some(mean.squared().times(solid_angle / response.sources.domain.fluid.impedance()))
}
