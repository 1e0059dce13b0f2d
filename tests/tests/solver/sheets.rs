//! Sheets, against closed forms.

use std::f64::consts::{PI, TAU};

use tdie::surface::Disc;
use tdie::surface::vector::norm;
use tdie::{Complex64, Error, Fault, Obstacle, Problem, Signal, Source, Wall};

use crate::common::{DOWN, PROBE, ball_transfer, check, monopole_transfer, refusal, unit_ball};

fn lit(sheet: Obstacle) -> Problem {
    Problem::until_silent().obstacle(sheet).source(Source::plane(DOWN, Signal::automatic()))
}

fn unit_disc() -> Obstacle {
    Obstacle::new(Disc::new(1.0).unwrap())
}

#[test]
fn a_closed_sheet_scatters_as_the_solid_does() -> Result<(), Error> {
    for wall in [Wall::Hard, Wall::Soft, Wall::Impedance { admittance: 0.5 }] {
        let problem = lit(unit_ball().wall(wall).sheet()).probes([PROBE]);
        check(problem, &[0.1, 0.2], |frequency| ball_transfer(wall, TAU * frequency, PROBE))?;
    }
    Ok(())
}

#[test]
fn a_screen_about_a_monopole_passes_what_its_impedance_allows() -> Result<(), Error> {
    for (resistance, mass) in [(2.0, 0.0), (0.0, 0.5), (1.0, 0.5)] {
        let problem = Problem::until_silent()
            .obstacle(unit_ball().transfer_impedance(resistance, mass))
            .source(Source::point([0.0; 3], Signal::automatic()))
            .probes([PROBE]);

        // Inside, a standing wave sin(kr)/r makes the velocity continuous. The jump then fixes its
        // size.
        check(problem, &[0.1, 0.2], |frequency| {
            let k = TAU * frequency;
            let impedance = Complex64::new(resistance, k * mass);
            let outgoing_slope = -Complex64::new(1.0, k) * Complex64::cis(-k);
            let standing_slope = k * k.cos() - k.sin();

            let loss = Complex64::I * impedance * outgoing_slope * standing_slope / (k * k);
            monopole_transfer(frequency, norm(PROBE)) / (1.0 + loss)
        })?;
    }
    Ok(())
}

#[test]
fn a_small_soft_disc_scatters_by_its_capacitance() -> Result<(), Error> {
    let frequency = 0.001;
    let solution = lit(unit_disc()).far_field([DOWN]).frequencies([frequency]).solve()?;

    // The next term in the magnitude is of the order (ka)².
    let next_term = (TAU * frequency).powi(2);
    let error = solution.transfer().unwrap().far_field(0)[0].norm() / (2.0 / PI) - 1.0;
    assert!(error.abs() < solution.error_estimate().unwrap() + next_term, "{error}");
    Ok(())
}

#[test]
fn a_probe_on_a_sheet_is_refused() {
    let problem = lit(unit_disc().wall(Wall::Hard)).probes([[0.2, 0.1, 0.0]]).frequencies([0.1]);
    assert_eq!(refusal(problem.forecast()).1, Fault::OnSheet(0));
}
