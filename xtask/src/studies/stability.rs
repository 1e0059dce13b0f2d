//! Whether noise decays on each shape, wall and order, with the settings that the solver chooses.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::shapes::Shape;

use crate::experiments::automatic::{Noise, WALLS};
use crate::findings::Findings;
use crate::lab::Lab;

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((200, 100), (250, 120), (1000, 400));
    for (name, wall) in WALLS {
        let orders: &[usize] = match name {
            "soft" => lab.size.pick(&[1, 4], &[1, 2, 3, 4, 5, 6, 7, 8], &[1, 2, 3, 4, 5, 6, 7, 8]),
            _ => lab.size.pick(&[2], &[1, 3, 6, 8], &[1, 2, 3, 4, 5, 6, 7, 8]),
        };
        let mut figure = Figure::new(
            format!("Growth from noise, {name} walls"),
            Axis::linear("order p"),
            Axis::linear("growth rate for each step"),
        );
        for (index, shape) in Shape::ALL.into_iter().enumerate() {
            let runs: Vec<Noise> =
                orders.iter().map(|&order| Noise { shape, wall, order, nodes, steps }).collect();
            let rates = lab.run_all(&runs)?.into_iter().map(|rate| rate.unwrap_or(f64::INFINITY));
            let points: Vec<Xy> =
                orders.iter().zip(rates).map(|(&order, rate)| [order as f64, rate]).collect();
            let worst = points.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max);
            findings.claim(
                format!("Largest growth rate: {shape:?}, {name}"),
                "negative",
                worst,
                // The margin excludes a neutral mode, whose fitted rate can have either sign.
                f64::NEG_INFINITY..=-1e-3,
            );
            figure.curve(
                format!("{shape:?}"),
                Stroke::Marked,
                if index < 8 { Ink::Series(index) } else { Ink::Black },
                points,
            );
        }
        findings.figure(name, figure);
    }
    findings.note(format!(
        "Each run has random data at every node for six steps, and none after. The rate is that of the mean density \
         over the second half of {steps} steps. Only the order and a spacing for about {nodes} nodes are given, and \
         the solver chooses all else."
    ));
    Ok(findings)
}
