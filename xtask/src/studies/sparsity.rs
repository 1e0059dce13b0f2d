use anyhow::Result;
use tdie_io::plot::{Axis, Field, Figure, Frame, Ink, Layer, Palette, Stroke};

use crate::experiments::published::Sparsity;
use crate::findings::Findings;
use crate::lab::Lab;

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let lags = lab.run(&Sparsity)?;
    let panels: Vec<f64> = (0..Sparsity::PANELS).map(|panel| panel as f64).collect();
    for lag in [0, 16, 32, 48, 60] {
        let rows = Axis::linear("target panel").between(panels[panels.len() - 1], 0.0);
        let mut figure =
            Figure::new(format!("Nonzeros of Aʳ, r = {lag}"), Axis::linear("source panel"), rows);
        figure.frame = Frame::Equal;
        let values =
            lags[lag].iter().map(|&share| if share > 0.0 { share } else { f64::NAN }).collect();
        let field = Field { x: panels.clone(), y: panels.clone(), values };
        let label = "share of the block".to_owned();
        figure.layers.push(Layer::Image {
            field,
            range: [0.0, 1.0],
            palette: Palette::Blues,
            label,
        });
        findings.figure(format!("r{lag}"), figure);
    }
    let shares: Vec<f64> =
        lags.iter().map(|blocks| blocks.iter().sum::<f64>() / blocks.len() as f64).collect();
    let mut figure = Figure::new("Nonzeros by lag", Axis::linear("r"), Axis::linear("share of Aʳ"));
    figure.curve(
        "torus, 12 × 8, p = 6, Δt = 0.05",
        Stroke::Marked,
        Ink::Series(0),
        (0..).zip(&shares).map(|(r, &s)| [f64::from(r), s]),
    );
    findings.figure("shares", figure);

    let total: f64 = shares.iter().sum();
    findings.claim(
        "Nonzeros of all Aʳ over N²",
        "about 6.5 (two billion at N = 17,496)",
        total,
        6.0..=7.5,
    );
    findings.claim("Mean share over 120 lags", "0.058", total / 120.0, 0.052..=0.062);
    findings.differs(format!(
        "Only {} of the matrices are not zero, and their mean share is {:.3}. Each pair of nodes has at least \
         2q + 2 = 6 entries, so no count over that many lags can give 0.058. The paper does not say how many \
         lags it averaged over; its figure fits 120, which is twice the diameter.",
        shares.len(),
        total / shares.len() as f64
    ));
    Ok(findings)
}
