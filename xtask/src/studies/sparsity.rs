//! The nonzeros of the matrices Aʳ in the paper's setting.

use anyhow::Result;
use marching::largest;
use tdie_io::plot::{Axis, Field, Figure, Frame, Ink, Layer, Palette, Stroke};

use crate::experiments::published::Sparsity;
use crate::findings::Findings;
use crate::lab::Lab;

/// The entries in all Aʳ for each pair of nodes, in each block of two panels that do not touch.
fn far_entries(lags: &[Vec<f64>]) -> Result<Vec<f64>> {
    let grid = Sparsity::GRID.grid()?;
    let is_far = |block: &usize| {
        let (target, source) = (block / Sparsity::PANELS, block % Sparsity::PANELS);
        (0..9).all(|k| grid.panel_beside(target, [k % 3 - 1, k / 3 - 1]) != Some(source))
    };
    let entries = |block: usize| lags.iter().map(|blocks| blocks[block]).sum();
    Ok((0..Sparsity::PANELS.pow(2)).filter(is_far).map(entries).collect())
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let lags = lab.run(&Sparsity)?;
    let panels: Vec<f64> = (0..Sparsity::PANELS).map(|panel| panel as f64).collect();
    for lag in [0, 16, 32, 48, 60] {
        let rows = Axis::linear("target panel").between(panels[panels.len() - 1], 0.0);
        let mut figure =
            Figure::new(format!("Nonzeros of Aʳ, r = {lag}"), Axis::linear("source panel"), rows);
        figure.frame = Frame::Equal;
        let values = lags[lag]
            .iter()
            .map(|&fraction| if fraction > 0.0 { fraction } else { f64::NAN })
            .collect();
        let field = Field { x: panels.clone(), y: panels.clone(), values };
        let label = "fraction of the block".to_owned();
        figure.layers.push(Layer::Image {
            field,
            range: [0.0, 1.0],
            palette: Palette::Blues,
            label,
        });
        findings.figure(format!("r{lag}"), figure);
    }
    let fractions: Vec<f64> =
        lags.iter().map(|blocks| blocks.iter().sum::<f64>() / blocks.len() as f64).collect();
    let mut figure =
        Figure::new("Nonzeros by lag", Axis::linear("r"), Axis::linear("fraction of Aʳ"));
    figure.curve(
        "torus, 12 × 8, p = 6, Δt = 0.05",
        Stroke::Marked,
        Ink::Series(0),
        (0..).zip(&fractions).map(|(r, &s)| [f64::from(r), s]),
    );
    findings.figure("fractions", figure);

    let total: f64 = fractions.iter().sum();
    let taps = (Sparsity::DEGREE + 2) as f64;
    let entries = far_entries(&lags)?;
    findings.claim(
        "Most entries for each pair of nodes in a far block, less 2q + 2",
        "the spline reads 2q + 2 samples",
        (largest(&entries) - taps).abs(),
        0.0..=1e-12,
    );
    findings.claim(
        "Fewest entries for each pair of nodes in a far block",
        "2q + 1 if the delay is a whole number of steps, and else 2q + 2",
        entries.into_iter().fold(f64::INFINITY, f64::min),
        taps - 1.0..=f64::INFINITY,
    );
    findings.report("Nonzeros of all Aʳ over N²", "about 6.5 at N = 17,496", total);
    findings.report("Mean fraction of nonzeros", "0.058", total / fractions.len() as f64);
    findings.note(format!(
        "Only {} of the matrices are not zero, and a pair of nodes has at least 2q + 1 = 5 entries, so their mean \
         cannot be 0.058. The paper does not say how many lags it averaged over. Its figure would take {:.0}.",
        fractions.len(),
        total / 0.058
    ));
    Ok(findings)
}
