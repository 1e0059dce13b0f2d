use anyhow::Result;
use tdie_cli::plot::{Axis, Field, Figure, Ink, Layer, Palette, Stroke};

use crate::experiments::published::{COUPLING, Interior, Panels, Ring, Trace};
use crate::findings::Findings;
use crate::fit::median;
use crate::lab::{Lab, Size};

/// Errors at each spacing (x) and step (y). Unstable runs are infinite.
struct Map(Field);

impl Map {
    fn measure(lab: &Lab, ring: Ring, order: usize) -> Result<Self> {
        let columns: Vec<usize> = match (lab.size, order) {
            (Size::Quick, _) => vec![9, 6],
            (Size::Default, 4) => vec![12, 9, 6],
            (Size::Default, 6) => vec![9, 7, 6],
            (Size::Default, _) => vec![7, 6],
            (Size::Full, _) => (6..=144 / order).rev().step_by(3).collect(),
        };
        let columns: Vec<Panels> =
            columns.into_iter().map(|around| Panels { ring, order, around }).collect();
        let quarter_octaves = (-8..=12).filter(|k| match lab.size {
            Size::Quick => k % 2 == 0 && *k >= -2,
            Size::Default => (-5..=3).contains(k) || k % 4 == 0 && *k > 0,
            Size::Full => true,
        });
        let steps: Vec<f64> =
            quarter_octaves.map(|k| 0.1 * 2_f64.powf(f64::from(k) / 4.0)).collect();
        let run = |step, panels| Interior { panels, step, end: 50.0, coupling: COUPLING };
        let runs: Vec<Interior> = steps
            .iter()
            .flat_map(|&step| columns.iter().map(move |&panels| run(step, panels)))
            .collect();
        Ok(Self(Field {
            x: columns.iter().map(|panels| panels.spacing()).collect::<Result<_>>()?,
            y: steps,
            values: lab.run_all(&runs)?.iter().map(Trace::error).collect(),
        }))
    }

    fn stable_rows(&self, column: usize) -> impl DoubleEndedIterator<Item = usize> {
        let Field { x, y, values } = &self.0;
        (0..y.len()).filter(move |row| values[row * x.len() + column] < 1.0)
    }

    /// Δt/h at the lower edge of stability, for each spacing where the map shows that edge.
    fn least_ratios(&self) -> impl Iterator<Item = f64> {
        let Field { x, y, .. } = &self.0;
        (0..x.len()).filter_map(|column| {
            let row = self.stable_rows(column).next()?;
            Some((y[row] * y[row.checked_sub(1)?]).sqrt() / x[column])
        })
    }

    /// The largest stable step on the finest grid.
    fn largest_step(&self) -> f64 {
        self.stable_rows(0).next_back().map_or(f64::NAN, |row| self.0.y[row])
    }

    fn figure(&self, title: String, least_ratio: f64) -> Figure {
        let mapped = |map: fn(f64) -> f64| Field {
            values: self.0.values.iter().copied().map(map).collect(),
            ..self.0.clone()
        };
        let mut figure = Figure::new(title, Axis::log("h"), Axis::log("Δt"));
        let field = mapped(|error| if error < 1.0 { f64::NAN } else { 0.0 });
        figure.layers.push(Layer::Image {
            field,
            range: [0.0, 1.0],
            palette: Palette::Blues,
            label: String::new(),
        });
        figure.curve(
            "runs (shaded: unstable)",
            Stroke::Dots,
            Ink::Grey,
            self.0.samples().map(|(at, _)| at),
        );
        figure.layers.push(Layer::Contours(mapped(|error| -error.log10())));
        let line = [0.01, 1.0].map(|h| [h, least_ratio * h]);
        figure.curve(format!("Δt = {least_ratio:.2} h"), Stroke::Guide, Ink::Series(1), line);
        figure
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (ring, paper) in Ring::BOTH.into_iter().zip([0.8, 0.7]) {
        let name = ring.name();
        let orders: &[usize] = lab.size.pick(&[4], &[4, 6, 8], &[4, 6, 8]);
        let maps = orders
            .iter()
            .map(|&order| Map::measure(lab, ring, order))
            .collect::<Result<Vec<_>>>()?;
        let least_ratio = median(maps.iter().flat_map(Map::least_ratios));
        let what = format!("Least stable Δt/h of the {name}");
        findings.claim(what, paper.to_string(), least_ratio, paper - 0.25..=paper + 0.25);
        for (order, map) in orders.iter().zip(&maps) {
            let (what, step) =
                (format!("Largest stable step of the {name}, p = {order}"), map.largest_step());
            match (ring, order) {
                (Ring::Torus, _) => {
                    findings.claim(what, "0.8, the largest tried", step, 0.79..=f64::INFINITY);
                    if step < 0.79 {
                        findings.differs("At orders 6 and 8 the torus, too, grows slowly at the largest steps. The paper \
         counts a run as unstable only if its error passes 1 by t = 50, which slow growth does not reach.");
                    }
                }
                (Ring::Cruller, 8) => findings.claim(what, "about 0.15", step, 0.09..=0.21),
                (Ring::Cruller, _) => {}
            }
        }
        if ring == Ring::Torus && lab.size == Size::Full {
            let best = maps[2].0.values.iter().copied().fold(f64::INFINITY, f64::min);
            findings.claim("Least error on the torus, p = 8", "over 9 digits", best, 0.0..=1e-9);
        }
        for (order, map) in orders.iter().zip(&maps) {
            let figure =
                map.figure(format!("Correct digits on the {name}, order {order}"), least_ratio);
            findings.figure(format!("{name}-p{order}"), figure);
        }
    }
    findings.note(
        "A run is unstable if its error passes 1 by t = 50, or if the solver stops it for growing. The second \
         test is the stricter, so the shading reaches a little farther than the paper's.",
    );
    Ok(findings)
}
