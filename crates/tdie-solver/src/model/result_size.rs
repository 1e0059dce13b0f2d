//! The memory that a problem's results take, since their counts multiply.

use crate::faults::{Counted, Refusal, Subject};
use crate::problem::Problem;

/// The bytes of a transfer function's value at one receiver and one frequency.
///
/// Measured, as `docs/performance.md` tells under "The forecast".
const VALUE_BYTES: f64 = 60.0;

/// The bytes of one receiver in one row of the signals: a scattered and a total value.
const ROW_BYTES: f64 = 2.0 * size_of::<f64>() as f64;

/// The fewest rows that a run gives at its own steps, with its record.
///
/// Free choice: it is below those of the shortest pulse, so that nothing is refused which fits.
const LEAST_ROWS: f64 = 50.0;

/// More rows than this are too many even for one receiver.
///
/// Derived: a run's own limit is the same, and its refusal tells whether the end is at fault.
const MOST_ROWS: f64 = 1e7;

/// The probes and the directions of the far field.
fn receiver_count(problem: &Problem) -> f64 {
    (problem.probes.len() + problem.far_field.len()) as f64
}

/// The bytes of the transfer functions at the problem's frequencies. A sweep makes them for one
/// source at a time.
pub(crate) fn transfer_bytes(problem: &Problem) -> f64 {
    VALUE_BYTES * receiver_count(problem) * problem.frequencies.len() as f64
}

/// Refuses results that cannot fit in memory on any grid, before any work is done on them.
pub(super) fn check_results_fit(problem: &Problem) -> Result<(), Refusal> {
    // Every member of a team must refuse what does not fit on one of them.
    let own = problem.settings.memory.unwrap_or(f64::INFINITY);
    let available = problem.team.gather(&[own]).into_iter().fold(f64::INFINITY, f64::min);
    let receivers = receiver_count(problem);

    let values = receivers * problem.frequencies.len() as f64;
    let cure = "the memory does not hold every frequency at every probe and direction, so take \
                fewer of either";
    Subject::Frequencies.within(Counted::Samples, values, available / VALUE_BYTES, cure)?;

    let given_rows = problem.end.zip(problem.sample_step).map(|(end, step)| end / step);
    let rows = given_rows.filter(|&rows| rows <= MOST_ROWS).unwrap_or(LEAST_ROWS);
    let samples = problem.solutions as f64 * receivers * rows;
    let (subject, cure) = if problem.solutions > 1 {
        let cure = "the memory does not hold the signals of every source at every probe and \
                    direction, so take fewer of either, or fewer rows";
        (Subject::Sources, cure)
    } else {
        let cure = "the memory does not hold every row at every probe and direction, so take a \
                    larger sample step, or fewer of them";
        (Subject::SampleStep, cure)
    };
    subject.within(Counted::Samples, samples, available / ROW_BYTES, cure)
}
