//! Orders of convergence of the published scheme, in Δt and in h.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Xy};

use crate::experiments::delay::{Delay, Receiver};
use crate::experiments::published::{Interior, MAP_END, Panels, PaperShape, paper_step};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::Lab;

/// The pulse, and with it the largest error, has passed by then.
const END: f64 = 11.0;
/// An error this many times a grid's least is put down to the step.
const STEP_DOMINATES: f64 = 3.0;

fn error(lab: &Lab, panels: Panels, step: f64, end: f64) -> Result<f64> {
    Ok(lab.run(&Interior::new(panels, step, end))?.error_until(END))
}

fn errors(title: String, x: &str) -> Figure {
    Figure::new(title, Axis::log(x), Axis::log("largest error"))
}

fn in_space(lab: &Lab, shape: PaperShape, orders: &[usize], findings: &mut Findings) -> Result<()> {
    let name = shape.name();
    let mut figure = errors(format!("The {name}: convergence in h, with Δt = h"), "h");
    for (index, &p) in orders.iter().enumerate() {
        let arounds = (6..=lab.size.pick(15, 72 / p, 144 / p)).step_by(3);
        let grids: Vec<Panels> = arounds.map(|around| Panels { shape, order: p, around }).collect();
        let points: Vec<Xy> = lab.each(&grids, |&panels| {
            let spacing = panels.spacing()?;
            Ok([spacing, error(lab, panels, spacing, END)?])
        })?;
        let (label, expected) = (format!("order {p}"), p as f64);
        plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, 0.0);
        let what = format!("Order in h on the {name}, p = {p}");
        // With Δt = h, the terms of the error range from the spline's 2q + 1 to the quadrature's 2p.
        findings.claim(what, p.to_string(), order(&points, 0.0), expected - 1.0..=2.0 * expected);
    }
    findings.figure(format!("{name}-spacing"), figure);
    Ok(())
}

fn in_time(lab: &Lab, shape: PaperShape, orders: &[usize], findings: &mut Findings) -> Result<()> {
    let name = shape.name();
    let mut figure = errors(format!("The {name}: convergence in Δt"), "Δt");
    for (index, &p) in orders.iter().enumerate() {
        let panels =
            Panels { shape, order: p, around: lab.size.pick(12, (64 / p).min(15), 144 / p) };
        let least = 0.9 * panels.spacing()?;
        let steps = (-8..=12).rev().step_by(lab.size.pick(2, 2, 1)).map(paper_step);
        let steps: Vec<f64> = steps.filter(|&step| step >= least).collect();
        // At the full size these are runs of the map, and share its cache.
        let end = lab.size.pick(END, END, MAP_END);
        let mut points = lab.each(&steps, |&step| Ok([step, error(lab, panels, step, end)?]))?;
        points.retain(|point| point[1] < 1.0);
        let floor = STEP_DOMINATES * points.iter().map(|point| point[1]).fold(1.0, f64::min);
        let (label, expected) = (format!("order {p}"), p as f64);
        plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, floor);
        let (what, measured) =
            (format!("Order in Δt on the {name}, 2q = {}", p - 2), order(&points, floor));
        // Theory gives at least the spline's pointwise order, 2q + 1. The paper sees 2q + 2 on its
        // finest grid, which only the full size reaches.
        let greatest = lab.size.pick(f64::INFINITY, f64::INFINITY, expected + 0.5);
        findings.claim(what, p.to_string(), measured, expected - 1.0..=greatest);
        if measured < expected - 0.5 {
            findings.differs(
                "The order in Δt lies between 2q + 1 and 2q + 2, and tends to the first. The spline's error, of \
                 order 2q + 1, averages out over the wall except where the delay is stationary, such as the point \
                 nearest to a probe. The pure delays show that alone.",
            );
        }
    }
    findings.figure(format!("{name}-step"), figure);
    Ok(())
}

fn pure_delays(lab: &Lab, findings: &mut Findings) -> Result<()> {
    for (name, receiver) in [("probe", Receiver::Probe), ("wall", Receiver::Wall)] {
        let mut figure = errors(format!("A pure delay on the sphere, at the {name}"), "Δt");
        for (index, degree) in [2, 4, 6].into_iter().enumerate() {
            // The delay of 2 falls at the same place within a step, so the prefactor is constant.
            let steps = [5.25, 7.25, 10.25].map(|across| 2.0 / across);
            let points =
                lab.each(&steps, |&step| Ok([step, lab.run(&Delay { receiver, degree, step })?]))?;
            let (label, expected) = (format!("2q = {degree}"), degree as f64 + 1.0);
            plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, 0.0);
            let what = format!("Order of a pure delay at the {name}, {label}");
            findings.claim(what, "2q + 1", order(&points, 0.0), expected - 0.3..=expected + 0.3);
        }
        findings.figure(format!("delay-{name}"), figure);
    }
    Ok(())
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let orders: &[usize] = lab.size.pick(&[4], &[4, 6, 8], &[4, 6, 8]);
    for shape in PaperShape::BOTH {
        in_time(lab, shape, orders, &mut findings)?;
        in_space(lab, shape, orders, &mut findings)?;
    }
    pure_delays(lab, &mut findings)?;
    findings.note(
        "Errors count up to t = 11, just after the pulse, so the slow growth that limits the cruller's step does not \
         hide the order. As in the paper, Δt varies up to 0.8 on one grid. Its order is fitted where the error is over \
         three times that grid's least. The paper refines h along curves where h sets the error. We take Δt = h. \
         On coarse grids the quadrature's error, of order 2p, steepens the slope in h.",
    );
    findings.note(
        "For a uniform density on the unit sphere, the exact potential is μ(t − 2)/3 at radius 3 with a = b = 1, and \
         μ(t − 2)/2 on the wall with a = 0 and b = 1. Even exact quadrature then gives only the spline's interpolant.",
    );
    Ok(findings)
}
