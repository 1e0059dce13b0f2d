//! Correct digits and stability of the published scheme over the (h, Δt) plane.

use anyhow::Result;
use dspline::Degree;
use tdie::Method;
use tdie_io::plot::{Axis, Field, Figure, Ink, Layer, Palette, Stroke};

use crate::bounds::within_factor;
use crate::experiments::published::{
    Interior, MAP_END, Panels, PaperShape, Trace, TraceStep, paper_step,
};
use crate::findings::{Control, Findings};
use crate::fit::median;
use crate::lab::{Lab, Size};

const SAWTOOTH: &str = "At order 8 the torus, too, has a largest step. Beyond it a sawtooth in time grows, as on the cruller, \
    on each grid tried and with an exact solve of each step. The paper does not say up to which order its 0.8 holds.";

struct Map {
    /// At each spacing (x) and step (y). Those of runs that blew up are infinite.
    errors: Field,
    /// For each run, whether the solver would stop it for growing.
    grew: Vec<bool>,
}

impl Map {
    fn measure(lab: &Lab, shape: PaperShape, order: usize) -> Result<Self> {
        let columns: Vec<usize> = match (lab.size, order) {
            (Size::Quick, _) => vec![9, 6],
            (Size::Default, 4) => vec![12, 9, 6],
            (Size::Default, 6) => vec![9, 7, 6],
            (Size::Default, _) => vec![7, 6],
            (Size::Full, _) => (6..=144 / order).rev().step_by(3).collect(),
        };
        let columns: Vec<Panels> =
            columns.into_iter().map(|around| Panels { shape, order, around }).collect();
        let quarter_octaves = (-8..=12).filter(|k| match lab.size {
            Size::Quick => k % 2 == 0 && *k >= -2,
            Size::Default => (-5..=3).contains(k) || k % 4 == 0 && *k > 0,
            Size::Full => true,
        });
        let steps: Vec<f64> = quarter_octaves.map(paper_step).collect();
        let runs: Vec<Interior> = steps
            .iter()
            .flat_map(|&step| {
                columns.iter().map(move |&panels| Interior::new(panels, step, MAP_END))
            })
            .collect();
        let traces = lab.run_all(&runs)?;
        let errors = Field {
            x: columns.iter().map(|panels| panels.spacing()).collect::<Result<_>>()?,
            y: steps,
            values: traces.iter().map(Trace::error).collect(),
        };
        Ok(Self { errors, grew: traces.iter().map(|run| run.grew).collect() })
    }

    fn stable_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let Field { x, y, values } = &self.errors;
        (0..y.len()).filter(move |row| values[row * x.len() + column] < 1.0)
    }

    /// Δt/h at the lower edge of stability, for each spacing where the map shows that edge.
    fn least_ratios(&self) -> impl Iterator<Item = f64> {
        let Field { x, y, .. } = &self.errors;
        (0..x.len()).filter_map(|column| {
            let row = self.stable_rows(column).next()?;
            Some((y[row] * y[row.checked_sub(1)?]).sqrt() / x[column])
        })
    }

    /// The top of the longest range of stable steps on the finest grid. There are islands beyond it.
    fn largest_step(&self) -> f64 {
        let rows: Vec<usize> = self.stable_rows(0).collect();
        let range = rows.chunk_by(|a, b| a + 1 == *b).max_by_key(|range| range.len());
        range.and_then(<[usize]>::last).map_or(f64::NAN, |&row| self.errors.y[row])
    }

    fn figure(&self, title: String, least_ratio: f64) -> Figure {
        let mapped = |map: fn(f64, bool) -> f64| Field {
            values: self
                .errors
                .values
                .iter()
                .zip(&self.grew)
                .map(|(&e, &grew)| map(e, grew))
                .collect(),
            ..self.errors.clone()
        };
        let mut figure = Figure::new(title, Axis::log("h"), Axis::log("Δt"));
        let field = mapped(|error, grew| match (error < 1.0, grew) {
            (false, _) => 0.35,
            (true, true) => 0.0,
            (true, false) => f64::NAN,
        });
        let (palette, label) = (Palette::Blues, String::new());
        figure.layers.push(Layer::Image { field, range: [0.0, 1.0], palette, label });
        let runs = self.errors.samples().map(|(at, _)| at);
        figure.curve("runs (dark: unstable; light: growing)", Stroke::Dots, Ink::Grey, runs);
        let digits = mapped(|error, _| if error < 1.0 { -error.log10() } else { f64::NAN });
        figure.layers.push(Layer::Contours(digits));
        let line = [0.01, 1.0].map(|h| [h, least_ratio * h]);
        figure.curve(format!("Δt = {least_ratio:.2} h"), Stroke::Guide, Ink::Series(1), line);
        figure
    }
}

/// Whether the largest step fails on the torus at order 8 through the scheme itself.
fn sawtooth(lab: &Lab) -> Result<Control> {
    let panels = Panels { shape: PaperShape::Torus, order: 8, around: 6 };
    let method = Some(Method::Krylov { predictor: Degree::new(6)? });
    let run = lab.run(&Interior { method, ..Interior::new(panels, paper_step(12), MAP_END) })?;
    let alternates =
        |steps: &[TraceStep; 10]| steps.windows(2).all(|s| s[0].error * s[1].error < 0.0);
    Ok(Control {
        test: "with an exact solve, the error also passes 1 and changes sign at every step",
        holds: run.error() > 1.0 && run.steps.last_chunk().is_some_and(alternates),
    })
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    // The ratio of neighbouring steps in the full map, which locates no boundary more closely.
    let resolution = paper_step(1) / paper_step(0);
    // The paper draws its boundaries over all its grids, and the smaller sizes have only the coarsest.
    let near = |paper| (lab.size == Size::Full).then(|| within_factor(paper, resolution));
    for (shape, paper) in PaperShape::BOTH.into_iter().zip([0.8, 0.7]) {
        let name = shape.name();
        let orders: &[usize] = lab.size.pick(&[4], &[4, 6, 8], &[4, 6, 8]);
        let maps = orders
            .iter()
            .map(|&order| Map::measure(lab, shape, order))
            .collect::<Result<Vec<_>>>()?;
        let least_ratio = median(maps.iter().flat_map(Map::least_ratios));
        let what = format!("Least stable Δt/h of the {name}");
        findings.claim_or_report(what, paper.to_string(), least_ratio, near(paper));
        for (order, map) in orders.iter().zip(&maps) {
            let (what, step) =
                (format!("Largest stable step of the {name}, p = {order}"), map.largest_step());
            match (shape, order) {
                (PaperShape::Torus, _) => {
                    findings.claim(what, "0.8, the largest tried", step, 0.79..=f64::INFINITY);
                    if *order == 8 {
                        findings.explain_miss(sawtooth(lab)?, SAWTOOTH);
                    }
                }
                (PaperShape::Cruller, 8) => {
                    findings.claim_or_report(what, "about 0.15", step, near(0.15));
                }
                (PaperShape::Cruller, _) => {}
            }
        }
        if shape == PaperShape::Torus && lab.size == Size::Full {
            let best = maps[2].errors.values.iter().copied().fold(f64::INFINITY, f64::min);
            findings.claim("Least error on the torus, p = 8", "over 9 digits", best, 0.0..=1e-9);
        }
        for (order, map) in orders.iter().zip(&maps) {
            let figure =
                map.figure(format!("Correct digits on the {name}, order {order}"), least_ratio);
            findings.figure(format!("{name}-p{order}"), figure);
        }
    }
    findings.note(
        "As in the paper, a run is unstable if its error passes 1 by t = 50. Those shaded as growing have \
         not reached that, but `tdie run` would stop them.",
    );
    Ok(findings)
}
