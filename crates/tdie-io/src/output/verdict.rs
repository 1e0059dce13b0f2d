//! How far a result can be trusted, in words for the terminal and the report.

use tdie_solver::{BandLimit, Transfer, rounded};

use super::results::Results;
use crate::outcome::Status;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// An estimate meets the tolerance.
    Checked,
    Unchecked,
    Doubtful,
}

pub struct Verdict {
    pub trust: Trust,
    pub error: String,
    pub band: Option<String>,
}

impl Verdict {
    pub fn new(results: &Results, transfer: Option<&Transfer>) -> Self {
        let problem = &results.scene.problem;
        let estimate = results.solution.error_estimate().zip(problem.tolerance());
        let error = match (results.status, estimate) {
            (Status::Unstable, _) => "the solution grew, so the later part of every signal is wrong".to_owned(),
            (_, Some((error, tolerance))) => {
                let norm = match problem.frequency_list() {
                    [] => "of the largest scattered value".to_owned(),
                    _ => format!("({} dB) at the worst frequency", rounded(20.0 * (1.0 + error).log10(), 2)),
                };
                format!("the error estimate is {error:.1e} {norm}, for a tolerance of {tolerance:e}")
            }
            (Status::Evaluated, None) => "there is no error estimate for outputs from a saved density: see the report of its run".to_owned(),
            (Status::ToleranceMissed, None) => "there is no error estimate: no finer run could be made".to_owned(),
            (Status::Done, None) => "there is no error estimate: give a tolerance to get one".to_owned(),
        };
        let trust = match (results.status, estimate) {
            (Status::Done, Some(_)) => Trust::Checked,
            (Status::Done | Status::Evaluated, _) => Trust::Unchecked,
            (Status::Unstable | Status::ToleranceMissed, _) => Trust::Doubtful,
        };
        Self { trust, error, band: transfer.map(|transfer| band(results, transfer)) }
    }
}

fn band(results: &Results, transfer: &Transfer) -> String {
    let (units, all) = (results.scene.units, transfer.frequencies());
    let span = |rows: &[f64]| match rows {
        [low, .., high] => format!("from {} to {}", units.frequency(*low), units.frequency(*high)),
        _ => format!("at {}", units.frequency(rows[0])),
    };
    let covered = match transfer.limit() {
        BandLimit::Asked => format!("transfer.csv has the response {}", span(all)),
        limit => format!("transfer.csv covers the frequencies {}: {limit}", span(all)),
    };
    let is_asked = !results.scene.problem.frequency_list().is_empty();
    let Some((errors, tolerance)) =
        transfer.errors().zip(results.scene.problem.tolerance()).filter(|_| is_asked)
    else {
        return covered;
    };
    let rows: Vec<(f64, bool)> =
        all.iter().zip(errors).map(|(&f, &error)| (f, error <= tolerance)).collect();
    let longest =
        rows.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1).max_by_key(|run| run.len());
    match longest.map(|run| run.iter().map(|row| row.0).collect::<Vec<_>>()) {
        Some(valid) if valid.len() == all.len() => format!("the response is valid {}", span(all)),
        Some(valid) => {
            format!("the response is valid {}: for the rest, see its error column", span(&valid))
        }
        None => format!("{covered}, and misses the tolerance throughout"),
    }
}
