//! Series solutions for unit spheres that let sound in, with the time factor exp(−iωt).

use num_complex::Complex64;
use tdie::{Obstacle, Wall};

use crate::shapes::ball;
use crate::sphere::{Listener, Trace, bessel, hankel, scattered_with, terms_at};

/// A unit sphere with a fluid in it.
#[derive(Debug, Clone, Copy)]
pub enum Layered {
    /// A ball of another fluid.
    Drop {
        /// Its sound speed, over that outside.
        sound_speed: f64,
        /// Its density, over that outside.
        density: f64,
    },
    /// A closed sheet with a transfer impedance.
    Screen {
        /// Its resistance to flow.
        resistance: f64,
        /// Its mass for each unit of area.
        mass: f64,
        /// The radius of any rigid ball inside it.
        core: Option<f64>,
    },
}

impl Layered {
    /// The obstacles that make it up.
    pub fn obstacles(self) -> Vec<Obstacle> {
        match self {
            Self::Drop { sound_speed, density } => vec![ball(1.0).fluid(sound_speed, density)],
            Self::Screen { resistance, mass, core } => {
                let screen = ball(1.0).transfer_impedance(resistance, mass);
                let core = core.map(|radius| ball(radius).wall(Wall::Hard));
                [screen].into_iter().chain(core).collect()
            }
        }
    }

    /// The field outside that it scatters from the plane wave exp(−ikz).
    pub fn scattered(self, k: f64, listener: Listener) -> Complex64 {
        let terms = terms_at(k);

        // The velocity is continuous, and so is the pressure but for its jump across a screen.
        let outside = |n| match self {
            Self::Drop { sound_speed, density } => {
                let inside = standing_wave(n, k / sound_speed, None, terms);
                Trace { slope: inside.slope / (density * sound_speed), ..inside }
            }
            Self::Screen { resistance, mass, core } => {
                let inside = standing_wave(n, k, core, terms);
                let velocity = -Complex64::I * inside.slope;
                let jump = Complex64::new(resistance, -k * mass) * velocity;
                Trace { value: inside.value - jump, ..inside }
            }
        };
        scattered_with(outside, k, listener)
    }
}

/// The trace on the unit sphere of the wave of order `n` that fills it, around any rigid `core`.
fn standing_wave(n: usize, k: f64, core: Option<f64>, terms: usize) -> Trace {
    let traces = |x: f64| {
        let outgoing = hankel(x, terms + 1);
        [Trace::of(&bessel(x, &outgoing), n, x), Trace::of(&outgoing, n, x)]
    };

    let [regular, outgoing] = traces(k);
    let reflection = core.map_or(Complex64::ZERO, |radius| {
        let [regular, outgoing] = traces(k * radius);
        -regular.slope.fdiv(outgoing.slope)
    });
    Trace {
        value: regular.value + reflection * outgoing.value,
        slope: regular.slope + reflection * outgoing.slope,
    }
}
