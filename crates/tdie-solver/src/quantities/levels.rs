//! The level and the insertion loss at the probes, by frequency and in bands.

use num_complex::Complex64;
use quadrature::GaussRule;

use super::sum::{Quantities, Row};
use super::uncertain::{Uncertain, root_mean_square};
use crate::problem::OctaveBand;
use crate::solution::{Kind, NoTransfer};

/// The Gauss nodes between two breakpoints of a band.
///
/// Derived: they integrate a whole period of the fastest ripple to 1e-3 of its size.
const NODES_IN_INTERVAL: usize = 4;

/// Levels in decibels at each probe.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Levels {
    /// The frequencies, or the exact middles of the bands.
    pub frequencies: Vec<f64>,
    /// For each probe, the level at each frequency over the problem's
    /// [reference](crate::Problem::reference_pressure).
    pub spl: Vec<Vec<Uncertain>>,
    /// For each probe, the level without the obstacles but with the planes, less the level with
    /// them. There is none if only walls move.
    pub insertion_loss: Option<Vec<Vec<Uncertain>>>,
}

/// Rows of the sum, each after its weight in a mean square.
type Weighted<'a> = Vec<(f64, &'a Row)>;

impl Quantities<'_> {
    /// The levels at each frequency.
    pub fn levels(&self) -> Levels {
        let alone: Vec<Weighted> = self.rows.iter().map(|row| vec![(1.0, row)]).collect();
        self.mean_levels(self.frequencies(), &alone)
    }

    /// The levels in the problem's [bands](crate::Problem::bands), as far as those lie wholly
    /// within its frequencies. There are none if it asks for no bands.
    ///
    /// Each is from the mean square over the logarithm of the frequency. That is integrated through
    /// the whole response, so it does not depend on which frequencies are listed.
    pub fn band_levels(&self) -> Result<Option<Levels>, NoTransfer> {
        let response = self.response();
        let Some(per_octave) = response.setting.wanted.bands else { return Ok(None) };
        let bands = OctaveBand::among(&self.frequencies(), per_octave);

        let highest = bands.last().map_or(0.0, |band| band.high);
        let mut breakpoints: Vec<f64> =
            self.solutions.iter().flat_map(|own| own.breakpoints(highest)).collect();
        breakpoints.sort_by(f64::total_cmp);
        breakpoints.dedup();

        let rules: Vec<_> = bands.iter().map(|&band| rule(band, &breakpoints)).collect();
        let frequencies: Vec<f64> = rules.iter().flatten().map(|node| node.frequency).collect();
        let rows = self.rows_at(&frequencies)?;

        let mut remaining = rows.iter();
        let weighted =
            |rule: &Vec<Node>| rule.iter().map(|node| node.weight).zip(&mut remaining).collect();
        let weighted: Vec<Weighted> = rules.iter().map(weighted).collect();

        Ok(Some(self.mean_levels(bands.iter().map(|band| band.middle).collect(), &weighted)))
    }

    /// The levels of the mean square over each of some `groups` of rows.
    fn mean_levels(&self, frequencies: Vec<f64>, groups: &[Weighted]) -> Levels {
        let reference = self.response().setting.reference_pressure;
        let levels = |amplitude: &dyn Fn(&Row) -> Uncertain| -> Vec<Uncertain> {
            let mean = |group: &Weighted| {
                root_mean_square(group.iter().map(|&(weight, row)| (weight, amplitude(row))))
            };
            groups.iter().map(|group| mean(group).level(reference)).collect()
        };

        let probes = 0..self.solutions[0].probes();
        let spl: Vec<_> =
            probes.map(|probe| levels(&|row| row.amplitude(Kind::Probe, probe))).collect();

        let loss = |(probe, with): (usize, &Vec<Uncertain>)| {
            let without = levels(&|row| Uncertain::new(incident(row, probe).norm(), Some(0.0)));
            without.iter().zip(with).map(|(without, &with)| without.less(with)).collect()
        };
        let has_wave =
            self.solutions.iter().any(|own| own.bands[0].response.sources.have_incident_field());
        let insertion_loss = has_wave.then(|| spl.iter().enumerate().map(loss).collect());

        Levels { frequencies, spl, insertion_loss }
    }
}

/// The field at a `probe` without the obstacles.
fn incident(row: &Row, probe: usize) -> Complex64 {
    let responses = row.lines.iter().map(|line| &line.response);
    responses.map(|response| response.incident(response.points[probe], row.frequency)).sum()
}

/// A point of a rule over the logarithm of the frequency.
struct Node {
    frequency: f64,
    weight: f64,
}

/// The rule for a `band`, which is Gauss's between each two of the increasing `breakpoints`.
fn rule(band: OctaveBand, breakpoints: &[f64]) -> Vec<Node> {
    let inner = breakpoints.iter().copied().filter(|&own| band.low < own && own < band.high);
    let ends: Vec<f64> = [band.low].into_iter().chain(inner).chain([band.high]).collect();

    let gauss = GaussRule::new(NODES_IN_INTERVAL);
    let nodes = ends.array_windows().flat_map(|[low, high]| gauss.on(low.ln(), high.ln()));
    nodes.map(|node| Node { frequency: node.at.exp(), weight: node.weight }).collect()
}
