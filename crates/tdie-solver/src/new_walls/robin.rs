//! The wall with a Robin condition, ∂u/∂n = h u + g, which moves as a limp mass does.
//!
//! The unknown is the total pressure u. By Green's representation,
//!
//! ```text
//! w = u_inc + 𝒟u − 𝒮(h u + g)
//! ```
//!
//! vanishes inside the body, and each node is paired with a point there.

use std::f64::consts::PI;

use super::ball_series::{ball, error_on_ball};
use crate::formulation::{
    Admittance, Channel, Condition, CouplingField, Formulation, Potential, Radiation, Row, Setting,
    Trace, WallLaw,
};
use crate::problem::{Problem, Signal, Source};

#[derive(Debug)]
struct Robin {
    /// The density of the fluid over the wall's mass for each area, which is an inverse length.
    h: f64,
}

impl WallLaw for Robin {
    fn admittance(&self) -> Admittance {
        Admittance::Dispersive
    }

    fn formulate(&self, _: &Setting) -> Formulation {
        let of_pressure = Potential::Combined(CouplingField::constant(0.0, -self.h));
        let of_data = Potential::Single(CouplingField::constant(0.0, -1.0));

        Formulation {
            condition: Condition { value: -self.h, rate: 0.0, slope: 1.0 },
            radiation: vec![
                Radiation::in_front(Channel::Unknown(0), of_pressure),
                Radiation::in_front(Channel::Data, of_data),
            ],
            rows: vec![Row::of(Trace::Paired).plus(0.5, 0)],
            recurrence: None,
            peak_admittance: 0.0,
        }
    }
}

#[test]
fn a_robin_ball_matches_its_series() {
    let tolerance = 1e-3;

    for h in [0.5, 3.0] {
        let error = error_on_ball(Robin { h }, tolerance, 2.0, |_| h);
        assert!(error < tolerance, "h = {h}: the error is {error:.1e}");
    }
}

#[test]
fn a_robin_wall_takes_its_data_from_an_interior_source() {
    let signal = Signal::gaussian(6.0, 0.8);
    let solution = Problem::until(14.0)
        .obstacle(ball(Robin { h: 2.0 }))
        .source(Source::interior([0.1, 0.0, 0.0], signal.clone()))
        .probes([[2.1, 0.0, 0.0]])
        .solve()
        .unwrap();

    // The scattered field is the monopole itself, from a distance of 2.
    let peak = 1.0 / (8.0 * PI);
    for (&time, &value) in solution.times().iter().zip(solution.scattered(0)) {
        assert!((value - peak * signal.value(time - 2.0)).abs() < 1e-3 * peak, "at t = {time}");
    }
}
